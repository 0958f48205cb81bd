"""How the shape of the Senate has changed, from estimates that ship with SphereFA."""

import streamlit as st

from pages.components.atlas_views import show_history, show_senate, show_senator
from pages.components.controls import choose
from pages.components.page import input_errors, start_page
from spherefa_core.analysis.atlas import load_atlas
from spherefa_core.text import markdown_text

VIEWS = {
    "history": ("Over time", show_history),
    "senate": ("One Senate", show_senate),
    "senator": ("One senator", show_senator),
}

start_page(
    "Atlas", "How round has the US Senate been? These fits are ready-made and need no internet.", about=None
)
with input_errors():
    atlas = load_atlas()
    view = choose(
        st.segmented_control,
        "View",
        list(VIEWS),
        key="atlas_view",
        default="history",
        format_func=lambda name: VIEWS[name][0],
        required=True,
        label_visibility="collapsed",
        help="All Senates together, one Senate's map, or one senator's career",
    )
    VIEWS[view][1](atlas)
    with st.expander("Where these numbers come from"):
        st.markdown(
            f"{atlas.fits['converged'].sum()} of these {len(atlas.fits)} fits converged. They are "
            "SphereFA's own estimates, with the default priors, and hold no votes. Data: "
            f"{markdown_text(atlas.credit)}"
        )
        st.code(atlas.provenance["command"], language="bash", wrap_lines=True)
