"""The chains' traces, with the ideal points that they have found beside them."""

import streamlit as st

from pages.components.common.output import show_figure
from spherefa_core.analysis.fit import Fit
from spherefa_core.arrays import Array
from spherefa_core.figures.positions.globe import globe_figure, map_figure
from spherefa_core.figures.traces import trace_figure
from spherefa_core.storage.ready_made import ReadyMadeFit

_HEIGHT = 370


def show_live_chains(traces: dict[str, Array], warmup: int, fit: Fit | None) -> None:
    left, right = st.columns([3, 2])
    with left:
        show_figure(trace_figure(traces, warmup=warmup), "traces", height=_HEIGHT)
    with right:
        if fit:
            _show_ideal_points(fit)


def show_chains(fit: Fit) -> None:
    chains, kept = fit.draws.positions.shape[:2]
    made = fit.full_draws if isinstance(fit, ReadyMadeFit) else kept
    warm = fit.status != "warmup"
    left, right = st.columns([3, 2])
    with left:
        figure = trace_figure(fit.draws.scalars, skipped=fit.discarded if warm else 0, spacing=made / kept)
        show_figure(figure, "final-traces", height=_HEIGHT)
    with right:
        _show_ideal_points(fit)
    st.caption(
        f"{chains} × {made:,} draws {'after' if warm else 'from'} the warm-up, in {fit.seconds:.0f} s. "
        + ("The chains disagreed at first, so the warm-up was extended. " if fit.restarts else "")
        + "Chains that have converged overlap in one level, fuzzy band."
    )


def _show_ideal_points(fit: Fit) -> None:
    if fit.spec.space.is_round:
        figure = globe_figure(fit.legislators, named=0)
    else:
        figure = map_figure(fit.legislators, geometry=fit.spec.space, named=0)
    show_figure(figure, "ideal-points", height=_HEIGHT)
