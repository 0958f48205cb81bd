"""log Φ and its slope without library calls, so that loops over votes vectorise.

A vote's margin z is μ + α·β for a yea and its negative for a nay. The polynomials are derived on import.
A vote's log chance is within 1e-5 (relative below -1).
"""

import math
from collections.abc import Callable
from typing import SupportsFloat

import numpy as np
from scipy import special

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd.compiler import inline

ZERO, HALF, ONE = np.float32(0), np.float32(0.5), np.float32(1)
SURE = np.float32(6)  # above this margin, log Φ is within 1e-9 of 0
FAR = np.float32(8)  # below minus this, `far_log_cdf` takes over
_SLOPE_RANGE = np.float32(4)


def _polynomial(
    function: Callable[[Array], Array], degree: int, low: SupportsFloat, high: SupportsFloat
) -> tuple:
    """Chebyshev interpolation, as coefficients from the highest power down, in a variable on [-1, 1]."""
    series = np.polynomial.Chebyshev.interpolate(function, degree, domain=(float(low), float(high)))
    return tuple(np.polynomial.chebyshev.cheb2poly(series.coef)[::-1].astype(np.float32))


def _exact_slope(margin: Array) -> Array:
    return np.sqrt(2 / np.pi) / special.erfcx(-margin / np.sqrt(2))


_EIGHTH_ROOT = _polynomial(lambda z: (-special.log_ndtr(z)) ** 0.125, 10, 0, SURE)
_TAIL = _polynomial(lambda t: -special.log_ndtr(-t) - t**2 / 2, 12, 0, FAR)
_SLOPE = _polynomial(lambda z: _exact_slope(z) / (_SLOPE_RANGE - z + 0.01), 10, -_SLOPE_RANGE, _SLOPE_RANGE)


@inline
def _horner(coefficients: tuple, x: np.float32) -> np.float32:
    total = ZERO
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


@inline
def _clip(x: np.float32, low: np.float32, high: np.float32) -> np.float32:
    x = low if x < low else x
    return high if x > high else x


@inline
def log_cdf(margin: np.float32) -> np.float32:
    """log Φ(z) for z of -FAR or more."""
    root = _horner(_EIGHTH_ROOT, _clip(margin, ZERO, SURE) / (HALF * SURE) - ONE)
    root *= root
    root *= root
    tail = HALF * margin * margin + _horner(_TAIL, _clip(-margin, ZERO, FAR) / (HALF * FAR) - ONE)
    return -(root * root if margin > ZERO else tail)


@inline
def far_log_cdf(margin: np.float32) -> float:
    """The asymptotic series of log Φ(z) for z below -FAR (DLMF 7.12.1)."""
    square = float(margin) ** 2
    series = (-1 + (2.5 - 37 / 3 / square) / square) / square
    return series - 0.5 * (square + math.log(2 * math.pi * square))


@inline
def slope(margin: np.float32) -> np.float32:
    """Roughly φ(z) / Φ(z). It only steers proposals, so its error does not touch the posterior."""
    inside = _clip(margin, -_SLOPE_RANGE, _SLOPE_RANGE)
    beyond = inside - margin if margin < inside else ZERO
    return (_SLOPE_RANGE - inside) * _horner(_SLOPE, inside / _SLOPE_RANGE) + beyond


@inline
def curvature(margin: np.float32) -> np.float32:
    """Roughly the second derivative of -log Φ(z)."""
    inside = _clip(margin, -_SLOPE_RANGE, _SLOPE_RANGE)
    pull = slope(inside)
    return _clip(pull * (pull + inside), ZERO, ONE)
