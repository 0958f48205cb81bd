"""A step of the search that moves legislators to a better place, and lets the cuts follow.

The cuts of the votes on which someone stands alone mould themselves around that person, and then no jump
elsewhere is accepted. So the first rounds hide the votes of those who fit worst, for the roll calls to
forget. The later ones look at everyone, since one rebel's move can draw others after it.
It does not keep the posterior invariant.
"""

from collections.abc import Sequence
from copy import deepcopy

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_angles
from spherefa_core.model.svm import axis_precisions, svm_log_density
from spherefa_core.samplers.sphere.chain_state import ChainState, vote_logliks
from spherefa_core.samplers.sphere.mode_weights import marginal_logliks
from spherefa_core.samplers.sphere.moves.delayed_acceptance import delayed_acceptance
from spherefa_core.samplers.sphere.moves.mode_jumping import mode_jump
from spherefa_core.samplers.sphere.moves.roll_call_hmc import roll_call_hmc
from spherefa_core.samplers.sphere.moves.roll_calls import roll_call_jump, roll_call_swap
from spherefa_core.samplers.sphere.places import Snapshot, second_places
from spherefa_core.samplers.sphere.state import OMEGA

_MISFIT_SHARE, _GROUPS = 0.12, 4
ROUNDS = _GROUPS + 2
_SHARES_OF_WARMUP = np.linspace(0.28, 0.37, ROUNDS).tolist()
_FORGETTING, _SNAPSHOTS, _SETTLING = 4, 24, 12
_MAVERICKS = 3
_WORTH_WEIGHING = 1 / 3  # of a legislator's misfit, which the other place may add on the grid
_CLEAR_GAIN = 20.0  # nats


def rounds_at(step: int, warmup: int) -> list[int]:
    return [number for number, share in enumerate(_SHARES_OF_WARMUP) if int(share * warmup) == step]


def reinitialise(state: ChainState, votes: Array, number: int, floor: float, daring: float = 0.0) -> None:
    """The round of that `number`.

    On the circle the last one also takes places that fit worse, by up to `daring` of a legislator's misfit.
    Such a place may be a mode once allies have followed, and the selection weighs it.
    """
    ideal_points, group, seen = state.ideal_points(), None, votes.copy()
    misfits = -vote_logliks(votes, ideal_points, *state.roll_calls()).sum(axis=1)
    if number < _GROUPS:
        worst = np.argsort(-misfits)[: int(_MISFIT_SHARE * len(votes))]
        group = worst[worst % _GROUPS == number]
        if not len(group):
            return
        seen[group] = 0
    jump = mode_jump if state.target.axes == 2 else roll_call_swap
    sweep, snapshots = [roll_call_jump, jump, delayed_acceptance, roll_call_hmc], []
    state.set_votes(seen)
    state.run(sweep * _FORGETTING)
    for _ in range(_SNAPSHOTS):
        state.run(sweep * 2)
        snapshots.append((ideal_points, *state.roll_calls()))
    omega = state.point.hyper[OMEGA]
    rows, places, gains = second_places(votes, snapshots, omega, floor, group, hidden=group is not None)
    ideal_points[rows[gains > 0]] = places[gains > 0]
    if number == ROUNDS - 1 and state.target.axes == 2:
        ideal_points = _with_mavericks_weighed(state, votes, ideal_points, snapshots, floor)
        near_misses = (gains <= 0) & (gains > -daring * misfits[rows])
        ideal_points[rows[near_misses]] = places[near_misses]
    state.set_ideal_points(ideal_points)
    state.set_votes(votes)
    state.run(sweep * _SETTLING)


def _with_mavericks_weighed(
    state: ChainState, votes: Array, ideal_points: Array, snapshots: Sequence[Snapshot], floor: float
) -> Array:
    """Moves those who fit worst where the posterior is clearly higher, with the roll calls integrated out.

    The grid underrates a place at the end of the circle by hundreds of nats, since few cuts lie out there.
    """
    omega, tau, kappa_rate = state.point.hyper
    misfits = -vote_logliks(votes, *snapshots[-1]).sum(axis=1)
    rows, places, gains = second_places(votes, snapshots, omega, floor, np.argsort(-misfits)[:_MAVERICKS])

    def log_posterior(points: Array) -> float:
        # A copy gives every layout the same candidates, so that most of the noise cancels.
        rng = deepcopy(state.rng)
        logliks, _ = marginal_logliks(votes, points, tau, state.target.kappa_shape, kappa_rate, rng)
        return float(logliks.sum() + svm_log_density(to_angles(points), axis_precisions(omega, 1)).sum())

    near = gains > -_WORTH_WEIGHING * misfits[rows]
    for row, place in zip(rows[near], places[near], strict=True):
        moved = ideal_points.copy()
        moved[row] = place
        if log_posterior(moved) > log_posterior(ideal_points) + _CLEAR_GAIN:
            ideal_points = moved
    return ideal_points
