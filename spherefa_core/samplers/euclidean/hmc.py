"""Hamiltonian Monte Carlo (Neal 2011) for all roll calls given the legislators, or the other way round.

It works on the probit likelihood itself: Albert and Chib's latent utilities pin a party-line vote's
parameters in place. Each column has its own mass matrix, step size and accept. The mass matrix is
built from fixed weights and the side that stands still, so the move stays exact and follows the axes
wherever they turn.
"""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.euclidean.cells import State, fill_gradient, fill_logliks, information, sum_cells
from spherefa_core.samplers.simd.compiler import kernel

ROLL_CALL_LEAPS, LEGISLATOR_LEAPS = 4, 3
_JITTER = (0.7, 1.1)


@kernel
def hmc_move(state: State, by_roll_call: bool, cells: Array, rng: np.random.Generator) -> Array:
    """Returns each column's chance of acceptance. `cells` holds the votes' log chances, before and after."""
    votes, terms, weights, ideal_points, planes = state[:5]
    moving, first, leaps = (
        (planes, 0, ROLL_CALL_LEAPS) if by_roll_call else (ideal_points, 1, LEGISLATOR_LEAPS)
    )
    steps = state.plane_steps if by_roll_call else state.legislator_steps
    size, count = moving.shape
    precisions = np.empty_like(moving)  # of the prior
    for k in range(size):
        for n in range(count):
            own = (
                state.plane_precisions[k] * state.plane_weights[n]
                if by_roll_call
                else state.legislator_precisions[k]
            )
            precisions[k, n] = own
    factor = information(weights, terms, ideal_points, planes, by_roll_call)
    _factorise(factor, precisions, first)
    start, force = moving.copy(), np.zeros_like(moving)
    momentum, step = np.zeros_like(moving), np.empty(count, np.float32)
    for n in range(count):
        step[n] = steps[n] * (_JITTER[0] + (_JITTER[1] - _JITTER[0]) * rng.random())
        for k in range(first, size):
            momentum[k, n] = rng.standard_normal()
    before = _log_joint(sum_cells(cells, terms, by_roll_call), moving, momentum, precisions)
    for leap in range(leaps + 1):
        fill_gradient(votes, terms, ideal_points, planes, by_roll_call, force)
        share = np.float32(1.0 if 0 < leap < leaps else 0.5)
        _kick(momentum, force, moving, factor, precisions, step, share, first)
        if leap < leaps:
            _drift(moving, momentum, force, factor, step, first)
    proposed = np.empty_like(cells)
    fill_logliks(votes, terms, ideal_points, planes, proposed)
    chances = _log_joint(sum_cells(proposed, terms, by_roll_call), moving, momentum, precisions)
    accepted = np.empty(count, np.bool_)
    for n in range(count):
        gain = chances[n] - before[n]
        chances[n] = 1.0 if gain >= 0 else np.exp(gain) if gain < 0 else 0.0  # NaN fails both tests
        accepted[n] = rng.random() < chances[n]
        if not accepted[n]:
            for k in range(size):
                moving[k, n] = start[k, n]
    keep_accepted(cells, terms, proposed, accepted, by_roll_call)
    return chances


@kernel
def _log_joint(logliks: Array, moving: Array, momentum: Array, precisions: Array) -> Array:
    total = logliks.copy()
    for k in range(len(moving)):
        for n in range(len(total)):
            total[n] -= 0.5 * (precisions[k, n] * float(moving[k, n]) ** 2 + float(momentum[k, n]) ** 2)
    return total


@kernel
def _factorise(matrix: Array, precisions: Array, first: int) -> None:
    """Adds the prior's precision, then puts Cholesky's L in place, with its diagonal inverted."""
    size, _, count = matrix.shape
    for a in range(first, size):
        for b in range(first, a + 1):
            entry = matrix[a, b]
            for c in range(first, b):
                for n in range(count):
                    entry[n] -= matrix[a, c, n] * matrix[b, c, n]
            if b < a:
                for n in range(count):
                    entry[n] *= matrix[b, b, n]
            else:
                for n in range(count):
                    entry[n] = np.float32(1) / np.sqrt(abs(entry[n]) + precisions[a, n])


@kernel
def _kick(
    momentum: Array,
    force: Array,
    moving: Array,
    factor: Array,
    precisions: Array,
    step: Array,
    share: np.float32,
    first: int,
) -> None:
    """The momentum is kept whitened, so it gains L⁻¹ times the force."""
    for a in range(first, len(moving)):
        row = force[a]
        for b in range(first, a):
            for n in range(len(step)):
                row[n] -= factor[a, b, n] * force[b, n]
        for n in range(len(step)):
            row[n] = (row[n] - precisions[a, n] * moving[a, n]) * factor[a, a, n]
            momentum[a, n] += share * step[n] * row[n]


@kernel
def _drift(moving: Array, momentum: Array, velocity: Array, factor: Array, step: Array, first: int) -> None:
    """The velocity is L⁻ᵀ times the whitened momentum."""
    for a in range(len(moving) - 1, first - 1, -1):
        row = velocity[a]
        for n in range(len(step)):
            row[n] = momentum[a, n]
        for b in range(a + 1, len(moving)):
            for n in range(len(step)):
                row[n] -= factor[b, a, n] * velocity[b, n]
        for n in range(len(step)):
            row[n] *= factor[a, a, n]
            moving[a, n] += step[n] * row[n]


@kernel
def keep_accepted(cells: Array, terms: Array, proposed: Array, accepted: Array, by_roll_call: bool) -> None:
    for i in range(len(cells)):
        first, last, kept = terms[i, 0], terms[i, 1], terms[i, 2]
        row, offered, taken = cells[i, kept : kept + last - first], proposed[i, kept:], accepted[first:]
        if by_roll_call:
            for j in range(len(row)):
                old, new = row[j], offered[j]
                row[j] = new if taken[j] else old
        elif accepted[i]:
            for j in range(len(row)):
                row[j] = offered[j]
