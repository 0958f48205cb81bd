"""Passes over the votes for a tile of roll calls, and over all tiles."""

from spherefa_core.arrays import Array
from spherefa_core.samplers import lanes
from spherefa_core.samplers.compiler import inline, kernel, routine
from spherefa_core.samplers.lanes import WIDTH, Lanes, Rows, rows
from spherefa_core.samplers.sphere.cell import cell_force, cell_loglik, link_slope
from spherefa_core.samplers.sphere.prior import tile_total
from spherefa_core.samplers.sphere.state import Point, Target


@inline
def coordinate(points: Rows, unit: int, axis: int, axes: int) -> Lanes:
    """One coordinate of one unit in a whole tiled array, copied to all lanes."""
    return lanes.lane(points, unit // WIDTH * axes + axis, unit % WIDTH)


@inline
def _loglik_at_seat(
    vote: Lanes, seats: Rows, seat: int, yea: Rows, nay: Rows, kappa: Lanes, axes: int
) -> Lanes:
    yea_sum = nay_sum = lanes.broadcast(0.0)
    for axis in range(axes):
        position = coordinate(seats, seat, axis, axes)
        with_yea, with_nay = position + yea[axis], position + nay[axis]
        yea_sum += with_yea * with_yea
        nay_sum += with_nay * with_nay
    return cell_loglik(vote, yea_sum, nay_sum, kappa)


@inline
def force_at_seat(
    vote: Lanes, seats: Rows, seat: int, yea: Rows, nay: Rows, slope: Lanes, axes: int
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    yea_cosine = nay_cosine = lanes.broadcast(0.0)
    for axis in range(axes):
        position = coordinate(seats, seat, axis, axes)
        yea_cosine += position * yea[axis]
        nay_cosine += position * nay[axis]
    return cell_force(vote, yea_cosine, nay_cosine, slope)


@routine
def call_loglik(
    votes: Rows, seats: Rows, legislators: int, yea: Rows, nay: Rows, kappa: Lanes, axes: int
) -> Lanes:
    loglik = lanes.broadcast(0.0)
    for seat in range(legislators):
        loglik += _loglik_at_seat(votes[seat], seats, seat, yea, nay, kappa, axes)
    return loglik


@routine
def call_force(
    on_yea: Rows,
    on_nay: Rows,
    votes: Rows,
    seats: Rows,
    legislators: int,
    yea: Rows,
    nay: Rows,
    kappa: Lanes,
    axes: int,
) -> Lanes:
    """Sets the likelihood's force on the yea and nay points, and returns that on log κ."""
    for axis in range(axes):
        on_yea[axis] = on_nay[axis] = 0.0
    slope, on_log_slope = link_slope(kappa), lanes.broadcast(0.0)
    for seat in range(legislators):
        by_yea, by_nay, z, pull = force_at_seat(votes[seat], seats, seat, yea, nay, slope, axes)
        on_log_slope += z * pull
        for axis in range(axes):
            position = coordinate(seats, seat, axis, axes)
            on_yea[axis] += by_yea * position
            on_nay[axis] += by_nay * position
    return 0.5 * on_log_slope


@routine
def refresh_logliks(target: Target, point: Point) -> None:
    seats = rows(point.seats, 0)
    for tile in range(len(point.yeas)):
        votes, kappa = rows(target.votes_by_roll_call, tile), rows(point.kappas, tile)[0]
        yea, nay = rows(point.yeas, tile), rows(point.nays, tile)
        rows(point.logliks, tile)[0] = call_loglik(
            votes, seats, target.legislators, yea, nay, kappa, target.axes
        )


@routine
def sum_over_calls(values: Array, roll_calls: int) -> float:
    result = 0.0
    for tile in range(len(values)):
        result += tile_total(rows(values, tile)[0], tile, roll_calls)
    return result


@kernel
def replace_votes_by_logliks(votes: Array, seats: Array, yeas: Array, nays: Array, kappas: Array) -> None:
    for tile in range(len(votes)):
        cells, kappa = rows(votes, tile), rows(kappas, tile)[0]
        yea, nay = rows(yeas, tile), rows(nays, tile)
        for seat in range(votes.shape[1]):
            cells[seat] = _loglik_at_seat(cells[seat], rows(seats, 0), seat, yea, nay, kappa, seats.shape[1])
