"""Moves of the legislators. Given the roll calls they are independent, so each lane accepts on its own."""

import math

import numpy as np

from spherefa_core.samplers import lanes
from spherefa_core.samplers.compiler import routine
from spherefa_core.samplers.lanes import Lanes, Rows, rows, where
from spherefa_core.samplers.sphere import elementary as vectors
from spherefa_core.samplers.sphere.adaptation import adapted_log_step
from spherefa_core.samplers.sphere.cell import cell_force, cell_loglik, link_slope
from spherefa_core.samplers.sphere.elementary import cos, exp, metropolis, sin, uniform
from spherefa_core.samplers.sphere.likelihood import coordinate
from spherefa_core.samplers.sphere.prior import add_svm_force, svm_log_kernel, tile_total
from spherefa_core.samplers.sphere.state import OMEGA, Point, Target, Tuning

_LEAPS = 3


@routine
def _log_posterior(target: Target, point: Point, tile: int, seat: Rows) -> Lanes:
    axes, votes = target.axes, rows(target.votes_by_legislator, tile)
    yeas, nays, kappas = rows(point.yeas, 0), rows(point.nays, 0), rows(point.kappas, 0)
    result = svm_log_kernel(seat, point.hyper[OMEGA], axes)
    for call in range(target.roll_calls):
        yea_sum = nay_sum = lanes.broadcast(0.0)
        for axis in range(axes):
            with_yea = seat[axis] + coordinate(yeas, call, axis, axes)
            with_nay = seat[axis] + coordinate(nays, call, axis, axes)
            yea_sum += with_yea * with_yea
            nay_sum += with_nay * with_nay
        result += cell_loglik(votes[call], yea_sum, nay_sum, coordinate(kappas, call, 0, 1))
    return result


@routine
def _kick(velocity: Rows, time: Lanes, target: Target, point: Point, tile: int, seat: Rows) -> None:
    axes, votes, force = target.axes, rows(target.votes_by_legislator, tile), lanes.scratch()
    yeas, nays, kappas = rows(point.yeas, 0), rows(point.nays, 0), rows(point.kappas, 0)
    for axis in range(axes):
        force[axis] = 0.0
    for call in range(target.roll_calls):
        yea_cosine = nay_cosine = lanes.broadcast(0.0)
        for axis in range(axes):
            yea_cosine += seat[axis] * coordinate(yeas, call, axis, axes)
            nay_cosine += seat[axis] * coordinate(nays, call, axis, axes)
        slope = link_slope(coordinate(kappas, call, 0, 1))
        by_yea, by_nay, _, _ = cell_force(votes[call], yea_cosine, nay_cosine, slope)
        for axis in range(axes):
            force[axis] += by_yea * coordinate(yeas, call, axis, axes) + by_nay * coordinate(
                nays, call, axis, axes
            )
    add_svm_force(force, seat, point.hyper[OMEGA], axes)
    vectors.add_multiple(velocity, time, force, axes)
    vectors.make_tangent(velocity, seat, axes)


@routine
def seat_hmc(target: Target, point: Point, tuning: Tuning, gain: float, rng: np.random.Generator) -> float:
    """Geodesic HMC (Byrne and Girolami 2013). Leaves `point.logliks` for the caller to refresh."""
    axes, accepted = target.axes, 0.0
    seat, velocity = lanes.scratch(), lanes.scratch()
    for tile in range(len(point.seats)):
        current, log_step = rows(point.seats, tile), rows(tuning.seat_log_steps, tile)
        step = exp(log_step[0]) * (0.6 + 0.6 * uniform(rng))
        vectors.copy(seat, current, axes)
        vectors.draw_normals(velocity, axes, rng)
        vectors.make_tangent(velocity, seat, axes)
        log_ratio = 0.5 * vectors.dot(velocity, velocity, axes) - _log_posterior(target, point, tile, seat)
        vectors.follow_geodesic(seat, velocity, 0.5 * step, axes)
        for leap in range(_LEAPS):
            _kick(velocity, step, target, point, tile, seat)
            vectors.follow_geodesic(seat, velocity, step * (0.5 if leap == _LEAPS - 1 else 1.0), axes)
        log_ratio += _log_posterior(target, point, tile, seat) - 0.5 * vectors.dot(velocity, velocity, axes)
        accept = metropolis(log_ratio, rng)
        vectors.copy_where(accept, current, seat, axes)
        log_step[0] = adapted_log_step(log_step[0], log_ratio, gain)
        accepted += tile_total(where(accept, 1.0, 0.0), tile, target.legislators)
    return accepted / target.legislators


@routine
def seat_jump(target: Target, point: Point, rng: np.random.Generator) -> float:
    """Proposes a far longitude: a rebel may fit at either end of a party. The caller refreshes `logliks`."""
    axes, accepted, seat = target.axes, 0.0, lanes.scratch()
    for tile in range(len(point.seats)):
        current = rows(point.seats, tile)
        reach = 2.0 * uniform(rng) - 1.0
        angle = math.pi * reach * abs(reach)
        vectors.copy(seat, current, axes)
        vectors.rotate(seat, 0, 1, cos(angle), sin(angle))
        log_ratio = _log_posterior(target, point, tile, seat) - _log_posterior(target, point, tile, current)
        accept = metropolis(log_ratio, rng)
        vectors.copy_where(accept, current, seat, axes)
        accepted += tile_total(where(accept, 1.0, 0.0), tile, target.legislators)
    return accepted / target.legislators
