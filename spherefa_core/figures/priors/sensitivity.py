"""Two sets of estimates against each other. `changes` is a table from `legislator_changes`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.analysis.sensitivity.contrast import NOTABLE_SHIFT
from spherefa_core.analysis.sensitivity.densities import weighted_density
from spherefa_core.analysis.sensitivity.power_scaling import THRESHOLD, by_hyperprior, symbol_of
from spherefa_core.analysis.sensitivity.reweighting import hyperparameter_draws
from spherefa_core.arrays import Array
from spherefa_core.figures.theme import (
    BLUE,
    GREEN,
    NEUTRAL,
    ORANGE,
    PINK,
    new_figure,
    party_styles,
    translucent,
)
from spherefa_core.geometries import find_scalar
from spherefa_core.text import plotly_text

_GUIDE = {"color": NEUTRAL, "dash": "dot", "width": 1.5}


@dataclass(frozen=True, eq=False)
class Density:
    """Draws of hyperparameters, with their weights if they are not equal."""

    label: str
    draws: dict[str, Array]
    weights: Array | None = None


def densities_of(first: Posterior, second: Posterior) -> list[Density]:
    """Of those that have hyperparameters."""
    fits = {"Fit A": first, "Fit B": second}
    draws = {label: hyperparameter_draws(fit.draws.scalars, fit.spec.model) for label, fit in fits.items()}
    return [Density(label, each) for label, each in draws.items() if each]


def posteriors_figure(posteriors: Sequence[Density]) -> go.Figure:
    """A panel for each hyperparameter: the first posterior as a grey area, the second as a line."""
    styles: tuple[dict[str, object], ...] = (
        {"fill": "tozeroy", "fillcolor": translucent(NEUTRAL, 0.25), "line": {"color": NEUTRAL, "width": 1}},
        {"line": {"color": BLUE, "width": 3}},
    )
    axes: dict[str, object] = {}
    traces, names = [], dict.fromkeys(name for posterior in posteriors for name in posterior.draws)
    for panel, name in enumerate(names, start=1):
        scalar, step = find_scalar(name), 1050 // len(names) / 1000
        title, domain = (
            f"{scalar.title}, {scalar.symbol}",
            [(panel - 1) * step, (panel - 1) * step + (step - 0.05)],
        )
        ticks = {"zeroline": False, "nticks": 4}
        axes[f"xaxis{panel}"] = {"title": title, "domain": domain, "anchor": f"y{panel}", **ticks}
        axes[f"yaxis{panel}"] = {"visible": False, "anchor": f"x{panel}", "rangemode": "tozero"}
        for posterior, style in zip(posteriors, styles, strict=False):
            if name not in posterior.draws:
                continue
            values, density = weighted_density(posterior.draws[name], posterior.weights)
            place = {
                "xaxis": f"x{panel}",
                "yaxis": f"y{panel}",
                "showlegend": name == next(iter(posterior.draws)),
            }
            label = {"name": posterior.label, "legendgroup": posterior.label, "hoverinfo": "x+name"}
            traces.append({"x": values, "y": density, "mode": "lines", **place, **label, **style})
    return new_figure(**axes).add_traces(traces)


def moves_figure(changes: pd.DataFrame, axis: str) -> go.Figure:
    """How far each legislator moves: on one axis, with two Monte Carlo errors either side, and in rank."""
    shifts, places = changes[f"{axis}_shift"], changes["rank_change"]
    errors = 2 * changes[f"{axis}_mc_error_b"] / changes[f"{axis}_sd_a"]
    # Fixed smallest ranges, so that a slight move looks slight.
    reach = max(1.2 * NOTABLE_SHIFT, 1.1 * float((shifts.abs() + errors).max()))
    rank_reach = max(5, 1 + int(places.abs().max()))
    figure = new_figure(
        xaxis={
            "title": f"Position on axis {axis.removeprefix('dim')}",
            "domain": [0, 0.44],
            "zeroline": False,
        },
        yaxis={"title": "Move (sd)", "range": [-reach, reach]},
        xaxis2={"title": "Rank, from the left", "domain": [0.56, 1], "anchor": "y2", "zeroline": False},
        yaxis2={"title": "Move (places)", "range": [-rank_reach, rank_reach], "anchor": "x2"},
    )
    traces = []
    for rows, look in _parties(changes):
        group = {"legendgroup": look["name"]}
        in_position = _dots(rows, changes[f"{axis}_a"], shifts, look | group, "moves %{y:+.2f} sd")
        in_rank = _dots(rows, changes["rank_a"], places, look | group, "rank %{x}, moves %{y:+d}")
        traces.append(in_position | {"error_y": _whiskers(errors[rows], errors[rows], look)})
        traces.append(in_rank | {"xaxis": "x2", "yaxis": "y2", "showlegend": False})
    return figure.add_traces(traces)


def agreement_figure(changes: pd.DataFrame, column: str, quantity: str) -> go.Figure:
    """Fit B against fit A with 95% intervals. `column` is "rank" or an axis such as "dim1"."""
    figure = new_figure(
        xaxis={"title": f"{quantity} in fit A", "zeroline": False},
        yaxis={"title": f"{quantity} in fit B", "zeroline": False},
    )
    a, b = changes[f"{column}_a"], changes[f"{column}_b"]
    ends = [min(a.min(), b.min()), max(a.max(), b.max())]
    traces = [
        {"x": ends, "y": ends, "mode": "lines", "line": _GUIDE, "showlegend": False, "hoverinfo": "skip"}
    ]
    for rows, look in _parties(changes):
        dots = _dots(rows, a, b, look, "A %{x:.3~g}, B %{y:.3~g}")
        for whisker, centre, side in (("error_x", a, "a"), ("error_y", b, "b")):
            below, above = centre - changes[f"{column}_low_{side}"], changes[f"{column}_high_{side}"] - centre
            dots[whisker] = _whiskers(below[rows], above[rows], look)
        traces.append(dots)
    return figure.add_traces(traces)


def power_scaling_figure(table: pd.DataFrame) -> go.Figure:
    figure = new_figure(
        legend={"title": {"text": "Prior on"}},
        xaxis={"title": "Effect on the estimate of"},
        yaxis={
            "title": "Sensitivity (notable above the dots)",
            "range": [0, 1.2 * max(THRESHOLD, by_hyperprior(table).max().max())],
        },
    )
    estimates = [symbol_of(name) for name in table.index]
    looks = zip((GREEN, ORANGE, PINK), ("", "/", "."), strict=True)
    for name, (colour, pattern) in zip(by_hyperprior(table), cycle(looks)):
        marker = {"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay"}}
        figure.add_bar(x=estimates, y=table[name], name=symbol_of(name), marker=marker, yhoverformat=".3f")
    return figure.add_hline(THRESHOLD, line=_GUIDE)


def _parties(changes: pd.DataFrame) -> Iterator[tuple[Array, dict]]:
    for party, style in party_styles(changes["party"]).items():
        rows = (changes["party"] == party).to_numpy()
        marker = {"color": style.colour, "symbol": style.symbol, "size": 8 if len(changes) < 200 else 5}
        yield (
            rows,
            {
                "name": style.label,
                "marker": marker,
                "text": changes["name"][rows].map(plotly_text).to_numpy(),
            },
        )


def _dots(rows: Array, x: pd.Series, y: pd.Series, look: dict, hover: str) -> dict:
    points = {"x": x.to_numpy()[rows], "y": y.to_numpy()[rows], "mode": "markers"}
    return points | look | {"hovertemplate": f"%{{text}}<br>{hover}<extra></extra>"}


def _whiskers(below: pd.Series, above: pd.Series, look: dict) -> dict:
    colour = translucent(look["marker"]["color"], 0.3)
    return {
        "arrayminus": below.to_numpy(),
        "array": above.to_numpy(),
        "color": colour,
        "width": 0,
        "thickness": 1,
    }
