"""Starts fits in the background and shows how far they are."""

from collections.abc import Iterable
from functools import partial

import streamlit as st

from pages.components.common.address import forget_picks
from pages.components.common.current import find_run, holds_provisional, set_current_run
from pages.components.common.page import input_errors
from pages.components.common.visitor import seen_going, visitor_runs
from spherefa_core.samplers.spec import MIN_DRAWS, FitSpec
from spherefa_core.storage.run import Run
from spherefa_core.votes.rollcalls import RollCalls

TICK_SECONDS = 1.0


def start_fit(data: RollCalls, spec: FitSpec, *, make_current: bool = False) -> str | None:
    """The run's id, or None when the fit was refused and the reason has been shown."""
    with input_errors():
        run_id = visitor_runs().submit(data, spec)
        forget_picks()
        if make_current:
            set_current_run(run_id)
        return run_id
    return None


def start_fits(data: RollCalls, specs: list[FitSpec], *, validate: bool = False) -> None:
    with input_errors():
        visitor_runs().submit_all(data, specs, validate=validate)
        forget_picks()


start_comparison = partial(start_fits, validate=True)


def planned_runs(data: RollCalls, specs: list[FitSpec]) -> tuple[dict[FitSpec, Run], list[FitSpec]]:
    """The runs that there are for these settings, and the settings still to be fitted or cross-validated."""
    runs = {}
    with input_errors():
        runs = {spec: run for spec in specs if (run := visitor_runs().find(data, spec))}
    settled = {spec for spec, run in runs.items() if run.busy or "cv" in (run.summary or {})}
    return runs, [spec for spec in specs if spec not in settled]


def show_queue(runs: Iterable[Run]) -> None:
    """Bars for the running fits and the next in line."""
    going = sorted((run for run in runs if run.busy), key=lambda run: run.place or 0)
    show_progress(*(run.id for run in going[: 1 + sum(run.place is None for run in going)]))


def show_progress(*run_ids: str, follow: bool = False) -> None:
    """A bar for each run that is still going. The page is drawn again whenever one ends.

    That holds too for a run that has ended since the page, further up, found it going: what is drawn
    there is already stale. With `follow` the page is also drawn again when fresher estimates are due.
    """
    if going := [each for each in run_ids if each in seen_going() or ((run := find_run(each)) and run.busy)]:
        st.session_state["_page_is_fresh"] = True
        _watch(going, follow)


@st.fragment(run_every=TICK_SECONDS)
def _watch(run_ids: list[str], follow: bool) -> None:
    fresh = st.session_state.pop("_page_is_fresh", False)
    for run_id in run_ids:
        run = find_run(run_id)
        if run is None or not run.busy:
            st.rerun()
        has_draws = run.active and run.progress is not None and run.progress.iterations >= 2 * MIN_DRAWS
        if follow and has_draws and not fresh and not holds_provisional(run_id):
            st.rerun()
        show_progress_bar(run)


def show_progress_bar(run: Run) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fraction = run.progress.fraction if run.progress else 0.0
        st.progress(min(fraction, 1.0), f"**{run.spec.label}** · {describe_progress(run)}")
        st.button(
            "Stop",
            key=f"stop-{run.id}",
            icon=":material/stop:",
            help="Stop now and keep the draws so far",
            on_click=_stop,
            args=(run.id,),
        )


def _stop(run_id: str) -> None:
    with input_errors():
        visitor_runs().stop(run_id)


def describe_progress(run: Run) -> str:
    progress = run.progress
    if run.place is not None:
        return f"Waiting for a free core: number {run.place} in line"
    if run.state == "queued":
        return "Waiting its turn in a sweep"
    if progress is None or (run.validating and progress.phase != "validating"):
        return "Starting"
    if progress.phase == "compiling":
        return "Compiling the sampler. The first fit on a machine waits up to a minute for this"
    if progress.phase not in ("warmup", "sampling", "validating"):
        return "Checking convergence and saving"
    if progress.phase == "validating":
        stage = "Cross-validating: predicting hidden votes"
    elif progress.phase == "warmup":
        again = " again, since the chains had not settled" if progress.warmup > run.spec.warmup else ""
        stage = f"Warming up{again}: {progress.iterations:,} of {progress.warmup:,}"
    else:
        stage = f"Sampling: {progress.iterations - progress.warmup:,} draws a chain"
    if (left := progress.seconds_left) is None:
        return stage
    return f"{stage} · about {f'{max(left, 1):.0f} s' if left < 120 else f'{left / 60:.0f} min'} left"
