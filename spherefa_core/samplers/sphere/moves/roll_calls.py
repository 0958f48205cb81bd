"""Moves of the roll calls. Given the legislators they are independent, so each lane accepts on its own."""

import math
from typing import NamedTuple

import numpy as np

from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import routine
from spherefa_core.samplers.simd.lanes import WIDTH, Lanes, Mask, Rows, rows, where
from spherefa_core.samplers.sphere.density import elementary as vectors
from spherefa_core.samplers.sphere.density.cut import (
    Given,
    checked_kappa,
    cut_force,
    from_cut,
    given_for,
    log_prior,
    to_cut,
)
from spherefa_core.samplers.sphere.density.elementary import (
    cos,
    dot,
    exp,
    sin,
    tile_total,
)
from spherefa_core.samplers.sphere.density.likelihood import keep_cells, roll_call_loglik
from spherefa_core.samplers.sphere.density.prior import svm_log_kernel
from spherefa_core.samplers.sphere.moves.channels import BOTH_MOVE, draw_channels, log_channel_odds
from spherefa_core.samplers.sphere.moves.move import LOGLIKS, METRICS, move
from spherefa_core.samplers.sphere.moves.variates import draw_normals, metropolis, uniform
from spherefa_core.samplers.sphere.state import Point, Target, Tuning, Workspace
from spherefa_core.samplers.sphere.warmup.adaptation import HMC_ACCEPTANCE, WALK_ACCEPTANCE, adapted_log_step

_LEAPS = 3


@routine
def settle(
    point: Point,
    tile: int,
    given: Given,
    yea: Rows,
    nay: Rows,
    kappa: Lanes,
    log_ratio: Lanes,
    rng: np.random.Generator,
) -> tuple[Mask, Lanes]:
    """Adds the likelihood ratio and keeps the proposals that are accepted."""
    kappas, logliks = rows(point.kappas, tile), rows(point.logliks, tile)
    proposed = roll_call_loglik(given.trial_cells, given.chamber, yea, nay, kappa)
    log_ratio += proposed - logliks[0]
    accept = metropolis(log_ratio, rng) & (kappa > 0.0)
    vectors.copy_where(accept, rows(point.yeas, tile), yea, given.axes)
    vectors.copy_where(accept, rows(point.nays, tile), nay, given.axes)
    kappas[0], logliks[0] = where(accept, kappa, kappas[0]), where(accept, proposed, logliks[0])
    keep_cells(accept, given.cells, given.trial_cells, given.chamber)
    return accept, log_ratio


@routine
def load_cut(cut: Rows, yea: Rows, point: Point, tile: int, given: Given) -> Lanes:
    """Puts a tile into cut coordinates and returns its log prior there."""
    nay, kappa = rows(point.nays, tile), rows(point.kappas, tile)[0]
    vectors.copy(yea, rows(point.yeas, tile), given.axes)
    to_cut(cut, yea, nay, kappa, given.centre, given.axes)
    return log_prior(given, cut, yea, nay, kappa)


class _Path(NamedTuple):
    """A tile of roll calls on its Hamiltonian trajectory."""

    cut: Rows
    yea: Rows
    momentum: Rows  # of the cut, whitened
    velocity: Rows  # of ψ
    metric: Rows
    channel: Lanes
    reach: Lanes  # how far ψ travels while the cut travels one of its standard deviations


@routine
def _drift(path: _Path, time: Lanes, axes: int) -> None:
    """The cut moves straight, carrying ψ and its velocity along, while ψ follows its great circle.

    In the other channels one of the two points stays, and its mirror image follows the cut.
    """
    before, after, shift, mirror = lanes.scratch(), lanes.scratch(), lanes.scratch(), lanes.scratch()
    for row in range(axes - 1, -1, -1):
        rest = path.momentum[row]
        for later in range(row + 1, axes):
            rest -= path.metric[later * axes + row] * shift[later]
        shift[row] = rest / path.metric[row * axes + row]
    vectors.normalise(before, path.cut, axes)
    vectors.add_multiple(path.cut, time, shift, axes)
    vectors.normalise(after, path.cut, axes)
    for axis in range(axes):
        halfway = where(path.channel < BOTH_MOVE, before[axis], before[axis] + after[axis])
        mirror[axis] = where(path.channel > BOTH_MOVE, after[axis], halfway)
    for vector in (path.yea, path.velocity):
        vectors.reflect(vector, mirror, axes)
        vectors.reflect(vector, after, axes)
    vectors.follow_geodesic(path.yea, path.velocity, time * path.reach, axes)


