"""The controls that leave out legislators and roll calls."""

import datetime
from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.components.data.draft import Draft
from spherefa_core.votes.layouts.labels import IS_PRESIDENT
from spherefa_core.votes.rollcalls import RollCalls


def show_filters(draft: Draft, votes: RollCalls) -> None:
    """`votes` is the draft's data before any filter."""
    with st.expander(
        "Filters: who and what to leave out", expanded=draft.check_filters, icon=":material/filter_alt:"
    ):
        legislators, roll_calls = st.columns(2, gap="large")
        with legislators:
            _legislator_filters(draft, votes)
        with roll_calls:
            _roll_call_filters(draft, votes)


def _filter(
    draft: Draft,
    widget: Callable[..., Any],
    name: str,
    start: Any,
    changes: Callable[[Any], dict[str, Any]] | None = None,
    **settings: Any,
) -> None:
    """`changes` turns the widget's value into filters, where it is not simply the filter called `name`."""
    key = f"filter-{name}-{draft.token}"
    st.session_state.setdefault(key, start)

    def apply() -> None:
        chosen = st.session_state[key]
        draft.refilter(**(changes(chosen) if changes else {name: chosen}))

    widget(key=key, on_change=apply, **settings)


def _legislator_filters(draft: Draft, votes: RollCalls) -> None:
    filters = draft.filters
    _filter(
        draft,
        st.slider,
        "max_missing",
        round(100 * filters.max_missing),
        lambda percent: {"max_missing": percent / 100},
        label="Leave out legislators who miss more than",
        min_value=0,
        max_value=100,
        format="%d%%",
        help="The paper uses 40% of the roll calls. 100% keeps everyone",
    )
    parties = sorted(set(votes.legislators["party"]) - {""} | set(filters.parties))
    _filter(
        draft,
        st.multiselect,
        "parties",
        list(filters.parties),
        label="Keep only these parties",
        options=parties,
        placeholder="All parties" if parties else "These votes name no parties",
        disabled=not parties,
        help="For a look inside one party or coalition",
    )
    _filter(
        draft,
        st.checkbox,
        "keep_president",
        filters.keep_president,
        label="Keep the president",
        disabled=not votes.legislators[IS_PRESIDENT].any(),
        help="Voteview records the president's announced positions as votes. He takes few, so also allow "
        "more missed votes",
    )
    _filter(
        draft,
        st.checkbox,
        "merge_switchers",
        filters.merge_switchers,
        label="Merge a party switcher's two rows",
        help="Rows with the same name and state, different parties and no roll call in common become one",
    )


def _roll_call_filters(draft: Draft, votes: RollCalls) -> None:
    filters = draft.filters
    _filter(
        draft,
        st.number_input,
        "min_voters",
        int(filters.min_voters),
        label="Fewest voters on a roll call",
        min_value=0,
        max_value=10**6,
        help="Roll calls with fewer yeas and nays are left out. Use it to drop committee votes",
    )
    _filter(
        draft,
        st.number_input,
        "lopsided",
        None if filters.lopsided is None else 100.0 * filters.lopsided,
        lambda percent: {"lopsided": None if percent is None else round(percent / 100, 6)},
        label="Leave out lopsided votes: losing side at most, %",
        value=None,
        min_value=0.0,
        max_value=50.0,
        step=0.5,
        format="%g",
        placeholder="Off, as in the paper",
        help="0 leaves out unanimous votes only. NOMINATE uses 2.5",
    )
    dates = sorted(filter(None, {*votes.roll_calls["date"], filters.first_date, filters.last_date}))
    if len(dates) < 2:
        st.caption("These roll calls have no range of dates to filter by.")
        return
    first, last = (
        datetime.date.fromisoformat(text)
        for text in (filters.first_date or dates[0], filters.last_date or dates[-1])
    )
    _filter(
        draft,
        st.slider,
        "dates",
        (first, last),
        lambda days: {
            "first_date": None if str(days[0]) == dates[0] else days[0],
            "last_date": None if str(days[1]) == dates[-1] else days[1],
        },
        label="Keep roll calls between",
        min_value=datetime.date.fromisoformat(dates[0]),
        max_value=datetime.date.fromisoformat(dates[-1]),
        format="YYYY-MM-DD",
        help="Missed votes are then counted within these dates",
    )
