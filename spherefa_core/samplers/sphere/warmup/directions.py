"""Finds the directions of the joint linear move that the chain needs most.

During the warm-up the chain tries each basic direction by a small amount, and records the change in the
log posterior and in some watched statistics: those that ω, τ and λ follow, and the ideal points' moments.
"""

import math

import numpy as np
from scipy import linalg

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import routine
from spherefa_core.samplers.sphere.density.elementary import tile_total
from spherefa_core.samplers.sphere.moves.channels import draw_channels
from spherefa_core.samplers.sphere.moves.hyperparameters import lambda_conditional, precision_conditional
from spherefa_core.samplers.sphere.moves.joint_linear import direction_length, linear_log_ratio
from spherefa_core.samplers.sphere.moves.move import LOGLIKS, move
from spherefa_core.samplers.sphere.state import TAU, Point, Target, Tuning, Workspace

_MIXED_AXES = 4  # shears of higher axes are not probed
_MOST_FIXED_TRIES = 12
PROBE = 0.02


def basic_directions(axes: int) -> Array:
    """Each entry of a direction alone, but for the map's first: its overall scale is idle."""
    row, column = np.divmod(np.arange(axes * axes), axes)
    in_map = ((row == column) | (np.maximum(row, column) < _MIXED_AXES)) & (row + column > 0)
    return np.eye(direction_length(axes))[
        np.concatenate([in_map, np.ones(direction_length(axes) - axes * axes, dtype=bool)])
    ]


def fixed_directions(axes: int) -> tuple[Array, Array]:
    """Turns and shears among the higher axes, and how often an iteration tries each.

    They are too slow for a warm-up to see how far they range, and too many to probe.
    """
    directions, tries = [], []
    for second in range(_MIXED_AXES - 1, axes):
        for first in range(second):
            for sign in (-1, 1) if second >= _MIXED_AXES else (-1,) * bool(first):
                direction = np.zeros(direction_length(axes))
                direction[first * axes + second], direction[second * axes + first] = 0.5**0.5, sign * 0.5**0.5
                directions.append(direction)
                tries.append((1.0 if sign < 0 and first else 0.3) * (2 if first == second - 1 else 1))
    scale = min(1.0, _MOST_FIXED_TRIES / max(sum(tries), 1))
    return np.reshape(directions, (-1, direction_length(axes))), scale * np.array(tries)


def watched_count(axes: int) -> int:
    return 2 + (axes - 1) + math.comb(min(axes, _MIXED_AXES), 2)


@routine
def _watch(values: Array, target: Target, point: Point) -> None:
    values[0] = math.log(precision_conditional(target, point, TAU)[1])
    values[1] = math.log(lambda_conditional(target, point)[1])
    index = 2
    for row in range(1, target.axes):
        for column in range(0 if row < _MIXED_AXES else row, row + 1):
            moment = 0.0
            for tile in range(len(point.ideal_points)):
                ideal_point = lanes.rows(point.ideal_points, tile)
                moment += tile_total(ideal_point[row] * ideal_point[column], tile, target.legislators)
            values[index] = math.log(moment + 1e-12) if row == column else moment / target.legislators
            index += 1


@move("", needs=LOGLIKS)
def probe_directions(
    target: Target, point: Point, tuning: Tuning, work: Workspace, gain: float, rng: np.random.Generator
) -> float:
    """Fills a row of `probes` for each basic direction, the last for none: statistics, then log ratio."""
    draw_channels(target, point, work, rng)
    for index in range(len(work.basic_directions)):
        work.probes[index, -1] = linear_log_ratio(
            target, point, tuning, work, work.basic_directions[index], PROBE
        )
        _watch(work.probes[index], target, work.spare)
    _watch(work.probes[-1], target, point)
    return 1.0


def choose_directions(history: Array, basis: Array, tuning: Tuning) -> None:
    """Sets the directions, their steps and their shares from the `probes` of many iterations.

    The covariance of the log posterior's gradient is its expected curvature F, and F⁻¹g changes a
    statistic with gradient g most cheaply. A mix of statistics is slow if it varies much more over the
    run than one such move can change it. Those mixes solve a generalised eigenproblem.
    """
    history = history[np.isfinite(history).all(axis=(1, 2))]
    if len(history) < len(basis) + 4:
        return
    watched = history[:, -1, :-1]
    effects = (history[:, :-1, :-1] - watched[:, None]).mean(axis=0) / PROBE
    gradients = history[:, :-1, -1] / PROBE
    curvature = np.cov(gradients.T)
    curvature += np.diag(0.002 * np.diag(curvature) + 4)
    cheapest = np.linalg.solve(curvature, effects)
    reach = effects.T @ cheapest
    slowness, mixes = linalg.eigh(np.cov(watched.T), reach + np.diag(1e-6 * np.diag(reach) + 1e-14))
    directions = (cheapest @ mixes).T
    directions /= np.linalg.norm(directions, axis=1, keepdims=True) + 1e-300
    chosen = slice(len(directions))
    tuning.directions[chosen] = directions @ basis
    tuning.linear_log_steps[chosen] = np.log(
        2 / np.sqrt(np.sum(directions @ curvature * directions, axis=1) + 1)
    )
    shares = np.clip(slowness, 0, 40) + 0.7
    tuning.direction_shares[chosen] = shares / shares.sum() * tuning.direction_shares[chosen].sum()
