"""Finds those who fit well at two places on the circle, and how far apart the places are."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_vectors, wrap
from spherefa_core.samplers.sphere.chain_state import ChainState, vote_logliks
from spherefa_core.samplers.sphere.state import OMEGA

_GRID = np.linspace(-np.pi, np.pi, 512, endpoint=False)
_DEEPEST = 15.0  # nats below the highest peak. It is generous, since the cuts favour the present place


def peak_gaps(state: ChainState, votes: Array) -> Array:
    """Between the two highest peaks of each legislator's density given the roll calls; 0 if there is one."""
    places, roll_calls = to_vectors(_GRID[:, None]), state.roll_calls()
    heights = np.tile(state.point.hyper[OMEGA] * np.cos(_GRID), (len(votes), 1))
    for side in (1, -1):
        logliks = vote_logliks(np.full((len(_GRID), votes.shape[1]), side, np.int8), places, *roll_calls)
        heights += (votes == side).astype(np.float32) @ logliks.T
    is_peak = (heights > np.roll(heights, 1, axis=1)) & (heights >= np.roll(heights, -1, axis=1))
    is_peak &= heights > heights.max(axis=1, keepdims=True) - _DEEPEST
    second, first = _GRID[np.argsort(np.where(is_peak, heights, -np.inf), axis=1)[:, -2:]].T
    return np.where(is_peak.sum(axis=1) > 1, np.abs(wrap(first - second)), 0.0)
