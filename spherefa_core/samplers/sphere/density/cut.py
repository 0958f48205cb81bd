"""Cut coordinates, which separate what the votes say about a roll call from what they leave open.

The yea point ψ and nay point ζ are mirror images in a cutting plane. Near that plane the chance
of a yea is about Φ(cut·β), where `cut` is the plane's normal times the slope. (cut, ψ) determines
(ψ, ζ, κ). The votes pin the cut down, like a probit regression's coefficients, and say little about ψ.
"""

import math
from typing import NamedTuple

from spherefa_core.samplers.simd import lanes
from spherefa_core.samplers.simd.compiler import inline, routine
from spherefa_core.samplers.simd.lanes import Lanes, Rows, rows, sqrt, where
from spherefa_core.samplers.sphere.density import elementary as vectors
from spherefa_core.samplers.sphere.density.elementary import dot, log
from spherefa_core.samplers.sphere.density.likelihood import Chamber, chamber_for, roll_call_force
from spherefa_core.samplers.sphere.density.prior import add_svm_force, svm_log_kernel
from spherefa_core.samplers.sphere.state import LAMBDA, TAU, Point, Target, Workspace

_PROBIT_UNITS = 2 * math.sqrt(2) / math.pi**2
KAPPA_RANGE = (1e-30, 1e15)


class Given(NamedTuple):
    """All that a tile of roll calls is conditioned on."""

    chamber: Chamber
    cells: Rows
    trial_cells: Rows
    centre: Rows
    axes: int
    tau: float
    kappa_shape: float
    kappa_rate: float
    spread_power: float


@routine
def given_for(target: Target, point: Point, work: Workspace, tile: int) -> Given:
    return Given(
        chamber_for(target, point, tile),
        rows(work.cells, tile),
        rows(work.trial_cells, 0),
        rows(work.centres, tile),
        target.axes,
        point.hyper[TAU],
        target.kappa_shape,
        point.hyper[LAMBDA],
        target.spread_power,
    )


@routine
def _leverage(yea: Rows, nay: Rows, centre: Rows, axes: int) -> tuple[Lanes, Lanes]:
    """The slope per unit of √κ and of ψ·normal at the centre; and its log's derivative by (ψ + ζ)·centre."""
    nearness_squared = 0.502 + 0.25 * (dot(yea, centre, axes) + dot(nay, centre, axes))
    inverse = math.pi / sqrt(nearness_squared)
    arc_slope = inverse - (math.pi - 2.0)  # -dρ²/d(cos ρ): exact at ρ = 0 and as ρ → π
    return _PROBIT_UNITS * arc_slope, -0.125 * inverse / (nearness_squared * arc_slope)


@routine
def to_cut(cut: Rows, yea: Rows, nay: Rows, kappa: Lanes, centre: Rows, axes: int) -> None:
    factor = 0.5 * sqrt(kappa) * _leverage(yea, nay, centre, axes)[0]
    for axis in range(axes):
        cut[axis] = factor * (yea[axis] - nay[axis])


@routine
def from_cut(nay: Rows, cut: Rows, yea: Rows, centre: Rows, axes: int) -> Lanes:
    """Sets the nay point and returns κ, which is NaN if ψ lies on the nay side or κ is out of range."""
    length_squared, height = dot(cut, cut, axes), dot(cut, yea, axes)
    vectors.copy(nay, yea, axes)
    vectors.add_multiple(nay, -2.0 * height / length_squared, cut, axes)
    root = length_squared / (height * _leverage(yea, nay, centre, axes)[0])
    return where(height > 0.0, checked_kappa(root * root), math.nan)


@inline
def checked_kappa(kappa: Lanes) -> Lanes:
    return where((kappa > KAPPA_RANGE[0]) & (kappa < KAPPA_RANGE[1]), kappa, math.nan)


@routine
def log_cut_jacobian(cut: Rows, yea: Rows, spread_power: float, axes: int) -> Lanes:
    """Of (ψ, ζ, log κ) by (cut, ψ), up to a constant."""
    log_length = 0.5 * log(dot(cut, cut, axes))
    return spread_power * (log(dot(cut, yea, axes)) - log_length) - axes * log_length


@routine
def log_prior(given: Given, cut: Rows, yea: Rows, nay: Rows, kappa: Lanes) -> Lanes:
    """The prior's density in cut coordinates."""
    points = svm_log_kernel(yea, given.tau, given.axes) + svm_log_kernel(nay, given.tau, given.axes)
    of_kappa = given.kappa_shape * log(kappa) - given.kappa_rate * kappa
    return points + of_kappa + log_cut_jacobian(cut, yea, given.spread_power, given.axes)


@routine
def cut_force(on_cut: Rows, on_yea: Rows, given: Given, cut: Rows, yea: Rows, staying: Lanes) -> None:
    """The log posterior's gradient by the cut, and by ψ at a fixed cut.

    The cut carries both points along as it turns, or else `staying` is 1 for ψ and -1 for ζ.
    """
    axes, nay, on_nay, normal = given.axes, lanes.scratch(), lanes.scratch(), lanes.scratch()
    kappa = from_cut(nay, cut, yea, given.centre, axes)
    length = vectors.normalise(normal, cut, axes)
    spread = dot(yea, normal, axes)
    on_log_kappa = roll_call_force(on_yea, on_nay, given.chamber, yea, nay, kappa, on_cut, 0.0)
    on_log_kappa += given.kappa_shape - given.kappa_rate * kappa
    add_svm_force(on_yea, yea, given.tau, axes)
    add_svm_force(on_nay, nay, given.tau, axes)
    through_leverage = -2.0 * on_log_kappa * _leverage(yea, nay, given.centre, axes)[1]
    vectors.add_multiple(on_yea, through_leverage, given.centre, axes)
    vectors.add_multiple(on_nay, through_leverage, given.centre, axes)
    yea_across, nay_across = dot(on_yea, normal, axes), dot(on_nay, normal, axes)
    for axis in range(axes):
        on_cut[axis] = (
            spread * (on_yea[axis] - on_nay[axis]) - (yea_across + nay_across) * yea[axis]
        ) / length
    vectors.make_tangent(on_cut, normal, axes)
    vectors.add_multiple(on_cut, (2.0 * on_log_kappa - axes) / length, normal, axes)
    on_spread = (given.spread_power - 2.0 * on_log_kappa) / spread
    for axis in range(axes):
        on_yea[axis] += on_nay[axis] + (on_spread - 2.0 * nay_across) * normal[axis]
    vectors.make_tangent(on_yea, yea, axes)
    yea_across = dot(on_yea, normal, axes)
    for axis in range(axes):  # less what comes of carrying, which has no part along the normal
        on_cut[axis] -= staying * (spread * on_yea[axis] - yea_across * yea[axis]) / length


@routine
def carry(vector: Rows, old_normal: Rows, new_normal: Rows, axes: int) -> None:
    """Applies the shortest rotation between two normals, as two reflections. Going back undoes it."""
    halfway = lanes.scratch()
    for axis in range(axes):
        halfway[axis] = old_normal[axis] + new_normal[axis]
    vectors.reflect(vector, halfway, axes)
    vectors.reflect(vector, new_normal, axes)
