"""A chamber on the globe (the ring, for K = 1) and on the flat map."""

from collections.abc import Collection

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from spherefa_core.analysis.posterior.views import View
from spherefa_core.arrays import Array
from spherefa_core.figures.positions.canvases import RING_WIDTH, Canvas, FlatMap, Globe, Ring
from spherefa_core.figures.positions.chamber import Chamber
from spherefa_core.figures.positions.layers import RollCallLayer, Uncertainty, draw_chamber
from spherefa_core.geometries import SPHERE, Geometry


def globe_figure(
    legislators: pd.DataFrame,
    *,
    view: View | None = None,
    highlight: Collection[str] = (),
    uncertainty: Uncertainty = "selection",
    roll_call: RollCallLayer | None = None,
    colour_by: str = "party",
    named: int | None = None,
) -> go.Figure:
    """`legislators` is shaped like `Fit.legislators`, and `highlight` holds ids.

    The table is enough for the positions and the ring's intervals. Regions, draws and a roll call
    need the fit's `view`. Any further columns of the table show on hovering, and `colour_by` may name one.
    `named` is how many notable legislators get their name: by default a few, or all of a court.
    """
    points = _points(legislators, view)
    canvas: Canvas
    if points.shape[1] == 1:
        # Golden-ratio steps give neighbours in rank well separated lanes.
        lanes = _order(legislators) * 0.618034 % 1
        points, canvas = np.column_stack([points, 1 + RING_WIDTH * (lanes - 0.5)]), Ring()
    else:
        canvas = Globe.showing(points)
    return draw_chamber(
        canvas, Chamber(legislators, points, view, colour_by), highlight, uncertainty, roll_call, named
    )


def map_figure(
    legislators: pd.DataFrame,
    *,
    view: View | None = None,
    highlight: Collection[str] = (),
    uncertainty: Uncertainty = "selection",
    roll_call: RollCallLayer | None = None,
    colour_by: str = "party",
    named: int | None = None,
    geometry: Geometry = SPHERE,
) -> go.Figure:
    """The same as `globe_figure`, laid flat. For K = 1 it plots rank against position.

    `geometry` names the axes where there is no `view`.
    """
    points = _points(legislators, view)
    ranked = points.shape[1] == 1
    titles = view.axis_titles if view else tuple(map(geometry.axis_title.format, (1, 2)))
    if ranked:
        points, titles = (
            np.column_stack([points, _order(legislators) + 1]),
            (titles[0], "Order from the left"),
        )
    chamber = Chamber(legislators, points, view, colour_by)
    extent = points if chamber.regions is None else chamber.regions.reshape(-1, 2)
    margin = 0.06 * np.ptp(extent, axis=0) + 1e-3
    corners = np.array([extent.min(axis=0) - margin, extent.max(axis=0) + margin])
    canvas = FlatMap(view.geometry if view else geometry, titles, corners, ranked)
    figure = draw_chamber(canvas, chamber, highlight, uncertainty, roll_call, named)
    # A zoom outlasts a selection, but not a change of what is mapped.
    return figure.update_layout(uirevision=str(corners.round(3).tolist()), height=480)


def _points(legislators: pd.DataFrame, view: View | None) -> Array:
    return view.points if view else legislators.filter(["dim1", "dim2"]).to_numpy(dtype=float)


def _order(legislators: pd.DataFrame) -> Array:
    return np.lexsort((legislators["dim1"], legislators["rank"])).argsort()
