"""Which period of a fit over time a page shows."""

import streamlit as st

from pages.components.common.controls import slider
from pages.components.common.output import set_subject
from pages.components.common.page import link_to
from spherefa_core.api.fit import Fit
from spherefa_core.text import markdown_text


def choose_period(fit: Fit) -> Fit:
    """Draws nothing for a fit without periods."""
    if not fit.data.over_time:
        return fit
    labels = fit.data.seating.labels
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        help = "All periods are on one scale. Ranks are among those who sat together"
        # A slider's labels are Markdown, and a period is a user's text.
        chosen = slider(
            "Period", labels, key="period", default=labels[-1], format_func=markdown_text, help=help
        )
        link_to("careers", "Play all periods", icon=":material/timeline:")
    set_subject(fit.at(chosen).data.name, fit.spec.label)
    return fit.at(chosen)
