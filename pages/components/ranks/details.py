"""The tables and questions of the Ranks page."""

from typing import Any

import pandas as pd
import streamlit as st

from pages.components.common.columns import filled_columns
from pages.components.common.controls import choose
from pages.components.common.labels import legislator_labels
from pages.components.common.output import show_table
from spherefa_core.analysis.chamber.ranks import (
    are_mirrored,
    chance_left_of,
    likeliest_extremes,
    telling_votes,
)
from spherefa_core.analysis.fit import Fit
from spherefa_core.text import chance_words, markdown_text
from spherefa_core.votes.rollcalls import RollCalls

_MOVER = "rank_mover"


def _chance_column(label: str, explanation: str) -> Any:
    return st.column_config.ProgressColumn(
        label, help=explanation, format="%.2f", min_value=0, max_value=1, width=105
    )


def _choose_legislator(
    label: str, data: RollCalls, moves: pd.DataFrame, key: str, default: int, explanation: str
) -> pd.Series:
    """Their row of `moves`, whose `name` attribute is their row in the votes."""
    labels = legislator_labels(data)
    chosen = choose(
        st.selectbox,
        label,
        moves["id"].to_list(),
        key=key,
        default=moves["id"].iloc[default],
        format_func=labels.get,
        help=explanation,
    )
    return moves[moves["id"] == chosen].iloc[0]


def select_mover(legislator_id: Any) -> None:
    st.session_state[_MOVER] = str(legislator_id)


def show_movers(moves: pd.DataFrame) -> None:
    shown = {
        model: [f"{rank} ({low}–{high})" for rank, low, high in moves.filter(like=f"{model}_rank").to_numpy()]
        for model in ("line", "circle")
    }
    text, meaning = st.column_config.TextColumn, "The median rank from the left, with its 95% interval"
    columns = {
        "name": text("Biggest movers", width=160),
        "line": text("Line", help=meaning),
        "circle": text("Circle", help=meaning),
        "move": st.column_config.NumberColumn("Move", format="%+d", help="Places to the right on the circle"),
    }
    show_table(moves.assign(**shown), "movers", column_order=list(columns), column_config=columns, height=282)


def show_telling_votes(circle: Fit, line: Fit, moves: pd.DataFrame) -> None:
    st.subheader("Why does someone move?", anchor=False)
    left, right = st.columns([1, 2], vertical_alignment="bottom")
    with left:
        mover = _choose_legislator(
            "Legislator", circle.data, moves, _MOVER, 0, "Biggest movers first. Or click a point above"
        )
    right.markdown(
        f"**{markdown_text(mover['name'])}** ranks {mover['line_rank']} on the line and "
        f"{mover['circle_rank']} on the circle. These are the votes that the circle explains best and the "
        "line does not."
    )
    votes = telling_votes(circle, line, int(mover.name))
    columns = {
        "date": "Date",
        "bill": st.column_config.TextColumn("Bill", width=80),
        "description": st.column_config.TextColumn("Description", width=280),
        "vote": "Voted",
        "yeas": "Yeas",
        "nays": "Nays",
        "line": _chance_column("Line", "The chance that the line gives to this vote"),
        "circle": _chance_column("Circle", "The chance that the circle gives to this vote"),
        "party_agreeing": st.column_config.NumberColumn(
            "Party agreed", format="percent", help="The share of party colleagues who voted the same way"
        ),
        "id": "Roll call",
    }
    shown = [name for name in filled_columns(votes, columns) if name != "party_agreeing" or mover["party"]]
    table = votes.round({"party_agreeing": 2})
    show_table(table, "telling-votes", column_order=shown, column_config=columns, height=282)


def show_order(circle: Fit, line: Fit, moves: pd.DataFrame) -> None:
    extremes, pair = st.columns([11, 9], gap="medium")
    with extremes:
        st.subheader("Who is the most extreme?", anchor=False)
        table = likeliest_extremes(circle, line)
        columns = {
            "end": "End",
            "name": "Name",
            "line": _chance_column("Line", "The share of draws in which they hold that end"),
            "circle": _chance_column("Circle", "The share of draws in which they hold that end"),
        }
        show_table(table, "most-extreme", column_order=list(columns), column_config=columns, height=282)
        st.caption("The chance of holding that end. Everyone else's is below 1% in both models.")
    with pair:
        st.subheader("Who is to the left of whom?", anchor=False)
        first = _choose_legislator("The chance that", circle.data, moves, "rank_first", 0, "One legislator")
        second = _choose_legislator(
            "lies to the left of", circle.data, moves, "rank_second", 1, "Another legislator"
        )
        if first.name == second.name:
            st.info("Choose two different legislators.")
            return
        rows = (int(first.name), int(second.name))
        line_rows = rows[::-1] if are_mirrored(circle.legislators, line.legislators) else rows
        chances = {
            "On the line": chance_left_of(line, *line_rows),
            "On the circle": chance_left_of(circle, *rows),
        }
        for column, (label, chance) in zip(st.columns(2), chances.items(), strict=True):
            column.metric(label, chance_words(chance), help="The share of posterior draws with that order")
