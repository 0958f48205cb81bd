"""Smooth densities of draws, weighted or not."""

import numpy as np
from scipy import stats

from spherefa_core.arrays import Array

_GRID_POINTS = 160
_BINS = 600  # SciPy's time grows with the points that it is given, and a slider must answer at once


def weighted_density(draws: Array, weights: Array | None = None) -> tuple[Array, Array]:
    """A grid over positive draws, and a Gaussian kernel estimate on it.

    The grid and the bandwidth ignore the weights, so that only the shape responds to them.
    """
    draws = draws.ravel().astype(np.float64)
    bandwidth = max(1.3 * draws.std() * len(draws) ** -0.2, 1e-6 * draws.mean())
    span = (max(0.0, draws.min() - 2 * bandwidth), draws.max() + 2 * bandwidth)
    masses, edges = np.histogram(draws, _BINS, span, weights=None if weights is None else weights.ravel())
    # The floor gives the points a variance, which SciPy needs, even if one draw has all the weight.
    centres, masses = (edges[1:] + edges[:-1]) / 2, masses / masses.sum() + 1e-12
    factor = bandwidth / np.sqrt(np.cov(centres, aweights=masses))
    grid = np.linspace(*span, _GRID_POINTS)
    return grid, stats.gaussian_kde(centres, float(factor), masses)(grid)
