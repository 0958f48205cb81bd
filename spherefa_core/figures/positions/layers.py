"""What is drawn on a canvas: legislators, their uncertainty, and a roll call."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from spherefa_core.analysis.chamber.cuts import Cut, find_cut, yea_chance_at
from spherefa_core.analysis.chamber.roll_call_tables import ballots
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.analysis.posterior.views import View, evenly_spaced
from spherefa_core.arrays import Array
from spherefa_core.figures.details import Group
from spherefa_core.figures.positions.canvases import SILENT, Canvas, Globe, Trace, joined, line_trace
from spherefa_core.figures.positions.chamber import Chamber, hover_texts, name_notes
from spherefa_core.figures.theme import NEUTRAL, ORANGE, in_print, translucent

Uncertainty: TypeAlias = Literal["none", "selection", "regions", "cloud", "animation"]

_CLOUD_POINTS = 5000
_FRAMES = 30
_FRAME_MILLISECONDS = 350
_FAINT_CUTS = 12
_VOTE_SYMBOLS = {"Yea": "circle", "Nay": "circle-open", "No vote": "cross"}
_OUTLINE = {"width": 0.5, "color": "rgba(255,255,255,0.7)"}
_HOLLOW_TOO = ("circle", "diamond", "square")
_SHAPES_IN_3D = (*_HOLLOW_TOO, "cross", "x")


@dataclass(frozen=True, eq=False)
class RollCallLayer:
    cut: Cut
    ballots: pd.DataFrame  # see `roll_call_tables.ballots`
    chance_at: Callable[[Array], Array]  # of embedded points in the fit's whole space


class Look(TypedDict, total=False):
    highlight: Collection[str]  # ids
    uncertainty: Uncertainty
    roll_call: RollCallLayer | None
    colour_by: str  # a column of the legislators
    named: int  # how many notable legislators get their name: by default a few, or all of a court


def roll_call_layer(fit: Posterior, roll_call: int) -> RollCallLayer:
    return RollCallLayer(
        find_cut(fit, roll_call), ballots(fit, roll_call), partial(yea_chance_at, fit, roll_call)
    )


def draw_chamber(canvas: Canvas, chamber: Chamber, look: Look) -> go.Figure:
    uncertainty, roll_call, named = (
        look.get("uncertainty", "selection"),
        look.get("roll_call"),
        look.get("named"),
    )
    selected = np.flatnonzero(chamber.legislators["id"].isin(look.get("highlight", ())))
    figure = canvas.frame(shaded=roll_call is not None)
    if roll_call and chamber.view:
        figure.add_traces(list(_cut_layer(canvas, chamber.view, roll_call)))
    # On one axis everyone has a lane, so that the intervals hide nobody.
    if uncertainty == "regions" or (uncertainty == "selection" and chamber.on_one_axis):
        figure.add_traces(list(_region_layer(canvas, chamber, faint=roll_call is not None)))
    elif uncertainty == "cloud":
        figure.add_traces(list(_cloud_layer(canvas, chamber)))
    first_marker = len(figure.data)
    figure.add_traces(list(_marker_layer(canvas, chamber, roll_call)))
    if roll_call:
        figure.add_traces(list(_vote_key(canvas, chamber, roll_call)))
    if len(selected):
        figure.add_traces(list(_highlight_layer(canvas, chamber, selected, uncertainty != "none")))
    if uncertainty == "animation" and (draws := chamber.draws(_FRAMES)) is not None:
        _animate(figure, canvas, draws, chamber.groups, first_marker)
        named = 0  # the names would stay behind
    notes = list(name_notes(canvas, chamber, selected.tolist(), named))
    (figure.layout.scene if isinstance(canvas, Globe) else figure.layout).annotations = notes
    return figure.update_layout(showlegend=True)


def _marker_size(canvas: Canvas, chamber: Chamber) -> float:
    size = float(np.clip(9 * (100 / len(chamber.points)) ** 0.25, 4, 12))
    return 0.46 * size if isinstance(canvas, Globe) else size


def _region_layer(canvas: Canvas, chamber: Chamber, faint: bool) -> Iterator[Trace]:
    if chamber.regions is None:
        return
    # The more there are to overlap, the fainter each one.
    alpha = min(0.9, (5 if chamber.on_one_axis else 2.8) / np.sqrt(len(chamber.points)))
    for group in chamber.groups:
        line = line_trace(
            canvas, joined(chamber.regions[group.rows]), group.colour, 1, alpha / 2 if faint else alpha
        )
        yield {**line, "legendgroup": group.label}


def _cloud_layer(canvas: Canvas, chamber: Chamber) -> Iterator[Trace]:
    if (draws := chamber.draws(max(2, _CLOUD_POINTS // len(chamber.points)))) is None:
        return
    for group in chamber.groups:
        marker = {"color": group.colour, "opacity": 0.25, "size": 1.6 if isinstance(canvas, Globe) else 3}
        cloud = canvas.place(draws[group.rows].reshape(-1, 2))
        yield {**cloud, "mode": "markers", "marker": marker, "legendgroup": group.label, **SILENT}


def _vote_shape(canvas: Canvas, group: Group) -> str:
    return group.symbol if group.symbol in _HOLLOW_TOO and not isinstance(canvas, Globe) else "circle"


def _marker_layer(canvas: Canvas, chamber: Chamber, roll_call: RollCallLayer | None) -> Iterator[Trace]:
    hovers = np.array(
        hover_texts(chamber.legislators, roll_call.ballots if roll_call else None), dtype=object
    )
    ids, size = chamber.legislators["id"].to_numpy(), _marker_size(canvas, chamber)
    for group in chamber.groups:
        rows, marker = group.rows, {**group.marker(), "size": size, "line": _OUTLINE}
        # In 3D a shape is a letter of some font, and its size differs from one machine to the next.
        marker["symbol"] = "circle" if isinstance(canvas, Globe) else group.symbol
        if roll_call:
            shape = _vote_shape(canvas, group)
            shapes = _VOTE_SYMBOLS | {"Yea": shape, "Nay": f"{shape}-open"}
            symbols = [shapes[vote] for vote in roll_call.ballots["vote"].to_numpy()[rows]]
            marker |= {"symbol": symbols, "line": {"width": 1.2, "color": group.colour}}
        shaped_in_print = isinstance(canvas, Globe) and not roll_call and group.symbol in _SHAPES_IN_3D
        yield {
            **canvas.place(chamber.points[rows]),
            **{"name": group.label, "legendgroup": group.label, "mode": "markers"},
            "marker": marker,
            **(in_print(marker={"symbol": group.symbol}) if shaped_in_print else {}),
            "customdata": ids[rows].tolist(),
            "hovertext": hovers[rows].tolist(),
            "hoverinfo": "text",
            "showlegend": roll_call is None and group.shades is None,
        }


def _cut_layer(canvas: Canvas, view: View, roll_call: RollCallLayer) -> Iterator[Trace]:
    yield canvas.shade(lambda points: roll_call.chance_at(view.lift(points)))
    drawn = np.concatenate(evenly_spaced(roll_call.cut.normal_draws, _FAINT_CUTS))
    faint, mean = (
        [canvas.cut(n) for n in normals @ view.frame] for normals in (drawn, roll_call.cut.normals)
    )
    yield line_trace(canvas, joined(faint), NEUTRAL, 1, 0.3)
    cut = line_trace(canvas, joined(mean)[:-1], NEUTRAL, 3)
    cut["line"]["dash"] = "dash" if roll_call.cut.lopsided or roll_call.cut.vague else "solid"
    yield {**cut, "name": "Cut"}


def _vote_key(canvas: Canvas, chamber: Chamber, roll_call: RollCallLayer) -> Iterator[Trace]:
    """Rings the mispredicted, and keys the symbols: a yea is filled and a nay hollow."""
    size, nowhere = _marker_size(canvas, chamber), canvas.place(np.full((1, 2), np.nan))
    for group in (group for group in chamber.groups if group.shades is None):
        marker = {"color": group.colour, "symbol": _vote_shape(canvas, group)}
        yield {
            **nowhere,
            "mode": "markers",
            "marker": marker,
            "name": group.label,
            "legendgroup": group.label,
        }
    for vote, symbol in _VOTE_SYMBOLS.items():
        if (roll_call.ballots["vote"] == vote).any():
            yield {**nowhere, "mode": "markers", "marker": {"color": NEUTRAL, "symbol": symbol}, "name": vote}
    wrong = canvas.place(chamber.points[roll_call.ballots["mispredicted"].to_numpy()])
    warning = {
        "color": ORANGE,
        "symbol": "square-open",
        "size": (1.5 if isinstance(canvas, Globe) else 1.9) * size,
        "line": {"width": 2, "color": ORANGE},
    }
    yield {**wrong, "mode": "markers", "marker": warning, "name": "Mispredicted", "hoverinfo": "skip"}


def _highlight_layer(canvas: Canvas, chamber: Chamber, rows: Array, with_regions: bool) -> Iterator[Trace]:
    if with_regions and chamber.regions is not None:
        region = line_trace(canvas, joined(chamber.regions[rows]), ORANGE, 2)
        flat = not (isinstance(canvas, Globe) or chamber.on_one_axis)
        yield region | ({"fill": "toself", "fillcolor": translucent(ORANGE, 0.12)} if flat else {})
    ring = {"color": ORANGE, "symbol": "circle-open", "line": {"width": 3, "color": ORANGE}}
    marker = {**ring, "size": 1.7 * _marker_size(canvas, chamber)}
    yield {
        **canvas.place(chamber.points[rows]),
        "mode": "markers",
        "name": "Highlighted",
        "marker": marker,
        **SILENT,
    }


def _animate(figure: go.Figure, canvas: Canvas, draws: Array, groups: list[Group], first_marker: int) -> None:
    """Each frame moves the whole chamber to one posterior draw. The last returns to the means."""
    moved = list(range(first_marker, first_marker + len(groups)))
    frames = [[canvas.place(draw[group.rows]) for group in groups] for draw in draws.swapaxes(0, 1)]
    frames.append([{key: figure.data[index][key] for key in frames[0][0]} for index in moved])
    figure.frames = [{"data": traces, "traces": moved} for traces in frames]
    figure.update_layout(updatemenus=[play_buttons("Play draws", _FRAME_MILLISECONDS)])


def play_buttons(label: str, milliseconds: int, **options: bool) -> dict[str, Any]:
    timing = {"frame": {"duration": milliseconds}, "transition": {"duration": 0}, "mode": "immediate"}
    buttons = [
        {"label": label, "method": "animate", "args": [None, timing | options]},
        {"label": "Pause", "method": "animate", "args": [[None], timing]},
    ]
    menu = {"type": "buttons", "direction": "right", "buttons": buttons, "showactive": False}
    corner = {"x": 0.01, "y": 0.01, "xanchor": "left", "yanchor": "bottom"}
    return {**menu, **corner, "bgcolor": "#F3F5F8", "font": {"color": "#1F2933"}}
