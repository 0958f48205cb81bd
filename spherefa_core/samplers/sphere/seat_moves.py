"""Moves of the legislators. Given the roll calls they are independent, so each lane accepts on its own."""

import math

import numpy as np

from spherefa_core.samplers import lanes
from spherefa_core.samplers.compiler import routine
from spherefa_core.samplers.lanes import Lanes, Rows, rows, where
from spherefa_core.samplers.sphere import elementary as vectors
from spherefa_core.samplers.sphere.adaptation import HMC_ACCEPTANCE, adapted_log_step
from spherefa_core.samplers.sphere.elementary import cos, dot, exp, metropolis, sin, tile_total, uniform
from spherefa_core.samplers.sphere.likelihood import Agenda, agenda_for, seat_force, seat_loglik
from spherefa_core.samplers.sphere.prior import add_svm_force, svm_log_kernel
from spherefa_core.samplers.sphere.state import OMEGA, Point, Target, Tuning

_LEAPS = 3


@routine
def _log_posterior(agenda: Agenda, omega: float, seat: Rows) -> Lanes:
    return seat_loglik(agenda, seat) + svm_log_kernel(seat, omega, agenda.axes)


@routine
def seat_hmc(target: Target, point: Point, tuning: Tuning, gain: float, rng: np.random.Generator) -> float:
    """Geodesic HMC (Byrne and Girolami 2013). Leaves `point.logliks` for the caller to refresh."""
    axes, omega, accepted = target.axes, point.hyper[OMEGA], 0.0
    seat, velocity, force = lanes.scratch(), lanes.scratch(), lanes.scratch()
    for tile in range(len(point.seats)):
        agenda = agenda_for(target, point, tile)
        current, log_step = rows(point.seats, tile), rows(tuning.seat_log_steps, tile)
        step = exp(log_step[0]) * (0.6 + 0.6 * uniform(rng))
        vectors.copy(seat, current, axes)
        vectors.draw_normals(velocity, axes, rng)
        vectors.make_tangent(velocity, seat, axes)
        log_ratio = 0.5 * dot(velocity, velocity, axes) - _log_posterior(agenda, omega, seat)
        for leap in range(_LEAPS + 1):
            if leap:
                seat_force(force, agenda, seat)
                add_svm_force(force, seat, omega, axes)
                vectors.add_multiple(velocity, step, force, axes)
                vectors.make_tangent(velocity, seat, axes)
            vectors.follow_geodesic(seat, velocity, step * (1.0 if 0 < leap < _LEAPS else 0.5), axes)
        log_ratio += _log_posterior(agenda, omega, seat) - 0.5 * dot(velocity, velocity, axes)
        accept = metropolis(log_ratio, rng)
        vectors.copy_where(accept, current, seat, axes)
        log_step[0] = adapted_log_step(log_step[0], log_ratio, gain, HMC_ACCEPTANCE)
        accepted += tile_total(where(accept, 1.0, 0.0), tile, target.legislators)
    return accepted / target.legislators


@routine
def seat_jump(target: Target, point: Point, rng: np.random.Generator) -> float:
    """Proposes a far longitude: a rebel may fit at either end of a party. The caller refreshes `logliks`."""
    axes, omega, accepted, seat = target.axes, point.hyper[OMEGA], 0.0, lanes.scratch()
    for tile in range(len(point.seats)):
        agenda, current = agenda_for(target, point, tile), rows(point.seats, tile)
        reach = 2.0 * uniform(rng) - 1.0
        angle = math.pi * reach * abs(reach)
        vectors.copy(seat, current, axes)
        vectors.rotate(seat, 0, 1, cos(angle), sin(angle))
        accept = metropolis(_log_posterior(agenda, omega, seat) - _log_posterior(agenda, omega, current), rng)
        vectors.copy_where(accept, current, seat, axes)
        accepted += tile_total(where(accept, 1.0, 0.0), tile, target.legislators)
    return accepted / target.legislators
