"""How well a fit of simulated votes finds the true positions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg

from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.posterior.estimates import INTERVAL
from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.geometries import SPHERE, Geometry, find_geometry
from spherefa_core.geometries.matching import centred, mean_shape, rotations
from spherefa_core.model.coordinates import to_angles, to_vectors, wrap
from spherefa_core.votes.rollcalls import Truth

_MOST_DRAWS = 2000


@dataclass(frozen=True, eq=False)
class Recovery:
    """In the truth's coordinates, for the axes that both have.

    `points` has a row for each legislator and axis: truth, estimate, low, high and covered.
    `axes` has a row for each axis: correlation, rmse, and the 95% intervals' coverage with its error.
    Unless `same_model`, the geometry or K is not the true one and the intervals need not cover.
    """

    points: pd.DataFrame
    axes: pd.DataFrame
    same_model: bool


def recovery(fit: Fit) -> Recovery:
    """Votes fix no origin or axes, so the draws are laid over each other, and then as one over the truth."""
    truth = fit.data.truth
    if truth is None:
        raise InputError(f"{fit.data.name} has no known true positions. Recovery needs simulated votes.")
    draws = fit.positions[:: -(-len(fit.positions) // _MOST_DRAWS)].astype(np.float64)
    aligned = _laid_over(draws, fit.spec.space, truth)
    tables = []
    for axis in range(min(fit.spec.dim, truth.positions.shape[1])):
        true, values = truth.positions[:, axis], aligned[..., axis]
        low, high = np.quantile(values, INTERVAL, axis=0)
        table = fit.data.legislators[["id", "name", "party"]].assign(
            axis=axis + 1, truth=true, estimate=values.mean(axis=0), low=low, high=high
        )
        tables.append(table.assign(covered=(low <= true) & (true <= high)))
    same_model = (fit.spec.geometry, fit.spec.dim) == (truth.geometry, truth.positions.shape[1])
    axes = pd.DataFrame([_summary(table) for table in tables])
    return Recovery(pd.concat(tables, ignore_index=True), axes, same_model)


def _laid_over(draws: Array, geometry: Geometry, truth: Truth) -> Array:
    """On the sphere by a rotation; otherwise by a shift, a rotation and one common scale.

    One map serves all draws. A map for each would pull even noise towards the truth.
    """
    if geometry.is_round and find_geometry(truth.geometry).is_round:
        vectors = _matched(to_vectors(draws))
        turn, _ = _procrustes(vectors.mean(axis=0), to_vectors(truth.positions))
        angles = SPHERE.unwrapped(to_angles(vectors @ turn))
        offset = angles[..., 0].mean(axis=0) - truth.positions[:, 0]
        angles[..., 0] += wrap(offset) - offset  # onto the truth's side of the seam
        return angles
    shapes, centre = centred(geometry.unwrapped(draws)), truth.positions.mean(axis=0)
    shapes = _matched(shapes / np.linalg.norm(shapes, axis=(1, 2), keepdims=True))
    turn, scale = _procrustes(shapes.mean(axis=0), truth.positions - centre)
    return scale * (shapes @ turn)[..., : len(centre)] + centre


def _matched(shapes: Array) -> Array:
    return shapes @ rotations(shapes, mean_shape(shapes, rotations))


def _procrustes(shape: Array, target: Array) -> tuple[Array, float]:
    """The turn towards the target, and the best scale. The narrower of the two gains axes of zeros."""
    width = max(shape.shape[-1], target.shape[-1])
    own, other = (np.pad(each, ((0, 0), (0, width - each.shape[-1]))) for each in (shape, target))
    turn, overlap = linalg.orthogonal_procrustes(own, other)
    return turn[: shape.shape[-1]], overlap / np.sum(shape**2)


def _summary(points: pd.DataFrame) -> dict[str, float]:
    coverage = float(points["covered"].mean())
    return {
        "axis": int(points["axis"].iloc[0]),
        "correlation": points["truth"].corr(points["estimate"]),
        "rmse": float(np.sqrt(np.mean((points["truth"] - points["estimate"]) ** 2))),
        "coverage": coverage,
        "coverage_se": float(np.sqrt(coverage * (1 - coverage) / len(points))),
    }
