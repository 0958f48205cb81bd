"""Ranks on the circle against ranks on the line, as in the paper's last figure."""

import pandas as pd
import plotly.graph_objects as go

from spherefa_core.figures.positions.names import short_names
from spherefa_core.figures.theme import NEUTRAL, new_figure, party_styles, translucent
from spherefa_core.text import plotly_text

_LABEL_GAP = 0.05  # of the axis


def rank_figure(
    moves: pd.DataFrame, *, labelled: int = 5, intervals: bool = True, nokken_poole: pd.Series | None = None
) -> go.Figure:
    """`moves` is from `rank_moves`. A point's `customdata` is the legislator's id.

    `nokken_poole` holds ranks with the index of `moves`, and is drawn up the vertical axis.
    """
    size = len(moves)
    span = {"range": [0.5 - 0.02 * size, 1.02 * size + 0.5], "zeroline": False}
    figure = new_figure(
        height=480,
        xaxis={"title": "Rank on the line (Euclidean), from the left", **span},
        yaxis={"title": "Rank on the circle, from the left", **span},
    )
    diagonal = {"color": NEUTRAL, "dash": "dash", "width": 1}
    figure.add_shape(type="line", x0=1, y0=1, x1=size, y1=size, line=diagonal, layer="below")
    if nokken_poole is not None:
        figure.add_scatter(
            x=moves["line_rank"],
            y=nokken_poole.loc[moves.index],
            mode="markers",
            marker={"color": NEUTRAL, "symbol": "x-thin-open", "size": 7},
            name="Nokken-Poole",
            legendrank=2000,
            text=[plotly_text(name) for name in moves["name"]],
            customdata=moves["id"],
            hovertemplate="%{text}<br>Nokken-Poole rank %{y:.0f}<extra></extra>",
        )
    for party, style in party_styles(moves["party"]).items():
        members = moves[moves["party"] == party]
        bars = {"color": translucent(style.colour, 0.3), "thickness": 1, "width": 0, "visible": intervals}
        figure.add_scatter(
            x=members["line_rank"],
            y=members["circle_rank"],
            error_x=_interval(members, "line_rank") | bars,
            error_y=_interval(members, "circle_rank") | bars,
            mode="markers",
            marker={"color": style.colour, "symbol": style.symbol, "size": 8 if size <= 200 else 6},
            name=style.label,
            text=[_hover(member) for _, member in members.iterrows()],
            customdata=members["id"],
            hovertemplate="%{text}<extra></extra>",
        )
    named = moves.assign(label=short_names(moves["name"], moves["state"]))
    _label_movers(figure, named[named["move"] != 0].head(labelled), size)
    return figure


def _interval(members: pd.DataFrame, rank: str) -> dict[str, object]:
    return {
        "array": members[f"{rank}_high"] - members[rank],
        "arrayminus": members[rank] - members[f"{rank}_low"],
    }


def _hover(member: pd.Series) -> str:
    lines = [f"<b>{plotly_text(member['name'])}</b> {plotly_text(member['state'])}"]
    for model in ("line", "circle"):
        median, low, high = (member[f"{model}_rank{suffix}"] for suffix in ("", "_low", "_high"))
        lines.append(f"{model}: {median} (95%: {low} to {high})")
    return "<br>".join(lines)


def _label_movers(figure: go.Figure, movers: pd.DataFrame, size: int) -> None:
    """Labels stand on the side away from the diagonal, spread out so that none covers another."""
    for side, group in ((-1, movers[movers["move"] > 0]), (1, movers[movers["move"] < 0])):
        limit: float = size if side < 0 else 1  # the labels fill in from the top, or from the bottom
        for _, mover in group.sort_values("circle_rank", ascending=side > 0).iterrows():
            height = min(mover["circle_rank"], limit) if side < 0 else max(mover["circle_rank"], limit)
            limit = height + side * _LABEL_GAP * size
            room = mover["line_rank"] - 1 if side < 0 else size - mover["line_rank"]
            direction = side if room > 0.25 * size else -side
            # Past the labelled points of about the same height, which the label would cover.
            beside = group["line_rank"][(group["circle_rank"] - height).abs() < _LABEL_GAP * size]
            edge = direction * max(direction * rank for rank in (mover["line_rank"], *beside))
            figure.add_annotation(
                x=mover["line_rank"],
                y=mover["circle_rank"],
                ax=edge + direction * 0.09 * size,
                ay=height,
                axref="x",
                ayref="y",
                xanchor="right" if direction < 0 else "left",
                text=plotly_text(mover["label"]),
                font={"size": 13},
                arrowcolor=NEUTRAL,
                arrowwidth=1,
                standoff=5,
            )
