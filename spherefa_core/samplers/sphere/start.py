"""Dispersed starting points that already fit the votes roughly."""

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.model.geometry import to_vectors


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def starting_point(votes: Array, dim: int, rng: np.random.Generator) -> tuple[Array, Array, Array, Array]:
    """Seats from the votes' principal components, with a random spread and noise; cuts by regression on them.

    Returns the seats, yea points, nay points and κ.
    """
    cast = np.abs(votes).sum(axis=0)
    centred = (votes - votes.sum(axis=0) / np.maximum(cast, 1)) * np.abs(votes)
    components = np.linalg.eigh(centred @ centred.T).eigenvectors[:, ::-1][:, :dim] * np.sqrt(len(votes))
    spreads = rng.uniform(0.6, 1.2, dim) / np.where(np.arange(dim) == 0, 1, 3 * np.arange(1, dim + 1))
    seats = to_vectors(
        spreads * np.clip(components + 0.15 * rng.standard_normal(components.shape), -2.5, 2.5)
    )
    cuts = np.linalg.solve(seats.T @ seats + np.eye(dim + 1), seats.T @ votes).T
    normals = _unit(cuts + 0.02 * rng.standard_normal(cuts.shape))
    midpoints = rng.standard_normal(cuts.shape) / np.arange(1, dim + 2)
    midpoints = _unit(midpoints - normals * np.sum(midpoints * normals, axis=1, keepdims=True))
    half_arc = rng.uniform(0.6, 1.4, (len(cuts), 1))
    along, across = midpoints * np.cos(half_arc), normals * np.sin(half_arc)
    return seats, along + across, along - across, np.full(len(cuts), rng.uniform(10, 40))
