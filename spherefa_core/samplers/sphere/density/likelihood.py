"""Passes over the votes.

The lanes hold a tile of one side, roll calls or legislators. The other side is taken a tile at a
time, and each of its units gives one row of a block.
"""

from typing import NamedTuple

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import kernel, routine
from spherefa_core.samplers.simd.lanes import WIDTH, Lanes, Rows, after, number, rows
from spherefa_core.samplers.sphere.density import elementary as vectors
from spherefa_core.samplers.sphere.density.cell import block_forces, block_logliks, link_slope
from spherefa_core.samplers.sphere.state import Point, Target


class Chamber(NamedTuple):
    """All ideal points, and their votes on one tile of roll calls."""

    votes: Rows
    occupied: Rows  # see `has_votes`
    ideal_points: Rows
    legislators: int
    axes: int


class Agenda(NamedTuple):
    """All roll calls, and the votes of one tile of legislators on them."""

    votes: Rows
    occupied: Rows  # see `has_votes`
    yeas: Rows
    nays: Rows
    kappas: Rows
    roll_calls: int
    axes: int


@routine
def chamber_for(target: Target, point: Point, tile: int) -> Chamber:
    return Chamber(
        rows(target.votes_by_roll_call, tile),
        rows(target.occupied, tile),
        rows(point.ideal_points, 0),
        target.legislators,
        target.axes,
    )


@routine
def agenda_for(target: Target, point: Point, tile: int) -> Agenda:
    yeas, nays, kappas = rows(point.yeas, 0), rows(point.nays, 0), rows(point.kappas, 0)
    return Agenda(
        rows(target.votes_by_legislator, tile),
        rows(target.occupied_by_legislator, tile),
        yeas,
        nays,
        kappas,
        target.roll_calls,
        target.axes,
    )


