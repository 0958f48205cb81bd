"""What is drawn on a canvas: legislators, their uncertainty, and a roll call."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from spherefa_core.analysis.chamber.cuts import Cut
from spherefa_core.analysis.posterior.views import View, evenly_spaced
from spherefa_core.arrays import Array
from spherefa_core.figures.positions.canvases import SILENT, Canvas, Globe, Trace, joined, line_trace
from spherefa_core.figures.theme import NEUTRAL, ORANGE, PartyStyle, party_styles
from spherefa_core.text import plotly_text

Uncertainty: TypeAlias = Literal["none", "regions", "cloud", "animation"]

_CLOUD_POINTS = 5000
_FRAMES = 30
_FRAME_MILLISECONDS = 350
_FAINT_CUTS = 12
_VOTE_SYMBOLS = {"Yea": "circle", "Nay": "circle-open", "No vote": "cross"}
_SIZES_3D = {"diamond": 0.7, "square": 0.85}  # Plotly draws these larger than a circle


@dataclass(frozen=True, eq=False)
class RollCallLayer:
    cut: Cut
    ballots: pd.DataFrame  # see `roll_call_tables.ballots`
    chance_at: Callable[[Array], Array]  # of embedded points in the fit's whole space


@dataclass(frozen=True, eq=False)
class Chamber:
    """Legislators in a canvas's two coordinates. With K = 1 the second only spreads them out."""

    legislators: pd.DataFrame
    points: Array
    view: View | None

    @property
    def on_one_axis(self) -> bool:
        return "dim2" not in self.legislators

    @cached_property
    def regions(self) -> Array | None:
        """(legislator, point, 2): each one's 95% interval or region."""
        if not self.on_one_axis:
            return self.view.regions if self.view else None
        return self._in_lanes(np.linspace(self.legislators["dim1_low"], self.legislators["dim1_high"], 12).T)

    def draws(self, most: int) -> Array | None:
        """(legislator, draw, 2)."""
        if self.view is None:
            return None
        draws = evenly_spaced(self.view.draws, most).swapaxes(0, 1)
        return self._in_lanes(draws[..., 0]) if self.on_one_axis else draws

    def _in_lanes(self, values: Array) -> Array:
        return np.stack(np.broadcast_arrays(values, self.points[:, 1:]), axis=-1)


def draw_chamber(
    canvas: Canvas,
    chamber: Chamber,
    highlight: Collection[str],
    uncertainty: Uncertainty,
    roll_call: RollCallLayer | None,
) -> go.Figure:
    parties = chamber.legislators["party"]
    groups = [(style, np.flatnonzero(parties == party)) for party, style in party_styles(parties).items()]
    figure = canvas.frame(shaded=roll_call is not None)
    if roll_call and chamber.view:
        figure.add_traces(list(_cut_layer(canvas, chamber.view, roll_call)))
    if uncertainty == "cloud":
        figure.add_traces(list(_cloud_layer(canvas, chamber, groups)))
    elif uncertainty == "regions" or (chamber.on_one_axis and chamber.view is None):
        figure.add_traces(list(_region_layer(canvas, chamber, groups, faint=roll_call is not None)))
    first_marker = len(figure.data)
    figure.add_traces(list(_marker_layer(canvas, chamber, groups, roll_call)))
    if roll_call:
        figure.add_traces(list(_vote_key(canvas, chamber, roll_call)))
    figure.add_traces(list(_highlight_layer(canvas, chamber, highlight)))
    if uncertainty == "animation" and (draws := chamber.draws(_FRAMES)) is not None:
        _animate(figure, canvas, draws, groups, first_marker)
    return figure.update_layout(showlegend=True)


Groups: TypeAlias = list[tuple[PartyStyle, Array]]


def _marker_size(canvas: Canvas, chamber: Chamber) -> float:
    size = float(np.clip(9 * (100 / len(chamber.points)) ** 0.25, 4, 12))
    return 0.6 * size if isinstance(canvas, Globe) else size


