"""The joint rotation (Hastings 1970), and what it shares with the linear move: one accept for all points."""

import math

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import routine
from spherefa_core.samplers.simd.lanes import rows
from spherefa_core.samplers.sphere.density import elementary as vectors
from spherefa_core.samplers.sphere.density.prior import svm_totals
from spherefa_core.samplers.sphere.moves.move import METRICS, move
from spherefa_core.samplers.sphere.state import OMEGA, TAU, Point, Target, Tuning, Workspace
from spherefa_core.samplers.sphere.warmup.adaptation import WALK_ACCEPTANCE


@routine
def _log_point_priors(target: Target, point: Point) -> float:
    ideal_points = svm_totals(point.ideal_points, target.legislators, target.axes)
    yeas = svm_totals(point.yeas, target.roll_calls, target.axes)
    nays = svm_totals(point.nays, target.roll_calls, target.axes)
    return (
        point.hyper[OMEGA] * ideal_points[0]
        + point.hyper[TAU] * (yeas[0] + nays[0])
        + ideal_points[1]
        + yeas[1]
        + nays[1]
    )


@routine
def rotate_tiles(points: Array, first: int, second: int, angle: float) -> None:
    cosine, sine = lanes.broadcast(math.cos(angle)), lanes.broadcast(math.sin(angle))
    for tile in range(len(points)):
        vectors.rotate(rows(points, tile), first, second, cosine, sine)


@routine
def copy_tiles(target: Array, source: Array) -> None:
    vectors.copy(rows(target, 0), rows(source, 0), source.shape[0] * source.shape[1])


@routine
def copy_point(target: Point, source: Point) -> None:
    copy_tiles(target.ideal_points, source.ideal_points)
    copy_tiles(target.yeas, source.yeas)
    copy_tiles(target.nays, source.nays)
    copy_tiles(target.kappas, source.kappas)
    copy_tiles(target.logliks, source.logliks)
    for index in range(len(source.hyper)):
        target.hyper[index] = source.hyper[index]


@routine
def decide(log_ratio: float, log_steps: Array, index: int, gain: float, rng: np.random.Generator) -> bool:
    """The Metropolis test. During the warm-up it also adapts the step that was used."""
    chance = math.exp(min(log_ratio, 0.0)) if log_ratio > -50.0 else 0.0
    log_steps[index] = min(log_steps[index] + gain * (chance - WALK_ACCEPTANCE), 0.5)
    return rng.random() < chance


@move("joint rotation", outdates=METRICS)
def joint_rotation(
    target: Target, point: Point, tuning: Tuning, work: Workspace, gain: float, rng: np.random.Generator
) -> float:
    """Metropolis along a group: rotates all points in each plane in turn, which no likelihood notices."""
    spare = work.spare
    axes, tried, accepted, density = target.axes, 0.0, 0.0, _log_point_priors(target, point)
    for second in range(1, axes):
        for first in range(second):
            # All planes would cost K² times as much; a high axis is mostly confused with its neighbour.
            if 2 <= first < second - 1:
                continue
            tried += 1.0
            plane = first * axes + second
            angle = math.exp(tuning.rotation_log_steps[plane]) * rng.standard_normal()
            copy_point(spare, point)
            rotate_tiles(spare.ideal_points, first, second, angle)
            rotate_tiles(spare.yeas, first, second, angle)
            rotate_tiles(spare.nays, first, second, angle)
            proposed = _log_point_priors(target, spare)
            if decide(proposed - density, tuning.rotation_log_steps, plane, gain, rng):
                copy_point(point, spare)
                density, accepted = proposed, accepted + 1.0
    return accepted / tried
