"""What the steps have in common."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.panels.prior_sliders import ladder, ladder_slider
from spherefa_core.model.prior_predictive import FixedValues

FIGURE_HEIGHT = 380
shared_cache = st.cache_resource(max_entries=128, show_spinner=False)


def open_step(words: str) -> tuple[DeltaGenerator, DeltaGenerator]:
    """The step's idea in plain words, over a column for controls and one for the picture."""
    st.markdown(words)
    controls, picture = st.columns([1, 2], gap="large")
    return controls, picture


def suggest(experiment: str) -> None:
    st.markdown(f":primary[**Try it.**] {experiment}")


def fixed_value_sliders(start: FixedValues, *, prefix: str) -> FixedValues:
    omega = ladder_slider(
        "How tightly legislators bunch, ω",
        ladder(0.1, 100),
        key=f"{prefix}omega",
        default=start.omega,
        help="The precision of the legislators' prior. Small: all over the sphere. Large: in one spot.",
    )
    tau = ladder_slider(
        "How tightly yea and nay points bunch, τ",
        ladder(0.1, 100),
        key=f"{prefix}tau",
        default=start.tau,
        help="Each roll call has a point for yea and one for nay. τ is the precision of their prior.",
    )
    return FixedValues(omega, tau, kappa_slider(f"{prefix}kappa", start.kappa))


def kappa_slider(key: str, default: float) -> float:
    return ladder_slider(
        "A roll call's link precision, κ",
        ladder(0.3, 1000),
        key=key,
        default=default,
        help="Small: legislators often vote against the nearer outcome. Large: they hardly ever do.",
    )
