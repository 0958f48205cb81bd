"""The spherical factor model of Yu and Rodriguez (2020)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.geometries.model import Model, Parameter, Scalar, Setting, gamma_settings, log_gamma_kernel
from spherefa_core.geometries.sphere import SPHERE
from spherefa_core.model.coordinates import circular_mean, geodesic_distance, to_vectors, wrap
from spherefa_core.model.likelihood import preferences
from spherefa_core.model.link import probit_slope, yea_probability
from spherefa_core.model.prior_predictive import draw_theta
from spherefa_core.model.priors import SMALLEST_SHAPE, SpherePriors
from spherefa_core.model.svm import axis_precisions, draw_svm, svm_log_density

_POINTS = ("yea_point", "nay_point")


class Spherical(Model):
    def cut_normals(self, roll_calls: Mapping[str, Array]) -> Array:
        return (to_vectors(roll_calls["yea_point"]) - to_vectors(roll_calls["nay_point"]))[..., None, :]

    def crossings(self, roll_calls: Mapping[str, Array]) -> tuple[Array, Array]:
        """A cut crosses the equator twice, π apart. This is the crossing whose mean is nearer longitude 0."""
        normals, kappa = self.cut_normals(roll_calls), roll_calls["kappa"].astype(np.float64)[..., None]
        rising = np.arctan2(-normals[..., 0], normals[..., 1])
        sides = np.where(np.cos(rising).mean(axis=0) < 0, -1, 1)
        places = rising + np.pi * (sides < 0)
        centres = circular_mean(places)
        places = centres + wrap(places - centres)
        yeas = to_vectors(roll_calls["yea_point"])[..., None, :]
        arc = np.arccos(np.clip(yeas[..., 0] * np.cos(places) + yeas[..., 1] * np.sin(places), -1 + 1e-12, 1))
        along = sides * np.hypot(normals[..., 0], normals[..., 1])
        steepness = probit_slope(kappa) * 2 / np.sinc(arc / np.pi)
        return places, steepness[..., None] * np.concatenate([along[..., None], normals[..., 2:]], axis=-1)

    def yea_chances(self, points: Array, roll_calls: Mapping[str, Array]) -> Array:
        to_yea, to_nay = (geodesic_distance(points, to_vectors(roll_calls[n])) for n in _POINTS)
        return yea_probability(to_nay**2 - to_yea**2, roll_calls["kappa"].astype(np.float64))

    def draw_theta(self, priors: SpherePriors, dim: int) -> Array:
        return draw_theta(priors, dim)

    def log_hyperpriors(
        self, priors: SpherePriors, scalars: Mapping[str, Array], roll_calls: int
    ) -> dict[str, Array]:
        """The term of the κ's leaves out -λ Σκ, which no setting changes."""
        of_one = log_gamma_kernel(priors.kappa_shape, scalars["lambda"], scalars["mean_log_kappa"])
        return super().log_hyperpriors(priors, scalars, roll_calls) | {"kappa": roll_calls * of_one}

    def draw_ideal_points(
        self,
        priors: SpherePriors,
        scalars: Mapping[str, float],
        shape: tuple[int, int],
        rng: np.random.Generator,
    ) -> Array:
        return draw_svm(axis_precisions(scalars["omega"], shape[1]), shape[0], rng)

    def draw_roll_calls(
        self,
        priors: SpherePriors,
        scalars: Mapping[str, float],
        shape: tuple[int, int],
        rng: np.random.Generator,
    ) -> dict[str, Array]:
        points = {
            name: draw_svm(axis_precisions(scalars["tau"], shape[1]), shape[0], rng) for name in _POINTS
        }
        return points | {"kappa": rng.gamma(priors.kappa_shape, 1 / scalars["lambda"], shape[0])}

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
            f"λ ~ Gamma({priors.lambda_shape:g}, {priors.lambda_rate:g})."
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


_OMEGA = Scalar(
    "omega",
    "ω",
    "Legislators' bunching",
    "How tightly legislators gather on the sphere. If it is large, their patch is nearly flat.",
)
_TAU = Scalar("tau", "τ", "Roll calls' bunching", "How tightly the roll calls' yea and nay points gather.")
_LAMBDA = Scalar(
    "lambda",
    "λ",
    "Roll calls' noise",
    "How often legislators vote against the nearer outcome.",
    shown_as=Scalar(
        "inverse_lambda",
        "1/λ",
        "Link precision",
        "The scale of the roll calls' link precision κ. Larger means more predictable votes.",
        reciprocal_of="lambda",
    ),
)
_SPHERICITY = Scalar(
    "sphericity",
    "1/ω",
    "Sphericity",
    "How widely the legislators spread about the prior's centre. It is no test of shape: far-apart parties "
    "raise it in any chamber.",
    reciprocal_of="omega",
)
_NOISE = "How noisy roll calls are"

SPHERICAL = Spherical(
    name="sphere",
    title="Sphere",
    phrase="the sphere",
    adjective="spherical",
    shape_names=("circle", "sphere"),
    space=SPHERE,
    roll_call_parameters=(
        *(Parameter(name, ("dimension",), turns=True) for name in _POINTS),
        Parameter("kappa"),
    ),
    hyperparameters=(_OMEGA, _TAU, _LAMBDA),
    derived=(_SPHERICITY,),
    statistics=("mean_log_kappa",),
    priors_type=SpherePriors,
    presets={
        "default": SpherePriors(),
        "alternative": SpherePriors(tau_rate=0.1, lambda_rate=25.0),
        "learned": SpherePriors(),
    },
    preset_titles={"default": "The paper's", "alternative": "The paper's alternative"},
    settings=(
        *gamma_settings(_OMEGA, "How tightly legislators bunch"),
        *gamma_settings(_TAU, "How tightly yea and nay points bunch"),
        *gamma_settings(_LAMBDA, _NOISE),
        Setting("kappa_shape", _NOISE, "κ shape, c", "Each link precision κ is Gamma(c, λ).", SMALLEST_SHAPE),
    ),
    joins_ends=True,
    has_modes=True,
    largest_weighed_dim=6,  # at K = 8 a weight errs by more than its bias bound
    simulated_precision=2.0,
    # The paper does not give κ. This is about what its authors' own S² data set fits with.
    simulated_sharpness=160.0,
)
