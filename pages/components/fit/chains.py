"""The chains' traces, with the ideal points that they have found beside them."""

import plotly.graph_objects as go
import streamlit as st

from pages.components.common.output import show_figure
from spherefa_core.api.fit import Fit
from spherefa_core.figures.positions.globe import globe_figure
from spherefa_core.figures.traces import fit_traces_figure

_HEIGHT = 370


def show_beside_ideal_points(traces: go.Figure, name: str, fit: Fit | None) -> None:
    left, right = st.columns([3, 2])
    with left:
        show_figure(traces, name, title="Traces", height=_HEIGHT)
    if fit:
        with right:
            figure = globe_figure(fit.latest.legislators, space=fit.spec.space, named=0)
            show_figure(figure, "ideal-points", height=_HEIGHT)
            if fit.data.over_time:
                st.caption("The last period.", text_alignment="center")


def show_chains(fit: Fit) -> None:
    chains, kept = fit.draws.positions.shape[:2]
    made = fit.thinned_from or kept
    warm = fit.status != "warmup"
    show_beside_ideal_points(fit_traces_figure(fit), "final-traces", fit)
    st.caption(
        f"{chains} × {made:,} draws {'after' if warm else 'from'} the warm-up, in {fit.seconds:.0f} s. "
        + ("The chains were slow to settle, so the warm-up was extended. " if fit.restarts else "")
        + "Chains that have converged overlap in one level, fuzzy band."
    )
