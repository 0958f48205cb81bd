"""A short lesson on the model's priors. It needs no data and no fit."""

import streamlit as st

from pages.components.controls import choose
from pages.components.lab.limits import show_flat_limit, show_link
from pages.components.lab.shapes import show_shapes
from pages.components.lab.votes import show_histogram, show_variance
from pages.components.page import link_to, start_page

STEPS = {
    "seats": ("Where people sit", show_shapes),
    "votes": ("What votes to expect", show_histogram),
    "why": ("Why this prior", show_variance),
    "link": ("From distance to vote", show_link),
    "flat": ("The flat limit", show_flat_limit),
}
order = list(STEPS)

start_page(
    "Prior lab", "A prior is what the model believes before it sees a vote. Five short steps.", about=None
)
step = choose(
    st.segmented_control,
    "Step",
    order,
    key="lab_step",
    default=order[0],
    format_func=lambda name: f"{order.index(name) + 1} · {STEPS[name][0]}",
    required=True,
    label_visibility="collapsed",
    help="The lesson's steps, best taken in order",
)
STEPS[step][1]()

if step == order[-1]:
    link_to("sensitivity", "Next: do the priors drive a real result?")
else:
    following = order[order.index(step) + 1]
    st.button(
        f"Next: {STEPS[following][0].lower()}",
        type="primary",
        help="Go on to the next step",
        on_click=lambda: st.session_state.update(lab_step=following),
    )
