"""Whether the verdict on round or flat holds under the visitor's priors."""

from dataclasses import replace

import streamlit as st

from pages.components.common.fitting import planned_runs, show_queue, start_comparison
from pages.components.compare.results import outcomes_of
from pages.components.panels.findings import settings_to_repeat, show_finding, show_rows
from pages.components.sensitivity.reweight import ask_priors
from spherefa_core.api.comparison import Comparison
from spherefa_core.api.fit import Fit
from spherefa_core.geometries import USUAL_GEOMETRIES
from spherefa_core.reporting.tables import robustness_rows
from spherefa_core.text import counted, markdown_text


def show_robustness(fit: Fit) -> None:
    fit, (controls, results) = fit.entire, st.columns([1, 2], gap="large")
    with controls:
        own = replace(settings_to_repeat(fit), priors=ask_priors(fit))
    usual = [
        replace(own, geometry=name, priors="learned")
        for name in dict.fromkeys((*USUAL_GEOMETRIES, own.geometry))
    ]
    changed = [own if spec.geometry == own.geometry else spec for spec in usual]
    runs, lacking = planned_runs(fit.data, list(dict.fromkeys([*usual, *changed])))
    with results:
        comparison = Comparison.of(*(outcomes_of(fit.data, specs, runs) for specs in (usual, changed)))
        if comparison.robustness["priors"].nunique() > 1:
            show_finding(list(comparison.robustness_in_words))
        elif changed == usual:
            show_finding(
                ["Move a slider.", "The models are then compared under your priors and the usual ones."]
            )
        if lacking:
            help = f"Fits and cross-validates {counted(len(lacking), 'model')} with K = {own.dim}"
            label = "Compare under the usual priors" if changed == usual else "Compare under these priors"
            st.button(label, type="primary", help=help, on_click=start_comparison, args=(fit.data, lacking))
        show_queue(runs.values())
        for run in (run for run in runs.values() if run.error):
            st.error(markdown_text(run.error))
        if len(comparison.robustness):
            show_rows(robustness_rows(comparison.robustness), comparison.robustness, "robustness")
            st.caption(
                "A lead is in the log chance of hidden votes, and counts if it is over twice its error."
            )
