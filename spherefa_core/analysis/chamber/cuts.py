"""Where a roll call divides the chamber, and the chance of a yea on either side.

A roll call's yea and nay points (ψ, ζ) and (−ζ, −ψ) cut the sphere alike, and a chain visits both.
Averaging the points would be meaningless, so only cuts and chances are averaged here.
"""

from dataclasses import dataclass

import numpy as np

from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.posterior.estimates import INTERVAL
from spherefa_core.analysis.posterior.views import evenly_spaced, mean_positions
from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import to_angles, wrap

LOPSIDED_SHARE = 0.1
_VAGUE_SHARE = 0.25
_SURE = 0.95
_CUT_SNAPSHOTS = 160
_CHANCE_SNAPSHOTS = 40
_LINE_POINTS = 15


@dataclass(frozen=True, eq=False)
class Cut:
    """An embedded point is on the yea side where its product with a normal is positive.

    `undecided` counts the legislators who are on neither side in 95% of the draws.
    """

    normal: Array
    normal_draws: Array
    undecided: int
    vague: bool
    lopsided: bool


def find_cut(fit: Fit, roll_call: int) -> Cut:
    chains, snapshots = some_snapshots(fit, _CUT_SNAPSHOTS)
    parameters = {name: values[chains, snapshots, roll_call] for name, values in fit.draws.roll_calls.items()}
    normals = fit.spec.space.cut_normals(parameters)
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    ideal_points = fit.spec.space.embed(fit.draws.positions[chains, fit.draws.snapshot_draws[snapshots]])
    on_yea_side = np.mean(np.einsum("sik,sk->si", ideal_points, normals) > 0, axis=0)
    undecided = int(np.sum(np.maximum(on_yea_side, 1 - on_yea_side) < _SURE))
    votes = fit.data.votes[:, roll_call]
    lopsided = not contested(votes)
    return Cut(normals.mean(axis=0), normals, undecided, undecided > _VAGUE_SHARE * len(votes), lopsided)


def mean_normals(fit: Fit) -> Array:
    """(roll call, K + 1): every roll call's cut, as the mean of its unit normals."""
    chains, snapshots = some_snapshots(fit, _CHANCE_SNAPSHOTS)
    normals = fit.spec.space.cut_normals(
        {name: v[chains, snapshots] for name, v in fit.draws.roll_calls.items()}
    )
    return np.mean(normals / np.maximum(np.linalg.norm(normals, axis=-1, keepdims=True), 1e-300), axis=0)


def contested(votes: Array, share: float = LOPSIDED_SHARE) -> Array:
    """Marks the roll calls that are not lopsided. The others' cuts lie anywhere outside the chamber."""
    minority = np.minimum(np.sum(votes > 0, axis=0), np.sum(votes < 0, axis=0))
    return minority > share * np.count_nonzero(votes, axis=0)


def cutting_points(fit: Fit) -> Array:
    """Where the contested roll calls cut the first axis. A cut meets a circle twice, half a turn apart."""
    level, slope = mean_normals(fit)[contested(fit.data.votes), :2].T
    if not fit.spec.space.is_round:
        return -level[slope != 0] / slope[slope != 0]
    first = np.arctan2(-level, slope)
    return np.concatenate([first, wrap(first + np.pi)])


