"""A chamber on the globe (the ring, for K = 1) and on the flat map."""

from collections.abc import Collection

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from spherefa_core.analysis.posterior.views import View
from spherefa_core.arrays import Array
from spherefa_core.figures.positions.canvases import RING_WIDTH, SILENT, Canvas, FlatMap, Globe, Ring
from spherefa_core.figures.positions.layers import Chamber, RollCallLayer, Uncertainty, draw_chamber
from spherefa_core.geometries import SPHERE
from spherefa_core.model.coordinates import to_angles, to_vectors
from spherefa_core.text import plotly_text

_MOST_NAMED = 20  # a court is small enough for every name to fit on the map


def globe_figure(
    legislators: pd.DataFrame,
    *,
    view: View | None = None,
    highlight: Collection[str] = (),
    uncertainty: Uncertainty = "none",
    roll_call: RollCallLayer | None = None,
) -> go.Figure:
    """`legislators` is shaped like `Fit.legislators`, and `highlight` holds ids.

    The table is enough for the positions and the ring's intervals. Regions, draws and a roll call
    need the fit's `view`.
    """
    points = _points(legislators, view)
    canvas: Canvas
    if points.shape[1] == 1:
        # Golden-ratio steps give neighbours in rank well separated lanes.
        lanes = _order(legislators) * 0.618034 % 1
        points, canvas = np.column_stack([points, 1 + RING_WIDTH * (lanes - 0.5)]), Ring()
    else:
        longitude, latitude = to_angles(to_vectors(points).mean(axis=0))
        canvas = Globe(facing=(_middle(points[:, 0], longitude), latitude))
    return draw_chamber(canvas, Chamber(legislators, points, view), highlight, uncertainty, roll_call)


def map_figure(
    legislators: pd.DataFrame,
    *,
    view: View | None = None,
    highlight: Collection[str] = (),
    uncertainty: Uncertainty = "none",
    roll_call: RollCallLayer | None = None,
) -> go.Figure:
    """The same as `globe_figure`, laid flat. For K = 1 it plots rank against position."""
    points = _points(legislators, view)
    ranked = points.shape[1] == 1
    titles = view.axis_titles if view else tuple(map(SPHERE.axis_title.format, (1, 2)))
    if ranked:
        points, titles = (
            np.column_stack([points, _order(legislators) + 1]),
            (titles[0], "Order from the left"),
        )
    chamber = Chamber(legislators, points, view)
    extent = points if chamber.regions is None else chamber.regions.reshape(-1, 2)
    margin = 0.06 * np.ptp(extent, axis=0) + 1e-3
    corners = np.array([extent.min(axis=0) - margin, extent.max(axis=0) + margin])
    canvas = FlatMap(view.geometry if view else SPHERE, titles, corners, ranked)
    figure = draw_chamber(canvas, chamber, highlight, uncertainty, roll_call)
    if len(points) <= _MOST_NAMED:
        others = ~legislators["id"].isin(highlight).to_numpy()
        names = [plotly_text(name) for name in legislators["name"][others]]
        labels = {
            "mode": "markers+text",
            "text": names,
            "textposition": "top center",
            "marker": {"opacity": 0, "size": 12},
        }
        figure.add_trace(
            {
                **canvas.place(points[others]),
                **labels,
                "textfont": {"size": 12},
                "cliponaxis": False,
                **SILENT,
            }
        )
    # A zoom outlasts a selection, but not a change of what is mapped.
    return figure.update_layout(uirevision=str(corners.round(3).tolist()), height=480)


def _points(legislators: pd.DataFrame, view: View | None) -> Array:
    return view.points if view else legislators.filter(["dim1", "dim2"]).to_numpy(dtype=float)


def _order(legislators: pd.DataFrame) -> Array:
    return np.lexsort((legislators["dim1"], legislators["rank"])).argsort()


def _middle(longitudes: Array, mean: float) -> float:
    """Halfway between the chamber's wings, so that a large majority does not hide the minority."""
    low, high = np.quantile(longitudes, (0.05, 0.95))
    return float((low + high) / 2 if high - low < 1.5 * np.pi else mean)
