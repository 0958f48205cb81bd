"""Moves chains out of modes that hold next to none of the posterior. It happens only in a warm-up."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor

import numpy as np

from spherefa_core.analysis.posterior.draws import Draws
from spherefa_core.analysis.posterior.modes import chain_weights
from spherefa_core.arrays import Array
from spherefa_core.samplers.chain import Chain
from spherefa_core.samplers.spec import FitSpec

_DISTINCT_GAP = 4.0  # between two chains' means, in their standard deviations
# In nats. The weights' own errors leave out that a mode is not quite normal, and that few draws outline it.
_LEAST_DEFICIT, _SHORT_DEFICIT = 10.0, 25.0
_SHORT_DRAWS = 400


def in_distinct_regimes(scalars: dict[str, Array]) -> bool:
    """A coarse test for the few draws of a warm-up, on which R-hat cannot tell modes from slow mixing."""
    return any(
        np.ptp(values.mean(axis=1)) > _DISTINCT_GAP * np.sqrt(values.var(axis=1).mean())
        for values in scalars.values()
    )


def regroup(
    chains: Sequence[Chain],
    draws: Draws,
    votes: Array,
    spec: FitSpec,
    pool: Executor,
    between: Callable[[], None],
) -> int:
    """Lets each chain in a negligible mode go on from where another one is. Returns how many moved.

    If `between` raises, nothing has changed.
    """
    length = draws.positions.shape[1]
    log_weights, errors, underratings = chain_weights(
        draws, votes, spec, [spec.seed, length], spread=pool.map, between=between
    )
    least = _SHORT_DEFICIT if length < _SHORT_DRAWS else _LEAST_DEFICIT
    # The error of a difference, pooled because each chain's own is estimated from few probes.
    doubt = 2 * np.sqrt(2 * np.mean(errors**2)) + underratings
    negligible = log_weights.max() - log_weights > least + doubt
    hosts = [chain for chain in np.argsort(-log_weights) if not negligible[chain]]
    moved = np.flatnonzero(negligible)
    for turn, chain in enumerate(moved.tolist()):
        chains[chain].set_state(chains[hosts[turn % len(hosts)]].get_state())
    return len(moved)
