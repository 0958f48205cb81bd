"""The Sphere page's controls: whom and what to pick out, and from which side to look."""

import time
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from pages.components.common.address import forget_with, set_parameters
from pages.components.common.controls import buttons, dropdown
from pages.components.common.labels import legislator_labels, roll_call_labels
from pages.components.panels.frames_and_modes import choose_frame
from spherefa_core.analysis.posterior.nested_spheres import has_nested_spheres
from spherefa_core.analysis.posterior.views import View, axis_view, nested_view
from spherefa_core.api.fit import Fit
from spherefa_core.figures.details import colourable
from spherefa_core.figures.positions.layers import Uncertainty

_UNCERTAINTY_NAMES: dict[Uncertainty, str] = {
    "selection": "Of the selection",
    "regions": "All 95% regions",
    "cloud": "Cloud of draws",
    "animation": "Animated draws",
    "none": "Hidden",
}


@dataclass(frozen=True)
class Choices:
    legislator: int | None  # rows of the data's tables
    roll_call: int | None
    uncertainty: Uncertainty
    colour_by: str
    frame: str


def select_legislator(id: str) -> None:
    set_parameters(legislator=id)


def _jump_to(key: str, id: str) -> None:
    set_parameters(**{key: id})
    st.session_state["_jump"] = True


jump_to_legislator = partial(_jump_to, "legislator")
jump_to_roll_call = partial(_jump_to, "roll_call")


def finish_jump() -> None:
    """The tables lie below the pictures, where the effect of a click on a row would go unseen."""
    if st.session_state.pop("_jump", False):
        scroll = "document.querySelector('[data-testid=stMain]').scrollTo({top: 0, behavior: 'smooth'})"
        # The time makes it a new script, which the browser then runs.
        st.html(f"<script>{scroll} // {time.time()}</script>", unsafe_allow_javascript=True)


def ask_choices(fit: Fit) -> Choices:
    data = fit.data
    forget_with(fit.entire.data.digest, "legislator", "roll_call")  # ids mean something else in other votes
    columns = st.columns([5, 5, 3.2, 4.2, 3.5])
    with columns[0]:
        legislator = _ask_one(
            "Find a legislator",
            legislator_labels(data),
            key="legislator",
            placeholder="Name, party or state",
            help="Type to search, or click a point on the flat map or a row of a table",
        )
    with columns[1]:
        roll_call = _ask_one(
            "Find a roll call",
            roll_call_labels(data),
            key="roll_call",
            placeholder="Words, bill or date",
            help="Shows where it divides the chamber. Dates are YYYY-MM-DD. The table below searches the "
            "full text.",
        )
    with columns[2]:
        colour_by = ask_colour(
            data.legislators, ["party", "state", *data.extra_legislator_columns], key="colour"
        )
    with columns[3]:
        help = "A region holds 95% of a legislator's posterior draws. Each draw is one plausible chamber."
        uncertainty: Uncertainty = dropdown("Uncertainty", _UNCERTAINTY_NAMES, key="uncertainty", help=help)
    with columns[4]:
        frame = choose_frame(fit)
    return Choices(
        None if legislator is None else data.legislators["id"].to_list().index(legislator),
        None if roll_call is None else data.roll_calls["id"].to_list().index(roll_call),
        uncertainty,
        colour_by,
        frame,
    )


def ask_colour(table: pd.DataFrame, columns: list[str], *, key: str, **settings: Any) -> str:
    """The first of the columns is the default, and is offered even if it is empty."""
    return dropdown(
        "Colour by",
        [columns[0], *colourable(table, columns[1:])],
        key=key,
        format_func=lambda name: name.capitalize() if name in ("party", "state", "mispredicted") else name,
        help="Any column of your data that holds numbers, or a few different values",
        **settings,
    )


def _ask_one(label: str, labels: dict[str, str], **settings: str) -> str | None:
    options: list[str | None] = list(labels)
    return dropdown(label, options, default=None, format_func=labels.get, filter_mode="contains", **settings)


def ask_view(fit: Fit) -> View:
    """Draws nothing for K of 1 or 2, where there is nothing to choose."""
    if fit.spec.dim < 3:
        return _view(fit, (1, 2))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        nested = has_nested_spheres(fit.spec) and _ask_projection() == "nested"
        view = _view(fit, () if nested else _ask_axes(fit.spec.dim))
        st.markdown(
            f"This view leaves out **{view.left_out:.1%}** of the variance.",
            help=f"Of the mean positions in all {fit.spec.dim} dimensions. Cuts and shading hold for points "
            "in the view itself, so a legislator who is far from it may seem to be on the wrong side.",
            width="content",
        )
    return view


def _ask_projection() -> str:
    names = {"angles": "Two angles", "nested": "Nested spheres"}
    help = "Nested spheres finds the globe that lies closest to the legislators"
    return buttons("Show", names, key="projection", help=help)


def _ask_axes(dim: int) -> tuple[int, int]:
    ask = partial(dropdown, format_func="Axis {}".format, width=120)
    across = ask("Across", range(1, dim), key="across", default=1, help="The axis that runs left to right")
    higher = range(across + 1, dim + 1)
    return across, ask("Up", higher, key="up", default=higher[0], help="The axis that runs upwards")


def _view(fit: Fit, axes: tuple[int, ...]) -> View:
    """No axes stands for the nested spheres."""
    return fit.once(("view", axes), lambda: axis_view(fit, *axes) if axes else nested_view(fit))
