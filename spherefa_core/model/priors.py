"""The settings of each model's priors."""

from dataclasses import asdict, dataclass, fields
from numbers import Real

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.plotting import Plotted

SMALLEST_SETTING = 1e-3
LARGEST_SETTING = 1e5
SMALLEST_SHAPE = 0.2


@dataclass(frozen=True, kw_only=True)
class Priors(Plotted):
    """Every setting is a positive number."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not isinstance(value, Real) or not SMALLEST_SETTING <= float(value) <= LARGEST_SETTING:
                raise InputError(
                    f"The prior setting {field.name} is {value!r}. "
                    f"Choose a number from {SMALLEST_SETTING:g} to {LARGEST_SETTING:g}."
                )
            object.__setattr__(self, field.name, float(value))

    def numbers(self, *, over_time: bool) -> dict[str, float]:
        """Its settings by name. Those of the step are left out where they are idle and at their defaults."""
        idle = {} if over_time else asdict(StepPriors())
        return {name: value for name, value in asdict(self).items() if idle.get(name) != value}

    def gamma(self, hyperparameter: str) -> tuple[float, float]:
        """The shape and rate of its prior."""
        return getattr(self, f"{hyperparameter}_shape"), getattr(self, f"{hyperparameter}_rate")


@dataclass(frozen=True, kw_only=True)
class StepPriors(Priors):
    """The Gamma prior of η, the precision of a legislator's step between periods. Other fits ignore it."""

    step_shape: float = 0.5
    step_rate: float = 0.002


@dataclass(frozen=True, kw_only=True)
class SpherePriors(StepPriors):
    """Gamma hyperpriors, by shape and rate. The defaults are the paper's.

    ω is the legislators' precision and τ that of the yea and nay points. Each roll call's
    link precision κ is Gamma(kappa_shape, λ); the paper calls that shape c.
    """

    omega_shape: float = 1.0
    omega_rate: float = 0.1
    tau_shape: float = 1.0
    tau_rate: float = 5.0
    lambda_shape: float = 2.0
    lambda_rate: float = 150.0
    kappa_shape: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_shape("kappa_shape", self.kappa_shape, "κ")


@dataclass(frozen=True, kw_only=True)
class EuclideanPriors(StepPriors):
    """μ, α ~ N(0, roll_call_variance), and βk ~ N(0, legislator_variance / k²)."""

    roll_call_variance: float = 1.0
    legislator_variance: float = 1.0

    def axis_variances(self, dim: int) -> Array:
        return self.legislator_variance / np.arange(1, dim + 1) ** 2


@dataclass(frozen=True, kw_only=True)
class LearnedPriors(StepPriors):
    """The flat model that learns how sharp the votes are, as the sphere does. By shape and rate.

    βk ~ N(0, 1/k²). Each roll call has a variance σ² ~ Gamma(variance_shape, ν), with α ~ N(0, σ²) and
    μ ~ N(0, σ²/ξ).
    """

    nu_shape: float = 1.0
    nu_rate: float = 1.0
    xi_shape: float = 1.0
    xi_rate: float = 1.0
    variance_shape: float = 2.0

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_shape("variance_shape", self.variance_shape, "σ²")

    def axis_variances(self, dim: int) -> Array:
        return EuclideanPriors().axis_variances(dim)


@dataclass(frozen=True, kw_only=True)
class UnfoldingPriors(Priors):
    """The probit unfolding model's. The defaults are Lei and Rodriguez's.

    β ~ N(0, 1). A roll call has z = ±1 with equal odds; zα1 and -zα2 are half-normal with the scale
    `slope_scale`; δ1 ~ N(-z near_cut, cut_variance) and δ2 ~ N(z far_cut, cut_variance).
    """

    slope_scale: float = 5.0
    near_cut: float = 2.0
    far_cut: float = 10.0
    cut_variance: float = 10.0


def _check_shape(name: str, shape: float, symbol: str) -> None:
    if shape < SMALLEST_SHAPE:
        raise InputError(
            f"The prior setting {name} is {shape:g}, which puts {symbol} too close to 0 "
            f"to compute with. Choose {SMALLEST_SHAPE:g} or more."
        )