def _region_layer(canvas: Canvas, chamber: Chamber, groups: Groups, faint: bool) -> Iterator[Trace]:
    if chamber.regions is None:
        return
    # The more there are to overlap, the fainter each one.
    alpha = min(0.9, (5 if chamber.on_one_axis else 2.8) / np.sqrt(len(chamber.points)))
    for style, rows in groups:
        line = line_trace(
            canvas, joined(chamber.regions[rows]), style.colour, 1, alpha / 2 if faint else alpha
        )
        yield {**line, "legendgroup": style.label}


def _cloud_layer(canvas: Canvas, chamber: Chamber, groups: Groups) -> Iterator[Trace]:
    if (draws := chamber.draws(max(2, _CLOUD_POINTS // len(chamber.points)))) is None:
        return
    for style, rows in groups:
        marker = {"color": style.colour, "opacity": 0.25, "size": 1.6 if isinstance(canvas, Globe) else 3}
        cloud = canvas.place(draws[rows].reshape(-1, 2))
        yield {**cloud, "mode": "markers", "marker": marker, "legendgroup": style.label, **SILENT}


def _marker_layer(
    canvas: Canvas, chamber: Chamber, groups: Groups, roll_call: RollCallLayer | None
) -> Iterator[Trace]:
    hovers = np.array(_hover_texts(chamber.legislators, roll_call), dtype=object)
    ids, size = chamber.legislators["id"].to_numpy(), _marker_size(canvas, chamber)
    for style, rows in groups:
        marker = {"color": style.colour, "size": size, "opacity": 0.9}
        naming = {"name": style.label, "legendgroup": style.label, "mode": "markers"}
        if roll_call:
            symbols = [_VOTE_SYMBOLS[vote] for vote in roll_call.ballots["vote"].to_numpy()[rows]]
            marker |= {"symbol": symbols, "line": {"width": 1.2, "color": style.colour}}
        elif isinstance(canvas, Globe):
            marker |= {"symbol": style.symbol_3d, "size": size * _SIZES_3D.get(style.symbol_3d, 1)}
        else:
            marker["symbol"] = style.symbol
        yield {
            **canvas.place(chamber.points[rows]),
            **naming,
            "marker": marker,
            "customdata": ids[rows].tolist(),
            "hovertext": hovers[rows].tolist(),
            "hoverinfo": "text",
            "showlegend": roll_call is None,
        }


def _hover_texts(legislators: pd.DataFrame, roll_call: RollCallLayer | None) -> list[str]:
    axes = [name for name in ("dim1", "dim2") if name in legislators]
    texts = []
    for row in legislators.to_dict("records"):
        lines = [
            f"<b>{plotly_text(row['name'])}</b>",
            plotly_text(", ".join(filter(None, (row["party"], row["state"])))),
            f"Rank {row['rank']:.0f} from the left ({row['rank_low']:.0f} to {row['rank_high']:.0f})",
            *(f"Axis {a[-1]}: {row[a]:.2f} ({row[a + '_low']:.2f} to {row[a + '_high']:.2f})" for a in axes),
        ]
        texts.append("<br>".join(filter(None, lines)))
    if roll_call is None:
        return texts
    votes = zip(texts, roll_call.ballots["vote"], roll_call.ballots["chance"], strict=True)
    return [
        f"{text}<br><b>{vote}</b>" + ("" if np.isnan(chance) else f", given a chance of {chance:.0%}")
        for text, vote, chance in votes
    ]


def _cut_layer(canvas: Canvas, view: View, roll_call: RollCallLayer) -> Iterator[Trace]:
    yield canvas.shade(lambda points: roll_call.chance_at(view.lift(points)))
    faint = [
        canvas.cut(normal) for normal in evenly_spaced(roll_call.cut.normal_draws, _FAINT_CUTS) @ view.frame
    ]
    yield line_trace(canvas, joined(faint), NEUTRAL, 1, 0.3)
    cut = line_trace(canvas, canvas.cut(roll_call.cut.normal @ view.frame), NEUTRAL, 3)
    cut["line"]["dash"] = "dash" if roll_call.cut.lopsided or roll_call.cut.vague else "solid"
    yield {**cut, "name": "Cut"}


def _vote_key(canvas: Canvas, chamber: Chamber, roll_call: RollCallLayer) -> Iterator[Trace]:
    """Rings the mispredicted, and keys the symbols, which now show votes and not parties."""
    size, nowhere = _marker_size(canvas, chamber), canvas.place(np.full((1, 2), np.nan))
    for style in party_styles(chamber.legislators["party"]).values():
        marker = {"color": style.colour, "symbol": "square"}
        yield {
            **nowhere,
            "mode": "markers",
            "marker": marker,
            "name": style.label,
            "legendgroup": style.label,
        }
    for vote, symbol in _VOTE_SYMBOLS.items():
        if (roll_call.ballots["vote"] == vote).any():
            yield {**nowhere, "mode": "markers", "marker": {"color": NEUTRAL, "symbol": symbol}, "name": vote}
    wrong = canvas.place(chamber.points[roll_call.ballots["mispredicted"].to_numpy()])
    warning = {
        "color": ORANGE,
        "symbol": "diamond-open",
        "size": (1.5 if isinstance(canvas, Globe) else 1.8) * size,
        "line": {"width": 2, "color": ORANGE},
    }
    yield {**wrong, "mode": "markers", "marker": warning, "name": "Mispredicted", "hoverinfo": "skip"}


def _highlight_layer(canvas: Canvas, chamber: Chamber, highlight: Collection[str]) -> Iterator[Trace]:
    rows = np.flatnonzero(chamber.legislators["id"].isin(highlight))
    if not len(rows):
        return
    if chamber.regions is not None:
        yield line_trace(canvas, joined(chamber.regions[rows]), ORANGE, 2)
    # A name points towards the middle, where the figure has room for it.
    across = chamber.points[:, 0]
    middle = (across.min() + across.max()) / 2
    sides = ["middle left" if across[row] > middle else "middle right" for row in rows]
    size = 1.9 * _marker_size(canvas, chamber)
    yield {
        **canvas.place(chamber.points[rows]),
        "mode": "markers+text",
        "name": "Highlighted",
        "marker": {
            "color": ORANGE,
            "symbol": "circle-open",
            "size": size,
            "line": {"width": 3, "color": ORANGE},
        },
        "text": [f"  <b>{plotly_text(name)}</b>  " for name in chamber.legislators["name"].iloc[rows]],
        "textposition": sides,
        **SILENT,
    }


def _animate(figure: go.Figure, canvas: Canvas, draws: Array, groups: Groups, first_marker: int) -> None:
    """Each frame moves the whole chamber to one posterior draw. The last returns to the means."""
    moved = list(range(first_marker, first_marker + len(groups)))
    frames = [[canvas.place(draw[rows]) for _, rows in groups] for draw in draws.swapaxes(0, 1)]
    frames.append([{key: figure.data[index][key] for key in frames[0][0]} for index in moved])
    figure.frames = [{"data": traces, "traces": moved} for traces in frames]
    timing = {"frame": {"duration": _FRAME_MILLISECONDS}, "transition": {"duration": 0}, "mode": "immediate"}
    buttons = [
        {"label": "Play draws", "method": "animate", "args": [None, timing]},
        {"label": "Pause", "method": "animate", "args": [[None], timing]},
    ]
    menu = {"type": "buttons", "direction": "right", "buttons": buttons, "showactive": False}
    corner = {"x": 0.01, "y": 0.01, "xanchor": "left", "yanchor": "bottom"}
    figure.update_layout(updatemenus=[{**menu, **corner, "bgcolor": "#F3F5F8", "font": {"color": "#1F2933"}}])
