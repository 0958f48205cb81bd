"""What a fit would have said under other hyperpriors, from the draws it already has."""

from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd

from spherefa_core.analysis.posterior.estimates import INTERVAL, rank_draws, seat_labels
from spherefa_core.analysis.posterior.posterior import Posterior, remembered
from spherefa_core.analysis.sensitivity.importance import (
    Weights,
    smooth_weights,
    weighted_mean_error,
    weighted_quantiles,
)
from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.geometries import Model
from spherefa_core.model.priors import Priors
from spherefa_core.text import listed

MIN_EFFECTIVE_DRAWS = 100
MAX_VALUES = 4_000_000  # of positions; longer runs are thinned, so that an answer takes the same time


def hyperparameter_draws(scalars: dict[str, Array], model: Model) -> dict[str, Array]:
    return {each.name: each.of(scalars) for each in model.shown}


def _worth(effective_draws: float) -> str:
    return f"only {int(effective_draws)} of the {MIN_EFFECTIVE_DRAWS} effective draws needed"


@dataclass(frozen=True, eq=False)
class Reweighted:
    """Estimates under `priors`. The tables are shaped like a fit's, with `mc_error` columns beside the means.

    `problem` says why the estimates cannot be trusted, and is empty if they can.
    """

    priors: Priors
    weights: Weights
    effective_draws: float
    problem: str
    hyperparameters: pd.DataFrame
    legislators: pd.DataFrame

    @property
    def trusted(self) -> bool:
        return not self.problem


class Reweighter:
    """Does once for a fit what does not depend on the new priors."""

    def __init__(self, fit: Posterior) -> None:
        if not fit.spec.model.hyperparameters:
            raise InputError(
                f"This {fit.spec.model.adjective} fit has no hyperpriors, so it cannot be reweighted. "
                "Fit it again with the other prior and set the two fits side by side."
            )
        self._spec, self.model, self.priors = fit.spec, fit.spec.model, fit.spec.chosen_priors
        stride = -(-fit.draws.positions.size // MAX_VALUES)
        self.scalars = {
            name: v[:, ::stride].astype(np.float64) for name, v in fit.entire.draws.scalars.items()
        }
        positions = fit.draws.positions[:, ::stride]
        self.positions = fit.spec.space.unwrapped(positions)
        self._has_modes = not fit.provisional and fit.diagnostics.chains_disagree
        self._roll_calls = fit.entire.data.votes.shape[1]
        self._labels = seat_labels(fit.data)
        self._centre = self.positions.mean(axis=(0, 1), dtype=np.float64)
        draws = positions.shape[0] * positions.shape[1]
        self._offsets = (self.positions - self._centre).reshape(draws, -1).astype(np.float32)
        self._squares = self._offsets**2
        self._ranks = np.ascontiguousarray(
            rank_draws(positions, fit.draws.seats).reshape(draws, -1).T, dtype=np.intp
        )
        self.baseline = self.reweight(self.priors)

    def log_hyperpriors(self, priors: Priors) -> dict[str, Array]:
        return self.model.log_hyperpriors(priors, self.scalars, self._roll_calls)

    def reweight(self, priors: Priors | str) -> Reweighted:
        priors = replace(self._spec, priors=priors).chosen_priors
        new, old = self.log_hyperpriors(priors), self.log_hyperpriors(self.priors)
        changed = dict(asdict(priors).items() - asdict(self.priors).items())
        if fixed := sorted(name for name in changed if name.rpartition("_")[0] not in new):
            raise InputError(f"Reweighting cannot change {listed(fixed)}. Fit again with these priors.")
        weights = smooth_weights(np.sum([new[name] - old[name] for name in new], axis=0))
        hyperparameters = self._hyperparameter_table(weights.values)
        with np.errstate(divide="ignore", invalid="ignore"):
            of_means = np.nan_to_num((hyperparameters["sd"] / hyperparameters["mc_error"]).to_numpy() ** 2)
        effective_draws = max(1.0, min(weights.effective_draws, float(of_means.min())))
        problem = "" if priors == self.priors else self._find_problem(weights, effective_draws)
        legislators = self._legislator_table(weights.values.ravel())
        return Reweighted(priors, weights, effective_draws, problem, hyperparameters, legislators)

    @property
    def shortage(self) -> str:
        """Why no reweighting of this fit can be trusted, if that is so."""
        if self.baseline.effective_draws >= MIN_EFFECTIVE_DRAWS:
            return ""
        cause = "The fit's chains sit in different modes" if self._has_modes else "The fit is too short"
        return f"{cause}: it has {_worth(self.baseline.effective_draws)}."

    def _find_problem(self, weights: Weights, effective_draws: float) -> str:
        if self.shortage:
            return self.shortage
        if weights.pareto_k > weights.pareto_k_limit:
            measure = f"is {weights.pareto_k:.2f}" if np.isfinite(weights.pareto_k) else "is unbounded"
            return (
                "This prior favours values that the fit hardly visited, so a few draws decide the answer "
                f"(Pareto k {measure}; the limit is {weights.pareto_k_limit:.2f})."
            )
        if effective_draws < MIN_EFFECTIVE_DRAWS:
            return f"Under this prior the fit has {_worth(effective_draws)}."
        return ""

    def _hyperparameter_table(self, weights: Array) -> pd.DataFrame:
        rows = {}
        for name, values in hyperparameter_draws(self.scalars, self.model).items():
            mean = np.sum(weights * values)
            sd = np.sqrt(np.sum(weights * (values - mean) ** 2))
            interval = weighted_quantiles(values, weights, INTERVAL)
            rows[name] = (mean, sd, *interval, weighted_mean_error(values, weights))
        return pd.DataFrame.from_dict(rows, orient="index", columns=["mean", "sd", "low", "high", "mc_error"])

    def _legislator_table(self, weights: Array) -> pd.DataFrame:
        light = weights.astype(np.float32)
        shift = light @ self._offsets
        sd = np.sqrt(np.maximum(light @ self._squares - shift**2, 0)).reshape(self._centre.shape)
        errors = self._batch_errors(light, shift).reshape(self._centre.shape)
        means = self._centre + shift.reshape(self._centre.shape)
        columns = dict(self._labels.items())
        for axis in range(means.shape[1]):
            name = f"dim{axis + 1}"
            columns |= {name: means[:, axis], f"{name}_sd": sd[:, axis], f"{name}_mc_error": errors[:, axis]}
        places = len(self._ranks) + 1
        at_most = np.array([np.bincount(ranks, weights, places) for ranks in self._ranks]).cumsum(axis=1)
        for name, chance in zip(("rank", "rank_low", "rank_high"), (0.5, *INTERVAL), strict=True):
            columns[name] = (at_most < chance - 1e-9).sum(axis=1)
        return pd.DataFrame(columns)

    def _batch_errors(self, weights: Array, shift: Array, batches: int = 20) -> Array:
        """By batch means: an autocorrelation for each legislator would take seconds."""
        batches = min(batches, len(weights))
        pairs = zip(np.array_split(weights, batches), np.array_split(self._offsets, batches), strict=True)
        pulls = np.array([part @ offsets - part.sum() * shift for part, offsets in pairs])
        return np.sqrt(batches * pulls.var(axis=0, ddof=1))


@remembered
def reweighter_of(fit: Posterior) -> Reweighter:
    return Reweighter(fit)
