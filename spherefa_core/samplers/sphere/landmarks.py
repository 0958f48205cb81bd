"""Jumps between the modes of a roll call on the circle, where a vote can be cut sharply at several places.

A blind jump finds such a mode about once in 5,000 tries. So the warm-up scouts for the best roll
call in each sector of the circle, and the dart then proposes points near these landmarks.

A roll call here is (angle, rise, fall): the angle of the cut with the yeas on its anticlockwise
side, and the logs of the slopes, up to a constant, there and at the opposite cut.
"""

import math

import numpy as np

from spherefa_core.samplers import lanes
from spherefa_core.samplers.compiler import routine
from spherefa_core.samplers.lanes import Lanes, Rows, after, at_least, at_most, rows, sqrt, where
from spherefa_core.samplers.sphere import elementary as vectors
from spherefa_core.samplers.sphere.call_moves import settle
from spherefa_core.samplers.sphere.cut import Given, checked_kappa, given_for
from spherefa_core.samplers.sphere.elementary import cos, exp, log, sin, tile_total, uniform
from spherefa_core.samplers.sphere.likelihood import call_loglik
from spherefa_core.samplers.sphere.state import Point, Target, Tuning, Workspace

_SECTORS = 16
_SECTOR = 2 * math.pi / _SECTORS
# A landmark's rows. The angle is measured from the middle of its sector.
_OFFSET, _RISE, _FALL, _SCORE, _FIELDS = range(5)
LANDMARK_ROWS = _SECTORS * _FIELDS

_SCOUTING_TRIES = 6
_ANGLE_SCALE, _SLOPE_SCALE = 0.06, 0.3
_TEMPERATURE = 3.0  # so that lesser modes are tried often too


@routine
def _heading(target: Target, point: Point, tuning: Tuning) -> float:
    """How far the whole chamber has turned from the reference seats."""
    along = across = 0.0
    for tile in range(len(point.seats)):
        now, then = rows(point.seats, tile), rows(tuning.reference_seats, tile)
        along += tile_total(now[0] * then[0] + now[1] * then[1], tile, target.legislators)
        across += tile_total(now[1] * then[0] - now[0] * then[1], tile, target.legislators)
    return math.atan2(across, along)


@routine
def _place(yea: Rows, nay: Rows, angle: Lanes, rise: Lanes, fall: Lanes) -> Lanes:
    """Sets the yea and nay points and returns κ."""
    root_kappa = (exp(rise) + exp(fall)) * (1 / math.pi)
    half_arc = exp(rise) / root_kappa
    yea[0], yea[1] = cos(angle + half_arc), sin(angle + half_arc)
    nay[0], nay[1] = cos(angle - half_arc), sin(angle - half_arc)
    return checked_kappa(root_kappa * root_kappa)


@routine
def _locate(place: Rows, yea: Rows, nay: Rows, kappa: Lanes) -> None:
    """The inverse of `_place`."""
    for index in range(lanes.WIDTH):
        to_yea = math.atan2(lanes.number(yea, 1, index), lanes.number(yea, 0, index))
        to_nay = math.atan2(lanes.number(nay, 1, index), lanes.number(nay, 0, index))
        half_arc = 0.5 * (to_yea - to_nay) + (math.pi if to_yea < to_nay else 0.0)
        lanes.set_lane(place, _OFFSET, index, to_nay + half_arc)
        lanes.set_lane(place, _RISE, index, half_arc)
    place[_FALL] = log((math.pi - place[_RISE]) * sqrt(kappa))
    place[_RISE] = log(place[_RISE] * sqrt(kappa))


@routine
def _log_prior(given: Given, yea: Rows, nay: Rows, kappa: Lanes, rise: Lanes, fall: Lanes) -> Lanes:
    log_jacobian = rise + fall - log(kappa)
    return (
        given.tau * (yea[0] + nay[0])
        + given.kappa_shape * log(kappa)
        - given.kappa_rate * kappa
        + log_jacobian
    )


@routine
def _laplace(rng: np.random.Generator) -> Lanes:
    signed = 2.0 * uniform(rng) - 1.0
    return where(signed < 0.0, -1.0, 1.0) * log(at_least(abs(signed), 1e-8))


