"""The SvM prior on lanes. Its log density is precision × tightness + log crowding - log normaliser."""

import math

from spherefa_core.arrays import Array
from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import routine
from spherefa_core.samplers.simd.lanes import Lanes, Rows, rows, sqrt
from spherefa_core.samplers.sphere.density.elementary import log, tile_total

# Forces may be rough. This keeps them bounded at the poles, where the density is infinite.
_SOFTENING = 0.03


@routine
def svm_terms(point: Rows, axes: int) -> tuple[Lanes, Lanes]:
    """The tightness cos φ1 - 1 + Σ k² (cos 2φk - 1), and the log of the angles' crowding per unit of area."""
    radius_squared = point[0] * point[0] + point[1] * point[1] + 1e-30
    tightness = point[0] / sqrt(radius_squared) - 1.0
    log_crowding = lanes.broadcast(0.0)
    for axis in range(2, axes):
        log_crowding -= 0.5 * log(radius_squared)
        height_squared = point[axis] * point[axis]
        radius_squared += height_squared
        tightness -= 2.0 * axis * axis * height_squared / radius_squared
    return tightness, log_crowding


@routine
def svm_log_kernel(point: Rows, precision: float, axes: int) -> Lanes:
    tightness, log_crowding = svm_terms(point, axes)
    return precision * tightness + log_crowding


@routine
def add_svm_force(force: Rows, point: Rows, precision: float, axes: int) -> None:
    radius_squared = lanes.broadcast(1.0 + _SOFTENING)
    outward = lanes.broadcast(0.0)
    for axis in range(axes - 1, 1, -1):
        pull = 4.0 * axis * axis * precision * point[axis] / radius_squared
        outward += pull * point[axis] / radius_squared
        force[axis] += outward * point[axis] - pull
        radius_squared -= point[axis] * point[axis]
        outward -= 1.0 / radius_squared
    turn = precision * point[1] / (radius_squared * sqrt(radius_squared))
    force[0] += outward * point[0] + turn * point[1]
    force[1] += outward * point[1] - turn * point[0]


@routine
def svm_totals(points: Array, units: int, axes: int) -> tuple[float, float]:
    tightness, log_crowding = 0.0, 0.0
    for tile in range(len(points)):
        terms = svm_terms(rows(points, tile), axes)
        tightness += tile_total(terms[0], tile, units)
        log_crowding += tile_total(terms[1], tile, units)
    return tightness, log_crowding


@routine
def svm_log_normaliser(precision: float, axes: int) -> float:
    """Σ log(I₀(w) exp(-w)) over the axes' precisions w."""
    product = 1.0
    for axis in range(1, axes):
        product *= _scaled_bessel(precision * axis * axis)
    return math.log(product)


@routine
def _scaled_bessel(x: float) -> float:
    """I₀(x) exp(-x), by its power series or its asymptotic one (DLMF 10.25.2 and 10.40.1)."""
    term, series, order = 1.0, 1.0, 0.0
    while term > 1e-12 * series:
        order += 1.0
        term *= (
            0.25 * x * x / (order * order) if x < 20.0 else (order - 0.5) * (order - 0.5) / (2.0 * order * x)
        )
        series += term
    return series * (math.exp(-x) if x < 20.0 else 1.0 / math.sqrt(2.0 * math.pi * x))
