"""Pareto-smoothed importance weights (Vehtari et al. 2024) for Markov chains. Arrays are (chain, draw)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from spherefa_core.analysis.posterior.mixing import bulk_ess, mean_error
from spherefa_core.arrays import Array

MAX_PARETO_K = 0.7
_FEWEST_DRAWS = 25  # the tail is a fifth of a short run, and a Pareto fit needs five draws


@dataclass(frozen=True, eq=False)
class Weights:
    """`values` sum to 1. `effective_draws` allows for both uneven weights and autocorrelation."""

    values: Array
    pareto_k: float
    effective_draws: float

    @property
    def pareto_k_limit(self) -> float:
        """A short run can bear less than the usual 0.7."""
        return float(min(MAX_PARETO_K, 1 - 1 / np.log10(max(self.values.size, 10))))


def smooth_weights(log_ratios: Array) -> Weights:
    """Equal ratios have no tail, so their k is -inf. Where no tail can be fitted it is inf."""
    from arviz_stats.base import array_stats  # slow to import

    if np.ptp(log_ratios) < 1e-9:
        return Weights(np.full(log_ratios.shape, 1 / log_ratios.size), -np.inf, float(log_ratios.size))
    efficiency = float(np.clip(np.nan_to_num(bulk_ess(log_ratios)) / log_ratios.size, 1e-6, 1))
    weights, pareto_k = special.softmax(log_ratios), np.inf
    if log_ratios.size >= _FEWEST_DRAWS:
        try:
            with np.errstate(all="ignore"):
                # ArviZ expects a log-likelihood to be left out, so it negates what it is given.
                smoothed, shape = array_stats.psislw(-log_ratios.ravel(), r_eff=efficiency)
        except ValueError:  # a tail of equal ratios, from a chain that did not move
            pass
        else:
            if np.isfinite(shape) and np.isfinite(smoothed).all():
                weights, pareto_k = special.softmax(smoothed).reshape(log_ratios.shape), float(shape)
    return Weights(weights, pareto_k, max(1.0, float(efficiency / np.sum(weights**2))))


def weighted_quantiles(values: Array, weights: Array, chances: tuple[float, ...]) -> Array:
    return np.quantile(values.ravel(), chances, weights=weights.ravel(), method="inverted_cdf")


def weighted_mean_error(values: Array, weights: Array) -> float:
    """The Monte Carlo error of a weighted mean, by the delta method: the draws' pulls form a chain."""
    pulls = values.size * weights * (values - np.sum(weights * values))
    spread = pulls.std()
    # ArviZ takes a chain of tiny values for a constant one.
    return float(spread * mean_error(pulls / spread)) if spread > 0 else 0.0