@routine
def _kick(path: _Path, given: Given, time: Lanes) -> None:
    axes, on_cut, on_yea = given.axes, lanes.scratch(), lanes.scratch()
    cut_force(on_cut, on_yea, given, path.cut, path.yea, path.channel)
    for row in range(axes):
        rest = on_cut[row]
        for earlier in range(row):
            rest -= path.metric[row * axes + earlier] * on_cut[earlier]
        on_cut[row] = rest / path.metric[row * axes + row]
    vectors.add_multiple(path.momentum, time, on_cut, axes)
    vectors.add_multiple(path.velocity, time * path.reach, on_yea, axes)


@routine
def _kinetic_energy(path: _Path, axes: int) -> Lanes:
    return 0.5 * (dot(path.momentum, path.momentum, axes) + dot(path.velocity, path.velocity, axes))


@move("roll-call HMC", needs=LOGLIKS | METRICS)
def roll_call_hmc(
    target: Target, point: Point, tuning: Tuning, work: Workspace, gain: float, rng: np.random.Generator
) -> float:
    """Hamiltonian Monte Carlo: geodesic for ψ, and for the cut preconditioned by its Fisher information."""
    axes, accepted = target.axes, 0.0
    cut, yea, nay = lanes.scratch(), lanes.scratch(), lanes.scratch()
    momentum, velocity = lanes.scratch(), lanes.scratch()
    draw_channels(target, point, work, rng)
    for tile in range(len(point.yeas)):
        given, channel = given_for(target, point, work, tile), rows(work.channels, tile)[0]
        log_steps, stays = rows(tuning.roll_call_log_steps, tile), abs(channel) > BOTH_MOVE
        log_step = where(stays, log_steps[1], log_steps[0])
        step = exp(log_step) * (0.5 + 0.8 * uniform(rng))
        reach = where(stays, 0.0, 1.0 / math.sqrt(24.0 + 4.0 * given.tau * (axes - 1) * (axes - 1)))
        path = _Path(cut, yea, momentum, velocity, rows(work.metrics, tile), channel, reach)
        log_ratio = -load_cut(cut, yea, point, tile, given)
        draw_normals(momentum, axes, rng)
        draw_normals(velocity, axes, rng)
        vectors.make_tangent(velocity, yea, axes)
        log_ratio += _kinetic_energy(path, axes) + log_channel_odds(target, yea, rows(point.nays, tile))
        for leap in range(_LEAPS + 1):
            if leap:
                _kick(path, given, step)
            _drift(path, step * (1.0 if 0 < leap < _LEAPS else 0.5), axes)
        # Near a pole even a rounding error would change the density of the point that stays.
        vectors.copy_where(channel > BOTH_MOVE, yea, rows(point.yeas, tile), axes)
        kappa = from_cut(nay, cut, yea, given.centre, axes)
        vectors.copy_where(channel < BOTH_MOVE, nay, rows(point.nays, tile), axes)
        log_ratio += log_prior(given, cut, yea, nay, kappa)
        log_ratio -= _kinetic_energy(path, axes) + log_channel_odds(target, yea, nay)
        accept, log_ratio = settle(point, tile, given, yea, nay, kappa, log_ratio, rng)
        log_step = adapted_log_step(log_step, log_ratio, gain, HMC_ACCEPTANCE)
        log_steps[0], log_steps[1] = (
            where(stays, log_steps[0], log_step),
            where(stays, log_step, log_steps[1]),
        )
        accepted += tile_total(where(accept, 1.0, 0.0), tile, target.roll_calls)
    return accepted / target.roll_calls


