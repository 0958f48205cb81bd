"""The joint linear move: maps all ideal points linearly, and every cut inversely.

No vote changes side. It changes what the other moves can only creep through: the gap between two parties, the
height of a higher axis, the spread of yea and nay points, and with them ω, τ and λ.

A direction holds the logarithm of the ideal points' map, row by row; then a stretch of ψ along each axis
within the cutting plane; then ψ's stretch across that plane, for a cut that faces each axis; then its pull
towards the prior's centre, and the growth of every slope. The opposite direction undoes it.
It keeps its heading until it is rejected, as a lifted sampler does (Gagnon and Maire 2024, arXiv:2405.15952).
"""

import math

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import routine
from spherefa_core.samplers.simd.lanes import Lanes, Rows, rows
from spherefa_core.samplers.sphere.density import elementary as vectors
from spherefa_core.samplers.sphere.density.cut import carry, from_cut, log_cut_jacobian, to_cut
from spherefa_core.samplers.sphere.density.elementary import dot, exp, log, tile_total
from spherefa_core.samplers.sphere.density.likelihood import refresh_logliks, sum_over_roll_calls
from spherefa_core.samplers.sphere.density.mass import weighted_mean
from spherefa_core.samplers.sphere.moves.channels import BOTH_MOVE, draw_channels, log_channel_odds
from spherefa_core.samplers.sphere.moves.hyperparameters import follow_points
from spherefa_core.samplers.sphere.moves.move import LOGLIKS, METRICS, move
from spherefa_core.samplers.sphere.moves.rotation import copy_point, copy_tiles, decide
from spherefa_core.samplers.sphere.state import Point, Target, Tuning, Workspace

GATHER, STEEPEN = -2, -1
LARGEST_STEP = 0.5  # in length; the matrix exponential's series is exact to float32 up to here


def direction_length(axes: int) -> int:
    return axes * axes + 2 * axes + 2


@routine
def _apply_exponential(
    vector: Rows, direction: Array, amount: float, row_stride: int, column_stride: int, axes: int
) -> None:
    term, product = lanes.scratch(), lanes.scratch()
    vectors.copy(term, vector, axes)
    for order in range(1, 9):
        for row in range(axes):
            product[row] = 0.0
            for column in range(axes):
                product[row] += direction[row * row_stride + column * column_stride] * term[column]
        for row in range(axes):
            term[row] = product[row] * (amount / order)
            vector[row] += term[row]


@routine
def _stretch(yea: Rows, towards: Rows, amount: Lanes, axes: int) -> Lanes:
    """Scales ψ along `towards` and puts it back on the sphere. Returns the log Jacobian."""
    length_squared = dot(towards, towards, axes) + 1e-12
    growth = (exp(amount * length_squared) - 1.0) / length_squared
    vectors.add_multiple(yea, growth * dot(yea, towards, axes), towards, axes)
    return amount * length_squared - axes * log(vectors.normalise(yea, yea, axes))


@routine
def _gather(yea: Rows, towards: Rows, amount: float, axes: int) -> Lanes:
    """A Möbius map that draws ψ along `towards`. Returns the log Jacobian."""
    size_squared, overlap = (amount * amount * dot(towards, towards, axes), amount * dot(yea, towards, axes))
    shrink = 1.0 / (1.0 + 2.0 * overlap + size_squared)
    for axis in range(axes):
        yea[axis] = (
            (1.0 - size_squared) * yea[axis] + 2.0 * amount * (1.0 + overlap) * towards[axis]
        ) * shrink
    return (axes - 1) * log((1.0 - size_squared) * shrink)


@routine
def _reshape(yea: Rows, normal: Rows, direction: Array, amount: float, backwards: bool, axes: int) -> Lanes:
    """Moves ψ at a fixed cut. The parts run in either order, so that two halves make a reversible whole."""
    towards, log_jacobian = lanes.scratch(), lanes.broadcast(0.0)
    for turn in range(axes + 2):
        part = axes + 1 - turn if backwards else turn
        axis = part if part < axes else 0
        for row in range(axes):
            towards[row] = (1.0 if row == axis else 0.0) - normal[axis] * normal[row]
        if part < axes:
            log_jacobian += _stretch(
                yea, towards, lanes.broadcast(amount * direction[axes * axes + axis]), axes
            )
        elif part == axes:
            log_jacobian += _gather(yea, towards, 0.5 * amount * direction[GATHER], axes)
        else:
            spread = lanes.broadcast(0.0)
            for row in range(axes):
                spread += direction[axes * (axes + 1) + row] * normal[row] * normal[row]
            log_jacobian += _stretch(yea, normal, amount * spread, axes)
    return log_jacobian


