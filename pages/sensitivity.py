"""Do the priors drive the result?"""

import streamlit as st

from pages.components.controls import choose
from pages.components.page import input_errors, start_page
from pages.components.require import require_fit
from pages.components.sensitivity.power import show_power_scaling
from pages.components.sensitivity.reweight import show_reweighting
from pages.components.sensitivity.shared import prepare_controls
from pages.components.sensitivity.two_fits import show_two_fits

VIEWS = {
    "try": ("Try another prior", show_reweighting),
    "which": ("Which prior matters", show_power_scaling),
    "two": ("Two fits side by side", show_two_fits),
}

start_page("Sensitivity", "Does the result come from the votes, or from what the model assumed beforehand?")
fit = require_fit()
prepare_controls()
view = choose(
    st.segmented_control,
    "View",
    list(VIEWS),
    key="sens_view",
    default="try",
    format_func=lambda name: VIEWS[name][0],
    required=True,
    label_visibility="collapsed",
    help="Three ways to test the priors",
)
with input_errors():
    VIEWS[view][1](fit)
