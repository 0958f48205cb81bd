"""Where a roll call divides the chamber, and the chance of a yea on either side.

A roll call's yea and nay points (ψ, ζ) and (−ζ, −ψ) cut the sphere alike, and a chain visits both.
Averaging the points would be meaningless, so only cuts and chances are averaged here.
"""

from dataclasses import dataclass

import numpy as np

from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.posterior.views import evenly_spaced
from spherefa_core.arrays import Array

LOPSIDED_SHARE = 0.1
_VAGUE_SHARE = 0.25
_SURE = 0.95
_CUT_SNAPSHOTS = 160
_CHANCE_SNAPSHOTS = 40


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
    chains, snapshots = _some_snapshots(fit, _CUT_SNAPSHOTS)
    parameters = {name: values[chains, snapshots, roll_call] for name, values in fit.draws.roll_calls.items()}
    normals = fit.spec.space.cut_normals(parameters)
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    ideal_points = fit.spec.space.embed(fit.draws.positions[chains, fit.draws.snapshot_draws[snapshots]])
    on_yea_side = np.mean(np.einsum("sik,sk->si", ideal_points, normals) > 0, axis=0)
    undecided = int(np.sum(np.maximum(on_yea_side, 1 - on_yea_side) < _SURE))
    votes = fit.data.votes[:, roll_call]
    minority = min(np.sum(votes > 0), np.sum(votes < 0))
    lopsided = bool(minority <= LOPSIDED_SHARE * np.count_nonzero(votes))
    return Cut(normals.mean(axis=0), normals, undecided, undecided > _VAGUE_SHARE * len(votes), lopsided)


def yea_chance_at(fit: Fit, roll_call: int, points: Array) -> Array:
    """The posterior mean chance of a yea for someone at each of these embedded points."""
    chains, snapshots = _some_snapshots(fit, _CHANCE_SNAPSHOTS)
    parameters = {name: values[chains, snapshots, roll_call] for name, values in fit.draws.roll_calls.items()}
    return fit.spec.space.yea_chances(points[..., None, :], parameters).mean(axis=-1)


def vote_chances(fit: Fit, legislators: Array, roll_calls: Array) -> Array:
    """The posterior mean chance of each of these votes as it was cast, NaN where none was.

    A fit that is still running is judged on a few snapshots, since its criteria take seconds.
    """
    if not fit.provisional:
        return fit.criteria.vote_chance[legislators, roll_calls]
    chains, snapshots = (index[:, None] for index in _some_snapshots(fit, _CHANCE_SNAPSHOTS))
    parameters = {name: draws[chains, snapshots, roll_calls] for name, draws in fit.draws.roll_calls.items()}
    ideal_points = fit.draws.positions[chains, fit.draws.snapshot_draws[snapshots], legislators]
    yea = fit.spec.space.yea_chances(fit.spec.space.embed(ideal_points), parameters).mean(axis=0)
    votes = fit.data.votes[legislators, roll_calls]
    return np.select([votes > 0, votes < 0], [yea, 1 - yea], np.nan)


def _some_snapshots(fit: Fit, most: int) -> tuple[Array, Array]:
    """The chains and the snapshots of an even sample of all snapshots."""
    each = len(fit.draws.snapshot_draws)
    return np.divmod(evenly_spaced(np.arange(len(fit.draws.positions) * each), most), each)
