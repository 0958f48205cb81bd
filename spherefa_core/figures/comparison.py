"""Criteria against K for both geometries, and the nested spheres' shares of variance."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from spherefa_core.analysis.criteria.verdict import ERRORS_TO_WIN
from spherefa_core.analysis.posterior.nested_spheres import NestedSpheres
from spherefa_core.figures.theme import BLUE, GEOMETRY_COLOURS, ORANGE, new_figure
from spherefa_core.geometries import GEOMETRIES

_CRITERIA = {
    "dic": ("DIC (higher is better)", ",.0f"),
    "waic": ("WAIC (higher is better)", ",.0f"),
    "accuracy": ("Votes predicted correctly", ".1%"),
    "heldout_log_score": ("Held-out log score (higher is better)", ".3f"),
}


def criterion_figure(table: pd.DataFrame, criterion: str) -> go.Figure:
    """`table` has a row a fit, as in a sweep's results. Bars are ± 2 Monte Carlo errors."""
    title, number = _CRITERIA[criterion]
    dims = {"range": [table["dim"].min() - 0.3, table["dim"].max() + 0.3], "dtick": 1}
    finished = table.dropna(subset=criterion).sort_values("dim")
    axis_title = "Dimensions K" if finished["converged"].all() else "K (hollow: not converged)"
    figure = new_figure(
        height=300,
        showlegend=True,
        xaxis={"title": axis_title, **dims},
        yaxis={"title": title, "tickformat": number, "zeroline": False},
    )
    for geometry, space in GEOMETRIES.items():
        symbol, dash = ("circle", "solid") if space.is_round else ("square", "dot")
        fits = finished[finished["geometry"] == geometry]
        figure.add_scatter(
            x=fits["dim"],
            y=fits[criterion].astype(float),
            error_y={"array": ERRORS_TO_WIN * fits[f"{criterion}_se"].astype(float), "thickness": 1.5},
            mode="lines+markers",
            line={"color": GEOMETRY_COLOURS[geometry], "dash": dash},
            marker={
                "size": 10,
                "symbol": [symbol if done else f"{symbol}-open" for done in fits["converged"]],
            },
            name=space.title,
            text=["" if done else "<br>not converged" for done in fits["converged"]],
            hovertemplate=f"{space.title}, K = %{{x}}: %{{y:{number}}}%{{text}}<extra></extra>",
        )
    return figure


def nested_spheres_figure(decompositions: list[NestedSpheres]) -> go.Figure:
    figure = new_figure(
        height=340,
        showlegend=True,
        xaxis={"title": "Nested-sphere component", "dtick": 1},
        yaxis={"title": "Share of variance", "tickformat": ".0%", "range": [0, 1.08]},
    )
    for spheres in decompositions:
        great = spheres.kind == "great"
        figure.add_bar(
            x=np.arange(1, len(spheres.shares) + 1),
            y=spheres.shares,
            customdata=np.cumsum(spheres.shares),
            marker={"color": BLUE if great else ORANGE},
            name="Great spheres" if great else "Small spheres",
            texttemplate="%{y:.1%}",
            textposition="outside",
            hovertemplate="Component %{x}: %{y:.1%}<br>in all so far: %{customdata:.1%}<extra></extra>",
        )
    return figure
