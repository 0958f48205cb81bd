"""What holds a spherical fit back. Draws are aligned, and legislators are rows, the worst first."""

import numpy as np

from spherefa_core.analysis.posterior.convergence import position_quantities, scalar_quantities
from spherefa_core.analysis.posterior.diagnostics import SETTLED_R_HAT
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.mixing import bulk_ess, r_hat
from spherefa_core.arrays import Array
from spherefa_core.geometries import SPHERE

_COARSE_DRAWS = 400
_SLOW = 25  # draws for each effective one, from which the ensemble move pays for itself


def chains_differ(draws: Draws) -> bool:
    """Whether they are further apart than a few more draws would mend."""
    apart = any(r_hat(each.values).max() > SETTLED_R_HAT for each in scalar_quantities(draws))
    return apart or len(disputed_legislators(draws)) > 0


def disputed_legislators(draws: Draws) -> Array:
    """Those on whose angles the chains disagree."""
    every = slice(None, None, 1 + draws.positions.shape[1] // _COARSE_DRAWS)
    return _below(-r_hat(SPHERE.unwrapped(draws.positions[:, every])).max(axis=-1), -SETTLED_R_HAT)


def slow_legislators(draws: Draws) -> Array:
    """Those who are slow on their own account: at most half as fast as the slowest of the scalars."""
    ess = np.fmin.reduce([bulk_ess(each.values) for each in position_quantities(draws, SPHERE)])
    of_scalars = min(bulk_ess(each.values).min() for each in scalar_quantities(draws))
    return _below(ess, min(draws.scalars["loglik"].size / _SLOW, of_scalars / 2))


def _below(values: Array, limit: float) -> Array:
    order = np.argsort(values, kind="stable")
    return order[values[order] < limit]
