"""Which prior matters most."""

import pandas as pd
import streamlit as st

from pages.components.common.current import current_run
from pages.components.common.output import show_figure, show_table
from pages.components.common.require import require_fit
from pages.components.sensitivity.shared import fit_key, how_to_lengthen, reweighter_of, show_verdict
from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.sensitivity.power_scaling import (
    HYPERPRIORS,
    QUANTITIES,
    THRESHOLD,
    power_scaling_table,
    power_scaling_verdict,
)
from spherefa_core.figures.priors.sensitivity import power_scaling_figure


@st.cache_resource(max_entries=32, show_spinner=False)
def _table(key: tuple[object, ...], _fit: Fit) -> pd.DataFrame:
    return power_scaling_table(reweighter_of(_fit))


def show_power_scaling(fit: Fit) -> None:
    if not fit.spec.space.is_round:
        st.markdown(
            "This check weighs the sphere's three hyperpriors against one another, and the flat model has "
            "none. To test its prior, refit under **Try another prior**."
        )
        fit = require_fit(geometry="sphere")
    table = _table(fit_key(current_run(), fit), fit)
    if shortage := reweighter_of(fit).shortage:
        st.warning(f"**This table is mostly noise.** {shortage} {how_to_lengthen(fit)}")
    else:
        show_verdict(power_scaling_verdict(table))
    picture, numbers = st.columns([3, 5], gap="medium")
    with picture:
        show_figure(power_scaling_figure(table), "power-scaling", height=330)
    with numbers:
        columns = {name: f"Prior on {symbol}" for name, symbol in HYPERPRIORS.items()}
        shown = table.rename(index=QUANTITIES, columns=columns | {"votes": "The votes", "reading": "Reading"})
        digits = st.column_config.NumberColumn(format="%.3f")
        formats = dict.fromkeys(columns.values(), digits) | {
            "The votes": st.column_config.NumberColumn(format="%.2f")
        }
        show_table(shown.rename_axis("Estimate of"), "power-scaling-table", column_config=formats)
        st.caption(
            "Each prior, and then the votes, is made to count 1% more and 1% less (power-scaling). A "
            f"number is how far that moves an estimate, and from {THRESHOLD} up it is notable. ω is how "
            "tightly legislators bunch, τ how tightly yea and nay points bunch, and 1/λ is the typical "
            "precision of a roll call's link."
        )
