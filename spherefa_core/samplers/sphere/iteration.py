"""One iteration: the order in which the moves are made, and the loop that makes them."""

from collections.abc import Iterable

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd.compiler import kernel, switch
from spherefa_core.samplers.sphere.density.likelihood import refresh_logliks
from spherefa_core.samplers.sphere.moves.delayed_acceptance import delayed_acceptance
from spherefa_core.samplers.sphere.moves.ensemble import ensemble_move
from spherefa_core.samplers.sphere.moves.hyperparameters import update_hyperparameters
from spherefa_core.samplers.sphere.moves.joint_linear import joint_linear_move
from spherefa_core.samplers.sphere.moves.legislators import legislator_hmc, legislator_jump, peak_jump
from spherefa_core.samplers.sphere.moves.mode_jumping import mode_jump
from spherefa_core.samplers.sphere.moves.move import LOGLIKS, METRICS, UNTRIED, Move
from spherefa_core.samplers.sphere.moves.roll_call_hmc import roll_call_hmc
from spherefa_core.samplers.sphere.moves.roll_calls import kappa_walk, roll_call_jump, roll_call_swap
from spherefa_core.samplers.sphere.moves.rotation import joint_rotation
from spherefa_core.samplers.sphere.state import Point, Target, Tuning, Workspace
from spherefa_core.samplers.sphere.warmup.adaptation import learn_curvatures, refresh_metrics
from spherefa_core.samplers.sphere.warmup.directions import fixed_directions, probe_directions

CHOSEN_TRIES = 9  # of the joint linear move in an iteration, along the directions that the warm-up chooses


def full_schedule(dim: int) -> list[Move]:
    """ω, τ and λ follow each change in the roll calls, since that costs next to nothing."""
    legislators, follow = [legislator_hmc, joint_rotation], [update_hyperparameters, joint_linear_move]
    hmc, redraw = [roll_call_hmc, *follow], [delayed_acceptance, *follow]
    if dim == 1:
        # On the circle the slowest ranks wait for roll calls to change their mode.
        first = [*legislators, mode_jump, *hmc, mode_jump, *redraw, mode_jump]
        second = [*legislators, mode_jump, roll_call_swap, *hmc, mode_jump]
        third = [legislator_hmc, mode_jump, kappa_walk, *follow, mode_jump]
        return [legislator_jump, peak_jump, *first, peak_jump, *second, peak_jump, *third]
    # τ and the higher axes move only as often as a joint linear move follows fresh roll calls.
    more = [joint_linear_move] * round(fixed_directions(dim + 1)[1].sum() / 4)
    sweep = [*hmc, *redraw, *more]
    jumps = [roll_call_swap, roll_call_jump, *follow]
    first, second = [*legislators, *sweep, kappa_walk, legislator_hmc, *sweep], [*legislators, *sweep, *jumps]
    return [legislator_jump, *first, *second, *sweep]


MOVES = tuple(
    dict.fromkeys([*full_schedule(2), *full_schedule(1), ensemble_move, learn_curvatures, probe_directions])
)
_NUMBERS = {move: number for number, move in enumerate(MOVES)}
_NEEDS, _OUTDATES = tuple(move.needs for move in MOVES), tuple(move.outdates for move in MOVES)
_make_move = switch([move.step for move in MOVES])


def numbered(schedule: Iterable[Move]) -> Array:
    return np.array([_NUMBERS[move] for move in schedule])


@kernel
def iterate(
    target: Target,
    point: Point,
    tuning: Tuning,
    work: Workspace,
    schedule: Array,
    gain: float,
    tallies: Array,
    rng: np.random.Generator,
) -> None:
    """Makes the `numbered` moves, adding (acceptance rate, 1) to `tallies`. It adapts if `gain` > 0."""
    stale = LOGLIKS | METRICS
    for move in schedule:
        if stale & _NEEDS[move] & LOGLIKS:
            refresh_logliks(target, point, work.cells)
        if stale & _NEEDS[move] & METRICS:
            refresh_metrics(target, point, tuning, work)
        rate = _make_move(move, (target, point, tuning, work, gain, rng))
        stale = stale & ~_NEEDS[move] | (_OUTDATES[move] if rate > 0.0 else 0)
        if rate != UNTRIED:
            tallies[move, 0] += rate
            tallies[move, 1] += 1.0
    if stale & LOGLIKS:
        refresh_logliks(target, point, work.cells)
