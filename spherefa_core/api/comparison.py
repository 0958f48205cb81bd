"""Which model, and which K: each of them fitted to one set of votes."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd
from tqdm import tqdm

from spherefa_core.analysis.criteria.differences import leads
from spherefa_core.analysis.criteria.leads import Contributions, contributions
from spherefa_core.analysis.criteria.readings import Readings, read_together
from spherefa_core.analysis.criteria.robustness import describe_robustness, finalists, robustness_table
from spherefa_core.analysis.criteria.verdict import Verdict, verdict
from spherefa_core.api.fit import Fit
from spherefa_core.api.fitting import FILTER_ADVICE, open_fit
from spherefa_core.api.interrupts import stopping_on_interrupt
from spherefa_core.api.progress_bar import is_watched
from spherefa_core.batch.sweep import PriorChoice, Task, plan_specs, run_sweep
from spherefa_core.batch.sweep_table import Outcome, results_table
from spherefa_core.errors import InputError, suggesting_keywords
from spherefa_core.geometries import MODELS, USUAL_GEOMETRIES
from spherefa_core.geometries.over_time import LARGEST_DIM
from spherefa_core.inference.feasibility import check_feasible
from spherefa_core.samplers.spec import DEFAULT_WARMUP, FitSpec
from spherefa_core.storage.summary import scored
from spherefa_core.votes.loading import Source, load
from spherefa_core.votes.rollcalls import RollCalls

if TYPE_CHECKING:
    from spherefa_core.figures.accessors import ComparisonPlots

HOLDOUT_SHARE = 0.05
_PRINTED = {"cv": 0, "cv_se": 0, "dic": 0, "dic_se": 0, "waic": 0, "accuracy": 4, "heldout_log_score": 4}


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`table` has a row a fit, with the columns of a sweep's `results.csv`.

    It and the `verdict` are of the first set of priors. `robustness` has the lead at each K under every set.
    """

    table: pd.DataFrame
    verdict: Verdict
    robustness: pd.DataFrame
    robustness_in_words: tuple[str, ...] = ()

    @classmethod
    def of(cls, *sets: Iterable[Outcome]) -> "Comparison":
        """Each set has the fits under one choice of priors. One without a summary has no result yet."""
        named = {priors_label([each.spec for each in own]): own for own in map(list, sets)}
        fits = {
            name: [fit for each in own if (fit := scored(each.spec, each.summary))]
            for name, own in named.items()
        }
        first, order = next(iter(named)), list(MODELS)
        found = verdict(fits[first], len(named[first]))
        words = tuple(describe_robustness(fits))
        found = replace(found, details=(*words, *found.details))
        ordered = sorted(named[first], key=lambda each: (order.index(each.spec.geometry), each.spec.dim))
        return cls(results_table(ordered), found, robustness_table(fits), words)

    def __repr__(self) -> str:
        shown = (
            self.table[["geometry", "dim", *_PRINTED, "converged"]]
            .dropna(axis="columns", how="all")
            .round(_PRINTED)
        )
        failed = self.table[self.table["status"] == "failed"]
        failures = [f"{row.geometry}, K = {row.dim} failed: {row.message}" for row in failed.itertuples()]
        return "\n".join([shown.to_string(index=False), *failures, "", str(self.verdict)])

    @cached_property
    def differences(self) -> pd.DataFrame:
        """How far the best fit leads each other one, with standard errors over the data. Opens every fit."""
        runs = self.table.dropna(subset="dic")["run"]
        return leads(list(map(open_fit, runs)))

    @cached_property
    def readings(self) -> Readings:
        """The fits with K = 1 side by side: which predicts best, and what they agree on."""
        runs = self.table.dropna(subset="dic").query("dim == 1")["run"]
        return read_together([open_fit(run).in_one_period() for run in runs])

    def contributions(self, dim: int = 1) -> Contributions:
        """The legislators and roll calls that the best model's lead over the next comes from, at this K."""
        best, rival = (self.fit(geometry, dim) for geometry in finalists(self.robustness, dim))
        return contributions(best.data, best.cross_validation, rival.cross_validation)

    @property
    def plot(self) -> "ComparisonPlots":
        """Plotly figures: `plot.leads()`, `plot.contributions()`, `plot.criterion()` and `plot.ranks()`."""
        from spherefa_core.figures.accessors import ComparisonPlots  # slow to import

        return ComparisonPlots(self)

    def fit(self, geometry: str, dim: int) -> Fit:
        """Opens one of the fits from the run store."""
        table = self.table.dropna(subset="dic")
        runs = table["run"][(table["geometry"] == geometry) & (table["dim"] == dim)]
        if runs.empty:
            raise InputError(
                f"This comparison has no {geometry} fit with K = {dim}. Choose a row of its table."
            )
        return open_fit(runs.iloc[0])


