"""The sphere S^K of Yu and Rodriguez (2020). Its coordinates are a longitude and K - 1 latitudes."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy import linalg

from spherefa_core.arrays import Array
from spherefa_core.geometries.base import Geometry
from spherefa_core.geometries.matching import (
    centred,
    mean_shape,
    mirrors,
    rotations,
    sample_of,
    signs_towards,
)
from spherefa_core.model.coordinates import circular_mean, geodesic_distance, to_angles, to_vectors, wrap
from spherefa_core.model.likelihood import preferences
from spherefa_core.model.link import yea_probability
from spherefa_core.model.priors import SpherePriors
from spherefa_core.model.svm import axis_precisions, draw_svm, svm_log_density

_VALUES_AT_ONCE = 2**19


class Sphere(Geometry):
    def unwrapped(self, positions: Array) -> Array:
        """Longitudes lie within π of each legislator's own mean, and so may pass the seam at ±π."""
        longitudes = positions[..., 0]
        if np.ptp(longitudes.reshape(-1, longitudes.shape[-1]), axis=0).max() < np.pi:
            return positions
        centre = circular_mean(longitudes, axis=tuple(range(longitudes.ndim - 1)))
        result = positions.copy()
        result[..., 0] = centre + wrap(longitudes - centre)
        return result

    def embed(self, positions: Array) -> Array:
        return to_vectors(positions)

    def distance(self, first: Array, second: Array) -> Array:
        return geodesic_distance(first, second)

    def cut_normals(self, roll_calls: Mapping[str, Array]) -> Array:
        return to_vectors(roll_calls["yea_point"]) - to_vectors(roll_calls["nay_point"])

    def yea_chances(self, points: Array, roll_calls: Mapping[str, Array]) -> Array:
        to_yea, to_nay = (self.distance(points, to_vectors(roll_calls[n])) for n in self.roll_call_vectors)
        return yea_probability(to_nay**2 - to_yea**2, roll_calls["kappa"].astype(np.float64))

    def alignments(self, positions: Array, positive_sides: Array) -> Array:
        """The prior tells the axes apart, so only each angle's sign is free."""
        # Sines have no seam. They are centred linearly, because two blocs at ±π/2 have no circular mean.
        shapes = centred(np.sin(positions))
        reference = mean_shape(shapes, mirrors)
        centres = circular_mean(sample_of(positions) @ mirrors(sample_of(shapes), reference))
        return mirrors(shapes, reference * signs_towards(positive_sides, centres))

    def draw_ideal_points(
        self,
        priors: SpherePriors,
        scalars: Mapping[str, float],
        shape: tuple[int, int],
        rng: np.random.Generator,
    ) -> Array:
        return draw_svm(axis_precisions(scalars["omega"], shape[1]), shape[0], rng)

    def ideal_point_log_prior(
        self, priors: SpherePriors, scalars: Mapping[str, float], positions: Array
    ) -> Array:
        density = svm_log_density(positions, axis_precisions(scalars["omega"], positions.shape[-1]))
        return np.where(np.all(np.abs(positions[..., 1:]) <= np.pi / 2, axis=-1), density, -np.inf)

    def common_turns(self, positions: Array, positive_sides: Array) -> Array:
        """Orthogonal Procrustes on the unit vectors, so a turn may also be a reflection."""
        mean = mean_shape(to_vectors(sample_of(positions)), rotations)
        turns = np.empty((*positions.shape[:2], mean.shape[1], mean.shape[1]), dtype=np.float32)
        for part in _parts(positions):
            turns[part] = rotations(to_vectors(positions[part]), mean)
        # From all draws: an error in the axes would shift every position, and show in no interval.
        axes = _common_axes(mean, turns.reshape(-1, *turns.shape[2:]).astype(np.float64))
        axes[:, 1:] *= signs_towards(positive_sides, to_angles(mean @ axes))
        return (turns @ axes).astype(np.float32)

    def simulate(self, options: Mapping[str, Any], rng: np.random.Generator) -> tuple[Array, Array]:
        axes = np.ones(options["dim"])
        positions = draw_svm(axes * options["legislator_precision"], options["legislators"], rng)
        yea_points, nay_points = (
            draw_svm(axes * options["roll_call_precision"], options["roll_calls"], rng) for _ in range(2)
        )
        return positions, simulated_chances(positions, yea_points, nay_points, options["sharpness"], rng)

    def describe(self, priors: SpherePriors, dim: int) -> str:
        return (
            f"We fitted the spherical factor model of Yu and Rodriguez (2020) with K = {dim} by geodesic "
            "Hamiltonian Monte Carlo and Metropolis moves, with spherical von Mises priors on all positions "
            f"and hyperpriors (shape, rate) ω ~ Gamma({priors.omega_shape:g}, {priors.omega_rate:g}), "
            f"τ ~ Gamma({priors.tau_shape:g}, {priors.tau_rate:g}), κ ~ Gamma({priors.kappa_shape:g}, λ) and "
            f"λ ~ Gamma({priors.lambda_shape:g}, {priors.lambda_rate:g})."
        )


