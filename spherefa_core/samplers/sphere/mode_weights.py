"""How much of the posterior lies in the mode that a chain is exploring.

The log-likelihood is no guide: a mode that fits the votes better is often far narrower. So the roll
calls are integrated out by importance sampling from their prior, and the ideal points, ω, τ and λ by a
normal distribution fitted to the chain's draws. See docs/sampler.md for the accuracy.
"""

from typing import NamedTuple

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_vectors
from spherefa_core.model.priors import SpherePriors
from spherefa_core.model.svm import axis_precisions, draw_svm, svm_log_density
from spherefa_core.samplers.sphere.pool import pool_logliks, to_weights

_POOL, _MOST_POOLS = 1024, 48
_ENOUGH_CANDIDATES = 300  # effective ones; so many because like roll calls share their errors
# A roll call that only a stray candidate or two came near may be underrated by several nats.
_TOO_FEW_CANDIDATES, _UNDERRATING = 2, 3.0
_DRAWS_PER_FACTOR = 15


class ModeWeight(NamedTuple):
    """All in nats. The log weight omits a constant that is the same for all modes of one posterior."""

    log_weight: float
    error: float  # the Monte Carlo standard error
    underrating: float  # how much too low it may be on top of that


def mode_weight(
    votes: Array, priors: SpherePriors, angles: Array, hyper: Array, probes: int, rng: np.random.Generator
) -> ModeWeight:
    """From one chain's aligned and unwrapped `angles` and its (ω, τ, λ), both a row a draw."""
    log_normal = _fitted_normal_log_density(np.hstack([angles.reshape(len(angles), -1), np.log(hyper)]))
    shapes = np.array([priors.omega_shape, priors.tau_shape, priors.lambda_shape])
    rates = np.array([priors.omega_rate, priors.tau_rate, priors.lambda_rate])
    estimates, missed = [], []
    for draw in np.linspace(0, len(angles) - 1, probes).astype(int):
        omega, tau, kappa_rate = hyper[draw]
        log_prior = svm_log_density(angles[draw], axis_precisions(omega, angles.shape[-1])).sum()
        log_prior += shapes @ np.log(hyper[draw]) - rates @ hyper[draw]
        logliks, candidates = marginal_logliks(
            votes, to_vectors(angles[draw]), tau, priors.kappa_shape, kappa_rate, rng
        )
        estimates.append(logliks.sum() + log_prior - log_normal[draw])
        missed.append(np.sum(candidates < _TOO_FEW_CANDIDATES))
    error = np.std(estimates, ddof=1) / np.sqrt(probes)
    return ModeWeight(float(np.mean(estimates)), float(error), _UNDERRATING * float(np.mean(missed)))


def marginal_logliks(
    votes: Array,
    ideal_points: Array,
    tau: float,
    kappa_shape: float,
    kappa_rate: float,
    rng: np.random.Generator,
) -> tuple[Array, Array]:
    """Each roll call's log-likelihood averaged over its prior, and the effective number of candidates."""
    count, precisions = votes.shape[1], axis_precisions(tau, ideal_points.shape[1] - 1)
    log_sums, log_squares, tried = np.full(count, -np.inf), np.full(count, -np.inf), np.zeros(count)
    unsure = np.arange(count)
    for _ in range(_MOST_POOLS):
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
        unsure = np.flatnonzero(candidates < _ENOUGH_CANDIDATES)
        if not len(unsure):
            break
    # The log of a noisy mean is too low by half its relative variance.
    return log_sums - np.log(tried) + 0.5 * (1 / candidates - 1 / tried), candidates


def _fitted_normal_log_density(draws: Array) -> Array:
    """Of each draw. The covariance has as many factors as the draws can carry, and equal noise besides."""
    count, size = draws.shape
    centred = draws - draws.mean(axis=0)
    # Scaled by what the joint moves leave, since those can dwarf each legislator's own spread.
    left, lengths, right = np.linalg.svd(centred / centred.std(axis=0), full_matrices=False)
    joint = min(3, size // 4)
    scales = centred.std(axis=0) * ((left[:, joint:] * lengths[joint:]) @ right[joint:]).std(axis=0)
    left, lengths, _ = np.linalg.svd(centred / scales, full_matrices=False)
    factors = min(count // _DRAWS_PER_FACTOR, size - 1)
    variances = np.full(size, np.sum(lengths[factors:] ** 2) / (count * (size - factors)))
    variances[:factors] = lengths[:factors] ** 2 / count
    distances = (left * lengths) ** 2 @ (1 / variances[: len(lengths)])
    return -0.5 * (distances + np.log(2 * np.pi * variances).sum()) - np.log(scales).sum()
