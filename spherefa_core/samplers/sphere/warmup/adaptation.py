"""What the warm-up learns: step sizes, and which legislators pin down each cut."""

import numpy as np

from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import routine
from spherefa_core.samplers.simd.lanes import WIDTH, Lanes, Rows, after, at_least, at_most, rows, sqrt, where
from spherefa_core.samplers.sphere.density.cut import to_cut
from spherefa_core.samplers.sphere.density.elementary import dot, exp, fill
from spherefa_core.samplers.sphere.density.likelihood import (
    add_weighted,
    chamber_for,
    has_votes,
    roll_call_force,
)
from spherefa_core.samplers.sphere.moves.move import METRICS, move
from spherefa_core.samplers.sphere.state import TAU, Point, Target, Tuning, Workspace

WALK_ACCEPTANCE = 0.35


@routine
def adapted_log_step(log_step: Lanes, log_ratio: Lanes, gain: float, wanted: float) -> Lanes:
    """A Robbins-Monro step towards the target acceptance rate. After the warm-up the gain is 0."""
    chance = where(log_ratio > -20.0, exp(at_most(log_ratio, 0.0)), 0.0)
    return at_least(at_most(log_step + gain * (chance - wanted), 1.0), -9.0)


@move("", needs=METRICS)
def learn_curvatures(
    target: Target, point: Point, tuning: Tuning, work: Workspace, gain: float, rng: np.random.Generator
) -> float:
    """Leaves the point alone, and updates the tuning."""
    cut, unused, weight = lanes.scratch(), lanes.scratch(), 0.4 * gain
    tuning.typical_tau[0] += weight * (point.hyper[TAU] - tuning.typical_tau[0])
    for tile in range(len(point.yeas)):
        yea, nay, kappa = rows(point.yeas, tile), rows(point.nays, tile), rows(point.kappas, tile)[0]
        chamber = chamber_for(target, point, tile)
        roll_call_force(unused, unused, chamber, yea, nay, kappa, rows(tuning.curvatures, tile), weight)
        to_cut(cut, yea, nay, kappa, rows(work.centres, tile), target.axes)
        slope = rows(tuning.squared_slopes, tile)
        slope[0] += weight * (dot(cut, cut, target.axes) - slope[0])
    return 1.0


@routine
def weighted_mean(mean: Rows, target: Target, tuning: Tuning, tile: int, values: Rows, height: int) -> None:
    """Averages tiled values over the legislators near each cut of a tile."""
    weight = lanes.broadcast(1e-3)
    fill(mean, lanes.broadcast(0.0), height)
    for first in range(0, target.legislators, WIDTH):
        if has_votes(rows(target.occupied, tile), first):
            curvatures, count = (
                after(rows(tuning.curvatures, tile), first),
                min(WIDTH, target.legislators - first),
            )
            for member in range(count):
                weight += curvatures[member]
            add_weighted(mean, curvatures, after(values, first // WIDTH * height), count, height)
    for row in range(height):
        mean[row] /= weight


@routine
def refresh_metrics(target: Target, point: Point, tuning: Tuning, work: Workspace) -> None:
    """Each cut's mass matrix: a probit regression's Fisher information at the ideal points, plus a prior's.

    Roll-call moves change neither those nor the tuning, so they stay exact, and it turns with the chamber.
    """
    axes, legislators, weights = target.axes, target.legislators, lanes.scratch()
    for tile in range(len(point.yeas)):
        curvatures, metric = rows(tuning.curvatures, tile), rows(work.metrics, tile)
        weighted_mean(rows(work.centres, tile), target, tuning, tile, rows(point.ideal_points, 0), axes)
        fill(metric, lanes.broadcast(0.0), axes * axes)
        for first in range(0, legislators, WIDTH):
            if not has_votes(rows(target.occupied, tile), first):
                continue
            ideal_points, count = rows(point.ideal_points, first // WIDTH), min(WIDTH, legislators - first)
            for row in range(axes):
                for member in range(count):
                    weights[member] = curvatures[first + member] * lanes.number(ideal_points, row, member)
                add_weighted(after(metric, row * axes), weights, ideal_points, count, row + 1)
        for row in range(axes):
            prior_part = (3.0 + 2.0 * row * row * tuning.typical_tau[0]) / rows(tuning.squared_slopes, tile)[
                0
            ]
            metric[row * axes + row] = 1.0001 * metric[row * axes + row] + prior_part
        _factorise(metric, axes)


@routine
def _factorise(matrix: Rows, size: int) -> None:
    """Cholesky, in place in the lower triangle."""
    for row in range(size):
        for column in range(row + 1):
            entry = matrix[row * size + column]
            for earlier in range(column):
                entry -= matrix[row * size + earlier] * matrix[column * size + earlier]
            matrix[row * size + column] = (
                sqrt(entry) if column == row else entry / matrix[column * size + column]
            )
