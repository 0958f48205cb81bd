"""Ideal points that move over time: the chamber played period by period, careers, parties and movers."""

import streamlit as st

from pages.components.careers import offer_periods, show_careers, show_movers, show_parties
from pages.components.common.page import input_errors, start_page
from pages.components.common.require import require_data, require_fit
from pages.components.panels.caveats import show_caveats
from pages.components.panels.frames_and_modes import choose_mode

start_page("Careers")
if not require_data().over_time:
    offer_periods()
    st.stop()
whole = require_fit(all_periods=True)
with st.container():
    fit = choose_mode(whole)
    show_caveats(fit)
with input_errors():
    show_careers(fit)
    show_movers(fit, whole)
    show_parties(fit)
