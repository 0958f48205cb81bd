"""Convergence statistics of Vehtari et al. (2021), from ArviZ. Arrays are (chain, draw, …)."""

import numpy as np

from spherefa_core.arrays import Array


def _statistic(name: str, values: Array, method: str) -> Array:
    from arviz_stats.base import array_stats  # slow to import

    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(getattr(array_stats, name)(values, chain_axis=0, draw_axis=1, method=method))


def bulk_ess(values: Array) -> Array:
    return _statistic("ess", values, "bulk")


def r_hat(values: Array) -> Array:
    """Rank-normalised split R-hat. A lone chain is judged by its two halves."""
    if len(values) == 1:
        half = values.shape[1] // 2
        values = np.stack([values[0, :half], values[0, half : 2 * half]])
    return _statistic("rhat", values, "rank")


def mean_error(values: Array) -> Array:
    """The Monte Carlo standard error of the mean."""
    return _statistic("mcse", values.astype(np.float64), "mean")


def tail_ess(values: Array) -> Array:
    """The lesser ESS of the 95% interval's two ends. An end that no draw lies beyond is in no doubt."""
    ends = np.quantile(values, (0.025, 0.975), axis=(0, 1))
    return np.minimum(*(_ess_of_share(beyond) for beyond in (values < ends[0], values > ends[1])))


def _ess_of_share(marks: Array) -> Array:
    ess = _statistic("ess", marks.astype(np.float64), "mean")
    return np.where(marks.any(axis=(0, 1)), ess, marks.shape[0] * marks.shape[1])
