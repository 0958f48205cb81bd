"""The warp: a linear map of all seats, with every cut mapped inversely so that no vote changes side.

It changes at once what the other moves can only creep through: the gap between two parties, the
height of a higher axis, the spread of yea and nay points, and with them ω, τ and λ.

A warp is a vector. It holds the logarithm of the seats' map, row by row; then a stretch of ψ along
each axis within the cutting plane; then ψ's stretch across that plane, its pull towards the prior's
centre, and the growth of every slope. The opposite vector undoes it.
"""

import math

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers import lanes
from spherefa_core.samplers.compiler import routine
from spherefa_core.samplers.lanes import Lanes, Rows, rows
from spherefa_core.samplers.sphere import elementary as vectors
from spherefa_core.samplers.sphere.adaptation import weighted_mean
from spherefa_core.samplers.sphere.cut import carry, from_cut, log_cut_jacobian, to_cut
from spherefa_core.samplers.sphere.elementary import dot, exp, log, tile_total
from spherefa_core.samplers.sphere.hyper_moves import follow_points
from spherefa_core.samplers.sphere.joint_moves import copy_point, decide
from spherefa_core.samplers.sphere.likelihood import refresh_logliks, sum_over_calls
from spherefa_core.samplers.sphere.state import Point, Target, Tuning, Workspace

SPREAD, GATHER, SHARPEN = -3, -2, -1
LARGEST_WARP = 0.5  # in length; the matrix exponential's series is exact to float32 up to here


def warp_length(axes: int) -> int:
    return axes * axes + axes + 3


@routine
def _apply_exponential(
    vector: Rows, warp: Array, amount: float, row_stride: int, column_stride: int, axes: int
) -> None:
    term, product = lanes.scratch(), lanes.scratch()
    vectors.copy(term, vector, axes)
    for order in range(1, 9):
        for row in range(axes):
            product[row] = 0.0
            for column in range(axes):
                product[row] += warp[row * row_stride + column * column_stride] * term[column]
        for row in range(axes):
            term[row] = product[row] * (amount / order)
            vector[row] += term[row]


@routine
def _stretch(yea: Rows, direction: Rows, amount: float, axes: int) -> Lanes:
    """Scales ψ along a direction and puts it back on the sphere. Returns the log Jacobian."""
    length_squared = dot(direction, direction, axes) + 1e-12
    growth = (exp(amount * length_squared) - 1.0) / length_squared
    vectors.add_multiple(yea, growth * dot(yea, direction, axes), direction, axes)
    return amount * length_squared - axes * log(vectors.normalise(yea, yea, axes))


@routine
def _gather(yea: Rows, direction: Rows, amount: float, axes: int) -> Lanes:
    """A Möbius map that draws ψ towards a direction. Returns the log Jacobian."""
    size_squared, overlap = (
        amount * amount * dot(direction, direction, axes),
        amount * dot(yea, direction, axes),
    )
    shrink = 1.0 / (1.0 + 2.0 * overlap + size_squared)
    for axis in range(axes):
        yea[axis] = (
            (1.0 - size_squared) * yea[axis] + 2.0 * amount * (1.0 + overlap) * direction[axis]
        ) * shrink
    return (axes - 1) * log((1.0 - size_squared) * shrink)


@routine
def _reshape(yea: Rows, normal: Rows, warp: Array, amount: float, backwards: bool, axes: int) -> Lanes:
    """Moves ψ at a fixed cut. The parts run in either order, so that two halves make a reversible whole."""
    direction, log_jacobian = lanes.scratch(), lanes.broadcast(0.0)
    for turn in range(axes + 2):
        part = axes + 1 - turn if backwards else turn
        axis = part if part < axes else 0
        for row in range(axes):
            direction[row] = (1.0 if row == axis else 0.0) - normal[axis] * normal[row]
        if part < axes:
            log_jacobian += _stretch(yea, direction, amount * warp[axes * axes + axis], axes)
        elif part == axes:
            log_jacobian += _gather(yea, direction, 0.5 * amount * warp[GATHER], axes)
        else:
            log_jacobian += _stretch(yea, normal, amount * warp[SPREAD], axes)
    return log_jacobian