@routine
def _map_roll_calls(
    target: Target, point: Point, tuning: Tuning, work: Workspace, direction: Array, amount: float, tile: int
) -> Lanes:
    """Maps a tile of `work.spare`, and returns its log ratio but for the likelihood and the SvM."""
    mapped, axes = work.spare, target.axes
    cut, before, after, mean, kept = (
        lanes.scratch(),
        lanes.scratch(),
        lanes.scratch(),
        lanes.scratch(),
        lanes.scratch(),
    )
    yea, nay, kappa = rows(mapped.yeas, tile), rows(mapped.nays, tile), rows(mapped.kappas, tile)
    old_kappa, channel = kappa[0], rows(work.channels, tile)[0]
    # Where ζ stays it takes the part of ψ, which only turns the cut round.
    vectors.swap_where(channel < BOTH_MOVE, yea, nay, axes)
    vectors.copy(kept, yea, axes)
    weighted_mean(mean, target, tuning, tile, rows(point.ideal_points, 0), axes)
    to_cut(cut, yea, nay, old_kappa, mean, axes)
    change = log_channel_odds(target, yea, nay) - log_cut_jacobian(cut, yea, target.spread_power, axes)
    vectors.normalise(before, cut, axes)
    reshaping = _reshape(yea, before, direction, 0.5 * amount, False, axes)
    _apply_exponential(cut, direction, -amount, 1, axes, axes)
    # The cut makes up for the shrinking of the legislators near it back onto the sphere.
    weighted_mean(mean, target, tuning, tile, rows(work.log_lengths, 0), 1)
    log_growth = mean[0] + amount * direction[STEEPEN]
    vectors.add_multiple(cut, exp(log_growth) - 1.0, cut, axes)
    vectors.normalise(after, cut, axes)
    carry(yea, before, after, axes)
    reshaping += _reshape(yea, after, direction, 0.5 * amount, True, axes)
    stays = abs(channel) > BOTH_MOVE
    vectors.copy_where(stays, yea, kept, axes)
    weighted_mean(mean, target, tuning, tile, rows(mapped.ideal_points, 0), axes)
    kappa[0] = from_cut(nay, cut, yea, mean, axes)
    change += axes * log_growth + lanes.where(stays, 0.0, reshaping)
    change += log_cut_jacobian(cut, yea, target.spread_power, axes) - log_channel_odds(target, yea, nay)
    vectors.swap_where(channel < BOTH_MOVE, yea, nay, axes)
    # Spare lanes have no say in the test, so a NaN there would be accepted, and spoil the legislators' sums.
    spare = lanes.lane_numbers() > target.roll_calls - tile * lanes.WIDTH - 0.5
    vectors.copy_where(spare, yea, rows(point.yeas, tile), axes)
    vectors.copy_where(spare, nay, rows(point.nays, tile), axes)
    kappa[0] = lanes.where(spare, old_kappa, kappa[0])
    return change + target.kappa_shape * (log(kappa[0]) - log(old_kappa))


@routine
def map_point(
    target: Target, point: Point, tuning: Tuning, work: Workspace, direction: Array, amount: float
) -> float:
    """Puts the mapped point in `work.spare`. Returns its log ratio but for the SvM priors and λ Σκ."""
    mapped = work.spare
    axes, legislators, log_determinant = target.axes, target.legislators, 0.0
    for axis in range(axes):
        log_determinant += amount * direction[axis * axes + axis]
    copy_point(mapped, point)
    log_ratio = (legislators - target.roll_calls) * log_determinant
    for tile in range(len(point.ideal_points)):
        ideal_point = rows(mapped.ideal_points, tile)
        _apply_exponential(ideal_point, direction, amount, axes, 1, axes)
        log_length = log(vectors.normalise(ideal_point, ideal_point, axes))
        rows(work.log_lengths, tile)[0] = log_length
        log_ratio -= axes * tile_total(log_length, tile, legislators)
    for tile in range(len(point.yeas)):
        change = _map_roll_calls(target, point, tuning, work, direction, amount, tile)
        log_ratio += tile_total(change, tile, target.roll_calls)
    refresh_logliks(target, mapped, work.trial_cells)
    log_ratio += sum_over_roll_calls(mapped.logliks, target.roll_calls) - sum_over_roll_calls(
        point.logliks, target.roll_calls
    )
    return log_ratio


@routine
def linear_log_ratio(
    target: Target, point: Point, tuning: Tuning, work: Workspace, direction: Array, amount: float
) -> float:
    """The whole Metropolis-Hastings ratio of `map_point`, with ω, τ and λ following."""
    return map_point(target, point, tuning, work, direction, amount) + follow_points(
        target, point, work.spare
    )


@move("joint linear move", needs=LOGLIKS, outdates=METRICS)
def joint_linear_move(
    target: Target, point: Point, tuning: Tuning, work: Workspace, gain: float, rng: np.random.Generator
) -> float:
    """Metropolis-Hastings with a deterministic map, along one of the directions that the warm-up chose.

    It is a guided walk: each direction keeps its sign until a step is rejected.
    """
    index, left = 0, rng.random() - tuning.direction_shares[0]
    while left > 0.0 and index + 1 < len(tuning.directions):
        index += 1
        left -= tuning.direction_shares[index]
    amount = math.exp(tuning.linear_log_steps[index]) * (0.7 + 0.6 * rng.random())
    amount = min(amount, LARGEST_STEP) * tuning.direction_signs[index]
    draw_channels(target, point, work, rng)
    log_ratio = linear_log_ratio(target, point, tuning, work, tuning.directions[index], amount)
    if not decide(log_ratio, tuning.linear_log_steps, index, gain, rng):
        tuning.direction_signs[index] *= -1.0
        return 0.0
    copy_point(point, work.spare)
    copy_tiles(work.cells, work.trial_cells)
    return 1.0
