"""Fits votes and opens stored fits."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import fields
from pathlib import Path
from typing import Any

from spherefa_core.api.fit import Fit
from spherefa_core.api.interrupts import stopping_on_interrupt
from spherefa_core.api.progress_bar import ProgressBar, is_watched
from spherefa_core.errors import InputError, suggesting_keywords
from spherefa_core.geometries import find_model
from spherefa_core.inference.cores import count_cores
from spherefa_core.inference.feasibility import check_feasible
from spherefa_core.inference.progress import Progress
from spherefa_core.inference.sampling import Sampling
from spherefa_core.inference.warm_start import start_from
from spherefa_core.model.priors import Priors
from spherefa_core.samplers.spec import FitSpec, usual_warmup
from spherefa_core.samplers.start import Start
from spherefa_core.storage.annotations import annotate
from spherefa_core.storage.execution import execute, salvage
from spherefa_core.storage.formats import POSTERIOR, reading
from spherefa_core.storage.results import decode_export
from spherefa_core.storage.run import RUN_ID
from spherefa_core.storage.store import RunStore
from spherefa_core.votes.loading import Source, load
from spherefa_core.votes.options import Filters
from spherefa_core.votes.rollcalls import RollCalls

FILTER_ADVICE = {field.name: "Give filters to load()." for field in fields(Filters)}
Reporter = Callable[[Progress], object]


@suggesting_keywords(**FILTER_ADVICE)
def fit(
    data: RollCalls | Source,
    *,
    geometry: str = "sphere",
    dim: int | None = None,
    priors: Priors | str = "default",
    chains: int = 4,
    warmup: int | None = None,
    draws: int | None = None,
    max_seconds: float = 300.0,
    seed: int = 1,
    anchor: str | int | None = None,
    holdout: float = 0.0,
    restarts: Sequence[int] = (),
    start: Fit | Start | None = None,
    over_time: bool | None = None,
    cores: int | None = None,
    progress: bool | Reporter | None = None,
) -> Fit:
    """Estimates the legislators' ideal points by Markov chain Monte Carlo.

    Every fit is kept in the run store: one that is there returns at once, and one that was cut
    short goes on. Ctrl-C returns the draws so far, with the status "stopped".

    Parameters:
        data: the votes, or one source for `load` with its default filters.
        geometry: "sphere" (Yu and Rodriguez 2020, arXiv:2008.05109), "euclidean" (probit), or
            "unfolding" (Lei and Rodriguez's probit unfolding model).
        dim: K, from 1 (the circle or line) to 30. By default 2; unfolding has only 1, and votes
            with periods take 1 or 2.
        priors: "default", "alternative" or "learned", with which flat space learns its scale; or
            `SpherePriors`, `EuclideanPriors`, `LearnedPriors` or `UnfoldingPriors`.
        chains: how many run, each from its own start.
        warmup: the iterations a chain in which the sampler tunes itself. By default 400, or 100
            from a `start` of the same K.
        draws: how many a chain. None runs until converged, or until `max_seconds`.
        max_seconds: the time cap, when `draws` is None.
        seed: the same seed gives the same draws on any number of cores.
        anchor: the id or name of a legislator to put on the right. By default Republicans are there.
        holdout: the share of the votes to hide from the fit and score afterwards, up to 0.5.
        restarts: with `draws`, the `restarts` of a `Fit` to repeat or lengthen.
        start: a `Fit` of the same geometry that has these legislators. Each chain begins where its
            counterpart ended, so modes that `start` missed may stay hidden.
        over_time: the votes decide this, by having periods. If it is given, they must agree.
        cores: how many to use. By default all.
        progress: whether to show a bar, or a function to call with the progress about twice a second.
            By default a terminal or notebook gets the bar.

    Returns:
        A `Fit`. Read `diagnostics.message` before its estimates.

    Raises:
        InputError: with the cause and the remedy.

    Example:
        >>> result = fit("example", dim=1)
        >>> result.legislators[["name", "rank", "rank_low", "rank_high"]]
    """
    dim = find_model(geometry).usual_dim if dim is None else dim
    model = {"geometry": geometry, "dim": dim, "priors": priors, "anchor": anchor, "holdout": holdout}
    votes = data if isinstance(data, RollCalls) else load(data)
    if not isinstance(start, Fit | Start | None):
        raise InputError(f"start is a {type(start).__name__}. Give a Fit, such as open_fit() returns.")
    start = start_from(start, votes) if isinstance(start, Fit) else start
    warmup = usual_warmup(start, dim) if warmup is None else warmup
    length = {"warmup": warmup, "draws": draws, "max_seconds": max_seconds, "restarts": restarts}
    settings: dict[str, Any] = {**model, **length}
    spec = FitSpec(**settings, chains=chains, seed=seed, start=start).suited_to(votes.seating)
    if over_time not in (None, spec.over_time):
        remedy = "with periods=" if over_time else "without periods"
        raise InputError(f"over_time is {over_time!r}, which these votes do not suit. Load them {remedy}.")
    check_feasible(votes, spec)
    store, cores = RunStore.default(), count_cores(cores)
    run = store.create(votes, spec)
    annotate(store, run, votes)
    with closing(ProgressBar()) as bar, stopping_on_interrupt() as stop:
        shown = is_watched() if progress is None else progress
        report: Reporter = shown if callable(shown) else bar if shown else lambda progress: None

        def on_step(sampling: Sampling) -> None:
            report(sampling.progress())

        result = execute(store, run, cores=lambda: cores, stop=stop, on_step=on_step, on_wait=report)
    if result is None:
        raise KeyboardInterrupt
    # The stored votes are equal to the caller's, but may have come by another name or road.
    return Fit.of(result, data=votes)


def open_fit(source: str | os.PathLike[str]) -> Fit:
    """Opens a folder that `spherefa fit` wrote, a `posterior.nc`, an exported zip or a run's id."""
    path = Path(source).expanduser()
    if not path.exists() and RUN_ID.fullmatch(str(source)):
        store = RunStore.default()
        stored = store.fit(str(source)) or salvage(store, str(source))
        if stored is None:
            raise InputError(f"Run {source} has no draws yet. Ask for the same fit again to go on with it.")
        return Fit.of(stored)
    file = path / POSTERIOR if path.is_dir() else path
    if not file.exists():
        raise InputError(
            f"There is no fit at {file}. Give the folder that `spherefa fit` wrote, an export or a run's id."
        )
    with reading(file):
        return Fit.of(decode_export(file.read_bytes(), file).fit)
