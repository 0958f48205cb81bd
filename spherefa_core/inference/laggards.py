"""Whether a spherical fit's chains lie apart, and over whom. Draws are aligned.

On a few hundred draws R-hat cannot tell modes from slow mixing, so those are judged by coarser tests.
"""

import numpy as np

from spherefa_core.analysis.posterior.convergence import scalar_quantities
from spherefa_core.analysis.posterior.diagnostics import SETTLED_R_HAT
from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.mixing import r_hat
from spherefa_core.arrays import Array
from spherefa_core.geometries import SPHERE

_COARSE_DRAWS, _EARLY_DRAWS = 400, 40
# Between two chains' means, in the standard deviations of a typical chain.
_DISTINCT_GAP, _EARLY_GAP = 4.0, 6.0
_FEW, _SMALL_SHARE = 8, 0.05


def in_distinct_regimes(scalars: dict[str, Array]) -> bool:
    return any(_gaps(values) > _DISTINCT_GAP for values in scalars.values())


def began_apart(draws: Draws) -> bool:
    """Also if they have met since: a few draws from a negligible mode spoil the tails of thousands."""
    quantities = [*draws.scalars.values(), SPHERE.unwrapped(draws.positions)]
    return any(
        _gaps(values).max() > _DISTINCT_GAP or _gaps(values, _EARLY_DRAWS).max() > _EARLY_GAP
        for values in quantities
    )


def chains_differ(draws: Draws) -> bool:
    """Whether they are further apart than a few more draws would mend."""
    apart = any(r_hat(each.values).max() > SETTLED_R_HAT for each in scalar_quantities(draws))
    return apart or bool(_position_r_hats(draws).max() > SETTLED_R_HAT)


def chains_are_steady(draws: Draws) -> bool:
    """Whether each agrees with its own other half, wherever the others lie."""
    return not any(chains_differ(draws.select(np.array([chain]))) for chain in range(len(draws.positions)))


def disputed_legislators(draws: Draws) -> Array:
    """The rows of those whom the chains place differently, the worst first.

    Nobody, if they are many: then the whole chamber's shape is in dispute, which no ensemble move settles.
    """
    if draws.positions.shape[1] < _COARSE_DRAWS:
        excess = _gaps(SPHERE.unwrapped(draws.positions)).max(axis=-1) - _DISTINCT_GAP
    else:
        excess = _position_r_hats(draws) - SETTLED_R_HAT
    order = np.argsort(-excess, kind="stable")
    disputed = order[excess[order] > 0]
    return disputed if len(disputed) <= max(_FEW, _SMALL_SHARE * len(excess)) else disputed[:0]


def _position_r_hats(draws: Draws) -> Array:
    every = slice(None, None, 1 + draws.positions.shape[1] // _COARSE_DRAWS)
    return r_hat(SPHERE.unwrapped(draws.positions[:, every])).max(axis=-1)


def _gaps(values: Array, length: int | None = None) -> Array:
    """Of the first `length` draws. `values` is (chain, draw, …)."""
    return np.ptp(values[:, :length].mean(axis=1), axis=0) / (np.median(values.std(axis=1), axis=0) + 1e-30)
