"""A vote's log chance on lanes: log Φ₂ or log(1 - Φ₂), with a correlation of ½.

For x ≤ 0 and y ≥ x, Φ₂(x, y) = Φ(x) Φ(u + d), where u is y's normal score given x, and the shift d is
small and smooth. Every other case follows by symmetry, with no subtraction of like numbers. The
polynomials, for d and for Mills' ratio, are derived on import. A vote's log chance is within 3e-5
(relative below -1) of SciPy's quadrature, for arguments up to ±300.
"""

import math

import numpy as np
from scipy import special

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd.compiler import inline
from spherefa_core.samplers.simd.lanes import Lanes, at_least, at_most, polynomial, where
from spherefa_core.samplers.sphere.density.elementary import exp, log

_KNEE = 3.0  # a depth t into the tail is expressed by its nearness, 1 / (1 + t / knee)
_SURE = 5.0  # beyond this u, the shift no longer matters
_LOWEST_LOG = -25.0  # keeps products clear of the subnormal numbers, which are very slow
_ROOT_3 = math.sqrt(3)


def _exact_shift(depth: Array, score: Array) -> Array:
    """By quadrature over how far the first variable lies below x = -depth."""
    nodes, weights = np.polynomial.legendre.leggauss(48)
    below = (np.sqrt((depth / 1.6) ** 2 + 50) - depth / 1.6)[:, None] * (nodes + 1) / 2
    shares = np.log(weights) - depth[:, None] * below - below**2 / 2
    chances = shares + special.log_ndtr(score[:, None] + below / _ROOT_3)
    # Not SciPy's logsumexp, which fails while another thread is importing Dask.
    return special.ndtri_exp(np.logaddexp.reduce(chances, 1) - np.logaddexp.reduce(shares, 1)) - score


def _shift_polynomials() -> list[tuple[float, ...]]:
    """In the nearness, for each power of u × nearness. Least squares, weighted by the effect on log Φ₂."""
    nearness, share = (grid.ravel() for grid in np.meshgrid(np.linspace(0.02, 1, 30), np.linspace(0, 1, 40)))
    depth = _KNEE * (1 / nearness - 1)
    score = share * _SURE - (1 - share) * depth / _ROOT_3
    shift = _exact_shift(depth, score)
    second = special.log_ndtr(score + shift)
    effect = np.exp(-((score + shift) ** 2) / 2 - second) / np.maximum(1, -second - special.log_ndtr(-depth))
    terms = np.polynomial.polynomial.polyvander2d(score * nearness, nearness, (3, 4)) * nearness[:, None]
    weights = effect + 2.5e-4
    found = np.linalg.lstsq(terms * weights[:, None], shift * weights)[0].reshape(4, 5)
    return [tuple(row[::-1].tolist()) for row in found]


def _mills_polynomial() -> tuple[float, ...]:
    def exact(nearness: Array) -> Array:
        return special.erfcx(_KNEE * (1 / nearness - 1) / math.sqrt(2)) / (2 * nearness)

    series = np.polynomial.Chebyshev.interpolate(exact, 7, domain=(0, 1))
    return tuple(series.convert(kind=np.polynomial.Polynomial).coef[::-1].tolist())


_CONSTANT, _LINEAR, _SQUARE, _CUBE = _shift_polynomials()
_MILLS = _mills_polynomial()


@inline
def _nearness(depth: Lanes) -> Lanes:
    return _KNEE / (_KNEE + depth)


@inline
def _mills(nearness: Lanes) -> Lanes:
    """Φ(-t) exp(t²/2)."""
    return nearness * polynomial(nearness, _MILLS)


@inline
def _shift(nearness: Lanes, score: Lanes) -> Lanes:
    scaled = at_most(score, _SURE) * nearness
    low = polynomial(nearness, _CONSTANT) + scaled * polynomial(nearness, _LINEAR)
    high = polynomial(nearness, _SQUARE) + scaled * polynomial(nearness, _CUBE)
    return nearness * (low + scaled * scaled * high)


@inline
def vote_loglik(vote: Lanes, first: Lanes, second: Lanes) -> Lanes:
    """`first` and `second` are Φ₂'s arguments. A missing vote, which is 0, gets 0."""
    low, high = at_most(first, second), at_least(first, second)
    inside = low > 0.0  # then the nay is the outcome to work out, and otherwise the yea
    depth, other = where(inside, high, -low), where(inside, -low, high)
    nearness, score = _nearness(depth), (2.0 * other + depth) * (1 / _ROOT_3)
    score += _shift(nearness, score)
    tail, tail_log = _mills(_nearness(abs(score))), -0.5 * score * score
    rest = 1.0 - tail * exp(at_least(tail_log, _LOWEST_LOG))
    outer, gentle = _mills(nearness), score > 0.0
    # A nay comes from beyond the nearer cut, or else from beyond the further one alone.
    further = at_least(0.5 * (low - high) * (low + high) + where(gentle, tail_log, 0.0), _LOWEST_LOG)
    of_nay = _mills(_nearness(abs(low))) + outer * exp(further) * where(gentle, tail, rest)
    factor = where(inside, of_nay, outer * where(gentle, rest, tail))
    exponent = where(inside, 0.0, where(gentle, 0.0, tail_log)) - 0.5 * low * low
    worked_out = where(inside, -vote, vote) > 0.0
    complement = 1.0 - factor * exp(at_least(exponent, _LOWEST_LOG))
    return abs(vote) * (log(where(worked_out, factor, complement)) + where(worked_out, exponent, 0.0))
