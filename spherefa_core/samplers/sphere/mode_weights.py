"""How much of the posterior lies in the mode that a chain is exploring.

The log-likelihood is no guide: a mode that fits the votes better is often far narrower. So the roll
calls are integrated out by importance sampling from their prior, and the ideal points, ω, τ and λ by a
normal distribution fitted to the chain's draws. See docs/sampler.md for the accuracy.
"""

from collections.abc import Callable

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_vectors
from spherefa_core.model.priors import SpherePriors
from spherefa_core.model.svm import axis_precisions, draw_svm, svm_log_surface_density
from spherefa_core.samplers.chain import ModeWeight
from spherefa_core.samplers.sphere.chart import flattened
from spherefa_core.samplers.sphere.pool import pool_logliks, to_weights

_POOL, _LEAST_POOLS, _MOST_POOLS = 1024, 12, 48
_CELLS_A_POOL = 1000  # more would cost a small chamber as much as its whole fit
_ENOUGH_CANDIDATES = 300  # effective ones; so many because like roll calls share their errors
# A roll call that only a stray candidate or two came near may come out several nats too low.
_TOO_FEW_CANDIDATES, _BIAS_BOUND = 2, 3.0
_DRAWS_PER_FACTOR, _MOST_FACTORS = 15, 20
_DOUBTED_SHARE = 0.15  # of the jackknife's correction, for the bias that it leaves
_DRAWS_PER_PROBE, _PROBES = 20, (4, 10)
_ROUGH_PROBES, _ROUGH_POOLS, _ROUGH_CANDIDATES = 2, 16, 12


def _own_parts(draws: Array, joint: int) -> Array:
    """Standardised, less what all share, since the joint moves can dwarf each legislator's own spread."""
    centred = draws - draws.mean(axis=0)
    left, lengths, right = np.linalg.svd(centred / (centred.std(axis=0) + 1e-30), full_matrices=False)
    return (left[:, joint:] * lengths[joint:]) @ right[joint:]


def entropy_correction(draws: Array) -> tuple[float, float]:
    """By how much the entropy of the `fitted_normal_log_density` is too low, and the standard error.

    A normal fitted to few effective draws is too narrow, which would count against slow chains. That bias
    is twice as large on either half of the draws, whatever their autocorrelation: Quenouille's jackknife.
    """
    whole, *halves = (
        -fitted_normal_log_density(part, _factors(draws)).mean()
        for part in (draws, *np.array_split(draws, 2))
    )
    correction = whole - np.mean(halves)
    return float(correction), float(np.hypot(np.ptp(halves) / 2, _DOUBTED_SHARE * correction))


def _factors(draws: Array) -> int:
    return min(len(draws) // _DRAWS_PER_FACTOR, _MOST_FACTORS, draws.shape[1] - 1)


def mode_weight(
    votes: Array,
    priors: SpherePriors,
    angles: Array,
    hyper: Array,
    rng: np.random.Generator,
    check_cancelled: Callable[[], None] = lambda: None,
    *,
    rough: bool = False,
) -> ModeWeight:
    """From one chain's `angles` and its (ω, τ, λ), a row a draw.

    `check_cancelled` is called every so often, and may raise. A `rough` weight errs by 20 nats on a Senate.
    """
    probes = _ROUGH_PROBES if rough else int(np.clip(len(angles) // _DRAWS_PER_PROBE, *_PROBES))
    coordinates, log_jacobians = flattened(to_vectors(angles))
    draws = np.hstack([coordinates, np.log(hyper)])
    log_normal = fitted_normal_log_density(draws, _factors(draws))
    correction, of_entropy = entropy_correction(draws)
    shapes = np.array([priors.omega_shape, priors.tau_shape, priors.lambda_shape])
    rates = np.array([priors.omega_rate, priors.tau_rate, priors.lambda_rate])
    estimates, missed = [], []
    for draw in np.linspace(0, len(angles) - 1, probes).astype(int):
        omega, tau, kappa_rate = hyper[draw]
        log_prior = svm_log_surface_density(angles[draw], axis_precisions(omega, angles.shape[-1])).sum()
        log_prior += shapes @ np.log(hyper[draw]) - rates @ hyper[draw]
        logliks, candidates = marginal_logliks(
            votes,
            to_vectors(angles[draw]),
            tau,
            priors.kappa_shape,
            kappa_rate,
            rng,
            check_cancelled,
            rough=rough,
        )
        estimates.append(logliks.sum() + log_prior + log_jacobians[draw] - log_normal[draw])
        missed.append(np.sum(candidates < _TOO_FEW_CANDIDATES))
    error = np.hypot(np.std(estimates, ddof=1) / np.sqrt(probes), of_entropy)
    return ModeWeight(
        float(np.mean(estimates) + correction), float(error), _BIAS_BOUND * float(np.mean(missed))
    )


def marginal_logliks(
    votes: Array,
    ideal_points: Array,
    tau: float,
    kappa_shape: float,
    kappa_rate: float,
    rng: np.random.Generator,
    check_cancelled: Callable[[], None] = lambda: None,
    *,
    rough: bool = False,
) -> tuple[Array, Array]:
    """Each roll call's log-likelihood averaged over its prior, and the effective number of candidates."""
    count, precisions = votes.shape[1], axis_precisions(tau, ideal_points.shape[1] - 1)
    log_sums, log_squares, tried = np.full(count, -np.inf), np.full(count, -np.inf), np.zeros(count)
    unsure = np.arange(count)
    pools = np.clip(votes.size // _CELLS_A_POOL, _LEAST_POOLS, _ROUGH_POOLS if rough else _MOST_POOLS)
    for _ in range(pools):
        check_cancelled()
        yeas, nays = (to_vectors(draw_svm(precisions, _POOL, rng)) for _ in range(2))
        kappas = rng.gamma(kappa_shape, 1 / kappa_rate, _POOL)
        logliks = pool_logliks(votes[:, unsure], ideal_points, yeas, nays, kappas)
        peak = logliks.max(axis=(0, 2))
        weights = to_weights(logliks, peak[:, None])
        log_sums[unsure] = np.logaddexp(log_sums[unsure], peak + np.log(weights.sum(axis=(0, 2))))
        squares = np.einsum("sjc,sjc->j", weights, weights)
        log_squares[unsure] = np.logaddexp(log_squares[unsure], 2 * peak + np.log(squares))
        tried[unsure] += 2 * _POOL
        candidates = np.exp(2 * log_sums - log_squares)
        unsure = np.flatnonzero(candidates < (_ROUGH_CANDIDATES if rough else _ENOUGH_CANDIDATES))
        if not len(unsure):
            break
    # The log of a noisy mean is too low by half its relative variance.
    return log_sums - np.log(tried) + 0.5 * (1 / candidates - 1 / tried), candidates


def fitted_normal_log_density(draws: Array, factors: int) -> Array:
    """Of each draw. The covariance has so many factors, and equal noise besides."""
    count, size = draws.shape
    centred = draws - draws.mean(axis=0)
    scales = centred.std(axis=0) * _own_parts(draws, min(3, factors, size // 4)).std(axis=0)
    left, lengths, _ = np.linalg.svd(centred / scales, full_matrices=False)
    variances = np.full(size, np.sum(lengths[factors:] ** 2) / (count * (size - factors)))
    variances[:factors] = lengths[:factors] ** 2 / count
    distances = (left * lengths) ** 2 @ (1 / variances[: len(lengths)])
    return -0.5 * (distances + np.log(2 * np.pi * variances).sum()) - np.log(scales).sum()
