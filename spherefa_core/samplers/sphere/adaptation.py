"""What the warm-up learns: step sizes, and which legislators pin down each cut."""

from spherefa_core.samplers import lanes
from spherefa_core.samplers.compiler import routine
from spherefa_core.samplers.lanes import Lanes, at_least, at_most, rows, sqrt, where
from spherefa_core.samplers.sphere.cell import link_slope
from spherefa_core.samplers.sphere.cut import to_cut
from spherefa_core.samplers.sphere.elementary import dot, exp
from spherefa_core.samplers.sphere.likelihood import coordinate, force_at_seat
from spherefa_core.samplers.sphere.state import TAU, Point, Target, Tuning

HMC_ACCEPTANCE = 0.7


@routine
def adapted_log_step(log_step: Lanes, log_ratio: Lanes, gain: float) -> Lanes:
    """A Robbins-Monro step towards the target acceptance rate. After the warm-up the gain is 0."""
    chance = where(log_ratio > -20.0, exp(at_most(log_ratio, 0.0)), 0.0)
    return at_least(at_most(log_step + gain * (chance - HMC_ACCEPTANCE), 0.5), -9.0)


@routine
def learn_curvatures(target: Target, point: Point, tuning: Tuning, weight: float) -> None:
    seats, cut = rows(point.seats, 0), lanes.scratch()
    for tile in range(len(point.yeas)):
        votes, curvatures = rows(target.votes_by_roll_call, tile), rows(tuning.curvatures, tile)
        yea, nay, kappa = rows(point.yeas, tile), rows(point.nays, tile), rows(point.kappas, tile)[0]
        slope = link_slope(kappa)
        for seat in range(target.legislators):
            _, _, z, pull = force_at_seat(votes[seat], seats, seat, yea, nay, slope, target.axes)
            curvature = abs(votes[seat]) * at_most(at_least(pull * (pull + z), 0.0), 1.0)
            curvatures[seat] += weight * (curvature - curvatures[seat])
        to_cut(cut, yea, nay, kappa, rows(tuning.centres, tile), target.axes)
        sharpness = rows(tuning.sharpnesses, tile)
        sharpness[0] += weight * (dot(cut, cut, target.axes) - sharpness[0])


@routine
def refresh_metrics(target: Target, point: Point, tuning: Tuning) -> None:
    """Each cut's mass matrix: the Fisher information of a probit regression on the seats, plus a prior part.

    It depends on nothing that a roll-call move changes, so those moves stay exact, and it turns
    with the seats.
    """
    axes, seats = target.axes, rows(point.seats, 0)
    for tile in range(len(point.yeas)):
        curvatures, metric, centre = (
            rows(tuning.curvatures, tile),
            rows(tuning.metrics, tile),
            rows(tuning.centres, tile),
        )
        weight = lanes.broadcast(1e-3)
        for seat in range(target.legislators):
            weight += curvatures[seat]
        for row in range(axes):
            moment = lanes.broadcast(0.0)
            for seat in range(target.legislators):
                moment += curvatures[seat] * coordinate(seats, seat, row, axes)
            centre[row] = moment / weight
            prior_part = (3.0 + 2.0 * row * row * point.hyper[TAU]) / rows(tuning.sharpnesses, tile)[0]
            for column in range(row + 1):
                entry = prior_part + 1e-5 * weight if column == row else lanes.broadcast(0.0)
                for seat in range(target.legislators):
                    pair = coordinate(seats, seat, row, axes) * coordinate(seats, seat, column, axes)
                    entry += curvatures[seat] * pair
                for earlier in range(column):
                    entry -= metric[row * axes + earlier] * metric[column * axes + earlier]
                metric[row * axes + column] = (
                    sqrt(entry) if column == row else entry / metric[column * axes + column]
                )
