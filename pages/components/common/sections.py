"""Tabs of which only the chosen one runs, where `st.tabs` would run them all."""

from collections.abc import Mapping

import streamlit as st

from pages.components.common.controls import choose


def choose_section(titles: Mapping[str, str], *, key: str, help: str) -> str:
    """The name of the chosen section, which the URL holds. The first is the default."""
    names = list(titles)
    look = {"format_func": titles.get, "required": True, "label_visibility": "collapsed", "help": help}
    return choose(st.segmented_control, "Section", names, key=key, default=names[0], **look)
