"""Any two fits side by side."""

from dataclasses import replace

import streamlit as st

from pages.components.common.address import parameter, set_parameters
from pages.components.common.controls import named_choice
from pages.components.common.current import current_run, find_run, fit_of, runs_of, say_run_is_gone
from pages.components.common.fitting import show_progress, start_fit
from pages.components.common.labels import run_tag
from pages.components.common.output import mark_figures, show_figure
from pages.components.common.visitor import visitor_runs
from pages.components.panels.caveats import warn_of_ranks
from pages.components.panels.findings import show_finding
from pages.components.sensitivity.shared import choose_axis, refit_button, show_change_tables
from spherefa_core.analysis.sensitivity.contrast import Contrast
from spherefa_core.api.fit import Fit
from spherefa_core.figures.priors.sensitivity import agreement_figure, densities_of, posteriors_figure
from spherefa_core.serving.best_run import best_run
from spherefa_core.storage.run import Run
from spherefa_core.text import markdown_text


def show_two_fits(current: Fit) -> None:
    runs = {run.id: run for run in visitor_runs().list() if run.active or run.summary}
    runs |= {run.id: run for run in runs_of(current.entire.data)}
    for named in filter(None, map(parameter, ("sens_a", "sens_b"))):
        if run := find_run(named):
            runs[named] = run
        else:
            say_run_is_gone(named)
    if not any(_is_refit(run, current) for run in runs_of(current.entire.data)):
        with st.container(horizontal=True, vertical_alignment="center"):
            words = "To test the priors, fit the same votes under another one, as the paper does."
            st.markdown(words, width="content")
            preset = "default" if current.spec.preset == "alternative" else "alternative"
            refit_button(current, f"Refit with the {preset} prior", priors=preset)
    if len(runs) < 2:
        return
    left, right = st.columns(2, gap="large")
    with left:
        first = _choose_run("Fit A", "sens_a", runs, current_run() or next(iter(runs)))
    others = {run_id: run for run_id, run in runs.items() if run_id != first.id}
    with right:
        second = _choose_run("Fit B", "sens_b", others, _partner(first, list(others.values())).id)
    if first.active or second.active:
        show_progress(*(run.id for run in (first, second) if run.id != current_run()))
        st.caption("The comparison appears when both fits have ended.")
        return
    a, b = fit_of(first.id), fit_of(second.id)
    if a and b:
        a, b = a.at_period_of(current), b.at_period_of(current)
        for letter, run, fit in (("A", first, a), ("B", second, b)):
            if run.id != current_run():  # which is warned of at the top of the page
                warn_of_ranks(fit, f"Fit {letter}")
        _show_contrast(a.once(("contrast", b), lambda: a.contrast(b)), a, b)
    else:
        st.info(f"Fit {'B' if a else 'A'} ended before it had any draws. Resume it on the Runs page.")


def _is_refit(run: Run, fit: Fit) -> bool:
    return run.spec.label == fit.spec.label and run.spec.priors != fit.spec.priors


def _partner(first: Run, others: list[Run]) -> Run:
    """The most telling one differs in its priors alone."""
    others = [run for run in others if run.digest == first.digest] or others
    refit = best_run([run for run in others if run.spec.priors != first.spec.priors], first.spec)
    return refit or best_run(others, first.spec, same_model=False) or others[0]


def _choose_run(label: str, key: str, runs: dict[str, Run], default: str) -> Run:
    names = {
        id: f"{run.name} · {run.spec.priors_in_words} prior · {run_tag(run)}" for id, run in runs.items()
    }
    help = "Any of your fits. Legislators are matched by id, and moves are measured from A to B."
    return runs[named_choice(label, names, key=key, default=default, help=help)]


def _offer_another_seed(letter: str, fit: Fit) -> None:
    label, spec = (
        f"Fit {letter} again with another seed",
        replace(fit.spec.afresh(), seed=fit.spec.seed + 1),
    )
    if st.button(label, help="Other starts may find one mode alone") and (
        run_id := start_fit(fit.entire.data, spec)
    ):
        set_parameters(**{f"sens_{letter.lower()}": run_id})
        st.rerun()


def _show_contrast(contrast: Contrast, a: Fit, b: Fit) -> None:
    fits = {"A": a, "B": b}
    mark_figures(a, b)
    st.markdown(markdown_text(contrast.what_differs))
    if contrast.cautions:
        st.warning(markdown_text(" ".join(contrast.cautions)))
    for letter, fit in fits.items():
        if fit.diagnostics.chains_disagree:
            _offer_another_seed(letter, fit)
    show_finding(contrast.verdict)
    with st.container(horizontal=True):
        for letter, fit in fits.items():
            st.metric(
                f"DIC of fit {letter}",
                f"{fit.criteria.dic:,.0f} ± {fit.criteria.dic_se:,.0f}".replace("-", "−"),
                help="How well the model predicts, less a charge for its complexity, with its Monte Carlo "
                "error. Higher is better.",
            )
        st.metric(
            "Agreement of the ranks", f"{contrast.rank_correlation:.3f}", help="Their correlation; 1 is full."
        )
    if posteriors := densities_of(a, b):
        show_figure(posteriors_figure(posteriors), "hyperparameters-of-two-fits", height=230)
    axis = choose_axis(contrast.legislators)
    quantity = "Standardised position" if contrast.standardised else "Position (radians)"
    positions, ranks = st.columns(2, gap="large")
    with positions:
        show_figure(agreement_figure(contrast.legislators, axis, quantity), "positions-of-two-fits")
    with ranks:
        show_figure(agreement_figure(contrast.legislators, "rank", "Rank"), "ranks-of-two-fits")
    st.caption("On the dotted line the fits agree. Whiskers are 95% intervals.")
    show_change_tables(contrast.hyperparameters, contrast.legislators, ("A", "B"))
