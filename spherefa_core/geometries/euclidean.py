"""Flat space R^K, with the probit link: P(yea) = Φ(μ + α·β)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from spherefa_core.arrays import Array
from spherefa_core.geometries.base import Geometry
from spherefa_core.geometries.matching import centred, mean_shape, rotations, signs_towards
from spherefa_core.model.priors import EuclideanPriors


class Euclidean(Geometry):
    def embed(self, positions: Array) -> Array:
        return np.concatenate([np.ones_like(positions[..., :1]), positions], axis=-1)

    def distance(self, first: Array, second: Array) -> Array:
        return np.linalg.norm(first - second, axis=-1)

    def cut_normals(self, roll_calls: Mapping[str, Array]) -> Array:
        parts = [roll_calls["intercept"][..., None], roll_calls["discrimination"]]
        return np.concatenate(parts, axis=-1, dtype=np.float64)

    def yea_chances(self, points: Array, roll_calls: Mapping[str, Array]) -> Array:
        return special.ndtr(
            roll_calls["intercept"] + np.sum(roll_calls["discrimination"] * points[..., 1:], -1)
        )

    def alignments(self, positions: Array, positive_sides: Array) -> Array:
        """Rotations onto the mean's principal axes."""
        shapes = centred(positions)
        reference = mean_shape(shapes, rotations)
        reference = reference @ np.linalg.eigh(reference.T @ reference).eigenvectors[:, ::-1]
        return rotations(shapes, reference * signs_towards(positive_sides, reference))

    def draw_ideal_points(
        self,
        priors: EuclideanPriors,
        scalars: Mapping[str, float],
        shape: tuple[int, int],
        rng: np.random.Generator,
    ) -> Array:
        return rng.normal(size=shape) * np.sqrt(priors.axis_variances(shape[1]))

    def ideal_point_log_prior(
        self, priors: EuclideanPriors, scalars: Mapping[str, float], positions: Array
    ) -> Array:
        return -np.sum(positions**2 / priors.axis_variances(positions.shape[-1]), axis=-1) / 2

    def simulate(self, options: Mapping[str, Any], rng: np.random.Generator) -> tuple[Array, Array]:
        dim, count = options["dim"], options["roll_calls"]
        positions = rng.normal(size=(options["legislators"], dim)) / np.sqrt(options["legislator_precision"])
        spreads = np.ones(dim) / np.sqrt(options["roll_call_precision"])
        intercepts = rng.normal(size=count) * spreads[0]
        return positions, special.ndtr(intercepts + positions @ (rng.normal(size=(count, dim)) * spreads).T)

    def describe(self, priors: EuclideanPriors, dim: int) -> str:
        return (
            f"We fitted a Euclidean probit factor model with K = {dim} by Hamiltonian Monte Carlo "
            f"with parameter expansion, with priors μ, α ~ N(0, {priors.roll_call_variance:.3g}) and "
            f"βk ~ N(0, {priors.legislator_variance:.3g}/k²), and aligned every draw by Procrustes rotation."
        )


EUCLIDEAN = Euclidean(
    name="euclidean",
    title="Flat space",
    phrase="flat space",
    adjective="Euclidean",
    shape="flat",
    shape_names=("line", "flat space"),
    axis_title="Dimension {}",
    is_round=False,
    presets={
        "default": EuclideanPriors(),
        "alternative": EuclideanPriors(roll_call_variance=0.5, legislator_variance=6 / np.pi**2),
    },
    preset_titles={"default": "Standard", "alternative": "The paper's footnote"},
    chain="spherefa_core.samplers.euclidean.chain:EuclideanChain",
    hyperparameters=(),
    statistics=("loglik",),
    roll_call_vectors=("discrimination",),
    roll_call_numbers=("intercept",),
    simulated_precision=1.0,
)