def turn_angles(angles: Array, turns: Array) -> Array:
    """(chain, draw, point, axis), each draw by its own matrix."""
    result = np.empty_like(angles)
    for part in _parts(angles):
        result[part] = to_angles(to_vectors(angles[part]) @ turns[part])
    return result


def _parts(draws: Array) -> Iterator[tuple[slice, slice]]:
    """Unit vectors in float64 take several times the memory of the draws."""
    step = max(1, _VALUES_AT_ONCE // max(1, draws[:, :1].size))
    return ((slice(None), slice(first, first + step)) for first in range(0, draws.shape[1], step))


def _common_axes(mean: Array, turns: Array) -> Array:
    """Columns: where the prior's centre and its first axis lie on average; then the mean's principal axes.

    Chains often settle with the higher axes mixed in different ways, so the prior is no guide to those.
    """
    centre = turns[:, 0].mean(axis=0)
    around = linalg.null_space(centre[None])
    east = around @ _principal_axes(turns[:, 1] @ around)[:, 0]
    equator = np.column_stack([centre / np.linalg.norm(centre), east])
    higher = linalg.null_space(equator.T)
    return np.column_stack([equator, higher @ _principal_axes(mean @ higher)])


def _principal_axes(points: Array) -> Array:
    return np.linalg.eigh(points.T @ points).eigenvectors[:, ::-1]


def simulated_chances(
    positions: Array, yea_points: Array, nay_points: Array, mean_kappa: float, rng: np.random.Generator
) -> Array:
    """Of a yea, with exponentially distributed link precisions."""
    kappa = rng.exponential(mean_kappa, len(yea_points))
    yeas, nays = to_vectors(yea_points), to_vectors(nay_points)
    # A legislator at a time, since the distances need a legislators × roll calls × K array.
    return np.array(
        [yea_probability(preferences(x[None], yeas, nays)[0], kappa) for x in to_vectors(positions)]
    )


SPHERE = Sphere(
    name="sphere",
    title="Sphere",
    phrase="the sphere",
    adjective="spherical",
    shape="round",
    shape_names=("circle", "sphere"),
    axis_title="Angle {} (radians)",
    is_round=True,
    presets={"default": SpherePriors(), "alternative": SpherePriors(tau_rate=0.1, lambda_rate=25.0)},
    preset_titles={"default": "The paper's", "alternative": "The paper's alternative"},
    chain="spherefa_core.samplers.sphere.chain:SphereChain",
    hyperparameters=("omega", "tau", "lambda"),
    statistics=("loglik", "mean_log_kappa"),
    roll_call_vectors=("yea_point", "nay_point"),
    roll_call_numbers=("kappa",),
    simulated_precision=2.0,
)
