"""Moves of the legislators. Given the roll calls they are independent, so each lane accepts on its own."""

import math

import numpy as np

from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import routine
from spherefa_core.samplers.simd.lanes import Lanes, Rows, rows, where
from spherefa_core.samplers.sphere.density import elementary as vectors
from spherefa_core.samplers.sphere.density.elementary import (
    cos,
    dot,
    exp,
    metropolis,
    sin,
    tile_total,
    uniform,
)
from spherefa_core.samplers.sphere.density.likelihood import (
    Agenda,
    agenda_for,
    legislator_force,
    legislator_loglik,
)
from spherefa_core.samplers.sphere.density.prior import add_svm_force, svm_log_kernel
from spherefa_core.samplers.sphere.moves.move import LOGLIKS, METRICS, move
from spherefa_core.samplers.sphere.state import OMEGA, Point, Target, Tuning, Workspace
from spherefa_core.samplers.sphere.warmup.adaptation import HMC_ACCEPTANCE, adapted_log_step

_LEAPS = 3


@routine
def _log_posterior(agenda: Agenda, omega: float, ideal_point: Rows) -> Lanes:
    return legislator_loglik(agenda, ideal_point) + svm_log_kernel(ideal_point, omega, agenda.axes)


@move("legislator HMC", outdates=LOGLIKS | METRICS)
def legislator_hmc(
    target: Target, point: Point, tuning: Tuning, work: Workspace, gain: float, rng: np.random.Generator
) -> float:
    """Geodesic Hamiltonian Monte Carlo (Byrne and Girolami 2013), as in Yu and Rodriguez (2020)."""
    axes, omega, accepted = target.axes, point.hyper[OMEGA], 0.0
    ideal_point, velocity, force = lanes.scratch(), lanes.scratch(), lanes.scratch()
    for tile in range(len(point.ideal_points)):
        agenda = agenda_for(target, point, tile)
        current, log_step = rows(point.ideal_points, tile), rows(tuning.legislator_log_steps, tile)
        step = exp(log_step[0]) * (0.6 + 0.6 * uniform(rng))
        vectors.copy(ideal_point, current, axes)
        vectors.draw_normals(velocity, axes, rng)
        vectors.make_tangent(velocity, ideal_point, axes)
        log_ratio = 0.5 * dot(velocity, velocity, axes) - _log_posterior(agenda, omega, ideal_point)
        for leap in range(_LEAPS + 1):
            if leap:
                legislator_force(force, agenda, ideal_point)
                add_svm_force(force, ideal_point, omega, axes)
                vectors.add_multiple(velocity, step, force, axes)
                vectors.make_tangent(velocity, ideal_point, axes)
            vectors.follow_geodesic(ideal_point, velocity, step * (1.0 if 0 < leap < _LEAPS else 0.5), axes)
        log_ratio += _log_posterior(agenda, omega, ideal_point) - 0.5 * dot(velocity, velocity, axes)
        accept = metropolis(log_ratio, rng)
        vectors.copy_where(accept, current, ideal_point, axes)
        log_step[0] = adapted_log_step(log_step[0], log_ratio, gain, HMC_ACCEPTANCE)
        accepted += tile_total(where(accept, 1.0, 0.0), tile, target.legislators)
    return accepted / target.legislators


@move("legislator jump", outdates=LOGLIKS | METRICS)
def legislator_jump(
    target: Target, point: Point, tuning: Tuning, work: Workspace, gain: float, rng: np.random.Generator
) -> float:
    """Random-walk Metropolis with long steps in longitude: a rebel may fit at either end of a party."""
    axes, omega, accepted, ideal_point = target.axes, point.hyper[OMEGA], 0.0, lanes.scratch()
    for tile in range(len(point.ideal_points)):
        agenda, current = agenda_for(target, point, tile), rows(point.ideal_points, tile)
        reach = 2.0 * uniform(rng) - 1.0
        angle = math.pi * reach * abs(reach)
        vectors.copy(ideal_point, current, axes)
        vectors.rotate(ideal_point, 0, 1, cos(angle), sin(angle))
        accept = metropolis(
            _log_posterior(agenda, omega, ideal_point) - _log_posterior(agenda, omega, current), rng
        )
        vectors.copy_where(accept, current, ideal_point, axes)
        accepted += tile_total(where(accept, 1.0, 0.0), tile, target.legislators)
    return accepted / target.legislators
