"""The Euclidean probit model as the limit of the spherical one."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from spherefa_core.arrays import Array
from spherefa_core.model.link import yea_probability
from spherefa_core.model.prior_predictive import HISTOGRAM_DRAWS, FixedValues, draw_theta, prior_noise

_DIM = 2
_KAPPA_AT_UNIT_PRECISION = 20


def probit_limit(preference: Array, kappa: float) -> Array:
    """The probit link with the Beta link's variance, π⁴/(2κ + 1)."""
    return special.ndtr(preference * np.sqrt(2 * kappa + 1) / np.pi**2)


def preference_grid() -> Array:
    """Points over the link's range, crowded towards 0, where a sharp link does all its rising."""
    return np.pi**2 * np.linspace(-1, 1, 241) ** 3


def link_gap(kappa: float) -> float:
    """The largest difference in θ between the Beta link and its probit."""
    preference = preference_grid()
    return float(np.abs(yea_probability(preference, kappa) - probit_limit(preference, kappa)).max())


@dataclass(frozen=True, eq=False)
class Twins:
    """θ from the same noise in both geometries."""

    on_sphere: Array
    in_flat_space: Array

    @property
    def mean_gap(self) -> float:
        return float(np.abs(self.on_sphere - self.in_flat_space).mean())


def approach_limit(precision: float, *, kappa_power: int = 2) -> Twins:
    """Draws with ω = τ = `precision`. θ keeps its spread only if κ grows with the square of the precision."""
    kappa = _KAPPA_AT_UNIT_PRECISION * precision**kappa_power
    _, points = prior_noise(_DIM, HISTOGRAM_DRAWS, seed=0)
    axes = np.arange(1, _DIM + 1)
    spreads = 1 / (np.sqrt(precision) * axes * np.minimum(axes, 2))
    ideal_point, yea_point, nay_point = (points * spreads[:, None, None]).swapaxes(0, 1)
    preference = np.sum((nay_point - ideal_point) ** 2 - (yea_point - ideal_point) ** 2, axis=0)
    return Twins(draw_theta(FixedValues(precision, precision, kappa), _DIM), probit_limit(preference, kappa))
