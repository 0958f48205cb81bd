"""A fit that has ended: its verdict, and what there is to know about it."""

from collections.abc import Callable

import streamlit as st

from pages.components.common.controls import choose_section
from pages.components.common.current import fit_of, set_current_run
from pages.components.common.output import mark_figures
from pages.components.common.page import go_to, input_errors
from pages.components.common.visitor import visitor_runs
from pages.components.fit.chains import show_chains
from pages.components.fit.hyperparameters import show_hyperparameters
from pages.components.fit.recovery import show_recovery
from pages.components.panels.caveats import show_caveats
from pages.components.panels.criteria import show_criteria
from pages.components.panels.diagnostics import show_diagnostics, show_verdict
from pages.components.panels.findings import offer_report, show_rows
from pages.components.panels.frames_and_modes import choose_mode
from spherefa_core.api.fit import Fit
from spherefa_core.reporting.methods import citations, code_of, methods_paragraph
from spherefa_core.reporting.tables import legislator_rows
from spherefa_core.storage.ready_made import is_ready_made
from spherefa_core.storage.run import Run
from spherefa_core.text import markdown_text


def show_ended_fit(run: Run) -> None:
    fit = fit_of(run.id)
    if run.error:
        st.error(markdown_text(run.error), icon=":material/error:")
    if fit is None:
        st.info("This fit ended before it had any draws.")
        _offer_more(run, None)
        return
    show_verdict(fit.diagnostics)
    mark_figures(fit)
    with st.container(horizontal=True, vertical_alignment="center"):
        show_section = _ask_section(fit)
        st.space("stretch")
        _offer_more(run, fit)
        page = "careers" if fit.data.over_time else "sphere"
        if st.button("Explore", icon=":material/public:", help=f"See this fit on the {page.title()} page"):
            go_to(page)
    show_section(fit)


def _ask_section(fit: Fit) -> Callable[[Fit], None]:
    lacking = {"hyperparameters": not fit.spec.model.hyperparameters, "recovery": fit.data.truth is None}
    sections = {name: section for name, section in _SECTIONS.items() if not lacking.get(name)}
    return choose_section(sections, key="section", help="What to show of this fit")


def _offer_more(run: Run, fit: Fit | None) -> None:
    if is_ready_made(run.id):
        return
    runs = visitor_runs()
    if run.state != "finished":
        if st.button("Resume", icon=":material/play_arrow:", help="Go on from where the fit stopped"):
            set_current_run(runs.resume(run.id))
            st.rerun()
    elif fit and not fit.converged and fit.status not in ("modes", "draw_cap"):
        seconds = run.spec.max_seconds
        if st.button("Run longer", help=f"Go on from these draws until converged, or for {seconds:.0f} s"):
            with input_errors():
                set_current_run(runs.extend(run.id, seconds=seconds))
                st.rerun()


def _show_convergence(fit: Fit) -> None:
    show_chains(fit)
    show_diagnostics(fit.diagnostics, fit.spec.model)


def _show_estimates(fit: Fit) -> None:
    fit = choose_mode(fit)
    show_caveats(fit, said=fit.diagnostics.message)
    st.caption("Posterior means and median ranks, each with its 95% interval. Angles are in radians.")
    show_rows(legislator_rows(fit.legislators), fit.legislators, "legislators")


def _show_report(fit: Fit) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        offer_report(fit)
        st.caption("One file to hand on, with all that is below and the fit's figures and tables.")
    st.markdown("**The Python that reproduces this fit**")
    st.code(code_of(fit), language="python")
    st.markdown("**A methods paragraph**")
    st.code(methods_paragraph(fit), language=None, wrap_lines=True)
    st.markdown("**What to cite**")
    st.code("\n\n".join(citations(fit.data)), language=None, wrap_lines=True)


_SECTIONS = {
    "convergence": ("Convergence", _show_convergence),
    "estimates": ("Estimates", _show_estimates),
    "quality": ("Quality of fit", show_criteria),
    "hyperparameters": ("Prior and posterior", show_hyperparameters),
    "recovery": ("Recovery", show_recovery),
    "report": ("Reproduce and cite", _show_report),
}
