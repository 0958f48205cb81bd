"""The list of pages, and the ways from one to another."""

from pathlib import Path
from typing import Any, NoReturn

import streamlit as st
from streamlit.navigation.page import Page

from pages.components.common.address import send_ahead
from spherefa_core.paths import app_folder

_SECTIONS = {
    "": {"home": ("Home", "home"), "data": ("Data", "how_to_vote"), "fit": ("Fit", "play_circle")},
    "Results": {
        "sphere": ("Sphere", "public"),
        "chamber": ("Chamber", "groups"),
        "ranks": ("Ranks", "swap_vert"),
        "careers": ("Careers", "timeline"),
    },
    "Models and priors": {
        "compare": ("Compare", "balance"),
        "sensitivity": ("Sensitivity", "tune"),
        "prior_lab": ("Prior lab", "science"),
    },
    "Look back": {"atlas": ("Atlas", "history_edu"), "runs": ("Runs", "inventory_2")},
}
PAGES = {name: entry for section in _SECTIONS.values() for name, entry in section.items()}


def _page(name: str) -> Page:
    title, icon = PAGES[name]
    path = app_folder() / "pages" / f"{name}.py"
    return st.Page(path, title=title, icon=f":material/{icon}:", default=name == "home")


def build_navigation() -> Page:
    """Draws the menu and returns the page that was asked for."""
    st.session_state["_has_navigation"] = True
    icon = Path(__file__).with_name("icon.svg")
    # First, or the browser fetches the page's Material icon from the internet for its tab.
    st.set_page_config(page_icon=icon, layout="wide")
    st.logo(icon, size="large")
    menu = {heading: [_page(name) for name in names] for heading, names in _SECTIONS.items()}
    return st.navigation(menu, expanded=True)


def ensure_navigation() -> None:
    """A deep link to a cold server runs a page without `app.py`."""
    if "_has_navigation" not in st.session_state:
        build_navigation()
        st.rerun()  # or this run's controls would get other ids than in all later runs


def go_to(name: str, **url_parameters: str) -> NoReturn:
    # Given to Streamlit, they would first replace this page's, and Back would return to that address.
    send_ahead(url_parameters)
    st.switch_page(_page(name), query_params=st.query_params.to_dict())


def link_to(name: str, label: str | None = None, **options: Any) -> None:
    """`options` are those of `st.page_link`."""
    st.page_link(_page(name), label=label, **options)
