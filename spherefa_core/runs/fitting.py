"""Fits votes and opens stored fits."""

import os
from collections.abc import Callable
from contextlib import closing
from dataclasses import fields, replace
from numbers import Integral
from pathlib import Path
from typing import Any

from spherefa_core.analysis.fit import Fit
from spherefa_core.errors import InputError
from spherefa_core.runs.execution import execute, salvage
from spherefa_core.runs.feasibility import check_feasible
from spherefa_core.runs.formats import POSTERIOR, reading
from spherefa_core.runs.interrupts import stopping_on_interrupt
from spherefa_core.runs.progress_bar import ProgressBar, is_watched
from spherefa_core.runs.results import decode_export
from spherefa_core.runs.run import RUN_ID
from spherefa_core.runs.sampling import Progress, Sampling, available_cores
from spherefa_core.runs.store import RunStore
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.votes.loading import load
from spherefa_core.votes.rollcalls import RollCalls

Reporter = Callable[[Progress], object]


def fit(
    data: Any, *, cores: int | None = None, progress: bool | Reporter | None = None, **settings: Any
) -> Fit:
    """Fits the model to `data`, which is a `RollCalls` or anything that `load` takes.

    `settings` are the fields of `FitSpec`: geometry, dim, priors, chains, warmup, draws, seed,
    max_seconds, anchor, holdout and restarts. Without `draws` the fit runs until it has converged or
    `max_seconds` have passed. The draws do not depend on `cores`. `progress` turns the bar on or
    off, or is a function to call with each `Progress`; by default a terminal or notebook gets the bar.

    Every fit is kept in the run store: one that is there returns at once, and one that was cut
    short goes on. Ctrl-C returns the draws so far, with the status "stopped".
    """
    spec = make_spec(settings)
    votes = data if isinstance(data, RollCalls) else load(data)
    check_feasible(votes, spec)
    store, cores = RunStore.default(), count_cores(cores)
    run = store.create(votes, spec)
    with closing(ProgressBar()) as bar, stopping_on_interrupt() as stop:
        shown = is_watched() if progress is None else progress
        report: Reporter = shown if callable(shown) else bar if shown else lambda progress: None

        def on_step(sampling: Sampling) -> None:
            report(sampling.progress())

        result = execute(store, run, cores=lambda: cores, stop=stop, on_step=on_step, on_wait=report)
    if result is None:
        raise KeyboardInterrupt
    # The stored votes are equal to the caller's, but may have come by another name or road.
    own = replace(result, data=votes)
    vars(own).update({name: value for name, value in vars(result).items() if name not in vars(own)})
    return own


def open_fit(source: str | os.PathLike[str]) -> Fit:
    """Opens a folder that `spherefa fit` wrote, a `posterior.nc`, an exported zip or a run's id."""
    path = Path(source).expanduser()
    if not path.exists() and RUN_ID.fullmatch(str(source)):
        store = RunStore.default()
        stored = store.fit(str(source)) or salvage(store, str(source))
        if stored is None:
            raise InputError(f"Run {source} has no draws yet. Ask for the same fit again to go on with it.")
        return stored
    file = path / POSTERIOR if path.is_dir() else path
    if not file.exists():
        raise InputError(
            f"There is no fit at {file}. Give the folder that `spherefa fit` wrote, an export or a run's id."
        )
    with reading(file):
        return decode_export(file.read_bytes(), file).fit


def make_spec(settings: dict[str, Any]) -> FitSpec:
    known = [field.name for field in fields(FitSpec)]
    if unknown := [name for name in settings if name not in known]:
        raise InputError(
            f"A fit has no setting {unknown[0]!r}. It takes {', '.join(known)}. Give filters to load()."
        )
    return FitSpec(**settings)


def count_cores(cores: int | None) -> int:
    if cores is not None and not (isinstance(cores, Integral) and cores >= 1):
        raise InputError(f"cores is {cores!r}. Choose a whole number of 1 or more.")
    return cores or available_cores()
