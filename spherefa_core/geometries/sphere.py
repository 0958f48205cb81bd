"""The sphere S^K of Yu and Rodriguez (2020). Its coordinates are a longitude and K - 1 latitudes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.geometries.base import Geometry
from spherefa_core.geometries.matching import centred, mean_shape, mirrors, sample_of, signs_towards
from spherefa_core.model.coordinates import circular_mean, geodesic_distance, to_vectors, wrap
from spherefa_core.model.likelihood import preferences
from spherefa_core.model.link import yea_probability
from spherefa_core.model.priors import SpherePriors
from spherefa_core.model.svm import axis_precisions, draw_svm, svm_log_density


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
            f"λ ~ Gamma({priors.lambda_shape:g}, {priors.lambda_rate:g}), "
            "and aligned the angles' signs in every draw."
        )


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
