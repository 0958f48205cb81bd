"""An estimate and its interval for each legislator, one row each, with every name legible."""

import math
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from spherefa_core.analysis.chamber.placement import placed_table
from spherefa_core.analysis.chamber.shifts import shift_table, surest_changes
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.figures.positions.names import FONT_SIZE, text_width
from spherefa_core.figures.theme import NEUTRAL, PartyStyle, new_figure, party_styles, translucent
from spherefa_core.text import plotly_text

_ROWS_IN_A_COLUMN, _MOST_COLUMNS = 55, 4
_USUAL_WIDTH = 680  # of all panels and gaps, in pixels
_LONGEST_NAME, _MOST_MOVERS = 20, 20


def row_labels(people: pd.DataFrame) -> pd.Series:
    """Surname and state, and the given names too where those would be alike. Plotly text."""
    period = people["name"].str.extract(r"( \((?:before|after)\))$", expand=False).fillna("")
    names = pd.Series([n.removesuffix(p) for n, p in zip(people["name"], period, strict=True)], people.index)
    state = (" " + people["state"]).where(people["state"].str.len().between(1, 3), "")
    surnames = names.str.partition(",")[0]
    names = surnames.mask((surnames + state + period).duplicated(keep=False), names)
    # The end is kept, since that is where numbered names differ.
    cut = names.str[: _LONGEST_NAME - 6] + "…" + names.str[-5:]
    return (names.where(names.str.len() <= _LONGEST_NAME, cut) + state + period).map(plotly_text)


def members_figure(
    legislators: pd.DataFrame,
    column: str,
    title: str,
    placed: pd.DataFrame | None = None,
    *,
    narrow: bool = False,
) -> go.Figure:
    """Everyone's "rank", or an axis such as "dim1". `placed` is shaped like `Fit.placed`.

    A `narrow` figure has all its rows in one panel.
    """
    people = legislators.assign(placed=False, pale=False)
    if placed is not None and placed["placed"].any():
        people = pd.concat([people, placed[placed["placed"]].assign(pale=False)], ignore_index=True)
    return interval_figure(people.sort_values([column, "dim1"]), column, title, legislators, narrow=narrow)


def placed_figure(fit: Posterior) -> go.Figure:
    """Those placed after the fit, on the whole chamber's scale."""
    size, placed = len(fit.legislators), placed_table(fit).query("placed").sort_values("rank")
    title = f"Rank from the left among the {size} who were fitted"
    return interval_figure(placed, "rank", title, fit.legislators).update_xaxes(range=[0, size + 2])


def shifts_figure(fit: Posterior) -> go.Figure:
    unit = fit.spec.space.unit
    title = f"Shift to the right{unit and f' ({unit})'}, "
    title += "from their first period to their last" if fit.data.over_time else "relative to those held still"
    return _changes_figure(
        shift_table(fit)[: _MOST_MOVERS if fit.data.over_time else None], "shift", title, fit.legislators
    )


def rank_changes_figure(changes: pd.DataFrame, most: int = 20) -> go.Figure:
    """`changes` is a contrast's table of legislators."""
    title = "Change of rank: places to the right"
    return _changes_figure(surest_changes(changes).head(most), "rank_change", title, changes)


def contributions_figure(legislators: pd.DataFrame, model: str, most: int = 12) -> go.Figure:
    """`legislators` is from `Contributions`, and `model` names the one that leads."""
    title = f"Their part of the lead of {model}, with its 95% interval"
    figure = _changes_figure(legislators.head(most), "lead", title, legislators)
    return figure.update_yaxes(range=[-1.2, min(most, len(legislators)) - 0.3])  # the largest at the top


def _changes_figure(changes: pd.DataFrame, column: str, title: str, chamber: pd.DataFrame) -> go.Figure:
    """Changes against a line at zero. Intervals that take in zero are paler."""
    clear = (changes[f"{column}_low"] > 0) | (changes[f"{column}_high"] < 0)
    people = changes.assign(pale=~clear).sort_values(column)
    return interval_figure(people, column, title, chamber, from_zero=True)


def _styles(people: pd.DataFrame, chamber: pd.DataFrame) -> dict[str, PartyStyle]:
    """The chamber's own, as in every other figure. It counts twice, so that other parties come last."""
    return party_styles([*chamber["party"], *chamber["party"], *set(people["party"]) - set(chamber["party"])])


