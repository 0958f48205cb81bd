"""Controls that survive a page switch and are reproduced by the URL. A control's key is its URL parameter."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import streamlit as st

Option = TypeVar("Option")
Number = TypeVar("Number", int, float)

KEEP: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}


def from_url(key: str) -> str | None:
    """The URL's value if the visitor has brought it, by a link or the back button, since `to_url`."""
    value = st.query_params.get(key)
    return value if value != st.session_state.get(f"_url_{key}") else None


def to_url(**values: str | None) -> None:
    """Changes them together, since each change is a step for the back button. None removes one."""
    for key, value in values.items():
        st.session_state[f"_url_{key}"] = value
        if value is None:
            st.query_params.pop(key, None)
    if changed := {
        key: value for key, value in values.items() if value and st.query_params.get(key) != value
    }:
        st.query_params.update(changed)


def choose(
    widget: Callable[..., Any],
    label: str,
    options: Sequence[Option],
    *,
    key: str,
    default: Option,
    **settings: Any,
) -> Option:
    """A kept choice whose URL holds the option itself, where `KEEP` would hold its wording.

    `widget` is `st.selectbox`, `st.radio` or `st.segmented_control`. A kept value that is no longer
    among the options gives way to the default.
    """
    by_text = {str(option): option for option in options}
    wanted = from_url(key) or str(st.session_state.get(key, default))
    _start_at(key, by_text.get(wanted, default))
    if default is None:
        settings["index"] = None
    chosen = widget(label, options, key=key, persist_state="session", **settings)
    to_url(**{key: None if chosen == default else str(chosen)})
    return chosen


def choose_number(
    label: str, low: Number, high: Number, *, key: str, default: Number, **settings: Any
) -> Number:
    """A kept `st.number_input` that a callback may set. A URL's value outside the limits is ignored."""
    wanted = st.session_state.get(key, default)
    with suppress(ValueError):
        if (text := from_url(key)) and low <= type(default)(text) <= high:
            wanted = type(default)(text)
    _start_at(key, wanted)
    chosen = st.number_input(label, low, high, key=key, persist_state="session", **settings)
    to_url(**{key: None if chosen == default else str(chosen)})
    return chosen


def _start_at(key: str, value: object) -> None:
    """Only a real change is sent to the browser, where it would interrupt typing or dragging."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
