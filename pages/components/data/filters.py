"""The controls that leave out legislators and roll calls."""

import datetime
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from pages.components.data.draft import Draft
from spherefa_core.text import counted
from spherefa_core.votes.attendance import term_column
from spherefa_core.votes.filtering.groups import representative
from spherefa_core.votes.filtering.periods import period_choices
from spherefa_core.votes.layouts.labels import IS_PRESIDENT
from spherefa_core.votes.rollcalls import RollCalls


def show_filters(draft: Draft, votes: RollCalls) -> None:
    """`votes` is the draft's data before any filter."""
    if pooled := term_column(votes.roll_calls) in (choices := period_choices(votes)):
        _periods(draft, choices)
    with st.expander(
        "Filters: who and what to leave out", expanded=draft.check_filters, icon=":material/filter_alt:"
    ):
        legislators, roll_calls = st.columns(2, gap="large")
        with legislators:
            _legislator_filters(draft, votes)
        with roll_calls:
            _roll_call_filters(draft, votes)
            _topic(draft)
            _by_id(draft, votes)
        if not pooled:
            _periods(draft, choices)
        if not draft.filters.periods:
            _split(draft, votes)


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
        help="The paper uses 40% of the roll calls. 100% keeps everyone. In pooled terms, only those held "
        "while a legislator sat count",
    )
    _filter(
        draft,
        st.number_input,
        "min_votes",
        int(filters.min_votes),
        label="Fewest votes by a legislator",
        min_value=0,
        max_value=10**6,
        help="Legislators with fewer yeas and nays are left out. NOMINATE asks for 20",
    )
    names = _names(votes.legislators)
    _filter(
        draft,
        st.multiselect,
        "drop_legislators",
        list(filters.drop_legislators),
        label="Leave out these legislators",
        options=list(dict.fromkeys([*names, *filters.drop_legislators])),
        format_func=lambda member: names.get(member, member),
        placeholder="Nobody",
        help="Type to search",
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
    _group(draft, votes)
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


def _names(people: pd.DataFrame) -> dict[str, str]:
    return {
        member: f"{name} ({party})" if party else name
        for member, name, party in zip(people["id"], people["name"], people["party"], strict=True)
    }


def _by_id(draft: Draft, votes: RollCalls) -> None:
    ids = votes.roll_calls["id"]
    for name, label in (("roll_calls", "Keep only these"), ("drop_roll_calls", "Leave out these")):
        _filter(
            draft,
            st.text_input,
            name,
            ", ".join(getattr(draft.filters, name)),
            partial(_typed_ids, name),
            label=f"{label} roll calls",
            placeholder=f"Ids, such as {ids.iloc[0]}, or a range: {ids.iloc[0]}-{ids.iloc[-1]}",
            help="With commas between. The tab Roll calls below has the ids",
        )


def _typed_ids(name: str, text: str) -> dict[str, Any]:
    return {name: text.strip(" ,") or ()}


def _group(draft: Draft, votes: RollCalls) -> None:
    if len(draft.groups) < 2 and draft.filters.group is None:
        return
    members = votes.legislators.iloc[[representative(votes, rows) for rows in draft.groups]]
    names = {
        member: f"{counted(len(rows), 'legislator')}, with {name}"
        for member, name, rows in zip(members["id"], members["name"], draft.groups, strict=True)
    }
    chosen = draft.filters.group
    _filter(
        draft,
        st.selectbox,
        "group",
        chosen,
        label="Keep one group",
        options=[*names, *([] if chosen is None or chosen in names else [chosen])],
        format_func=lambda member: names.get(member, member),
        index=None,
        placeholder="All groups",
        help="These groups share few roll calls or none, so the votes cannot place one against another",
    )


def _topic(draft: Draft) -> None:
    _filter(
        draft,
        st.text_input,
        "matching",
        ", ".join(draft.filters.matching),
        lambda text: {"matching": [words.strip() for words in text.split(",") if words.strip(" .")]},
        label="Keep roll calls that mention",
        placeholder="Such as: health care, medicare",
        help="All the words must be in a roll call's text. Commas separate alternatives",
    )


def _periods(draft: Draft, choices: list[str]) -> None:
    chosen = draft.filters.periods
    if choices or chosen:
        _filter(
            draft,
            st.selectbox,
            "periods",
            chosen,
            label="Periods: let legislators move over time",
            options=list(dict.fromkeys([*choices, *filter(None, [chosen])])),
            format_func=lambda name: f"By {'Congress' if name == 'congress' else name}",
            index=None,
            placeholder="None: one position for each",
            disabled=bool(draft.filters.split),
            width=380,
            help="Each legislator gets a position in each period, all on one scale. See the Careers page",
        )


def _split(draft: Draft, votes: RollCalls) -> None:
    """A split takes effect once it has both its legislators and its date."""
    dates = sorted(set(votes.roll_calls["date"]) - {""})
    if len(dates) < 2:
        return
    names, filters = _names(votes.legislators[~votes.legislators[IS_PRESIDENT]]), draft.filters

    def changes(_: object) -> dict[str, Any]:
        who, day = (st.session_state.get(f"filter-{name}-{draft.token}") for name in ("split", "split_date"))
        return {"split": who, "split_date": day} if who and day else {"split": (), "split_date": None}

    left, right = st.columns(2, gap="large")
    _filter(
        draft,
        left.multiselect,
        "split",
        list(filters.split),
        changes,
        label="Did they move? Split these legislators",
        options=list(dict.fromkeys([*names, *filters.split])),
        format_func=lambda member: names.get(member, member),
        placeholder="Nobody",
        help="Each gets one position before the date and one from it on, while the others hold the scale "
        "still. The Chamber page shows the shift",
    )
    days = [datetime.date.fromisoformat(text) for text in (*dates, filters.split_date) if text]
    _filter(
        draft,
        right.date_input,
        "split_date",
        days[-1] if filters.split_date else None,
        changes,
        label="at this date",
        value=None,
        min_value=min(days),
        max_value=max(days),
        format="YYYY-MM-DD",
        help="The first day of the later period. The split is made once both are chosen",
    )
