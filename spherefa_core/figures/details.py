"""The user's own columns about legislators and roll calls, as hover text and as colours."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from spherefa_core.analysis.posterior.estimates import ESTIMATE
from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.figures.theme import NEUTRAL, party_styles
from spherefa_core.text import listed, plotly_text

_MOST_LINES, _LONGEST_LINE = 8, 70
_MOST_GROUPS = 60
_FEWEST_SHADES = 8  # a column with fewer different numbers holds codes
_SCALE = ["#5B3F9E", "#2E7FB8", "#1FA187", "#A5C42F", "#F2B705"]  # neither end is lost on white or black


@dataclass(frozen=True, eq=False)
class Group:
    """The rows that share a trace. One with `shades` is coloured along a scale."""

    label: str  # safe as Plotly text
    rows: Array
    colour: str
    symbol: str = "circle"
    shades: Array | None = None

    def marker(self) -> dict[str, Any]:
        if self.shades is None:
            return {"color": self.colour}
        bar = {"orientation": "h", "thickness": 8, "len": 0.7, "outlinewidth": 0, "ypad": 0, "nticks": 5}
        bar |= {"yref": "container", "y": 1, "yanchor": "top", "x": 1, "xanchor": "right"}
        title = {"text": self.label, "side": "right", "font": {"size": 13}}
        return {
            "color": self.shades,
            "colorscale": _SCALE,
            "colorbar": {**bar, "tickfont": {"size": 12}, "title": title},
        }


def with_details(estimates: pd.DataFrame, details: pd.DataFrame) -> pd.DataFrame:
    """Adds the columns that `estimates` lacks. One that would pass for an estimate is left out."""
    return estimates.join(details[other_columns(details, estimates.columns)])


def other_columns(table: pd.DataFrame, standard: Iterable[str]) -> list[str]:
    """Those that are neither standard nor an estimate."""
    return [name for name in table if name not in standard and not ESTIMATE.fullmatch(str(name))]


def detail_lines(row: Mapping[str, Any], columns: Iterable[str]) -> list[str]:
    """Such as "gender: F", as plain text, for the columns in which the row has a value."""
    return [shortened(f"{name}: {text}") for name in columns if (text := _as_text(row[name]))][:_MOST_LINES]


def shortened(text: str, longest: int = _LONGEST_LINE) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def colourable(table: pd.DataFrame, columns: Iterable[str]) -> list[str]:
    """The columns that hold quantities, or that sort the rows into a few groups."""

    def has_groups(column: pd.Series) -> bool:
        return 1 < column.map(_as_text).nunique() <= min(_MOST_GROUPS, len(column) - 1)

    return [name for name in columns if _quantities(table[name]) is not None or has_groups(table[name])]


def colour_groups(table: pd.DataFrame, column: str, *, everyone: str = "Legislators") -> list[Group]:
    """`everyone` names the only group of an empty column."""
    if column not in table:
        raise InputError(
            f"There is no column {column!r} to colour by. Choose {listed([*map(str, table)], 12)}."
        )
    heading = plotly_text(shortened(column, 24))
    if column != "party" and (values := _quantities(table[column])) is not None:
        known = np.isfinite(values)
        scale = Group(heading, np.flatnonzero(known), NEUTRAL, shades=values[known])
        return [scale] if known.all() else [scale, Group("Not given", np.flatnonzero(~known), NEUTRAL)]
    texts = table[column].map(_as_text)
    styles = party_styles(texts, usual_colours=column == "party")
    blank = everyone if len(styles) == 1 else "No party" if column == "party" else "Not given"
    return [
        Group(style.label if text else blank, np.flatnonzero(texts == text), style.colour, style.symbol)
        for text, style in styles.items()
    ]


def _quantities(column: pd.Series) -> Array | None:
    texts = column.map(_as_text)
    numbers = pd.to_numeric(texts, errors="coerce").to_numpy(dtype=float)
    given = numbers[(texts != "").to_numpy()]
    return numbers if np.isfinite(given).all() and len(np.unique(given)) >= _FEWEST_SHADES else None


def _as_text(value: Any) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    return f"{value:.10g}" if isinstance(value, float) else str(value)