def interval_figure(
    people: pd.DataFrame,
    column: str,
    title: str,
    chamber: pd.DataFrame,
    *,
    from_zero: bool = False,
    narrow: bool = False,
) -> go.Figure:
    """In the table's order, down each panel and then across. A point's `customdata` is the id."""
    size = len(people)
    panels = 1 if narrow else max(1, min(_MOST_COLUMNS, math.ceil(size / _ROWS_IN_A_COLUMN)))
    rows = max(1, math.ceil(size / panels))
    panel_of, row_of = np.divmod(np.arange(size), rows)
    value, low, high = (people[column + end].to_numpy(float) for end in ("", "_low", "_high"))
    placed, pale = (np.asarray(people.get(name, np.zeros(size)), bool) for name in ("placed", "pale"))
    labels = np.where(placed, "○ ", "") + row_labels(people).to_numpy(str)
    style = ".0f" if column.startswith("rank") else ".2f"
    hovers = np.array(
        [
            f"<b>{plotly_text(name)}</b> {plotly_text(party)}{' (placed)' * bool(late)}<br>"
            f"{v:{style}} (95%: {a:{style}} to {b:{style}})"
            for name, party, late, v, a, b in zip(
                people["name"], people["party"], placed, value, low, high, strict=True
            )
        ]
    )
    ids, parties = people["id"].to_numpy(), people["party"].to_numpy()
    dense, styles = rows > 25, _styles(people, chamber)
    layout: dict[str, Any] = {"shapes": []}
    traces, named = [], set()
    # The names of later panels stand in the gap before them, which is a share of the figure's width.
    name_size = 10 if panels > 2 else 11 if dense else 13
    room = 12 + name_size / FONT_SIZE * max((text_width(label) for label in labels), default=0)
    gap = float(np.clip(room / _USUAL_WIDTH, 0.125, 0.6 / panels))
    if panels > 1:
        layout["meta"] = {"leastWidth": round(room + room / gap)}
    for panel in range(panels):
        number, inside = str(panel + 1) if panel else "", panel_of == panel
        width = (1 - gap * (panels - 1)) / panels
        layout[f"xaxis{number}"] = {
            "domain": [panel * (width + gap), min(1, panel * (width + gap) + width)],
            "anchor": f"y{number}",
            "side": "top" if dense else "bottom",
            "title": title if panels == 1 else None,
            "zeroline": False,
            "tickfont": {"size": 12},
            "tickangle": 0,
            "matches": "x" if from_zero and panel else None,
        }
        layout[f"yaxis{number}"] = {
            "anchor": f"x{number}",
            "range": [rows + (1 if dense else 0.2), -0.7],  # with room for a warning in the corner
            "tickvals": row_of[inside],
            "ticktext": labels[inside].tolist(),
            "tickfont": {"size": name_size},
            "zeroline": False,
            "gridcolor": translucent(NEUTRAL, 0.1),
            "automargin": not panel,
        }
        if from_zero:
            ends = {"xref": f"x{number}", "yref": "paper", "x0": 0, "x1": 0, "y0": 0, "y1": 1}
            layout["shapes"].append({"type": "line", **ends, "line": {"color": NEUTRAL, "width": 1}})
        for legend_rank, (party, look) in enumerate(styles.items(), 1):
            for faint in (False, True):
                shown = inside & (parties == party) & (pale == faint)
                if not shown.any():
                    continue
                hollow = look.symbol.removesuffix("-open") + "-open"
                symbols = np.where(placed[shown], hollow, look.symbol) if placed[shown].any() else look.symbol
                whiskers = {"array": (high - value)[shown], "arrayminus": (value - low)[shown], "width": 0}
                traces.append(
                    {
                        "x": value[shown],
                        "y": row_of[shown],
                        "xaxis": f"x{number}",
                        "yaxis": f"y{number}",
                        "mode": "markers",
                        "marker": {"color": look.colour, "symbol": symbols, "size": 6 if dense else 9},
                        "error_x": whiskers | {"color": look.colour, "thickness": 1.3},
                        "opacity": 0.45 if faint else 1,
                        "name": look.label,
                        "legendgroup": look.label,
                        "showlegend": party not in named,
                        "legendrank": legend_rank,
                        "text": hovers[shown],
                        "customdata": ids[shown],
                        "hovertemplate": "%{text}<extra></extra>",
                    }
                )
                named.add(party)
    if panels > 1:
        corner = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 1, "yanchor": "bottom", "yshift": 26}
        scales = "" if from_zero else " (each panel has its own scale)"
        layout["annotations"] = [{"text": title + scales, "showarrow": False, **corner}]
    # The legend grows upwards from above the axes' titles, however many lines it takes.
    height, clearance = 20 + rows * (13 if dense else 26), 52 if dense else 6
    figure = new_figure(
        height=110 + height + 2 * min(len(named), 60),
        showlegend=True,
        legend={"y": 1 + clearance / height, "tracegroupgap": 0, "font": {"size": 13}},
        **layout,
    )
    return figure.add_traces(traces)
