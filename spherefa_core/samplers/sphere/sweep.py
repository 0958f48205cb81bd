"""One iteration: the moves, and the order in which they are made."""

from enum import IntEnum

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.compiler import kernel
from spherefa_core.samplers.sphere.adaptation import learn_curvatures, refresh_metrics
from spherefa_core.samplers.sphere.call_moves import call_hmc, call_slide, call_swap, call_turn
from spherefa_core.samplers.sphere.hyper_moves import update_hyperparameters
from spherefa_core.samplers.sphere.joint_moves import copy_point, rotate_all
from spherefa_core.samplers.sphere.likelihood import refresh_logliks
from spherefa_core.samplers.sphere.seat_moves import seat_hmc, seat_jump
from spherefa_core.samplers.sphere.state import Point, Target, Tuning


class Move(IntEnum):
    LEGISLATOR_HMC = 0
    LEGISLATOR_JUMP = 1
    ROTATE_ALL = 2
    ROLL_CALL_HMC = 3
    ROLL_CALL_SWAP = 4
    ROLL_CALL_SLIDE = 5
    ROLL_CALL_TURN = 6
    HYPERPARAMETERS = 7


@kernel
def sweep(
    target: Target,
    point: Point,
    spare: Point,
    tuning: Tuning,
    schedule: Array,
    gain: float,
    tallies: Array,
    rng: np.random.Generator,
    knobs: Array,
) -> None:
    """Makes the moves in `schedule` and adds their acceptance rates to `tallies`. It adapts if `gain` > 0."""
    logliks_stale = metrics_stale = True
    for move in schedule:
        if logliks_stale and move > Move.ROTATE_ALL:
            refresh_logliks(target, point)
            logliks_stale = False
        if metrics_stale and Move.ROLL_CALL_HMC <= move <= Move.ROLL_CALL_SLIDE:
            refresh_metrics(target, point, tuning)
            metrics_stale = False
        rate = 1.0
        if move == Move.LEGISLATOR_HMC:
            rate = seat_hmc(target, point, tuning, gain, rng)
        elif move == Move.LEGISLATOR_JUMP:
            rate = seat_jump(target, point, rng)
        elif move == Move.ROTATE_ALL:
            rate = rotate_all(target, point, spare, tuning, gain, rng)
        elif move == Move.ROLL_CALL_HMC:
            rate = call_hmc(target, point, tuning, gain, rng, knobs)
        elif move == Move.ROLL_CALL_SWAP:
            rate = call_swap(target, point, tuning, rng)
        elif move == Move.ROLL_CALL_SLIDE:
            rate = call_slide(target, point, tuning, rng, knobs)
        elif move == Move.ROLL_CALL_TURN:
            rate = call_turn(target, point, tuning, rng)
        else:
            update_hyperparameters(target, point, rng)
        logliks_stale |= move <= Move.LEGISLATOR_JUMP
        metrics_stale |= move <= Move.ROTATE_ALL
        tallies[move, 0] += rate
        tallies[move, 1] += 1.0
    if logliks_stale:
        refresh_logliks(target, point)
    if gain > 0.0:
        learn_curvatures(target, point, tuning, 0.4 * gain)
