"""The spherical sampler's routines, period after period. Positions come and go as (seat, axis)."""

from typing import Any, TypeAlias

import numpy as np
from numba.typed import List

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import kernel, routine
from spherefa_core.samplers.simd.lanes import WIDTH, Rows, number, rows
from spherefa_core.samplers.sphere.density import elementary as vectors
from spherefa_core.samplers.sphere.density.likelihood import (
    keep_legislator_cells,
    legislator_force,
    legislator_gain,
    sum_over_roll_calls,
)
from spherefa_core.samplers.sphere.density.mass import legislator_metric, refresh_typical_cuts
from spherefa_core.samplers.sphere.density.prior import svm_totals
from spherefa_core.samplers.sphere.moves.channels import draw_channels
from spherefa_core.samplers.sphere.moves.joint_linear import map_point
from spherefa_core.samplers.sphere.moves.rotation import copy_point, copy_tiles, rotate_tiles
from spherefa_core.samplers.sphere.state import Point, Target, Tuning, Workspace

Records: TypeAlias = tuple[Target, Point, Tuning, Workspace, int]  # of one period, with its first seat
States: TypeAlias = Any  # numba's list of them

# What `sum_up` gives. The first two are the costs of τ and λ.
TAU_COST, KAPPA_TOTAL, LOG_CROWDING, LOGLIK, LOG_KAPPA_TOTAL = range(SUMS := 5)


@routine
def _load(tile: Rows, table: Array, first: int) -> None:
    """Spare lanes repeat the last row."""
    for lane in range(WIDTH):
        for axis in range(table.shape[1]):
            lanes.set_lane(tile, axis, lane, table[min(first + lane, len(table) - 1), axis])


@routine
def _store(table: Array, tile: Rows, first: int) -> None:
    for lane in range(min(WIDTH, len(table) - first)):
        for axis in range(table.shape[1]):
            table[first + lane, axis] = number(tile, axis, lane)


@kernel
def listed(records: Records) -> States:
    states = List()
    states.append(records)
    return states


@kernel
def append(states: States, records: Records) -> None:
    """Compiled here, and so cached, where the list's own method would be compiled in every process."""
    states.append(records)


@routine
def _sum_up(target: Target, point: Point, sums: Array) -> None:
    yeas = svm_totals(point.yeas, target.roll_calls, target.axes)
    nays = svm_totals(point.nays, target.roll_calls, target.axes)
    sums[TAU_COST], sums[LOG_CROWDING] = -yeas[0] - nays[0], yeas[1] + nays[1]
    sums[KAPPA_TOTAL] = sum_over_roll_calls(point.kappas, target.roll_calls)
    sums[LOGLIK], sums[LOG_KAPPA_TOTAL] = sum_over_roll_calls(point.logliks, target.roll_calls), 0.0
    for tile in range(len(point.kappas)):
        logs = vectors.log(rows(point.kappas, tile)[0])
        sums[LOG_KAPPA_TOTAL] += vectors.tile_total(logs, tile, target.roll_calls)


