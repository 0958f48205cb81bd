"""Elementary functions on lanes, to float32 accuracy, and small vector algebra on rows."""

import math

from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import inline, routine
from spherefa_core.samplers.simd.lanes import (
    WIDTH,
    Lanes,
    Mask,
    Rows,
    at_least,
    at_most,
    polynomial,
    sqrt,
    where,
)
from spherefa_core.samplers.sphere.density.polynomials import EXP2, LOG, SINE

_LOG_2, _ROOT_2, _TURN = math.log(2), math.sqrt(2), 2 * math.pi


@inline
def log(x: Lanes) -> Lanes:
    """For positive x."""
    exponent = lanes.binary_exponent(x * _ROOT_2)
    fraction = x * lanes.power_of_two(-exponent) - 1.0
    return fraction * polynomial(fraction, LOG) + exponent * _LOG_2


@inline
def log_complement(x: Lanes) -> Lanes:
    """log(1 - x) for x in [0, 1], precise for small x and finite at 1."""
    rest = at_least(1.0 - x, 1e-7)
    exponent = lanes.binary_exponent(rest * _ROOT_2)
    fraction = where(exponent < 0.0, rest * lanes.power_of_two(-exponent) - 1.0, -x)
    return fraction * polynomial(fraction, LOG) + exponent * _LOG_2


@inline
def exp(x: Lanes) -> Lanes:
    doublings = at_most(at_least(x * (1 / _LOG_2), -120.0), 120.0)
    whole = lanes.floor(doublings)
    return polynomial(doublings - whole, EXP2) * lanes.power_of_two(whole)


@inline
def sin(angle: Lanes) -> Lanes:
    turns = angle * (1 / _TURN)
    turns -= lanes.floor(turns + 0.5)
    return turns * polynomial(turns * turns, SINE)


@inline
def cos(angle: Lanes) -> Lanes:
    return sin(angle + _TURN / 4)


@routine
def dot(first: Rows, second: Rows, axes: int) -> Lanes:
    result = first[0] * second[0]
    for axis in range(1, axes):
        result += first[axis] * second[axis]
    return result


@routine
def add_multiple(target: Rows, factor: Lanes, source: Rows, axes: int) -> None:
    for axis in range(axes):
        target[axis] += factor * source[axis]


@routine
def fill(target: Rows, value: Lanes, count: int) -> None:
    for row in range(count):
        target[row] = value


@routine
def tile_total(values: Lanes, tile: int, units: int) -> float:
    """The sum over the lanes that hold a real unit."""
    return lanes.total(where(lanes.lane_numbers() < units - tile * WIDTH, values, 0.0))


@routine
def copy(target: Rows, source: Rows, axes: int) -> None:
    for axis in range(axes):
        target[axis] = source[axis]


@routine
def copy_where(chosen: Mask, target: Rows, source: Rows, axes: int) -> None:
    for axis in range(axes):
        target[axis] = where(chosen, source[axis], target[axis])


@routine
def swap_where(chosen: Mask, first: Rows, second: Rows, axes: int) -> None:
    for axis in range(axes):
        first[axis], second[axis] = (
            where(chosen, second[axis], first[axis]),
            where(chosen, first[axis], second[axis]),
        )


@routine
def normalise(target: Rows, source: Rows, axes: int) -> Lanes:
    """Returns the length that `source` had."""
    length = sqrt(dot(source, source, axes))
    shrink = 1.0 / length
    for axis in range(axes):
        target[axis] = source[axis] * shrink
    return length


@routine
def make_tangent(vector: Rows, point: Rows, axes: int) -> None:
    add_multiple(vector, -dot(vector, point, axes), point, axes)


@routine
def reflect(vector: Rows, mirror: Rows, axes: int) -> None:
    add_multiple(vector, -2.0 * dot(vector, mirror, axes) / dot(mirror, mirror, axes), mirror, axes)


@routine
def rotate(point: Rows, first: int, second: int, cosine: Lanes, sine: Lanes) -> None:
    """In the plane of two axes."""
    x, y = point[first], point[second]
    point[first], point[second] = x * cosine - y * sine, x * sine + y * cosine


@routine
def follow_geodesic(point: Rows, velocity: Rows, time: Lanes, axes: int) -> None:
    """Moves a point along its great circle and carries its tangent velocity along."""
    speed = at_least(sqrt(dot(velocity, velocity, axes)), 1e-15)
    cosine, sine = cos(speed * time), sin(speed * time)
    for axis in range(axes):
        start = point[axis]
        point[axis] = start * cosine + velocity[axis] * (sine / speed)
        velocity[axis] = velocity[axis] * cosine - start * (sine * speed)
    normalise(point, point, axes)
