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
_SMALL_CHAMBER, _NAMES = 12, {"textposition": "middle left", "textfont": {"size": 11}}
_OLDEST_RADIUS, _TRAIL_POINTS = 0.3, 6  # on the ring; and between two periods


def moving_figure(fit: Posterior, rows: Sequence[int] = ()) -> go.Figure:
    """The legislators in these rows of the votes are ringed, and leave trails."""
    data, (canvas, points) = fit.data, _laid_out(fit)
    seating, table = data.seating, fit.legislators
    names = short_names(data.legislators["name"], data.legislators["state"])
    estimates = table[[*LEGISLATOR_COLUMNS, *table.filter(regex=r"^(dim\d|rank)(_low|_high)?$")]]
    hovers, ids = np.array(hover_texts(estimates, None), dtype=object), table["id"].to_numpy()
    styles, parties = party_styles(table["party"]), table["party"].to_numpy()
    size = float(np.clip(9 * (100 / max(map(len, seating.members))) ** 0.25, 4, 12))
    size *= 0.46 if isinstance(canvas, Globe) else 1

    name_all = max(map(len, seating.members)) <= _SMALL_CHAMBER
    labels = np.array([plotly_text(names[row]) for row in seating.legislator], dtype=object)

    def frame(period: int) -> list[Trace]:
        traces, sitting = [], seating.period == period
        for party, style in styles.items():
            own = sitting & (parties == party)
            symbol = "circle" if isinstance(canvas, Globe) else style.symbol
            told = {"customdata": ids[own].tolist(), "hovertext": hovers[own].tolist(), "hoverinfo": "text"}
            named = (
                {"mode": "markers+text", "text": labels[own].tolist(), **_NAMES}
                if name_all
                else {"mode": "markers"}
            )
            marker = {"color": style.colour, "size": size, "symbol": symbol}
            traces.append(
                {**canvas.place(points[own]), **named, **told, "marker": marker, "name": style.label}
            )
        for number, row in enumerate(rows):
            own, colour = seating.legislator == row, career_colour(number)
            so_far = own & (seating.period <= period) & (own & sitting).any()
            trail = _trail(fit, canvas, points[so_far], seating.period[so_far])
            traces.append(line_trace(canvas, trail, colour, 2.5) | {"name": "Trail"})
            ring = {
                "color": colour,
                "symbol": "circle-open",
                "size": 1.7 * size,
                "line": {"width": 3, "color": colour},
            }
            # A trace without points would drop out of the legend, and the picture would jump.
            here = canvas.place(np.vstack([points[own & sitting], [np.nan] * 2]))
            traces.append(
                {
                    **here,
                    "mode": "markers",
                    "marker": ring,
                    "name": plotly_text(names[row]),
                    "hoverinfo": "skip",
                }
            )
        return traces

    figure, frames = canvas.frame(shaded=False), [frame(period) for period in range(len(seating.labels))]
    opening = int(seating.period[seating.legislator == rows[0]].max()) if len(rows) else len(frames) - 1
    moved = list(range(len(figure.data), len(figure.data) + len(frames[opening])))
    figure.add_traces(frames[opening])
    figure.frames = [{"name": str(period), "data": own, "traces": moved} for period, own in enumerate(frames)]
    duration = int(np.clip(_PLAY_MILLISECONDS / len(frames), *_FRAME_MILLISECONDS))
    below = 44 if isinstance(canvas, FlatMap) else 6  # pixels, for an axis
    buttons = play_buttons("Play", duration, fromcurrent=True) | {
        "y": 0,
        "yanchor": "top",
        "pad": {"t": below + 20},
    }
    controls = {
        "updatemenus": [buttons],
        "sliders": [_slider(fit, opening, below)],
        "margin": {"b": below + 78},
    }
    return figure.update_layout(**controls, showlegend=True, height=480)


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


def _trail(fit: Posterior, canvas: Canvas, points: Array, periods: Array) -> Array:
    """On the ring it runs outwards with time, or it would lie on itself."""
    if len(points) < 2:
        return points[:0]
    points = points.copy()
    if fit.spec.space.is_round:
        points[:, 0] = np.unwrap(points[:, 0])
    if isinstance(canvas, Ring):
        ages = (periods - periods[0]) / np.ptp(periods)
        points[:, 1] = _OLDEST_RADIUS + ages * (points[:, 1] - _OLDEST_RADIUS)
    along = np.linspace(0, len(points) - 1, (len(points) - 1) * _TRAIL_POINTS + 1)
    return np.transpose([np.interp(along, np.arange(len(points)), own) for own in points.T])


def _slider(fit: Posterior, opening: int, below: int) -> dict[str, Any]:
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
    place = {"x": 0, "y": 0, "pad": {"l": 140, "r": 16, "t": below}}
    return {
        "steps": steps,
        "active": opening,
        "currentvalue": now,
        "transition": {"duration": 0},
        **look,
        **place,
    }
