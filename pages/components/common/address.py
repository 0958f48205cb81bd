"""The address is the one truth about a page's view. Controls and the current fit read it and write to it.

The browser's copy lags behind whenever the server is busy. So it is read only when the visitor arrives,
by a link, a reload, Back or Forward, and is overwritten at all other times. For the same reason
no control is set through `st.session_state`. Streamlit's own `bind` would put a choice's wording in the URL,
and add no step to the history.
"""

from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

# These follow the visitor from page to page. All other parameters belong to one page.
_SUBJECT = ("data", "fit", "mode")
_BROWSER_SCRIPT = Path(__file__).with_name("browser.js").read_text("utf-8")


@dataclass
class _View:
    parameters: dict[str, str] = field(default_factory=dict)
    # What each group of parameters was set for. See `forget_with`.
    subjects: dict[tuple[str, ...], object] = field(default_factory=dict)
    # Parameters that name what the page picks for the visitor, and whether a link has made the pick.
    picks: dict[str, bool] = field(default_factory=dict)


@dataclass
class _Address:
    page: str | None = None
    views: dict[str | None, _View] = field(default_factory=dict)
    subject: dict[str, str] = field(default_factory=dict)
    shows_subject: bool = True
    arrivals: int = 0
    link: dict[str, str] = field(default_factory=dict)  # empty unless this drawing of the page follows one
    # Stands in for the browser's parameters at the next switch of pages.
    sent_ahead: dict[str, str] | None = None
    # Until the browser has its script, each change would add a step to its history.
    waits: bool = True

    @property
    def view(self) -> _View:
        return self.views.setdefault(self.page, _View())

    def holder_of(self, key: str) -> dict[str, str]:
        return self.subject if key in _SUBJECT else self.view.parameters


def _address() -> _Address:
    return st.session_state.setdefault("_address", _Address())


def enter_page(page: str, *, shows_subject: bool) -> bool:
    """Whether the visitor has come from the menu. The page is then as they left it."""
    address, context, brought = _address(), get_script_run_ctx(), st.query_params.to_dict()
    first, switched = address.page is None, address.page != page
    went_back = context is not None and context.is_history_navigation
    if switched and address.sent_ahead is not None:
        brought = address.sent_ahead
    address.page, address.shows_subject, address.sent_ahead, address.link = page, shows_subject, None, {}
    address.waits = first and bool(st.context.url)
    if arrived := went_back or (switched and bool(brought)):
        address.arrivals, address.link = address.arrivals + 1, dict(brought)
        subject = {key: brought.pop(key) for key in _SUBJECT if key in brought}
        address.subject = subject if subject.keys() - {"mode"} else address.subject | subject
        address.views[page] = _View(brought)
    elif switched:
        forget_picks()
    with st.container(key="browser-script"):
        _mount_script()
    return switched and not arrived


@st.fragment
def _mount_script() -> None:
    def stop_waiting() -> None:
        _address().waits = False
        publish()

    if st.context.url:  # there is a browser
        script = st.components.v2.component("spherefa_browser", js=_BROWSER_SCRIPT)
        script(key="browser", data=_address().waits, on_ready_change=stop_waiting)


def publish() -> None:
    """Sends the address even if it seems unchanged, since an earlier one may still be on its way."""
    address = _address()
    if not address.waits:
        st.query_params.from_dict(
            (address.subject if address.shows_subject else {}) | address.view.parameters
        )


def arrivals() -> int:
    return _address().arrivals


def just_followed() -> dict[str, str]:
    return _address().link


def send_ahead(parameters: dict[str, str]) -> None:
    _address().sent_ahead = parameters


def parameter(key: str) -> str | None:
    return _address().holder_of(key).get(key)


def set_parameters(**values: object) -> None:
    """For controls that are yet to be drawn, as in a callback. None removes a parameter."""
    address = _address()
    for key, value in values.items():
        if value is None:
            address.holder_of(key).pop(key, None)
        else:
            address.holder_of(key)[key] = str(value)


def show_parameter(key: str, text: str | None) -> None:
    if text != parameter(key):
        set_parameters(**{key: text})
        publish()


def picked_by_link(key: str) -> str | None:
    """A link's pick holds until the visitor comes from the menu or starts a fit. The page's own does not."""
    return parameter(key) if _address().view.picks.setdefault(key, parameter(key) is not None) else None


def forget_picks() -> None:
    picks = _address().view.picks
    set_parameters(**dict.fromkeys(picks))
    picks.clear()


def forget_with(subject: object, *keys: str) -> None:
    """Drops these parameters if they were set for another subject, such as other votes."""
    subjects = _address().view.subjects
    if subjects.setdefault(keys, subject) != subject:
        subjects[keys] = subject
        for key in keys:
            show_parameter(key, None)