def cutting_lines(fit: Fit, low: Array, high: Array) -> Array:
    """(point, 2): the contested roll calls' cuts on the first two axes, with NaN between the lines.

    Further axes are at zero. The lines cover the box from `low` to `high`.
    """
    normals = mean_normals(fit)[contested(fit.data.votes), :3]
    if fit.spec.space.is_round:
        # Each half of a great circle runs from its lowest point to its highest, through the equator.
        crossing = np.cross(normals, [0, 0, 1])
        crossing /= np.maximum(np.linalg.norm(crossing, axis=1, keepdims=True), 1e-300)
        crossing = np.concatenate([crossing, -crossing])
        rising = np.cross(np.tile(normals, (2, 1)), crossing)
        rising /= np.maximum(np.linalg.norm(rising, axis=1, keepdims=True), 1e-300)
        reach = max(abs(low[1]), abs(high[1]))
        arcs = np.arcsin(
            np.minimum(1, np.sin(min(reach, np.pi / 2)) / np.maximum(np.abs(rising[:, 2]), 1e-9))
        )
        turns = (arcs[:, None] * np.linspace(-1, 1, _LINE_POINTS))[..., None]
        lines = to_angles(np.cos(turns) * crossing[:, None] + np.sin(turns) * rising[:, None])
        lines[:, 1:][np.abs(np.diff(lines[..., 0])) > np.pi] = np.nan  # at the seam
        lines = lines[np.any((lines[..., 0] > low[0]) & (lines[..., 0] < high[0]), axis=1)]
    else:
        centre, lengths = (low + high) / 2, np.linalg.norm(normals[:, 1:], axis=1, keepdims=True)
        normals = normals / np.maximum(lengths, 1e-300)
        nearest = centre - (normals[:, 0] + normals[:, 1:] @ centre)[:, None] * normals[:, 1:]
        along = normals[:, :0:-1] * [1, -1] * np.linalg.norm(high - low)
        lines = np.stack([nearest - along, nearest + along], axis=1)
    return np.concatenate([lines, np.full((len(lines), 1, 2), np.nan)], axis=1).reshape(-1, 2)


def yea_curve(fit: Fit, roll_call: int, along: Array) -> Array:
    """The mean chance of a yea and its 95% interval, (3, place), at these places on the first axis.

    The other axes are held at the chamber's mean.
    """
    points = np.tile(mean_positions(fit).mean(axis=0), (len(along), 1))
    points[:, 0] = along
    chains, snapshots = some_snapshots(fit, _CUT_SNAPSHOTS)
    parameters = {name: values[chains, snapshots, roll_call] for name, values in fit.draws.roll_calls.items()}
    chances = fit.spec.space.yea_chances(fit.spec.space.embed(points)[:, None], parameters)
    return np.vstack([chances.mean(axis=1), np.quantile(chances, INTERVAL, axis=1)])


def yea_chance_at(fit: Fit, roll_call: int, points: Array) -> Array:
    """The posterior mean chance of a yea for someone at each of these embedded points."""
    chains, snapshots = some_snapshots(fit, _CHANCE_SNAPSHOTS)
    parameters = {name: values[chains, snapshots, roll_call] for name, values in fit.draws.roll_calls.items()}
    return fit.spec.space.yea_chances(points[..., None, :], parameters).mean(axis=-1)


def vote_chances(fit: Fit, legislators: Array, roll_calls: Array) -> Array:
    """The posterior mean chance of each of these votes as it was cast, NaN where none was.

    A fit that is still running is judged on a few snapshots, since its criteria take seconds.
    """
    if not fit.provisional:
        return fit.criteria.vote_chance[legislators, roll_calls]
    chains, snapshots = (index[:, None] for index in some_snapshots(fit, _CHANCE_SNAPSHOTS))
    parameters = {name: draws[chains, snapshots, roll_calls] for name, draws in fit.draws.roll_calls.items()}
    ideal_points = fit.draws.positions[chains, fit.draws.snapshot_draws[snapshots], legislators]
    yea = fit.spec.space.yea_chances(fit.spec.space.embed(ideal_points), parameters).mean(axis=0)
    votes = fit.data.votes[legislators, roll_calls]
    return np.select([votes > 0, votes < 0], [yea, 1 - yea], np.nan)


def some_snapshots(fit: Fit, most: int) -> tuple[Array, Array]:
    """The chains and the snapshots of an even sample of all snapshots."""
    each = len(fit.draws.snapshot_draws)
    return np.divmod(evenly_spaced(np.arange(len(fit.draws.positions) * each), most), each)
