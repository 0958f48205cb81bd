"""A warm-up step that reinitialises the legislators who fit worst.

The cuts of the votes on which someone stands alone mould themselves around that person, and then no
jump elsewhere is accepted, however much better it would be once they had adapted. So this hides the
person's votes, lets the roll calls forget them, and scores every position with the roll calls averaged out.
It does not keep the posterior invariant and is never used after the warm-up.
"""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_angles, to_vectors
from spherefa_core.model.svm import axis_precisions, svm_log_density
from spherefa_core.samplers.sphere.chain_state import ChainState, vote_logliks
from spherefa_core.samplers.sphere.moves.delayed_acceptance import delayed_acceptance
from spherefa_core.samplers.sphere.moves.mode_jumping import mode_jump
from spherefa_core.samplers.sphere.moves.roll_call_hmc import roll_call_hmc
from spherefa_core.samplers.sphere.moves.roll_calls import roll_call_jump, roll_call_swap
from spherefa_core.samplers.sphere.state import OMEGA

LARGEST_DIM = 2  # beyond it a grid of ideal points is too coarse
_MISFIT_SHARE = 0.12
GROUPS = 4  # one an iteration, so that Stop need not wait for all
_FORGETTING, _AVERAGING, _SETTLING = 4, 64, 6
# Short runs miss the rare cuts, and a floor under each vote's chance roughly makes up for it. But a rebel's
# place can turn on that floor, so one chain in four has next to none, and the modes are weighed afterwards.
LEAST_CHANCES = (0.004, 0.004, 0.004, 1e-6)


def _grid(dim: int) -> Array:
    if dim == 1:
        return np.linspace(-np.pi, np.pi, 128, endpoint=False)[:, None]
    longitudes, latitudes = np.linspace(-np.pi, np.pi, 40, endpoint=False), np.linspace(-1.2, 1.2, 11)
    return np.stack(np.meshgrid(longitudes, latitudes), axis=-1).reshape(-1, 2)


def reinitialise_misfits(state: ChainState, votes: Array, number: int, least_chance: float) -> None:
    """Those in the group of that `number`."""
    dim, ideal_points = state.target.axes - 1, state.ideal_points()
    surprise = -vote_logliks(votes, ideal_points, *state.roll_calls()).sum(axis=1)
    misfits = np.argsort(-surprise)[: int(_MISFIT_SHARE * len(votes))]
    group = misfits[misfits % GROUPS == number]
    if not len(group):
        return
    schedule = [roll_call_jump, mode_jump if dim == 1 else roll_call_swap, delayed_acceptance, roll_call_hmc]
    hidden = votes.copy()
    hidden[group] = 0
    state.set_votes(hidden)
    state.run(schedule * _FORGETTING)
    candidates = np.concatenate([to_angles(ideal_points[group]), _grid(dim)])
    vectors, chance = to_vectors(candidates), np.zeros((len(candidates), votes.shape[1]), dtype=np.float32)
    for _ in range(_AVERAGING):
        state.run(schedule)
        chance += np.exp(vote_logliks(np.ones_like(chance), vectors, *state.roll_calls())) / _AVERAGING
    chance = np.clip(chance, least_chance, 1 - least_chance)
    scores = (votes[group] > 0) @ np.log(chance).T + (votes[group] < 0) @ np.log1p(-chance).T
    scores = scores + svm_log_density(candidates, axis_precisions(state.point.hyper[OMEGA], dim))
    ideal_points[group] = vectors[scores.argmax(axis=1)]
    state.set_ideal_points(ideal_points)
    state.set_votes(votes)
    state.run(schedule * _SETTLING)
