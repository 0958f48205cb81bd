"""Sphere against flat space, and which dimension."""

from typing import Any

import streamlit as st

from pages.components.common.controls import choose_number, dropdown, toggle
from pages.components.common.fitting import planned_runs, show_queue, start_comparison
from pages.components.common.page import input_errors, start_page
from pages.components.common.require import require_data
from pages.components.common.visitor import visitor_runs
from pages.components.compare import results
from pages.components.compare.readings import show_readings
from pages.components.compare.verdict import show_contributions, show_verdict
from pages.components.panels.ready_made import note_ready_made
from spherefa_core.api.comparison import HOLDOUT_SHARE, Comparison, comparison_specs
from spherefa_core.geometries import MODELS, USUAL_GEOMETRIES
from spherefa_core.geometries.over_time import LARGEST_DIM
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.storage.run import Run

LENGTHS: dict[str, tuple[str, dict[str, Any]]] = {
    "quick": ("Quick look", {"draws": 200}),
    "converged": ("Until converged", {}),
    "long": ("Long: smaller errors", {"draws": 5000}),
}


def choose_specs(over_time: bool) -> tuple[list[FitSpec], list[FitSpec], str]:
    """Those that judge round against flat; every model with K = 1; and the preset."""
    max_dim = choose_number(
        "Largest K",
        1,
        LARGEST_DIM if over_time else 10,
        key="cmp_dim",
        default=1 if over_time else 3,
        help="Each geometry is fitted for K = 1 up to this",
        width=130,
    )
    length = dropdown(
        "Run length",
        list(LENGTHS),
        key="cmp_length",
        default="converged",
        format_func=lambda name: LENGTHS[name][0],
        help="200 draws a chain; until convergence, for five minutes a fit at most; or 5,000 draws a chain",
        width=190,
    )
    help = "In the paper flat space has a fixed scale. With a learned one it adapts, as the sphere does"
    priors = dropdown("Priors", results.PRIORS, key="cmp_priors", help=help, width=210)
    hides = toggle(
        f"Hold out {HOLDOUT_SHARE:.0%}",
        key="cmp_holdout",
        help="Hide the same random votes from every fit, and score how well each predicts them",
    )
    settings = {"holdout": HOLDOUT_SHARE * hides, **LENGTHS[length][1]}
    specs = comparison_specs(max_dim, USUAL_GEOMETRIES, priors, **settings)
    return specs, comparison_specs(1, list(MODELS), priors, **settings), priors


def stop(going: list[Run]) -> None:
    with input_errors():
        for run in reversed(going):  # the queue first, so that none starts on a core that falls free
            visitor_runs().stop(run.id)


start_page("Compare", "Is this chamber round or flat, and how many dimensions does it need?", about="data")
data = require_data()
controls = st.container(horizontal=True, vertical_alignment="bottom")
with controls:
    specs, readings, priors = choose_specs(data.over_time)
runs, lacking = planned_runs(data, specs)
going = [run for run in runs.values() if run.busy]
if lacking:
    controls.button(
        "Fit both geometries" if len(lacking) == len(specs) else f"Finish the other {len(lacking)}",
        type="primary",
        icon=":material/play_arrow:",
        help="The fits are made and cross-validated in the background, and those that exist are reused",
        on_click=start_comparison,
        args=(data, lacking),
    )
if going:
    controls.button("Stop all", help="Stop, and keep the draws so far", on_click=stop, args=(going,))

ended = results.ended_runs(data, specs, runs)
comparison = Comparison.of(results.outcomes_of(data, specs, ended))
with st.container():
    show_queue(going)
if not going and not ended:
    dims = f"1 to {specs[-1].dim}" if specs[-1].dim > 1 else "1"
    st.info(
        f"Press **Fit both geometries** to fit a sphere and a flat (Euclidean) model for K = {dims}. "
        "Each then predicts votes that it has not seen, and a verdict in words follows.",
        icon=":material/balance:",
    )
    st.stop()
with st.container():
    note_ready_made(*ended.values())
    show_verdict(comparison, data)
    aside = st.container()
show_contributions(comparison)
if not data.over_time:
    show_readings(data, readings, specs, aside)
results.show_curves(comparison, data, specs, priors)
results.show_results(comparison)
if not data.over_time:
    results.show_nested_spheres([run for run in ended.values() if run.summary])
