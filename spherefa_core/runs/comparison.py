"""Sphere against flat space, and which K: both geometries fitted to one set of votes."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd
from tqdm import tqdm

from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.verdict import Verdict, verdict
from spherefa_core.errors import InputError
from spherefa_core.runs.feasibility import check_feasible
from spherefa_core.runs.fitting import open_fit
from spherefa_core.runs.interrupts import stopping_on_interrupt
from spherefa_core.runs.progress_bar import is_watched
from spherefa_core.runs.sweep import Task, plan_specs, run_sweep
from spherefa_core.runs.sweep_table import Outcome, results_table
from spherefa_core.samplers.spec import GEOMETRIES, FitSpec
from spherefa_core.votes.loading import load
from spherefa_core.votes.rollcalls import RollCalls

HOLDOUT_SHARE = 0.05
_PRINTED = ["geometry", "dim", "dic", "dic_se", "waic", "accuracy", "heldout_log_score", "converged"]


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """`table` has a row a fit, with the columns of a sweep's `results.csv`."""

    table: pd.DataFrame
    verdict: Verdict

    @classmethod
    def of(cls, outcomes: Iterable[Outcome]) -> "Comparison":
        """An outcome without a summary stands for a fit that has no result yet."""
        ordered = sorted(outcomes, key=lambda each: (GEOMETRIES.index(each.spec.geometry), each.spec.dim))
        table = results_table(ordered)
        summaries = [outcome.summary or {} for outcome in ordered]
        extras = {
            name: [each.get(name) for each in summaries] for name in ("heldout_votes", "chains_disagree")
        }
        return cls(table, verdict(table.assign(**extras)))

    def __repr__(self) -> str:
        shown = self.table[_PRINTED].dropna(axis="columns", how="all")
        shown = shown.round({"dic": 0, "dic_se": 0, "waic": 0, "accuracy": 4, "heldout_log_score": 4})
        failed = self.table[self.table["status"] == "failed"]
        failures = [f"{row.geometry}, K = {row.dim} failed: {row.message}" for row in failed.itertuples()]
        return "\n".join([shown.to_string(index=False), *failures, "", str(self.verdict)])

    def fit(self, geometry: str, dim: int) -> Fit:
        """Opens one of the fits from the run store."""
        table = self.table.dropna(subset="dic")
        runs = table["run"][(table["geometry"] == geometry) & (table["dim"] == dim)]
        if runs.empty:
            raise InputError(
                f"This comparison has no {geometry} fit with K = {dim}. Choose a row of its table."
            )
        return open_fit(runs.iloc[0])


def comparison_specs(max_dim: int, **settings: Any) -> list[FitSpec]:
    for name in ("geometry", "dim", "geometries", "dims"):
        if name in settings:
            raise InputError(f"A comparison fits both geometries for K = 1 to max_dim. Leave out {name}.")
    priors = settings.pop("priors", "default")
    if not isinstance(priors, str):
        raise InputError('A comparison needs priors for both geometries. Choose "default" or "alternative".')
    return plan_specs(GEOMETRIES, range(1, FitSpec(dim=max_dim).dim + 1), [priors], **settings)


def compare(
    data: Any, *, max_dim: int = 3, cores: int | None = None, progress: bool | None = None, **settings: Any
) -> Comparison:
    """Fits the sphere and flat space for K = 1 to `max_dim`, and says which the votes favour.

    `data` is a `RollCalls` or anything that `load` takes. `settings` are those of `fit` and apply to
    every fit: `holdout=0.05` adds the held-out log score. Stored fits are reused. Ctrl-C returns
    the fits that have finished, and the same call goes on with the rest.
    """
    specs = comparison_specs(max_dim, **settings)
    votes = data if isinstance(data, RollCalls) else load(data)
    for spec in reversed(specs):
        check_feasible(votes, spec)
    outcomes = {spec: Outcome(votes.name, spec) for spec in specs}
    shown = is_watched() if progress is None else progress
    with stopping_on_interrupt() as stop:
        ending = run_sweep([Task(votes.name, votes, spec) for spec in specs], cores=cores, stop=stop)
        for outcome in tqdm(ending, "Comparing", total=len(specs), unit="fit", disable=not shown):
            outcomes[outcome.spec] = outcome
    return Comparison.of(outcomes.values())