@routine
def scout(target: Target, point: Point, tuning: Tuning, work: Workspace, rng: np.random.Generator) -> None:
    """Improves one sector's landmarks by random search."""
    sector, yea, nay = int(_SECTORS * rng.random()), lanes.scratch(), lanes.scratch()
    middle = _heading(target, point, tuning) + sector * _SECTOR
    for tile in range(len(point.yeas)):
        given, mark = (
            given_for(target, point, work, tile),
            after(rows(tuning.landmarks, tile), sector * _FIELDS),
        )
        for attempt in range(_SCOUTING_TRIES + 1):
            # The first attempt scores the landmark itself, since the seats have moved.
            reach = rng.random() if attempt else 0.0
            offset = at_most(
                at_least(mark[_OFFSET] + 0.15 * reach * _laplace(rng), -_SECTOR / 2), _SECTOR / 2
            )
            rise, fall = mark[_RISE] + reach * _laplace(rng), mark[_FALL] + reach * _laplace(rng)
            kappa = _place(yea, nay, middle + offset, rise, fall)
            score = call_loglik(given.chamber, yea, nay, kappa) + _log_prior(
                given, yea, nay, kappa, rise, fall
            )
            score -= 2.0 * given.tau - given.kappa_shape * math.log(given.kappa_rate)
            better = score > (mark[_SCORE] if attempt else lanes.broadcast(-math.inf))
            mark[_OFFSET], mark[_SCORE] = (
                where(better, offset, mark[_OFFSET]),
                where(better, score, mark[_SCORE]),
            )
            mark[_RISE], mark[_FALL] = where(better, rise, mark[_RISE]), where(better, fall, mark[_FALL])


@routine
def _log_proposal(place: Rows, marks: Rows, weights: Rows, heading: float) -> Lanes:
    density = lanes.broadcast(0.0)
    for sector in range(_SECTORS):
        mark = after(marks, sector * _FIELDS)
        turns = (place[_OFFSET] - mark[_OFFSET] - (heading + sector * _SECTOR)) * (0.5 / math.pi)
        arc = 2.0 * math.pi * abs(turns - lanes.floor(turns + 0.5))
        slopes = abs(place[_RISE] - mark[_RISE]) + abs(place[_FALL] - mark[_FALL])
        density += weights[sector] * exp(-arc * (1 / _ANGLE_SCALE) - slopes * (1 / _SLOPE_SCALE))
    return log(density + 1e-37)


@routine
def call_dart(
    target: Target, point: Point, tuning: Tuning, work: Workspace, rng: np.random.Generator
) -> float:
    """An independence proposal from a mixture of Laplace distributions about the landmarks."""
    heading, accepted = _heading(target, point, tuning), 0.0
    yea, nay, place, weights = lanes.scratch(), lanes.scratch(), lanes.scratch(), lanes.scratch()
    for tile in range(len(point.yeas)):
        given, marks = given_for(target, point, work, tile), rows(tuning.landmarks, tile)
        best, running = marks[_SCORE], lanes.broadcast(0.0)
        for sector in range(_SECTORS):
            best = at_least(best, marks[sector * _FIELDS + _SCORE])
        for sector in range(_SECTORS):
            weights[sector] = exp((marks[sector * _FIELDS + _SCORE] - best) * (1 / _TEMPERATURE))
            running += weights[sector]
        old_yea, old_nay, kappa = rows(point.yeas, tile), rows(point.nays, tile), rows(point.kappas, tile)[0]
        _locate(place, old_yea, old_nay, kappa)
        log_ratio = _log_proposal(place, marks, weights, heading)
        log_ratio -= _log_prior(given, old_yea, old_nay, kappa, place[_RISE], place[_FALL])
        running *= uniform(rng)
        for sector in range(_SECTORS):
            vectors.copy_where(running > 0.0, place, after(marks, sector * _FIELDS), _SCORE)
            place[_OFFSET] += where(running > 0.0, heading + sector * _SECTOR, 0.0)
            running -= weights[sector]
        place[_OFFSET] += _ANGLE_SCALE * _laplace(rng)
        place[_RISE] += _SLOPE_SCALE * _laplace(rng)
        place[_FALL] += _SLOPE_SCALE * _laplace(rng)
        kappa = _place(yea, nay, place[_OFFSET], place[_RISE], place[_FALL])
        log_ratio += _log_prior(given, yea, nay, kappa, place[_RISE], place[_FALL])
        log_ratio -= _log_proposal(place, marks, weights, heading)
        accept, _ = settle(point, tile, given, yea, nay, kappa, log_ratio, rng)
        accepted += tile_total(where(accept, 1.0, 0.0), tile, target.roll_calls)
    return accepted / target.roll_calls
