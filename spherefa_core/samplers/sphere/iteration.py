"""One iteration: the order in which the moves are made, and the loop that makes them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd.compiler import kernel, switch
from spherefa_core.samplers.sphere.density.likelihood import refresh_logliks
from spherefa_core.samplers.sphere.density.mass import refresh_metrics
from spherefa_core.samplers.sphere.focus import (
    ALL_IN_FOCUS,
    EVERYONE,
    FEW_LEGISLATORS,
    FEW_ROLL_CALLS,
    narrowed,
    swap_focus,
)
from spherefa_core.samplers.sphere.moves.delayed_acceptance import delayed_acceptance
from spherefa_core.samplers.sphere.moves.hyperparameters import update_hyperparameters
from spherefa_core.samplers.sphere.moves.joint_linear import joint_linear_move
from spherefa_core.samplers.sphere.moves.legislators import legislator_hmc, legislator_jump, peak_jump
from spherefa_core.samplers.sphere.moves.mode_jumping import mode_jump
from spherefa_core.samplers.sphere.moves.move import LOGLIKS, METRICS, UNTRIED, Move
from spherefa_core.samplers.sphere.moves.roll_call_hmc import roll_call_hmc
from spherefa_core.samplers.sphere.moves.roll_calls import kappa_walk, roll_call_jump, roll_call_swap
from spherefa_core.samplers.sphere.moves.rotation import joint_rotation
from spherefa_core.samplers.sphere.state import Point, Target, Tuning, Workspace
from spherefa_core.samplers.sphere.warmup.adaptation import learn_curvatures
from spherefa_core.samplers.sphere.warmup.directions import fixed_directions, probe_directions

CHOSEN_TRIES = 9  # of the joint linear move in an iteration, along the directions that the warm-up chooses


class Focused(NamedTuple):
    move: Move
    scope: int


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


def focused_sweep(dim: int) -> list[Focused]:
    jumps = [legislator_jump, peak_jump] if dim == 1 else []
    redraws = [mode_jump, delayed_acceptance, mode_jump] if dim == 1 else [delayed_acceptance, roll_call_jump]
    of_roll_calls = [roll_call_hmc, kappa_walk, roll_call_hmc, *redraws]
    return [Focused(move, FEW_LEGISLATORS) for move in (*jumps, legislator_hmc)] + [
        Focused(move, FEW_ROLL_CALLS) for move in of_roll_calls
    ]


MOVES = tuple(dict.fromkeys([*full_schedule(2), *full_schedule(1), learn_curvatures, probe_directions]))
_NUMBERS = {move: number for number, move in enumerate(MOVES)}
_NEEDS, _OUTDATES = tuple(move.needs for move in MOVES), tuple(move.outdates for move in MOVES)
_make_move = switch([move.step for move in MOVES])


@lru_cache(maxsize=64)
def numbered(schedule: tuple[Move | Focused, ...]) -> Array:
    """A row for each move: its number and its scope."""
    pairs = (each if isinstance(each, Focused) else (each, EVERYONE) for each in schedule)
    return np.array([(_NUMBERS[move], scope) for move, scope in pairs], dtype=np.int64).reshape(-1, 2)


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
    stale, focused = LOGLIKS | METRICS, False
    for step in range(len(schedule)):
        move, scope = schedule[step, 0], schedule[step, 1]
        if focused != (scope != EVERYONE):
            swap_focus(target, point, tuning, focused)
            stale, focused = LOGLIKS | METRICS, not focused
        if stale & _NEEDS[move] & LOGLIKS:
            refresh_logliks(
                narrowed(target, point, tuning, work, ALL_IN_FOCUS if focused else EVERYONE)[0],
                point,
                work.cells,
            )
        part, of_part = narrowed(target, point, tuning, work, scope)
        if stale & _NEEDS[move] & METRICS:
            refresh_metrics(part, of_part, tuning, work)
        rate = _make_move(move, (part, of_part, tuning, work, 0.0 if focused else gain, rng))
        stale = stale & ~_NEEDS[move] | (_OUTDATES[move] if rate > 0.0 else 0)
        if rate != UNTRIED and not focused:
            tallies[move, 0] += rate
            tallies[move, 1] += 1.0
    if focused:
        swap_focus(target, point, tuning, True)
    if focused or stale & LOGLIKS:
        refresh_logliks(target, point, work.cells)
