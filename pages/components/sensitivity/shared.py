"""What the sections have in common."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from pages.components.common.address import forget_with, set_parameters
from pages.components.common.controls import buttons
from pages.components.common.current import current_run
from pages.components.common.fitting import start_fit
from pages.components.panels.findings import show_rows
from spherefa_core.analysis.sensitivity.contrast import shared_axes
from spherefa_core.api.fit import Fit
from spherefa_core.geometries import all_variants, find_scalar
from spherefa_core.inference.warm_start import warm_settings
from spherefa_core.reporting.rounding import to_error, with_interval

_MOVE = st.column_config.NumberColumn(format="%+.2f")


def refit_button(fit: Fit, label: str, *, primary: bool = True, **changes: Any) -> None:
    """Fits the same votes with these settings changed, and opens the two fits side by side."""
    fit, spec = fit.entire, replace(fit.spec, **changes)
    pressed = st.button(
        label,
        type="primary" if primary else "secondary",
        disabled=spec == fit.spec,
        help="Goes on from this fit's chains with the new priors, then shows both fits side by side",
    )
    if pressed and (run_id := start_fit(fit.data, warm_settings(spec, fit, fit.data))):
        set_parameters(sens_view="two", sens_a=current_run(), sens_b=run_id)
        st.rerun()


def forget_other_fits() -> None:
    """The sliders start afresh for another fit."""
    settings = dict.fromkeys(f"sens_{each.name}" for model in all_variants() for each in model.settings)
    forget_with(current_run(), "sens_a", "sens_b", "sens_axis", *settings)


def how_to_lengthen(fit: Fit) -> str:
    if fit.diagnostics.chains_disagree:
        return "A longer run will not mend that: fit again with another seed, on the Fit page."
    return "Run a fit of your own on the Fit page." if fit.thinned_from else "Extend it on the Runs page."


def show_change_tables(
    hyperparameters: pd.DataFrame, legislators: pd.DataFrame, sides: tuple[str, str]
) -> None:
    """The numbers behind the figures. `sides` names the `_a` and `_b` columns."""

    ends = dict(zip("ab", sides, strict=True))
    if len(hyperparameters):
        shown = pd.DataFrame(
            {"Estimate": [find_scalar(name).symbol for name in hyperparameters.index]}, hyperparameters.index
        )
        for end, side in ends.items():
            shown[f"{side} (95% interval)"] = _in_words(
                hyperparameters, end, with_interval, "mean", "low", "high"
            )
            if f"mc_error_{end}" in hyperparameters:
                errors = hyperparameters[f"mc_error_{end}"]
                shown[f"{side}: Monte Carlo error"] = list(map(to_error, errors, errors))
        shown["Move (sd)"] = hyperparameters["shift"]
        show_rows(shown, hyperparameters, "hyperparameter-changes", column_config={"Move (sd)": _MOVE})
    table = legislators.sort_values("rank_change", key=abs, ascending=False, kind="stable")
    shown = table[["name", "party", "rank_change"]].set_axis(["Name", "Party", "Move (places)"], axis=1)
    for end, side in ends.items():
        words = "{:.0f} ({:.0f} to {:.0f})".format
        shown[f"{side}: rank"] = _in_words(table, end, words, "rank", "rank_low", "rank_high")
    for number, axis in enumerate(shared_axes(table), start=1):
        for end, side in ends.items():
            shown[f"{side}: axis {number} ± sd"] = _in_words(table, end, _with_sd, axis, f"{axis}_sd")
        shown[f"Move on axis {number} (sd)"] = table[f"{axis}_shift"]
    moves = dict.fromkeys(shown.filter(like="Move on axis"), _MOVE)
    show_rows(shown, table, "legislator-changes", column_config=moves)


def _in_words(table: pd.DataFrame, end: str, words: Callable[..., str], *columns: str) -> list[str]:
    rows = table[[f"{column}_{end}" for column in columns]].to_numpy(float)
    return ["–" if pd.isna(row[0]) else words(*row) for row in rows]


def _with_sd(value: float, sd: float) -> str:
    return f"{to_error(value, sd)} ± {to_error(sd, sd)}"


def choose_axis(legislators: pd.DataFrame) -> str:
    axes = shared_axes(legislators)
    if len(axes) == 1:
        return axes[0]
    return buttons(
        "Axis of the ideal points",
        axes,
        key="sens_axis",
        format_func=lambda axis: f"Axis {axis.removeprefix('dim')}",
        help="Axis 1 runs from left to right and gives the ranks.",
    )
