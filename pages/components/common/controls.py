"""Controls that show the address and change it. A control's key is its URL parameter."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Any, TypeVar, cast
from urllib.parse import quote, unquote

import streamlit as st

from pages.components.common.address import arrivals, parameter, show_parameter
from spherefa_core.geometries import MODELS, Model

Option = TypeVar("Option")
Number = TypeVar("Number", int, float)
# Draws a widget with this key, which starts at this value, and returns the value that it has.
Widget = Callable[[str, Option], Option]

_FIRST: Any = object()
_EDITIONS = 32


def draw_at(key: str, value: Option, widget: Widget[Option]) -> Option:
    """Returns `value`, or what the visitor has since made of it.

    A value that the widget does not have gets a new widget. Setting the old one's would race with the
    visitor's next move, and leave the two sides with different values.
    """
    drawn, arrival = st.session_state.setdefault("_drawn", {}), arrivals()
    edition, *last = drawn.get(key, (0, arrival, value))
    if last != [arrival, value]:
        edition = (edition + 1) % _EDITIONS
        st.session_state.pop(key + " " * edition, None)
    drawn[key] = (edition, arrival, value)
    chosen = widget(key + " " * edition, value)  # trailing spaces make another widget of the same CSS class
    drawn[key] = (edition, arrival, chosen)
    return chosen


def _bind(key: str, default: Option, read: Callable[[str], Option], widget: Widget[Option]) -> Option:
    """The default is left out of the address. So is text at which `read` raises."""
    value = default
    with suppress(KeyError, ValueError):
        value = default if (text := parameter(key)) is None else read(text)
    chosen = draw_at(key, value, widget)
    show_parameter(key, None if chosen == default else _written(chosen))
    return chosen


def _written(value: object) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _choose(
    key: str, options: Collection[Option], default: Option, widget: Widget[Option], *others: Option
) -> Option:
    by_text = {_written(option): option for option in (*others, *options)}
    return _bind(key, next(iter(options)) if default is _FIRST else default, by_text.__getitem__, widget)


def _worded(options: Collection[Any], settings: dict[str, Any]) -> dict[str, Any]:
    """`options` may map each to its wording."""
    return {"format_func": options.get, **settings} if isinstance(options, Mapping) else settings


def dropdown(
    label: str, options: Collection[Option], *, key: str, default: Option = _FIRST, **settings: Any
) -> Option:
    """The default is the first option unless one is given. With a `placeholder` it can be emptied."""
    listed, settings = list(options), _worded(options, settings)

    def plain(key: str, value: Option) -> Any:
        return st.selectbox(label, listed, listed.index(value), key=key, **settings)

    def clearable(key: str, value: Option) -> Any:
        if value is not None:  # given as an index, it could not be cleared
            st.session_state.setdefault(key, value)
        return st.selectbox(label, listed, None, key=key, persist_state="session", **settings)

    if default is None or "placeholder" in settings:
        return _choose(key, options, default, clearable, cast(Option, None))
    return _choose(key, options, default, plain)


def written_list(options: list[str]) -> str:
    return ",".join(quote(option, safe=" ") for option in options)


def choose_several(
    label: str, options: Mapping[str, str], *, key: str, default: list[str], most: int, **settings: Any
) -> list[str]:
    def parsed(text: str) -> list[str]:
        return [each for each in dict.fromkeys(map(unquote, text.split(","))) if each in options][:most]

    def widget(key: str, value: str) -> str:
        look = {"key": key, "max_selections": most, "filter_mode": "contains", **settings}
        return written_list(st.multiselect(label, list(options), parsed(value), options.__getitem__, **look))

    return parsed(_bind(key, written_list(default), lambda text: written_list(parsed(text)), widget))


def named_choice(label: str, options: Mapping[str, str], *, key: str, default: str, **settings: Any) -> str:
    """A dropdown whose default is in the address too, since it may be another one tomorrow."""
    listed, wanted = list(options), parameter(key)

    def widget(key: str, value: str) -> str:
        return st.selectbox(label, listed, listed.index(value), options.__getitem__, key=key, **settings)

    show_parameter(key, chosen := draw_at(key, str(wanted) if wanted in listed else default, widget))
    return chosen


def buttons(
    label: str, options: Collection[Option], *, key: str, default: Option = _FIRST, **settings: Any
) -> Option:
    def widget(key: str, value: Option) -> Any:
        look = _worded(options, settings)
        return st.segmented_control(label, list(options), default=value, required=True, key=key, **look)

    return _choose(key, options, default, widget)


def slider(label: str, options: Collection[Option], *, key: str, default: Option, **settings: Any) -> Option:
    def widget(key: str, value: Option) -> Any:
        return st.select_slider(label, list(options), value, key=key, **settings)

    return _choose(key, options, default, widget)


def toggle(label: str, *, key: str, default: bool = False, **settings: Any) -> bool:
    def read(text: str) -> bool:
        return {"true": True, "false": False}[text.lower()]

    return _bind(key, default, read, lambda key, value: st.toggle(label, value, key, **settings))


def text_box(label: str, *, key: str, **settings: Any) -> str:
    return _bind(key, "", str, lambda key, value: st.text_input(label, value, key=key, **settings))


def choose_number(
    label: str, low: Number, high: Number, *, key: str, default: Number, **settings: Any
) -> Number:
    def read(text: str) -> Number:
        if not low <= (number := type(low)(text)) <= high:
            raise ValueError(text)
        return number

    def widget(key: str, value: Number) -> Number:
        return st.number_input(label, low, high, value, key=key, **settings)

    return _bind(key, type(low)(default), read, widget)


def choose_page(pages: int, *, key: str) -> int:
    return _choose(
        key, range(1, pages + 1), 1, lambda key, value: st.pagination(pages, default=value, key=key)
    )


def choose_model(label: str, models: Collection[Model], **settings: Any) -> Model:
    return MODELS[dropdown(label, {model.name: model.title for model in models}, **settings)]


def choose_rival(label: str, models: list[Model], *, key: str) -> Model:
    """Draws nothing while there are only two models to compare."""
    help = "Any model can be set beside any other"
    return models[0] if len(MODELS) < 3 else choose_model(label, models, key=key, width=200, help=help)


def choose_section(sections: Mapping[str, tuple[str, Option]], *, key: str, help: str) -> Option:
    """Tabs of which only the chosen one runs, where `st.tabs` would run all. Each is (title, content)."""
    titles = {name: title for name, (title, _) in sections.items()}
    return sections[buttons("Section", titles, key=key, help=help, label_visibility="collapsed")][1]