@kernel
def sum_up(states: States, spare: bool, points: Array, sums: Array) -> None:
    """Reads out each period's point, or else its spare one."""
    for period, (target, point, _, work, seat) in enumerate(states):
        chosen = work.spare if spare else point
        _sum_up(target, chosen, sums[period])
        for first in range(0, target.legislators, WIDTH):
            _store(points[seat : seat + target.legislators], rows(chosen.ideal_points, first // WIDTH), first)


@kernel
def fill_gains(states: States, trial: Array, gains: Array) -> None:
    tile, found = lanes.scratch(), lanes.scratch()
    for target, point, _, work, seat in states:
        own = slice(seat, seat + target.legislators)
        for first in range(0, target.legislators, WIDTH):
            _load(tile, trial[own], first)
            found[0] = legislator_gain(target, point, work, first, tile)
            _store(gains[own], found, first)


@kernel
def keep_seats(states: States, points: Array, moved: Array, sums: Array) -> None:
    """After `fill_gains`. `moved` is a column of 1 and 0."""
    marks = lanes.scratch()
    for period, (target, point, _, work, seat) in enumerate(states):
        own = slice(seat, seat + target.legislators)
        for first in range(0, target.legislators, WIDTH):
            _load(marks, moved[own], first)
            _load(rows(point.ideal_points, first // WIDTH), points[own], first)
            keep_legislator_cells(marks[0] > 0.0, target, point, work, first)
        sums[period, LOGLIK] = sum_over_roll_calls(point.logliks, target.roll_calls)


@kernel
def fill_forces(states: States, trial: Array, forces: Array) -> None:
    tile, force = lanes.scratch(), lanes.scratch()
    for target, point, _, work, seat in states:
        own = slice(seat, seat + target.legislators)
        for first in range(0, target.legislators, WIDTH):
            _load(tile, trial[own], first)
            legislator_force(force, target, point, work, first, tile)
            _store(forces[own], force, first)


@kernel
def fill_factors(states: States, least: float, factors: Array) -> None:
    """Cholesky's factor of each seat's mass matrix, row by row, without the SvM prior's part."""
    no_prior = np.zeros(3)
    for target, point, tuning, work, seat in states:
        refresh_typical_cuts(target, point, tuning, work)
        bare = Point(point.ideal_points, point.yeas, point.nays, point.kappas, point.logliks, no_prior)
        for first in range(0, target.legislators, WIDTH):
            legislator_metric(target, bare, tuning, work, first, least)
            _store(factors[seat : seat + target.legislators], rows(work.legislator_metric, 0), first)


@kernel
def map_periods(states: States, direction: Array, amounts: Array, rng: np.random.Generator) -> Array:
    """The joint linear move's map, into the spare points. Returns what `map_point` does, for each."""
    log_ratios = np.empty(len(states))
    for period, (target, point, tuning, work, _) in enumerate(states):
        draw_channels(target, point, work, rng)
        log_ratios[period] = map_point(target, point, tuning, work, direction, amounts[period])
    return log_ratios


@kernel
def turn_periods(states: States, plane: Array, angles: Array) -> None:
    """Likewise a rotation in the plane of two axes."""
    for period, (_, point, _, work, _) in enumerate(states):
        copy_point(work.spare, point)
        for tiled in (work.spare.ideal_points, work.spare.yeas, work.spare.nays):
            rotate_tiles(tiled, plane[0], plane[1], angles[period])


@kernel
def keep_periods(states: States, marked: Array, with_cells: bool) -> None:
    for period, (_, point, _, work, _) in enumerate(states):
        if marked[period]:
            copy_point(point, work.spare)
            if with_cells:
                copy_tiles(work.cells, work.trial_cells)


@kernel
def entry_terms(points: Array, first: Array) -> Array:
    """Two rows, with 0 for all but the `first` seats: the SvM prior's cost, and its log crowding."""
    terms, axes = np.zeros((2, len(points))), points.shape[1]
    for seat in first:
        radius = np.hypot(points[seat, 0], points[seat, 1]) + 1e-15
        terms[0, seat] = 1 - points[seat, 0] / radius + (8 * points[seat, 2] ** 2 if axes > 2 else 0.0)
        terms[1, seat] = (2 - axes) * np.log(radius)
    return terms


@kernel
def step_costs(points: Array, earlier: Array, weights: Array) -> Array:
    costs = np.zeros(len(points))
    for seat in range(len(points)):
        for axis in range(points.shape[1]):
            costs[seat] += 0.5 * weights[seat] * (points[seat, axis] - points[earlier[seat], axis]) ** 2
    return costs


@kernel
def accept_stretches(
    old: Array, new: Array, neighbours: Array, pulls: Array, edges: Array, margins: Array
) -> Array:
    """Metropolis tests of stretches of periods, one after the other, since steps join them.

    `edges` are their first seats, and `margins` their log ratios but for the steps, less the log of a
    uniform. `pulls` include η.
    """
    points, accepted = old.copy(), np.zeros(len(margins), np.bool_)
    for stretch in range(len(margins)):
        first, last, margin = edges[stretch], edges[stretch + 1], margins[stretch]
        for seat in range(first, last):
            for side in range(2):
                other = neighbours[side, seat]
                inside = first <= other < last
                for axis in range(old.shape[1]):
                    before = points[seat, axis] - points[other, axis]
                    after = new[seat, axis] - (new[other, axis] if inside else points[other, axis])
                    margin -= (
                        (0.25 if inside else 0.5) * pulls[side, seat] * (after * after - before * before)
                    )
        accepted[stretch] = margin > 0
        for seat in range(first, last if accepted[stretch] else first):
            for axis in range(old.shape[1]):
                points[seat, axis] = new[seat, axis]
    return accepted
