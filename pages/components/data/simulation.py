"""The form that makes up a chamber."""

from typing import Any

import streamlit as st

from pages.components.common.controls import KEEP, choose
from pages.components.common.page import input_errors
from spherefa_core.geometries import GEOMETRIES
from spherefa_core.votes import simulate as simulation
from spherefa_core.votes.rollcalls import RollCalls

_OWN = "own"
_TITLES = {name: scenario.title for name, scenario in simulation.SCENARIOS.items()} | {_OWN: "My own design"}


def simulation_form() -> RollCalls | None:
    """The votes, on the run in which Simulate was pressed."""
    st.caption(
        "Made-up votes whose true positions are known. Fit them to see how well the truth is recovered."
    )
    scenario = choose(
        st.selectbox,
        "Scenario",
        list(_TITLES),
        key="sim_scenario",
        default="horseshoe",
        format_func=_TITLES.get,
        help="The horseshoe is for teaching: a line cannot place its wings, and a circle can",
    )
    options = _design() if scenario == _OWN else {}
    scenario = "sphere2" if scenario == _OWN else scenario
    options |= _size()
    if st.button("Simulate", type="primary", icon=":material/casino:", help="Draw the votes and load them"):
        with input_errors(), st.spinner("Simulating…"):
            return simulation.simulate(scenario, **options)
    return None


def _size() -> dict[str, Any]:
    first, second, third, fourth = st.columns(4)
    legislators = first.number_input(
        "Legislators",
        3,
        simulation.MAX_LEGISLATORS,
        100,
        key="sim_legislators",
        help="The paper has 100",
        **KEEP,
    )
    roll_calls = second.number_input(
        "Roll calls",
        2,
        simulation.MAX_ROLL_CALLS,
        700,
        key="sim_roll_calls",
        help="The paper has 700",
        **KEEP,
    )
    most = round(100 * simulation.MAX_MISSING)
    missing = third.number_input(
        "Missing votes, %", 0, most, 0, key="sim_missing", help="They are removed at random", **KEEP
    )
    seed = fourth.number_input(
        "Seed", 0, 2**31, 1, key="sim_seed", help="The same seed gives the same votes", **KEEP
    )
    return {"legislators": legislators, "roll_calls": roll_calls, "missing": missing / 100, "seed": seed}


def _design() -> dict[str, Any]:
    first, second, third, fourth, fifth = st.columns(5, vertical_alignment="bottom")
    with first:
        geometry = choose(
            st.selectbox,
            "Geometry",
            list(GEOMETRIES),
            key="sim_geometry",
            default="sphere",
            format_func=lambda name: GEOMETRIES[name].title,
            help="The space that the legislators sit in",
        )
    dim = second.number_input(
        "Dimensions K",
        1,
        simulation.MAX_SIMULATED_DIM,
        2,
        key="sim_dim",
        help="1 is a circle or a line",
        **KEEP,
    )
    options: dict[str, Any] = {"geometry": geometry, "dim": dim}
    for column, name, label in ((third, "legislator", "Legislators"), (fourth, "roll_call", "Roll calls")):
        options[f"{name}_precision"] = column.number_input(
            f"{label}' precision",
            *simulation.PRECISION_RANGE,
            GEOMETRIES[geometry].simulated_precision,
            step=0.5,
            format="%g",
            key=f"sim_{geometry}_{name}_precision",
            help="How tightly they gather on every axis: the SvM precision, or in flat space 1 / variance",
            **KEEP,
        )
    if "kappa" in GEOMETRIES[geometry].roll_call_numbers:
        options["sharpness"] = fifth.number_input(
            "Link precision κ",
            *simulation.SHARPNESS_RANGE,
            simulation.DEFAULT_SHARPNESS,
            step=10.0,
            format="%g",
            key="sim_sharpness",
            help="The mean over the roll calls. If it is large, people surely vote for the nearer point",
            **KEEP,
        )
    return options
