"""The sphere S^K. Its coordinates are a longitude and K - 1 latitudes."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import linalg

from spherefa_core.arrays import Array
from spherefa_core.geometries.first_axis import SHORTEST_CENTRE, chosen_equator, cut_where_nobody_sits
from spherefa_core.geometries.matching import (
    centred,
    matched,
    mean_shape,
    mirrors,
    procrustes,
    rotations,
    sample_of,
    signs_towards,
)
from spherefa_core.geometries.space import Space
from spherefa_core.model.coordinates import (
    circular_mean,
    geodesic_distance,
    to_angles,
    to_vectors,
    unit_length,
    wrap,
)

_VALUES_AT_ONCE = 2**19
_LINE_POINTS = 15
_FACING = 0.5  # the cosine of the angle between the chamber's centre and the prior's


class Sphere(Space):
    def unwrapped(self, positions: Array) -> Array:
        """Longitudes lie within π of each legislator's own mean, and so may pass the seam at ±π."""
        longitudes = positions[..., 0]
        if np.ptp(longitudes.reshape(-1, longitudes.shape[-1]), axis=0).max() < np.pi:
            return positions
        centre = circular_mean(longitudes, axis=tuple(range(longitudes.ndim - 1)))
        result = positions.copy()
        result[..., 0] = centre + wrap(longitudes - centre)
        return result

    def near(self, values: Array, centres: Array | float | None = None) -> Array:
        centres = circular_mean(values, tuple(range(values.ndim))) if centres is None else centres
        return centres + wrap(values - centres)

    def is_off_centre(self, positions: Array) -> bool:
        centres = np.array([to_vectors(sample_of(chain)).mean(axis=-2) for chain in positions])
        lengths = np.linalg.norm(centres, axis=-1).mean(axis=1)
        gathered = lengths > max(SHORTEST_CENTRE, 2 / np.sqrt(positions.shape[-2]))  # more than by chance
        return bool(np.any(gathered & (centres[..., 0].mean(axis=1) < _FACING * lengths)))

    def spread(self, members: Array) -> Array:
        return 1 - np.hypot(np.cos(members).mean(axis=1), np.sin(members).mean(axis=1))

    def centre(self, points: Array) -> Array:
        return unit_length(points.mean(axis=0))

    def embed(self, positions: Array) -> Array:
        return to_vectors(positions)

    def distance(self, first: Array, second: Array) -> Array:
        return geodesic_distance(first, second)

    def alignments(self, positions: Array, positive_sides: Array) -> Array:
        """The prior tells the axes apart, so only each angle's sign is free."""
        # Sines have no seam. They are centred linearly, because two blocs at ±π/2 have no circular mean.
        shapes = centred(np.sin(positions))
        reference = mean_shape(shapes, mirrors)
        centres = circular_mean(sample_of(positions) @ mirrors(sample_of(shapes), reference))
        return mirrors(shapes, reference * signs_towards(positive_sides, centres))

    def common_turns(
        self, positions: Array, positive_sides: Array, votes: Sequence[Array], leaning: Array
    ) -> Array:
        """Orthogonal Procrustes on the unit vectors, so a turn may also be a reflection."""
        sample = to_vectors(sample_of(positions))
        mean = mean_shape(sample, rotations)
        turns = np.empty((*positions.shape[:2], mean.shape[1], mean.shape[1]), dtype=np.float32)
        for part in _parts(positions):
            turns[part] = rotations(to_vectors(positions[part], np.float32), mean.astype(np.float32))
        # From all draws: an error in the axes would shift every position, and show in no interval.
        equator = _priors_equator(turns.reshape(-1, *turns.shape[2:]).astype(np.float64))
        equator = chosen_equator(mean, equator, leaning, votes)
        equator = cut_where_nobody_sits(sample @ rotations(sample, mean), equator, votes)
        # Chains often settle with the higher axes mixed in different ways, so the prior is no guide to those.
        higher = linalg.null_space(equator.T)
        axes = np.column_stack([equator, higher @ _principal_axes(mean @ higher)])
        axes[:, 1:] *= signs_towards(positive_sides, to_angles(mean @ axes))
        return (turns @ axes).astype(np.float32)

    def laid_over(self, draws: Array, target: Array) -> Array:
        """By a rotation."""
        vectors = matched(to_vectors(draws))
        turn, _ = procrustes(vectors.mean(axis=0), to_vectors(target))
        angles = self.unwrapped(to_angles(vectors @ turn))
        offset = angles[..., 0].mean(axis=0) - target[:, 0]
        angles[..., 0] += wrap(offset) - offset  # onto the target's side of the seam
        return angles

    def cutting_points(self, normals: Array) -> Array:
        """A cut meets a circle twice, half a turn apart."""
        first = np.arctan2(-normals[:, 0], normals[:, 1])
        return np.concatenate([first, wrap(first + np.pi)])

    def cutting_lines(self, normals: Array, low: Array, high: Array) -> Array:
        """Each half of a great circle runs from its lowest point to its highest, through the equator."""
        crossing = unit_length(np.cross(normals[:, :3], [0, 0, 1]))
        crossing = np.concatenate([crossing, -crossing])
        rising = unit_length(np.cross(np.tile(normals[:, :3], (2, 1)), crossing))
        reach = min(max(abs(low[1]), abs(high[1])), np.pi / 2)
        arcs = np.arcsin(np.minimum(1, np.sin(reach) / np.maximum(np.abs(rising[:, 2]), 1e-9)))
        turns = (arcs[:, None] * np.linspace(-1, 1, _LINE_POINTS))[..., None]
        lines = to_angles(np.cos(turns) * crossing[:, None] + np.sin(turns) * rising[:, None])
        lines[:, 1:][np.abs(np.diff(lines[..., 0])) > np.pi] = np.nan  # at the seam
        return lines[np.any((lines[..., 0] > low[0]) & (lines[..., 0] < high[0]), axis=1)]


def turn_angles(angles: Array, turns: Array) -> Array:
    """(chain, draw, point, axis), each draw by its own matrix."""
    result = np.empty_like(angles)
    for part in _parts(angles):
        result[part] = to_angles(to_vectors(angles[part], angles.dtype.type) @ turns[part], angles.dtype.type)
    return result


def _parts(draws: Array) -> Iterator[tuple[slice, slice]]:
    """Unit vectors in float64 take several times the memory of the draws."""
    step = max(1, _VALUES_AT_ONCE // max(1, draws[:, :1].size))
    return ((slice(None), slice(first, first + step)) for first in range(0, draws.shape[1], step))


def _priors_equator(turns: Array) -> Array:
    """Columns: where the prior's centre and its first axis lie on average."""
    centre = turns[:, 0].mean(axis=0)
    around = linalg.null_space(centre[None])
    east = around @ _principal_axes(turns[:, 1] @ around)[:, 0]
    return np.column_stack([centre / np.linalg.norm(centre), east])


def _principal_axes(points: Array) -> Array:
    return np.linalg.eigh(points.T @ points).eigenvectors[:, ::-1]


_SEAM = "For ranks the first angle was cut at ±π."
SPHERE = Sphere(
    axis_title="Angle {} (radians)",
    unit="radians",
    lap=2 * np.pi,
    is_round=True,
    spread_name="circular_variance",
    step_name="von Mises-Fisher",
    frames={
        "common": "Each draw was turned and reflected onto the posterior mean (orthogonal Procrustes). "
        + _SEAM,
        "prior": "Draws were aligned only by reflection, so intervals include the whole chamber's turning. "
        + _SEAM,
    },
)
