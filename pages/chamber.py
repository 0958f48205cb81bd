"""What a fit says about the chamber: pivots, parties, cuts, moves, topics, and whether the model fits."""

import streamlit as st

from pages.components.chamber.changes import show_shifts, show_topic
from pages.components.chamber.checks import show_checks
from pages.components.chamber.horseshoe import show_horseshoe
from pages.components.chamber.members import show_everyone, show_left_out
from pages.components.chamber.pivots import show_parties, show_pivots
from pages.components.chamber.roll_calls import show_roll_calls
from pages.components.common.controls import choose_section
from pages.components.common.page import input_errors, start_page
from pages.components.common.require import require_fit
from pages.components.panels.caveats import show_caveats
from pages.components.panels.findings import offer_report
from pages.components.panels.frames_and_modes import choose_mode

SECTIONS = {
    "pivots": ("Pivots", show_pivots),
    "parties": ("Parties", show_parties),
    "everyone": ("Everyone", show_everyone),
    "roll_calls": ("Roll calls", show_roll_calls),
    "horseshoe": ("Horseshoe", show_horseshoe),
    "left_out": ("Left out", show_left_out),
    "shifts": ("Did they move?", show_shifts),
    "topic": ("By topic", show_topic),
    "checks": ("Does it fit?", show_checks),
}

start_page("Chamber")
whole = require_fit()
with st.container():
    fit = choose_mode(whole)
    show_caveats(fit)
with st.container(horizontal=True, vertical_alignment="center"):
    sections = {
        name: own for name, own in SECTIONS.items() if not (fit.whole and name in ("shifts", "topic"))
    }
    show_section = choose_section(sections, key="chamber_view", help="What to ask of this fit")
    st.space("stretch")
    offer_report(whole)
with input_errors():
    show_section(fit)