def priors_label(specs: Sequence[FitSpec]) -> str:
    """The preset that all these fits have, or else what sets them apart from "learned"."""
    for preset in ("learned", "default", "alternative"):
        if all(spec.priors == spec.model.presets[preset] for spec in specs):
            return preset
    own = [spec for spec in specs if spec.priors != spec.model.presets["learned"]]
    return "; ".join(dict.fromkeys(f"{spec.geometry}: {spec.priors_in_words}" for spec in own))


def comparison_specs(
    max_dim: int,
    geometries: Sequence[str] = USUAL_GEOMETRIES,
    priors: PriorChoice = "learned",
    **settings: Any,
) -> list[FitSpec]:
    if isinstance(geometries, str) or not isinstance(geometries, Collection) or not len(geometries):
        raise InputError(f"geometries is {geometries!r}. Give a list, such as {list(USUAL_GEOMETRIES)}.")
    return plan_specs(geometries, range(1, FitSpec(dim=max_dim).dim + 1), [priors], **settings)


@suggesting_keywords(geometry="It fits several. Leave out geometry, or give geometries.", **FILTER_ADVICE)
def compare(
    data: RollCalls | Source,
    *,
    max_dim: int = 3,
    geometries: Sequence[str] = USUAL_GEOMETRIES,
    priors: PriorChoice | Sequence[PriorChoice] = "learned",
    chains: int = 4,
    warmup: int = DEFAULT_WARMUP,
    draws: int | None = None,
    max_seconds: float = 300.0,
    seed: int = 1,
    anchor: str | int | None = None,
    holdout: float = 0.0,
    restarts: Sequence[int] = (),
    cores: int | None = None,
    progress: bool | None = None,
) -> Comparison:
    """Fits the sphere and flat space for K = 1 to `max_dim`, and says which predicts hidden votes better.

    Stored fits are reused. Ctrl-C returns the fits that have finished, and the same call goes on
    with the rest.

    Parameters:
        data: the votes, or one source for `load` with its default filters.
        max_dim: the largest K. Votes with periods stop at 2.
        geometries: the models to compare. Add "unfolding", which has only K = 1, for three `readings`.
        priors: "learned", with which flat space learns its scale as the sphere does; the paper's "default" or
            "alternative"; one model's own priors; or a dictionary of either by geometry. A list of such
            choices tests whether the first one's verdict holds under the others.
        holdout: the share of the votes to hide from every fit; 0.05 adds the held-out log score.
        chains, warmup, draws, max_seconds, seed, anchor: as in `fit`, for each fit.
        restarts: likewise, for the sphere and unfolding. The flat probit never restarts.
        cores: how many to use. By default all.
        progress: whether to show a bar. By default a terminal or notebook gets one.

    Returns:
        A comparison with a `table` of criteria, a `verdict` in words, `robustness`, and `fit(geometry, dim)`.

    Raises:
        InputError: with the cause and the remedy.

    Example:
        >>> comparison = compare("example", max_dim=2)
        >>> print(comparison.verdict)
    """
    length = {"warmup": warmup, "draws": draws, "max_seconds": max_seconds, "restarts": restarts}
    settings: dict[str, Any] = {
        "chains": chains,
        "seed": seed,
        "anchor": anchor,
        "holdout": holdout,
        **length,
    }
    choices: list[Any] = list(priors) if isinstance(priors, list | tuple) and priors else [priors]
    votes = data if isinstance(data, RollCalls) else load(data)
    max_dim = min(FitSpec(dim=max_dim).dim, LARGEST_DIM) if votes.over_time else max_dim
    sets = [comparison_specs(max_dim, geometries, choice, **settings) for choice in choices]
    specs = list(dict.fromkeys(spec for own in sets for spec in own))
    for spec in reversed(specs):
        check_feasible(votes, spec)
    outcomes = {spec: Outcome(votes.name, spec) for spec in specs}
    shown = is_watched() if progress is None else progress
    with stopping_on_interrupt() as stop:
        ending = run_sweep([Task(votes.name, votes, spec) for spec in specs], cores=cores, stop=stop)
        for outcome in tqdm(ending, "Comparing", total=len(specs), unit="fit", disable=not shown):
            outcomes[outcome.spec] = outcome
    return Comparison.of(*([outcomes[spec] for spec in own] for own in sets))