@routine
def has_votes(occupied: Rows, first: int) -> bool:
    """Whether the other side's tile that begins with unit `first` shares a vote with this one."""
    return number(occupied, 0, first // WIDTH) > 0.0


@routine
def _sums_squared(block: Rows, own: Rows, others: Rows, count: int, axes: int) -> None:
    """|own + other|², which unlike the dot product stays precise at the antipodes."""
    for axis in range(axes):
        mine = own[axis]
        for row in range(count):
            together = mine + number(others, axis, row)
            block[row] = block[row] + together * together if axis else together * together


@routine
def _cosines(block: Rows, own: Rows, others: Rows, count: int, axes: int) -> None:
    for row in range(count):
        block[row] = own[0] * number(others, 0, row) + own[1] * number(others, 1, row)
    for axis in range(2, axes):
        mine = own[axis]
        for row in range(count):
            block[row] += mine * number(others, axis, row)


@routine
def add_weighted(total: Rows, weights: Rows, others: Rows, count: int, axes: int) -> None:
    """Adds Σ weight × other, over one tile of the other side."""
    for axis in range(axes):
        part = lanes.broadcast(0.0)
        for row in range(count):
            part += weights[row] * number(others, axis, row)
        total[axis] += part


@routine
def roll_call_block(cells: Rows, chamber: Chamber, first: int, yea: Rows, nay: Rows, kappa: Lanes) -> Lanes:
    axes, count, nay_sums = chamber.axes, min(WIDTH, chamber.legislators - first), lanes.scratch()
    ideal_points = after(chamber.ideal_points, first // WIDTH * axes)
    _sums_squared(cells, yea, ideal_points, count, axes)
    _sums_squared(nay_sums, nay, ideal_points, count, axes)
    return block_logliks(cells, nay_sums, after(chamber.votes, first), kappa, False, count)


@routine
def roll_call_loglik(chamber: Chamber, yea: Rows, nay: Rows, kappa: Lanes) -> Lanes:
    cells, loglik = lanes.scratch(), lanes.broadcast(0.0)
    for first in range(0, chamber.legislators, WIDTH):
        if not has_votes(chamber.occupied, first):
            continue
        loglik += roll_call_block(cells, chamber, first, yea, nay, kappa)
    return loglik


@routine
def roll_call_force(
    on_yea: Rows,
    on_nay: Rows,
    chamber: Chamber,
    yea: Rows,
    nay: Rows,
    kappa: Lanes,
    curvatures: Rows,
    weight: float,
) -> Lanes:
    """Sets the force on the yea and nay points, and returns that on log κ.

    With a `weight` above 0 it also averages each vote's curvature in z into `curvatures`.
    """
    axes, slopes, on_log_slope = chamber.axes, lanes.scratch(), lanes.broadcast(0.0)
    by_yea, by_nay, scores, pulls = lanes.scratch(), lanes.scratch(), lanes.scratch(), lanes.scratch()
    vectors.fill(on_yea, on_log_slope, axes)
    vectors.fill(on_nay, on_log_slope, axes)
    vectors.fill(slopes, link_slope(kappa), WIDTH)
    for first in range(0, chamber.legislators, WIDTH):
        if not has_votes(chamber.occupied, first):
            continue
        count, votes = min(WIDTH, chamber.legislators - first), after(chamber.votes, first)
        ideal_points = after(chamber.ideal_points, first // WIDTH * axes)
        _cosines(by_yea, yea, ideal_points, count, axes)
        _cosines(by_nay, nay, ideal_points, count, axes)
        block_forces(by_yea, by_nay, scores, pulls, votes, slopes, count)
        on_log_slope += vectors.dot(scores, pulls, count)
        add_weighted(on_yea, by_yea, ideal_points, count, axes)
        add_weighted(on_nay, by_nay, ideal_points, count, axes)
        for row in range(count if weight > 0.0 else 0):
            curvature = lanes.at_most(lanes.at_least(pulls[row] * (pulls[row] + scores[row]), 0.0), 1.0)
            curvatures[first + row] += weight * (abs(votes[row]) * curvature - curvatures[first + row])
    return 0.5 * on_log_slope


@routine
def legislator_loglik(agenda: Agenda, ideal_point: Rows) -> Lanes:
    axes, loglik = agenda.axes, lanes.broadcast(0.0)
    cells, nay_sums = lanes.scratch(), lanes.scratch()
    for first in range(0, agenda.roll_calls, WIDTH):
        if not has_votes(agenda.occupied, first):
            continue
        count, tile = min(WIDTH, agenda.roll_calls - first), first // WIDTH
        _sums_squared(cells, ideal_point, after(agenda.yeas, tile * axes), count, axes)
        _sums_squared(nay_sums, ideal_point, after(agenda.nays, tile * axes), count, axes)
        loglik += block_logliks(cells, nay_sums, after(agenda.votes, first), agenda.kappas[tile], True, count)
    return loglik


@routine
def legislator_force(force: Rows, agenda: Agenda, ideal_point: Rows) -> None:
    axes, slopes = agenda.axes, lanes.scratch()
    by_yea, by_nay, scores, pulls = lanes.scratch(), lanes.scratch(), lanes.scratch(), lanes.scratch()
    vectors.fill(force, lanes.broadcast(0.0), axes)
    for first in range(0, agenda.roll_calls, WIDTH):
        if not has_votes(agenda.occupied, first):
            continue
        count, tile = min(WIDTH, agenda.roll_calls - first), first // WIDTH
        yeas, nays = after(agenda.yeas, tile * axes), after(agenda.nays, tile * axes)
        _cosines(by_yea, ideal_point, yeas, count, axes)
        _cosines(by_nay, ideal_point, nays, count, axes)
        scores[0] = link_slope(agenda.kappas[tile])
        for row in range(count):
            slopes[row] = number(scores, 0, row)
        block_forces(by_yea, by_nay, scores, pulls, after(agenda.votes, first), slopes, count)
        add_weighted(force, by_yea, yeas, count, axes)
        add_weighted(force, by_nay, nays, count, axes)


@routine
def refresh_logliks(target: Target, point: Point) -> None:
    for tile in range(len(point.yeas)):
        yea, nay, kappa = rows(point.yeas, tile), rows(point.nays, tile), rows(point.kappas, tile)[0]
        rows(point.logliks, tile)[0] = roll_call_loglik(chamber_for(target, point, tile), yea, nay, kappa)


@routine
def sum_over_roll_calls(values: Array, roll_calls: int) -> float:
    result = 0.0
    for tile in range(len(values)):
        result += vectors.tile_total(rows(values, tile)[0], tile, roll_calls)
    return result


@kernel
def replace_votes_by_logliks(
    votes: Array, ideal_points: Array, yeas: Array, nays: Array, kappas: Array
) -> None:
    cells = lanes.scratch()
    for tile in range(len(votes)):
        chamber = Chamber(
            rows(votes, tile), rows(votes, tile), rows(ideal_points, 0), votes.shape[1], ideal_points.shape[1]
        )
        for first in range(0, chamber.legislators, WIDTH):
            count = min(WIDTH, chamber.legislators - first)
            if not lanes.anywhere(
                vectors.dot(after(chamber.votes, first), after(chamber.votes, first), count) > 0.0
            ):
                continue
            roll_call_block(cells, chamber, first, rows(yeas, tile), rows(nays, tile), rows(kappas, tile)[0])
            vectors.copy(after(chamber.votes, first), cells, count)
