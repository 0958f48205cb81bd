"""The chamber period after period, with a time slider, a play button and trails."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.analysis.posterior.views import mean_positions
from spherefa_core.arrays import Array
from spherefa_core.figures.careers import career_colour, period_title
from spherefa_core.figures.positions.canvases import (
    RING_WIDTH,
    SILENT,
    Canvas,
    FlatMap,
    Globe,
    Ring,
    Trace,
    line_trace,
)
from spherefa_core.figures.positions.chamber import hover_texts
from spherefa_core.figures.positions.layers import play_buttons
from spherefa_core.figures.positions.names import short_names
from spherefa_core.figures.theme import GRID, NEUTRAL, party_styles
from spherefa_core.text import plotly_text
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS

_PLAY_MILLISECONDS, _FRAME_MILLISECONDS = 12_000, (160, 900)
_OLDEST_RADIUS, _TRAIL_POINTS = 0.3, 6  # on the ring; and between two periods


def moving_figure(fit: Posterior, rows: Sequence[int] = ()) -> go.Figure:
    """The legislators in these rows of the votes are named, and leave trails. It opens on the last period."""
    data, (canvas, points) = fit.data, _laid_out(fit)
    seating, table = data.seating, fit.legislators
    names = short_names(data.legislators["name"], data.legislators["state"])
    estimates = table[[*LEGISLATOR_COLUMNS, *table.filter(regex=r"^(dim\d|rank)(_low|_high)?$")]]
    hovers, ids = np.array(hover_texts(estimates, None), dtype=object), table["id"].to_numpy()
    styles, parties = party_styles(table["party"]), table["party"].to_numpy()
    size = float(np.clip(9 * (100 / max(map(len, seating.members))) ** 0.25, 4, 12))
    size *= 0.46 if isinstance(canvas, Globe) else 1

    def frame(period: int) -> list[Trace]:
        traces = []
        for party, style in styles.items():
            own = (seating.period == period) & (parties == party)
            marker = {
                "color": style.colour,
                "size": size,
                "symbol": "circle" if isinstance(canvas, Globe) else style.symbol,
            }
            told = {"customdata": ids[own].tolist(), "hovertext": hovers[own].tolist(), "hoverinfo": "text"}
            traces.append(
                {
                    **canvas.place(points[own]),
                    "mode": "markers",
                    "marker": marker,
                    "name": style.label,
                    **told,
                }
            )
        for number, row in enumerate(rows):
            seats = np.flatnonzero((seating.legislator == row) & (seating.period <= period))
            sits, colour = seats[seating.period[seats] == period], career_colour(number)
            trail = _trail(fit, canvas, points[seats], seating.period[seats] / max(period, 1))
            traces.append(
                line_trace(canvas, trail, colour, 2, 0.9 if len(sits) else 0.35) | {"name": "Trail"}
            )
            ring = {
                "color": colour,
                "symbol": "circle-open",
                "size": 1.7 * size,
                "line": {"width": 3, "color": colour},
            }
            label = {
                "text": [plotly_text(names[row])] * len(sits),
                "textposition": ("top center", "bottom center")[number % 2],
            }
            traces.append(
                {**canvas.place(points[sits]), "mode": "markers+text", "marker": ring, **label, **SILENT}
            )
        return traces

    figure, frames = canvas.frame(shaded=False), [frame(period) for period in range(len(seating.labels))]
    moved = list(range(len(figure.data), len(figure.data) + len(frames[-1])))
    figure.add_traces(frames[-1])
    figure.frames = [{"name": str(period), "data": own, "traces": moved} for period, own in enumerate(frames)]
    duration = int(np.clip(_PLAY_MILLISECONDS / len(frames), *_FRAME_MILLISECONDS))
    buttons = play_buttons("Play", duration, fromcurrent=True) | {"y": 0, "yanchor": "top", "pad": {"t": 34}}
    return figure.update_layout(
        updatemenus=[buttons], sliders=[_slider(fit)], margin={"b": 80}, showlegend=True, height=480
    )


def _laid_out(fit: Posterior) -> tuple[Canvas, Array]:
    """Every seat in a canvas's two coordinates."""
    space, points = fit.spec.space, mean_positions(fit)
    if space.is_round and fit.spec.dim > 1:
        return Globe.showing(points), points
    if space.is_round:  # everyone keeps one lane
        lanes = fit.data.seating.legislator * 0.618034 % 1
        return Ring(), np.column_stack([points, 1 + RING_WIDTH * (lanes - 0.5)])
    titles = (
        space.axis_title.format(1),
        space.axis_title.format(2) if fit.spec.dim > 1 else "Rank from the left",
    )
    points = points if fit.spec.dim > 1 else np.column_stack([points, fit.legislators["rank"]])
    margin = 0.1 * np.ptp(points, axis=0) + 1e-3
    corners = np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])
    return FlatMap(space, titles, corners, fit.spec.dim == 1), points


def _trail(fit: Posterior, canvas: Canvas, points: Array, ages: Array) -> Array:
    """On the ring it runs outwards with time, or it would lie on itself. `ages` run from 0 to 1, for now."""
    if len(points) < 2:
        return points[:0]
    points = points.copy()
    if fit.spec.space.is_round:
        points[:, 0] = np.unwrap(points[:, 0])
    if isinstance(canvas, Ring):
        points[:, 1] = _OLDEST_RADIUS + ages * (points[:, 1] - _OLDEST_RADIUS)
    along = np.linspace(0, len(points) - 1, (len(points) - 1) * _TRAIL_POINTS + 1)
    return np.transpose([np.interp(along, np.arange(len(points)), own) for own in points.T])


def _slider(fit: Posterior) -> dict[str, Any]:
    at_once = {"mode": "immediate", "frame": {"duration": 0}, "transition": {"duration": 0}}
    steps = [
        {"label": plotly_text(label), "method": "animate", "args": [[str(period)], at_once]}
        for period, label in enumerate(fit.data.seating.labels)
    ]
    look = {
        "bgcolor": NEUTRAL,
        "bordercolor": GRID,
        "tickcolor": NEUTRAL,
        "minorticklen": 0,
        "font": {"size": 12},
    }
    now = {"prefix": f"{period_title(fit.data)}: ", "xanchor": "right", "font": {"size": 15}, "offset": 4}
    place = {"x": 0, "y": 0, "pad": {"l": 140, "r": 16, "t": 14}}
    return {
        "steps": steps,
        "active": len(steps) - 1,
        "currentvalue": now,
        "transition": {"duration": 0},
        **look,
        **place,
    }
