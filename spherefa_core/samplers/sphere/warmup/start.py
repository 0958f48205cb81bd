"""Dispersed starting points that already fit the votes roughly."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_vectors, unit_length
from spherefa_core.samplers.sphere.chain_state import ChainState
from spherefa_core.samplers.sphere.moves.delayed_acceptance import delayed_acceptance
from spherefa_core.samplers.sphere.moves.mode_jumping import mode_jump
from spherefa_core.samplers.sphere.moves.roll_call_hmc import roll_call_hmc
from spherefa_core.samplers.sphere.moves.roll_calls import kappa_walk, roll_call_jump, roll_call_swap
from spherefa_core.samplers.sphere.warmup.adaptation import learn_curvatures
from spherefa_core.samplers.sphere.warmup.proposal_centres import find_centres
from spherefa_core.votes.components import cast_components

_SMALLEST_BLOC = 10
_FITTING_ROUNDS = 30


def starting_layouts(votes: Array, dim: int, rng: np.random.Generator) -> list[Array]:
    """Ideal points from the votes' principal components, with a random spread and noise.

    On the circle legislators cannot pass each other in numbers, so more layouts follow: `_bloc_layouts`, and
    two bent round by the second component, for chambers whose wings belong at the far side.
    """
    components = cast_components(votes, max(dim, 2)) * np.sqrt(len(votes))
    components = np.clip(components + 0.15 * rng.standard_normal(components.shape), -2.5, 2.5)
    spreads = rng.uniform(0.6, 1.2, dim) / np.where(np.arange(dim) == 0, 1, 3 * np.arange(1, dim + 1))
    layouts = [spreads * components[:, :dim]]
    if dim == 1:
        layouts += _bloc_layouts(votes, components[:, 0] > 0, rng)
        layouts += [np.arctan2(components[:, :1], side * components[:, 1:] + 0.5) for side in (1, -1)]
    return [to_vectors(angles) for angles in layouts]


def _bloc_layouts(votes: Array, on_right: Array, rng: np.random.Generator) -> list[Array]:
    """Two blocs, each in the order of its own first component, forwards or backwards.

    In a polarised chamber the first component of all ranks a party by loyalty, which folds it in two.
    """
    if min(on_right.sum(), (~on_right).sum()) < _SMALLEST_BLOC:
        return []
    within = 0.15 * rng.standard_normal(len(votes))
    for bloc in (on_right, ~on_right):
        within[bloc] += cast_components(votes[bloc], 1)[:, 0] * np.sqrt(bloc.sum())
    offsets = 0.25 * np.clip(within, -2.5, 2.5)
    return [
        np.where(on_right, 0.8 + right * offsets, left * offsets - 0.8)[:, None]
        for right in (1, -1)
        for left in (1, -1)
    ]


def fit_roll_calls(state: ChainState, votes: Array, *, aimed: bool) -> None:
    """To the ideal points and hyperparameters, which stay. On the circle its jumps can be `aimed`."""
    state.set_roll_calls(*starting_roll_calls(votes, state.ideal_points(), state.rng))
    if aimed:
        find_centres(state, votes)
    jump = mode_jump if aimed else roll_call_jump
    moves = [kappa_walk, roll_call_hmc, learn_curvatures, delayed_acceptance, roll_call_swap, jump]
    state.run(moves * _FITTING_ROUNDS, gain=0.5)


def starting_roll_calls(
    votes: Array, ideal_points: Array, rng: np.random.Generator
) -> tuple[Array, Array, Array]:
    """Yea points, nay points and κ: cuts by regression on the ideal points, and the rest at random."""
    axes = ideal_points.shape[1]
    cuts = np.linalg.solve(ideal_points.T @ ideal_points + np.eye(axes), ideal_points.T @ votes).T
    normals = unit_length(cuts + 0.02 * rng.standard_normal(cuts.shape))
    midpoints = rng.standard_normal(cuts.shape) / np.arange(1, axes + 1)
    midpoints = unit_length(midpoints - normals * np.sum(midpoints * normals, axis=1, keepdims=True))
    half_arc = rng.uniform(0.6, 1.4, (len(cuts), 1))
    along, across = midpoints * np.cos(half_arc), normals * np.sin(half_arc)
    return along + across, along - across, np.full(len(cuts), rng.uniform(10, 40))