@move("roll-call swap", needs=LOGLIKS | METRICS)
def roll_call_swap(
    target: Target, point: Point, tuning: Tuning, work: Workspace, gain: float, rng: np.random.Generator
) -> float:
    """Metropolis with an involution: proposes (-ζ, -ψ) for (ψ, ζ), which has the same cut."""
    axes, accepted = target.axes, 0.0
    cut, yea, nay = lanes.scratch(), lanes.scratch(), lanes.scratch()
    for tile in range(len(point.yeas)):
        given = given_for(target, point, work, tile)
        log_ratio = -load_cut(cut, yea, point, tile, given)
        for axis in range(axes):
            yea[axis] = -rows(point.nays, tile)[axis]
        kappa = from_cut(nay, cut, yea, given.centre, axes)
        log_ratio += log_prior(given, cut, yea, nay, kappa)
        accept, _ = settle(point, tile, given, yea, nay, kappa, log_ratio, rng)
        accepted += tile_total(where(accept, 1.0, 0.0), tile, target.roll_calls)
    return accepted / target.roll_calls


@move("roll-call jump", needs=LOGLIKS)
def roll_call_jump(
    target: Target, point: Point, tuning: Tuning, work: Workspace, gain: float, rng: np.random.Generator
) -> float:
    """An independence proposal of the longitude and κ: some roll calls can be cut at several places."""
    axes, accepted = target.axes, 0.0
    yea, nay, drawn = lanes.scratch(), lanes.scratch(), lanes.scratch()
    for tile in range(len(point.yeas)):
        given = given_for(target, point, work, tile)
        vectors.copy(yea, rows(point.yeas, tile), axes)
        vectors.copy(nay, rows(point.nays, tile), axes)
        log_ratio = -svm_log_kernel(yea, given.tau, axes) - svm_log_kernel(nay, given.tau, axes)
        angle = 2.0 * math.pi * uniform(rng)
        vectors.rotate(yea, 0, 1, cos(angle), sin(angle))
        vectors.rotate(nay, 0, 1, cos(angle), sin(angle))
        log_ratio += svm_log_kernel(yea, given.tau, axes) + svm_log_kernel(nay, given.tau, axes)
        for index in range(WIDTH):
            lanes.set_lane(drawn, 0, index, rng.standard_gamma(given.kappa_shape) / given.kappa_rate)
        accept, _ = settle(point, tile, given, yea, nay, checked_kappa(drawn[0]), log_ratio, rng)
        accepted += tile_total(where(accept, 1.0, 0.0), tile, target.roll_calls)
    return accepted / target.roll_calls


@move("random walk on κ", needs=LOGLIKS)
def kappa_walk(
    target: Target, point: Point, tuning: Tuning, work: Workspace, gain: float, rng: np.random.Generator
) -> float:
    """Random-walk Metropolis on log κ. HMC is slow at this where a cut separates the votes perfectly."""
    accepted = 0.0
    for tile in range(len(point.yeas)):
        given, log_step = given_for(target, point, work, tile), rows(tuning.kappa_log_steps, tile)
        signed = 2.0 * uniform(rng) - 1.0
        shift = exp(log_step[0]) * (signed + where(signed < 0.0, -0.5, 0.5))
        old = rows(point.kappas, tile)[0]
        kappa = checked_kappa(old * exp(shift))
        log_ratio = given.kappa_shape * shift - given.kappa_rate * (kappa - old)
        yea, nay = rows(point.yeas, tile), rows(point.nays, tile)
        accept, log_ratio = settle(point, tile, given, yea, nay, kappa, log_ratio, rng)
        log_step[0] = adapted_log_step(log_step[0], log_ratio, gain, WALK_ACCEPTANCE)
        accepted += tile_total(where(accept, 1.0, 0.0), tile, target.roll_calls)
    return accepted / target.roll_calls
