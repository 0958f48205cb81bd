"""Positions over time: careers with their bands, and the parties' medians and gap."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from spherefa_core.analysis.chamber.careers import continuous_careers, parties_over_time
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.figures.positions.names import short_names
from spherefa_core.figures.theme import (
    NEUTRAL,
    in_print,
    new_figure,
    party_styles,
    series_colour,
    translucent,
)
from spherefa_core.text import plotly_text
from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.seating import PERIOD

_MOST_TICKS = 9
_DASHES = ("solid", "dash", "dot", "dashdot")  # for a print in grey
_FIRST_COLOUR = 3  # the earlier ones are the US parties'


def career_colour(number: int) -> str:
    return series_colour(_FIRST_COLOUR + number)


def careers_figure(fit: Posterior, rows: Sequence[int], axis: int = 1) -> go.Figure:
    """The legislators in these rows of the votes, over everyone else's faint lines."""
    data, name = fit.data, f"dim{axis}"
    seats = continuous_careers(fit).rename(
        columns={name: "mean", f"{name}_low": "low", f"{name}_high": "high"}
    )
    seats = seats.assign(**{PERIOD: data.seating.period})
    figure = new_figure(xaxis=_time_axis(data), yaxis=_position_axis(fit, axis), height=440, showlegend=True)
    steps = np.vstack([data.seating.steps, np.full(data.seating.steps.shape[1], -1)]).T.ravel()
    x, y = (np.append(seats[column].to_numpy(np.float32), np.nan)[steps] for column in (PERIOD, "mean"))
    faint = {"color": translucent(NEUTRAL, min(0.35, 3 / np.sqrt(len(seats)) + 0.08)), "width": 1}
    figure.add_scatter(
        x=x, y=y, mode="lines", line=faint, name="Everyone else", showlegend=False, hoverinfo="skip"
    )
    names = short_names(data.legislators["name"], data.legislators["state"])
    for number, row in enumerate(rows):
        own = seats[data.seating.legislator == row]
        notes = [f"<br>Rank {rank} from the left" for rank in own["rank"]]
        _add_band(
            figure, own.assign(note=notes), data, plotly_text(names[row]), career_colour(number), number
        )
    return figure


def party_medians_figure(fit: Posterior) -> go.Figure:
    """Of the largest parties; or of the whole chamber, where the votes name none."""
    medians, styles = parties_over_time(fit)[0], party_styles(fit.data.seats["party"])
    figure = new_figure(xaxis=_time_axis(fit.data), yaxis=_position_axis(fit, 1), height=360, showlegend=True)
    for number, (party, own) in enumerate(medians.groupby("party", sort=False)):
        name, colour = (
            (styles[party].label, styles[party].colour) if party else ("The whole chamber", NEUTRAL)
        )
        _add_band(figure, own, fit.data, name, colour, number)
    return figure


def party_gap_figure(fit: Posterior) -> go.Figure:
    """Between the medians of the two largest parties."""
    gaps, unit = parties_over_time(fit)[1], fit.spec.space.unit
    yaxis = {"title": f"Gap between the medians{unit and f' ({unit})'}", "rangemode": "tozero"}
    figure = new_figure(xaxis=_time_axis(fit.data), yaxis=yaxis, height=360, showlegend=True)
    pair = " and ".join(map(plotly_text, gaps[["party", "other_party"]].iloc[0]))
    _add_band(figure, gaps, fit.data, pair, NEUTRAL, 0)
    return figure


def _time_axis(data: RollCalls) -> dict[str, Any]:
    labels = data.seating.labels
    spacing = next(each for each in (1, 2, 5, 10, 20, 50, 100) if len(labels) <= each * _MOST_TICKS)
    numbers = data.periods if isinstance(data.periods[0], int) else range(len(labels))
    ticks = [at for at, number in enumerate(numbers) if int(number) % spacing == 0]
    ticks = ticks if 1 < len(ticks) <= _MOST_TICKS + 1 else list(range(0, len(labels), spacing))
    return {
        "title": period_title(data),
        "tickvals": ticks,
        "ticktext": [plotly_text(labels[at]) for at in ticks],
        "zeroline": False,
    }


def period_title(data: RollCalls) -> str:
    return plotly_text(data.divided_by[:1].upper() + data.divided_by[1:])


def _position_axis(fit: Posterior, axis: int) -> dict[str, Any]:
    return {"title": fit.spec.space.axis_title.format(axis) + ": higher is further right" * (axis == 1)}


def _add_band(
    figure: go.Figure, table: pd.DataFrame, data: RollCalls, name: str, colour: str, number: int
) -> None:
    """`table` has `period`, counted from 0, and `mean`, `low` and `high`. An absence leaves a gap."""
    shared = {"legendgroup": str(number), "showlegend": False}
    for spell, (_, own) in enumerate(table.groupby((table[PERIOD].diff() != 1).cumsum())):
        x = own[PERIOD].to_numpy(float)
        across, bounds = (x, own) if len(own) > 1 else (x + np.array([-0.12, 0.12]), own.iloc[[0, 0]])
        band = {"x": [*across, *across[::-1]], "y": [*bounds["low"], *bounds["high"][::-1]], "fill": "toself"}
        figure.add_scatter(
            **band, fillcolor=translucent(colour, 0.2), mode="none", hoverinfo="skip", **shared
        )
        hovers = [
            f"<b>{name}</b>, {plotly_text(data.seating.labels[row[PERIOD]])}<br>{row['mean']:.2f} "
            f"(95%: {row['low']:.2f} to {row['high']:.2f}){row.get('note', '')}"
            for row in own.to_dict("records")
        ]
        figure.add_scatter(
            x=x,
            y=own["mean"].to_numpy(),
            name=name,
            mode="lines+markers",
            line={"color": colour, "width": 2.5},
            marker={"size": 4 if len(data.periods) > 30 else 7},
            hovertext=hovers,
            hoverinfo="text",
            **in_print(line={"dash": _DASHES[number % len(_DASHES)]}),
            **shared | {"showlegend": spell == 0},
        )
