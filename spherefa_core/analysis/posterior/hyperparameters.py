"""The sphere's hyperparameters, after and before seeing the votes."""

from dataclasses import dataclass
from typing import Any

from scipy import stats

from spherefa_core.analysis.fit import Fit
from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.model.priors import SpherePriors


@dataclass(frozen=True, eq=False)
class Hyperparameter:
    """`name` is its row in `Fit.hyperparameters`, and `prior` is a frozen SciPy distribution."""

    name: str
    title: str
    draws: Array
    prior: Any


def posterior_and_prior(fit: Fit) -> list[Hyperparameter]:
    """ω, τ, 1/λ and the sphericity 1/ω."""
    priors = fit.spec.priors
    if not isinstance(priors, SpherePriors):
        raise InputError("Flat space has no ω, τ or λ. Fit the sphere to see them.")
    omega, tau, rate = (fit.draws.scalars[name].ravel() for name in ("omega", "tau", "lambda"))
    return [
        Hyperparameter(
            "omega",
            "Legislators' bunching ω",
            omega,
            stats.gamma(priors.omega_shape, scale=1 / priors.omega_rate),
        ),
        Hyperparameter(
            "tau", "Roll calls' bunching τ", tau, stats.gamma(priors.tau_shape, scale=1 / priors.tau_rate)
        ),
        Hyperparameter(
            "inverse_lambda",
            "Link precision 1/λ",
            1 / rate,
            stats.invgamma(priors.lambda_shape, scale=priors.lambda_rate),
        ),
        Hyperparameter(
            "sphericity",
            "Sphericity 1/ω",
            1 / omega,
            stats.invgamma(priors.omega_shape, scale=priors.omega_rate),
        ),
    ]
