"""Where the votes come from: the example, Voteview, the visitor's files or a simulation."""

import streamlit as st

from pages.components.common.controls import buttons, dropdown
from pages.components.common.current import set_current_data
from pages.components.data.draft import drop_draft, start_draft
from pages.components.data.simulation import simulation_form
from spherefa_core.text import listed, ordinal
from spherefa_core.votes.congress.voteview import CHAMBERS, Congress, sitting_congress
from spherefa_core.votes.formats.archives import FORMATS, File
from spherefa_core.votes.sources import EXAMPLE

_MOST_POOLED = 20
_SOURCES = {
    "example": "The example",
    "congress": "US Congress",
    "upload": "Your own files",
    "simulate": "Simulate",
}


def choose_source() -> None:
    with st.container(border=True):
        help = "The votes that you have now stay loaded until new ones have been read without error"
        source = buttons("Source of the votes", _SOURCES, key="data_source", default="congress", help=help)
        {"example": _example, "congress": _congress, "upload": _upload, "simulate": _simulate}[source]()


def _example() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("Load the example", type="primary", help="Load the 109th Senate"):
            start_draft([EXAMPLE])
            st.rerun()
        st.caption("The 109th US Senate (2005–06). It comes with SphereFA, so it needs no internet.")


def _congress() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        help = "A Senate fits in about a minute. A House is four times the size"
        letter = dropdown("Chamber", CHAMBERS, key="data_chamber", width=150, help=help)
        number = dropdown(
            "Congress",
            range(sitting_congress(), 0, -1),
            key="data_congress",
            default=115,
            format_func=_describe_congress,
            width=220,
            help="The paper studies the 102nd and 115th Senates. Type a number or a year to search",
        )
        pooled = dropdown(
            "Pooled with",
            range(_MOST_POOLED),
            key="data_pooled",
            format_func=lambda more: {0: "No other", 1: "The next one"}.get(more, f"The next {more}"),
            width=150,
            help="One scale for several Congresses. Then choose Periods, to let legislators move",
        )
        load = st.button(
            "Load", type="primary", help="Download it from Voteview, or open the copy kept from last time"
        )
        refresh = st.button(
            "Download afresh",
            type="tertiary",
            help="Get the latest votes of a Congress that is still sitting",
        )
    if load or refresh:
        last = min(number + pooled, sitting_congress())
        congresses = [Congress(letter, each) for each in range(number, last + 1)]
        with st.spinner(f"Fetching the {listed([each.name for each in congresses])} from Voteview…"):
            start_draft([each.code for each in congresses], refresh=refresh)
        st.rerun()


def _describe_congress(number: int) -> str:
    year = Congress("S", number).first_year
    return f"{ordinal(number)} ({year}–{year + 1})"


def _upload() -> None:
    uploads = st.file_uploader(
        f"{FORMATS}, plain or zipped. Drop files that belong together at once.",
        accept_multiple_files=True,
        key="data_files",
        help="A table of legislators by roll calls, either way round, or a row for each vote cast. "
        "Voteview's and LegiScan's files are read as they come",
    )
    ids = [upload.file_id for upload in uploads]
    if ids != st.session_state.get("_upload_ids", []):
        st.session_state["_upload_ids"] = ids
        if uploads:
            with st.spinner("Reading…"):
                start_draft([File(upload.name, upload.getvalue()) for upload in uploads])
            st.rerun()


def _simulate() -> None:
    if simulated := simulation_form():
        drop_draft()
        set_current_data(simulated)
        st.rerun()
