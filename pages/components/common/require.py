"""What a page needs, or else the button that gets it."""

from typing import NoReturn

import streamlit as st

from pages.components.common import current
from pages.components.common.fitting import show_progress, start_fit
from pages.components.common.page import input_errors, link_to
from pages.components.common.visitor import visitor_runs
from pages.components.panels.diagnostics import show_verdict
from pages.components.panels.periods import choose_period
from spherefa_core.analysis.posterior.diagnostics import Diagnostics
from spherefa_core.api.fit import Fit
from spherefa_core.geometries import MODELS
from spherefa_core.serving.best_run import best_run, first_spec
from spherefa_core.storage.ready_made import example, is_ready_made
from spherefa_core.storage.run import Run
from spherefa_core.text import markdown_text
from spherefa_core.votes.rollcalls import RollCalls


def require_data() -> RollCalls:
    """The visitor's votes, or the example until they have loaded some."""
    return current.current_data() or example()


def require_fit(*, geometry: str | None = None, all_periods: bool = False) -> Fit:
    """The current fit. While it runs, its progress is shown and its estimates are provisional.

    Of a fit over time it is the period that the visitor chooses, unless `all_periods` are wanted.
    """
    data, run = require_data(), current.find_run(current.current_run())
    if run is None or geometry not in (None, run.spec.geometry):
        _offer_fit(data, geometry or "sphere")
    fit = None
    with input_errors():
        fit = current.fit_of(run.id)
    # One container, so that what follows keeps its place on the page when the bar goes.
    with st.container():
        show_progress(run.id, follow=True)
        if fit and (diagnostics := _latest_diagnostics(run, fit)) and diagnostics.chains_disagree:
            show_verdict(diagnostics)
    if fit is None and run.active:
        st.caption("The first estimates will appear here a few seconds after sampling starts.")
        st.stop()
    if fit is None:
        st.warning(markdown_text(run.error or "This fit was stopped before it had any draws."))
        _offer_fit(data, run.spec.geometry)
    return fit if all_periods else choose_period(fit)


def _latest_diagnostics(run: Run, fit: Fit) -> Diagnostics | None:
    return fit.diagnostics if is_ready_made(run.id) else visitor_runs().diagnostics(run.id)


def _offer_fit(data: RollCalls, geometry: str) -> NoReturn:
    spec, model = first_spec(data, geometry), MODELS[geometry].adjective
    kept = best_run(
        [run for run in current.runs_of(data) if run.spec.geometry == geometry], spec, same_model=False
    )
    with st.container(border=True):
        st.markdown(f"**This page needs a {model} fit of {markdown_text(data.name)}.**")
        label = f"Open the {model} fit" if kept else "Fit these votes"
        with st.container(horizontal=True, vertical_alignment="center"):
            pressed = st.button(label, type="primary", help="The page fills as soon as there are estimates")
            link_to("fit", "Choose the settings")
    if pressed and kept:
        current.set_current_run(kept.id)
        st.rerun()
    if pressed and start_fit(data, spec, make_current=True):
        st.rerun()
    st.stop()
