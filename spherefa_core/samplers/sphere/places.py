"""Where else a legislator could stand, with the cuts allowed to follow.

Draws of the roll calls are weighted so as to leave out the legislator's own vote (Gelfand, Dey and Chang's
importance ratios, as in Vehtari, Gelman and Gabry 2017), and then score every point of a grid. That
underrates a place whose cuts no draw came near, and a floor under each vote's chance roughly makes up for it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from spherefa_core.arrays import Array
from spherefa_core.model.coordinates import geodesic_distance, to_angles, to_vectors, unit_length
from spherefa_core.model.svm import axis_precisions, svm_log_density
from spherefa_core.samplers.sphere.chain_state import vote_logliks

LARGEST_DIM = 2  # beyond it a grid is too coarse
NO_FLOOR = 1e-6
ELSEWHERE = 0.25  # radians; a nearer peak is the legislator's own
_SHORTLIST = 8

# The ideal points, yea points, nay points and κ.
Snapshot = tuple[Array, Array, Array, Array]


class SecondPlaces(NamedTuple):
    rows: Array
    places: Array  # unit vectors
    gains: Array  # in nats, over the legislator's own place


def grid(dim: int) -> Array:
    """(longitude, latitude, angle)."""
    longitudes = np.linspace(-np.pi, np.pi, 128 if dim == 1 else 40, endpoint=False)
    latitudes = np.linspace(-1.2, 1.2, 11) if dim == 2 else np.zeros(1)
    return np.stack(np.meshgrid(longitudes, latitudes, indexing="ij"), axis=-1)[..., :dim]


def second_places(
    votes: Array,
    snapshots: Sequence[Snapshot],
    omega: float,
    floor: float,
    rows: Array | None = None,
    *,
    hidden: bool = False,
) -> SecondPlaces:
    """Of `rows`, or else of those nearest to having one. If `hidden`, the snapshots lack their votes."""
    own = unit_length(np.array([snapshot[0] for snapshot in snapshots], dtype=np.float64).mean(axis=0))
    dim = own.shape[1] - 1
    points = to_vectors(grid(dim).reshape(-1, dim))
    elsewhere = geodesic_distance(own[:, None], points) > ELSEWHERE
    precisions = axis_precisions(omega, dim)

    def chances_at(places: Array, snapshot: Snapshot) -> Array:
        return np.exp(vote_logliks(np.ones((len(places), votes.shape[1]), np.int8), places, *snapshot[1:]))

    def scores(rows: Array, yea: Array, places: Array) -> Array:
        """`yea` is (place, roll call)."""
        yea = np.clip(yea, floor, 1 - floor)
        of_votes = (
            np.float32(votes[rows] > 0) @ np.log(yea).T + np.float32(votes[rows] < 0) @ np.log1p(-yea).T
        )
        return of_votes + svm_log_density(to_angles(places), precisions)

    def other_peaks(rows: Array, heights: Array) -> Array:
        laid_out = heights.reshape(len(rows), *grid(dim).shape[:2])
        highest = ndimage.maximum_filter(laid_out, (1, 3, 3), mode=("nearest", "wrap", "nearest"))
        return np.where((laid_out == highest).reshape(heights.shape) & elsewhere[rows], heights, -np.inf)

    on_grid = np.array([chances_at(points, snapshot) for snapshot in snapshots])
    if rows is None:
        everyone = np.arange(len(votes))
        heights = scores(everyone, on_grid.mean(axis=0), points)
        gains = other_peaks(everyone, heights).max(axis=1) - np.where(elsewhere, -np.inf, heights).max(axis=1)
        rows = np.argsort(-gains, kind="stable")[:_SHORTLIST]
    at_home = np.array([chances_at(snapshot[0][rows], snapshot) for snapshot in snapshots])
    places, gains = own[rows], np.empty(len(rows))
    for number, row in enumerate(rows[:, None]):
        seen, yea = votes[row] * (not hidden), at_home[:, number]
        weights = 1 / np.select([seen > 0, seen < 0], [yea, 1 - yea], 1).clip(min=NO_FLOOR)
        weights /= weights.sum(axis=0)
        heights = scores(row, np.einsum("tj,tgj->gj", weights, on_grid), points)
        home = scores(row, np.sum(weights * yea, axis=0)[None], own[row]).max()
        peaks = other_peaks(row, heights)[0] - max(home, heights[~elsewhere[row]].max(initial=-np.inf))
        places[number], gains[number] = points[peaks.argmax()], peaks.max()
    return SecondPlaces(rows, places, gains)
