"""One iteration: the moves, and the order in which they are made."""

from enum import IntEnum

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.compiler import kernel
from spherefa_core.samplers.sphere.adaptation import learn_curvatures, refresh_metrics
from spherefa_core.samplers.sphere.call_moves import call_hmc, call_sharpen, call_slide, call_swap, call_turn
from spherefa_core.samplers.sphere.hyper_moves import update_hyperparameters
from spherefa_core.samplers.sphere.joint_moves import rotate_all
from spherefa_core.samplers.sphere.landmarks import call_dart
from spherefa_core.samplers.sphere.likelihood import refresh_logliks
from spherefa_core.samplers.sphere.seat_moves import seat_hmc, seat_jump
from spherefa_core.samplers.sphere.state import Point, Target, Tuning, Workspace
from spherefa_core.samplers.sphere.warp import warp_all
from spherefa_core.samplers.sphere.warp_tuning import probe_warps


class Move(IntEnum):
    LEGISLATOR_HMC = 0
    LEGISLATOR_JUMP = 1
    JOINT_ROTATION = 2
    JOINT_WARP = 3
    ROLL_CALL_HMC = 4
    ROLL_CALL_SWAP = 5
    ROLL_CALL_SLIDE = 6
    ROLL_CALL_TURN = 7
    ROLL_CALL_DART = 8
    ROLL_CALL_SHARPEN = 9
    HYPERPARAMETERS = 10
    LEARN = 11  # no move: it updates the tuning, in the warm-up only


def full_schedule(dim: int) -> Array:
    """ω, τ and λ follow each change in the roll calls, since that costs next to nothing."""
    seats, rotate, dart = Move.LEGISLATOR_HMC, Move.JOINT_ROTATION, Move.ROLL_CALL_DART
    follow = [Move.HYPERPARAMETERS, Move.JOINT_WARP]
    hmc, slide = [Move.ROLL_CALL_HMC, *follow], [Move.ROLL_CALL_SLIDE, *follow]
    if dim == 1:
        # On the circle the slowest ranks wait for roll calls to change their mode.
        first = [seats, rotate, dart, *hmc, dart, *slide, dart]
        second = [seats, rotate, dart, Move.ROLL_CALL_SWAP, *hmc, dart]
        third = [seats, dart, Move.ROLL_CALL_SHARPEN, *follow, dart]
    else:
        first = third = [seats, rotate, *hmc, *slide]
        second = [Move.ROLL_CALL_SHARPEN, *hmc, Move.ROLL_CALL_SWAP, Move.ROLL_CALL_TURN, *follow]
    return np.array([Move.LEGISLATOR_JUMP, *first, *second, *third])


@kernel
def sweep(
    target: Target,
    point: Point,
    tuning: Tuning,
    work: Workspace,
    schedule: Array,
    gain: float,
    tallies: Array,
    rng: np.random.Generator,
) -> None:
    """Makes the moves in `schedule`, adding (acceptance rate, 1) to `tallies`. It adapts if `gain` > 0."""
    logliks_stale = metrics_stale = True
    for move in schedule:
        if logliks_stale and move > Move.JOINT_ROTATION:
            refresh_logliks(target, point)
            logliks_stale = False
        if metrics_stale and (Move.ROLL_CALL_HMC <= move <= Move.ROLL_CALL_SLIDE or move == Move.LEARN):
            refresh_metrics(target, point, tuning, work)
            metrics_stale = False
        rate = 1.0
        if move == Move.LEGISLATOR_HMC:
            rate = seat_hmc(target, point, tuning, gain, rng)
        elif move == Move.LEGISLATOR_JUMP:
            rate = seat_jump(target, point, rng)
        elif move == Move.JOINT_ROTATION:
            rate = rotate_all(target, point, work.spare, tuning, gain, rng)
        elif move == Move.JOINT_WARP:
            rate = warp_all(target, point, tuning, work, gain, rng)
        elif move == Move.ROLL_CALL_HMC:
            rate = call_hmc(target, point, tuning, work, gain, rng)
        elif move == Move.ROLL_CALL_SWAP:
            rate = call_swap(target, point, work, rng)
        elif move == Move.ROLL_CALL_SLIDE:
            rate = call_slide(target, point, work, rng)
        elif move == Move.ROLL_CALL_TURN:
            rate = call_turn(target, point, work, rng)
        elif move == Move.ROLL_CALL_DART:
            rate = call_dart(target, point, tuning, work, rng)
        elif move == Move.ROLL_CALL_SHARPEN:
            rate = call_sharpen(target, point, tuning, work, gain, rng)
        elif move == Move.HYPERPARAMETERS:
            update_hyperparameters(target, point, rng)
        else:
            learn_curvatures(target, point, tuning, work, 0.4 * gain)
            probe_warps(target, point, tuning, work)
        logliks_stale |= move <= Move.LEGISLATOR_JUMP
        metrics_stale |= move <= Move.JOINT_WARP and rate > 0.0
        tallies[move, 0] += rate
        tallies[move, 1] += 1.0
    if logliks_stale:
        refresh_logliks(target, point)
