"""Who moves when the left-right line is bent into a circle."""

import streamlit as st

from pages.components.common.controls import KEEP
from pages.components.common.current import fit_of, runs_of
from pages.components.common.fitting import show_progress
from pages.components.common.output import set_caveats, show_figure
from pages.components.common.page import input_errors, start_page
from pages.components.common.require import require_data
from pages.components.common.visitor import visitor_runs
from pages.components.panels.frames_and_modes import SEAM, choose_mode, note_frame, warn_of_seam
from pages.components.panels.ready_made import note_ready_made
from pages.components.ranks.details import select_mover, show_movers, show_order, show_telling_votes
from spherefa_core.analysis.chamber.ranks import (
    nokken_poole_ranks,
    rank_correlation,
    rank_moves,
)
from spherefa_core.analysis.fit import Fit
from spherefa_core.figures.ranks import rank_figure
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.storage.ready_made import is_ready_made
from spherefa_core.storage.run import Run
from spherefa_core.text import markdown_text
from spherefa_core.votes.rollcalls import RollCalls

MODELS = {"sphere": "circle", "euclidean": "line"}


def best_run(data: RollCalls, geometry: str) -> Run | None:
    """The visitor's own if there is one: converged, else under way, else any; the plainest settings first."""
    runs = [run for run in runs_of(data) if (run.spec.geometry, run.spec.dim) == (geometry, 1)]
    return min(
        runs,
        key=lambda run: (
            is_ready_made(run.id),
            not run.converged,
            not run.active,
            run.spec.preset != "default",
            run.spec.holdout,
        ),
        default=None,
    )


def submit(data: RollCalls, geometries: list[str]) -> None:
    with input_errors():
        visitor_runs().submit_all(data, [FitSpec(geometry=geometry, dim=1) for geometry in geometries])


def offer_fits(data: RollCalls, label: str, geometries: list[str]) -> None:
    st.button(
        label, type="primary", help="It runs in the background", on_click=submit, args=(data, geometries)
    )


def require_fits(data: RollCalls) -> tuple[Fit, Fit]:
    runs = {geometry: best_run(data, geometry) for geometry in MODELS}
    found = [run for run in runs.values() if run]
    if lacking := [geometry for geometry, run in runs.items() if run is None]:
        with st.container(border=True):
            st.markdown("**This page sets two one-dimensional fits side by side:** a circle and a line.")
            offer_fits(data, f"Fit the {' and the '.join(MODELS[geometry] for geometry in lacking)}", lacking)
        for geometry in lacking:
            if (tried := visitor_runs().find(data, FitSpec(geometry=geometry, dim=1))) and tried.error:
                st.error(markdown_text(tried.error))
    show_progress(*(run.id for run in found))
    note_ready_made(*found)
    circle = line = None
    if not lacking and not any(run.active for run in found):
        with input_errors():
            circle, line = (fit_of(run.id) for run in found)
    if circle is None or line is None:
        st.stop()
    return circle, line


def show_cautions(data: RollCalls, circle: Fit, line: Fit) -> None:
    set_caveats(simulated=data.truth is not None, converged=circle.converged and line.converged)
    for fit in (circle, line):
        model, plain = MODELS[fit.spec.geometry], FitSpec(geometry=fit.spec.geometry, dim=1)
        if not fit.converged:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.warning(
                    f"**The {model}:** {markdown_text(fit.diagnostics.message)}", icon=":material/warning:"
                )
                tried = visitor_runs().find(data, plain)
                if tried is None or tried.state != "finished":
                    offer_fits(data, f"Run the {model} until converged", [fit.spec.geometry])
        if fit.spec.preset != "default" or fit.spec.holdout:
            held_out = f", with {fit.spec.holdout:.0%} of the votes held out" if fit.spec.holdout else ""
            st.caption(f"The {model} was fitted under {fit.spec.preset or 'your own'} priors{held_out}.")


start_page("Ranks", "Who moves when the left–right line is bent into a circle?", about="data")
data = require_data()
with st.container():
    circle, line = require_fits(data)
    show_cautions(data, circle, line)
    circle = choose_mode(circle)
    warn_of_seam(circle)
moves = rank_moves(circle.legislators, line.legislators)
picture, words = st.columns([11, 9], gap="medium")
with words:
    st.markdown(
        f"The two rankings correlate **{rank_correlation(moves):.3f}**. Someone far from the diagonal often "
        "votes with the other side: a line makes them a moderate, and a circle can put them at the far end."
    )
    show_movers(moves)
    with st.container(horizontal=True):
        intervals = st.toggle("95% intervals", True, key="rank_intervals", help="Of both ranks", **KEEP)
        scores = nokken_poole_ranks(data)
        overlay = scores is not None and st.toggle(
            "Nokken-Poole",
            key="rank_nokken_poole",
            help="Add the ranks of Voteview's scores for this Congress",
            **KEEP,
        )
with picture:
    figure = rank_figure(moves, intervals=intervals, nokken_poole=scores if overlay else None)
    show_figure(figure, "ranks", on_click=select_mover)
    st.caption(SEAM)
    note_frame(circle)
show_telling_votes(circle, line, moves)
show_order(circle, line, moves)
