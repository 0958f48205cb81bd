"""Figures and tables, each with its downloads."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.components import v2

from pages.components.server import PLOTLY_SCRIPT
from spherefa_core.reporting.rounding import decimals
from spherefa_core.text import excel_csv

_DEFAULT_HEIGHT = 420
_figure_view = v2.component(
    "spherefa_figure", js=Path(__file__).with_name("figure.js").read_text("utf-8"), isolate_styles=False
)


def set_caveats(*others: str, simulated: bool = False, converged: bool = True) -> list[str]:
    """Sets the warnings that the figures below will carry when they are downloaded, and returns them."""
    caveats = ["Simulated data"] * simulated + ["Not converged"] * (not converged) + list(others)
    st.session_state["_caveat"] = " · ".join(caveats)
    return caveats


def add_caveat(caveat: str) -> None:
    st.session_state["_caveat"] = " · ".join(filter(None, (st.session_state.get("_caveat"), caveat)))


def show_figure(
    figure: go.Figure, name: str, *, on_click: Callable[[Any], None] | None = None, height: int | None = None
) -> None:
    """`name` is unique on the page and names the downloads. `on_click` gets the point's `customdata`.

    `st.plotly_chart` rebuilds a changed figure, which flickers and resets a 3D camera. This one is
    updated in place.
    """
    key = f"figure-{name}"

    def report_click() -> None:
        if on_click and (clicked := st.session_state[key].get("clicked")) is not None:
            on_click(clicked)

    _figure_view(
        key=key,
        data={
            "figure": figure.to_json(validate=False),
            "name": name,
            "height": height or figure.layout.height or _DEFAULT_HEIGHT,
            "spatial": any(trace.type in ("scatter3d", "surface") for trace in figure.data),
            "clickable": on_click is not None,
            "caveat": st.session_state.get("_caveat", ""),
            "script": PLOTLY_SCRIPT,
        },
        on_clicked_change=report_click,
    )


def number_format(table: pd.DataFrame, column: str) -> str:
    """As many digits as the column's typical error supports, or about three if the table gives none."""
    stem = re.sub(r"_(low|high|sd|se)$", "", str(column))
    if errors := [name for name in (f"{stem}_se", f"{stem}_sd") if name in table]:
        error = table[errors[0]].median()
    elif f"{stem}_low" in table and f"{stem}_high" in table:
        error = (table[f"{stem}_high"] - table[f"{stem}_low"]).median() / 4
    else:
        error = table[column].abs().median() / 100
    return f"%,.{decimals(error)}f"


def _is_typed(column: Any) -> bool:
    return isinstance(column, dict) and bool(column.get("type_config"))


def show_table(table: pd.DataFrame, name: str, **options: Any) -> Any:
    """`st.dataframe` with these options, and a CSV download. An index of words becomes the first column.

    Numbers that have no format are rounded for show. The download has all their digits.
    """
    if not pd.api.types.is_integer_dtype(table.index) or table.index.name:
        table = table.reset_index(names=[level or "row" for level in table.index.names])
    config = dict(options.pop("column_config", {}))
    for column in table.select_dtypes("floating"):
        if isinstance(label := config.get(column, str(column)), str):
            config[column] = st.column_config.NumberColumn(label, format=number_format(table, column))
    # Streamlit cuts a number off at its column's step, and does not round it.
    steps = {column: each["type_config"].get("step") for column, each in config.items() if _is_typed(each)}
    rounded = table.round({column: round(-math.log10(step)) for column, step in steps.items() if step})
    with st.container(key=f"table-{name}", gap=None, horizontal_alignment="right"):
        shown = st.dataframe(rounded, column_config=config, **{"hide_index": True, **options})
        st.download_button(
            "CSV",
            lambda: excel_csv(table),
            file_name=f"{name}.csv",
            mime="text/csv",
            key=f"download-{name}",
            help="Download this table",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
    return shown
