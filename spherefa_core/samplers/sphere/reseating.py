"""A warm-up step that frees mavericks from a poor seat.

The cuts of the votes on which someone stands alone mould themselves around that person, and then no
jump elsewhere is accepted, however much better it would be once they had adapted. So this hides the
person's votes, lets the roll calls forget them, and scores every seat with the roll calls averaged out.
It does not keep the posterior invariant and is never used after the warm-up.
"""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.geometry import to_angles, to_vectors
from spherefa_core.model.svm import axis_precisions, svm_log_density
from spherefa_core.samplers.sphere.machine import Machine, vote_logliks
from spherefa_core.samplers.sphere.state import OMEGA
from spherefa_core.samplers.sphere.sweep import Move

LARGEST_DIM = 2  # beyond it a grid of seats is too coarse
_MAVERICK_SHARE = 0.12
_GROUPS = 4
_FORGETTING, _AVERAGING, _SETTLING = 4, 64, 6
# Short runs miss the rare cuts that favour a far seat. This floor roughly makes up for it.
_LEAST_CHANCE = 0.004


def _grid(dim: int) -> Array:
    if dim == 1:
        return np.linspace(-np.pi, np.pi, 128, endpoint=False)[:, None]
    longitudes, latitudes = np.linspace(-np.pi, np.pi, 40, endpoint=False), np.linspace(-1.2, 1.2, 11)
    return np.stack(np.meshgrid(longitudes, latitudes), axis=-1).reshape(-1, 2)


def reseat_mavericks(machine: Machine, votes: Array) -> None:
    dim = machine.target.axes - 1
    far = Move.ROLL_CALL_DART if dim == 1 else Move.ROLL_CALL_SWAP
    schedule = np.array([Move.ROLL_CALL_TURN, far, Move.ROLL_CALL_SLIDE, Move.ROLL_CALL_HMC])
    surprise = -vote_logliks(votes, machine.seats(), *machine.roll_calls()).sum(axis=1)
    mavericks = np.argsort(-surprise)[: int(_MAVERICK_SHARE * len(votes))]
    for first in range(min(_GROUPS, len(mavericks))):
        group, seats = mavericks[first::_GROUPS], machine.seats()
        hidden = votes.copy()
        hidden[group] = 0
        machine.set_votes(hidden)
        machine.run(np.tile(schedule, _FORGETTING))
        candidates = np.concatenate([to_angles(seats[group]), _grid(dim)])
        vectors, chance = (
            to_vectors(candidates),
            np.zeros((len(candidates), votes.shape[1]), dtype=np.float32),
        )
        for _ in range(_AVERAGING):
            machine.run(schedule)
            chance += np.exp(vote_logliks(np.ones_like(chance), vectors, *machine.roll_calls())) / _AVERAGING
        chance = np.clip(chance, _LEAST_CHANCE, 1 - _LEAST_CHANCE)
        scores = (votes[group] > 0) @ np.log(chance).T + (votes[group] < 0) @ np.log1p(-chance).T
        scores = scores + svm_log_density(candidates, axis_precisions(machine.point.hyper[OMEGA], dim))
        seats[group] = vectors[scores.argmax(axis=1)]
        machine.set_seats(seats)
        machine.set_votes(votes)
        machine.run(np.tile(schedule, _SETTLING))
