"""Who is looking. On a shared server a cookie tells visitors apart; it is never part of a URL."""

import re
import secrets

import streamlit as st

from spherefa_core.serving.sharing import is_shared
from spherefa_core.serving.workspace import LOCAL_OWNER, Workspace

COOKIE = "spherefa_visitor"
_TOKEN = re.compile(r"[0-9a-f]{64}")
_COOKIE_SECONDS = 365 * 24 * 3600


def class_mode() -> bool:
    """Whether other people may be using this server, which then must read no path or URL for a visitor."""
    return is_shared(st.get_option("server.address"))


def visitor_id() -> str:
    """A secret in class mode: never show it."""
    if not class_mode():
        return LOCAL_OWNER
    if COOKIE not in st.session_state:
        offered = str(st.context.cookies.get(COOKIE))
        st.session_state[COOKIE] = offered if _TOKEN.fullmatch(offered) else secrets.token_hex(32)
    return st.session_state[COOKIE]


def visitor_runs() -> Workspace:
    return Workspace.of(visitor_id())


def remember_visitor() -> None:
    """Has the browser keep the visitor's id. Streamlit can read cookies, but only a script can set one."""
    if class_mode():
        cookie = f"{COOKIE}={visitor_id()}; max-age={_COOKIE_SECONDS}; path=/; samesite=lax"
        script = f"document.cookie = '{cookie}' + (location.protocol === 'https:' ? '; secure' : '')"
        hidden = "<style>.stElementContainer:has(#visitor-cookie) { display: none }</style>"
        st.html(
            f"<div id='visitor-cookie'></div>{hidden}<script>{script}</script>", unsafe_allow_javascript=True
        )
