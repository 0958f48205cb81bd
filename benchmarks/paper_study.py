"""The data sets of the paper's study, and their fits by way of the run store."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import plotly.graph_objects as go

from spherefa_core import Fit, InputError, RollCalls, load, open_fit, simulate
from spherefa_core.batch.sweep import Task, run_sweep
from spherefa_core.batch.sweep_table import Outcome
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.filtering.filters import apply_filters
from spherefa_core.votes.options import Filters
from spherefa_core.votes.simulate import SCENARIOS

HOUSE = "H116_votes.ord"
HOUSE_ROLL_CALLS = 700  # as in the authors' companion study


@cache
def votes_of(source: str, samples: Path) -> RollCalls:
    """`source` is a scenario, a file among the samples or a Voteview code."""
    if source in SCENARIOS:
        return simulate(source)
    if "." not in source:
        return load(source)
    if not (samples / source).exists():
        raise InputError(f"{source} is not in {samples}. Name its folder with --samples.")
    if source != HOUSE:
        return load(samples / source)
    whole, first = load(samples / source, max_missing=1), slice(HOUSE_ROLL_CALLS)
    cut = replace(whole, votes=whole.votes[:, first], roll_calls=whole.roll_calls.iloc[first], origin={})
    return apply_filters(replace(cut, name=f"116th House, first {HOUSE_ROLL_CALLS} roll calls"), Filters())


@dataclass(frozen=True)
class Model:
    source: str
    geometry: str
    dim: int
    priors: str = "default"
    draws: int | None = None  # in place of the study's own length
    restarts: tuple[int, ...] = ()  # that a fit of that length replays

    def run_on(self, outcome: Outcome, draws: int) -> "Model":
        """The same chains for longer. Without their restarts they would keep the modes that they left."""
        return replace(self, draws=draws, restarts=tuple((outcome.summary or {})["restarts"]))

    @property
    def symbol(self) -> str:
        return f"{'S' if self.geometry == 'sphere' else 'R'}{'⁰¹²³⁴⁵⁶⁷⁸⁹'[self.dim]}"


@dataclass(frozen=True)
class Study:
    """`settings` are fields of `FitSpec` that all fits share. The parts add to `figures`, by title."""

    settings: dict[str, Any]
    samples: Path
    cores: int | None
    figures: dict[str, go.Figure] = field(default_factory=dict)

    def votes(self, source: str) -> RollCalls:
        return votes_of(source, self.samples)

    def run(self, models: Iterable[Model]) -> dict[Model, Outcome]:
        """In the order given. Finished fits are skipped, and interrupted ones go on."""
        wanted = {
            (
                model.source,
                FitSpec(
                    geometry=model.geometry,
                    dim=model.dim,
                    priors=model.priors,
                    restarts=model.restarts,
                    **self.settings | ({"draws": model.draws} if model.draws else {}),
                ),
            ): model
            for model in models
        }
        outcomes = {}
        for outcome in run_sweep(
            [Task(source, self.votes(source), spec) for source, spec in wanted], cores=self.cores
        ):
            model = wanted[outcome.source, outcome.spec]
            outcomes[model] = outcome
            if outcome.summary and not outcome.reused:
                ending = f"{outcome.summary['status']} after {outcome.summary['seconds']:.0f} s"
                print(f"{model.source}, {model.symbol}, {model.priors} priors: {ending}", file=sys.stderr)
        if failed := [outcome for outcome in outcomes.values() if not outcome.summary]:
            raise InputError(f"{failed[0].source}, {failed[0].spec.label} failed: {failed[0].error}")
        return {model: outcomes[model] for model in wanted.values()}

    def fits(self, models: Iterable[Model]) -> list[Fit]:
        return [open_fit(outcome.run_id) for outcome in self.run(models).values()]