@routine
def warp_log_ratio(
    target: Target, point: Point, tuning: Tuning, work: Workspace, warp: Array, amount: float
) -> float:
    """Puts the warped point in `work.spare` and returns the log of its Metropolis-Hastings ratio."""
    warped = work.spare
    axes, legislators, log_determinant = target.axes, target.legislators, 0.0
    for axis in range(axes):
        log_determinant += amount * warp[axis * axes + axis]
    copy_point(warped, point)
    log_ratio = (legislators - target.roll_calls) * log_determinant
    for tile in range(len(point.seats)):
        seat = rows(warped.seats, tile)
        _apply_exponential(seat, warp, amount, axes, 1, axes)
        log_length = log(vectors.normalise(seat, seat, axes))
        rows(work.log_lengths, tile)[0] = log_length
        log_ratio -= axes * tile_total(log_length, tile, legislators)
    cut, before, after, mean = lanes.scratch(), lanes.scratch(), lanes.scratch(), lanes.scratch()
    for tile in range(len(point.yeas)):
        yea, nay, kappa = rows(warped.yeas, tile), rows(warped.nays, tile), rows(warped.kappas, tile)
        curvatures, old_kappa = rows(tuning.curvatures, tile), kappa[0]
        weighted_mean(mean, curvatures, rows(point.seats, 0), legislators, axes)
        to_cut(cut, yea, nay, old_kappa, mean, axes)
        change = -log_cut_jacobian(cut, yea, target.spread_power, axes)
        vectors.normalise(before, cut, axes)
        change += _reshape(yea, before, warp, 0.5 * amount, False, axes)
        _apply_exponential(cut, warp, -amount, 1, axes, axes)
        # The cut makes up for the shrinking of the legislators near it back onto the sphere.
        weighted_mean(mean, curvatures, rows(work.log_lengths, 0), legislators, 1)
        log_growth = mean[0] + amount * warp[SHARPEN]
        vectors.add_multiple(cut, exp(log_growth) - 1.0, cut, axes)
        vectors.normalise(after, cut, axes)
        carry(yea, before, after, axes)
        change += axes * log_growth + _reshape(yea, after, warp, 0.5 * amount, True, axes)
        weighted_mean(mean, curvatures, rows(warped.seats, 0), legislators, axes)
        kappa[0] = from_cut(nay, cut, yea, mean, axes)
        change += log_cut_jacobian(cut, yea, target.spread_power, axes)
        change += target.kappa_shape * (log(kappa[0]) - log(old_kappa))
        log_ratio += tile_total(change, tile, target.roll_calls)
    refresh_logliks(target, warped)
    log_ratio += sum_over_calls(warped.logliks, target.roll_calls) - sum_over_calls(
        point.logliks, target.roll_calls
    )
    return log_ratio + follow_points(target, point, warped)


@routine
def warp_all(
    target: Target, point: Point, tuning: Tuning, work: Workspace, gain: float, rng: np.random.Generator
) -> float:
    """Tries one of the warps that the warm-up found to be cheap."""
    index, left = 0, rng.random() - tuning.warp_shares[0]
    while left > 0.0 and index + 1 < len(tuning.warps):
        index += 1
        left -= tuning.warp_shares[index]
    amount = math.exp(tuning.warp_log_steps[index]) * (0.7 + 0.6 * rng.random())
    amount = min(amount, LARGEST_WARP) * (1.0 if rng.random() < 0.5 else -1.0)
    log_ratio = warp_log_ratio(target, point, tuning, work, tuning.warps[index], amount)
    if not decide(log_ratio, tuning.warp_log_steps, index, gain, rng):
        return 0.0
    copy_point(point, work.spare)
    return 1.0
