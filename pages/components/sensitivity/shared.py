"""What the sections have in common."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from pages.components.common.controls import choose
from pages.components.common.current import current_run
from pages.components.common.fitting import start_fit
from pages.components.common.output import set_caveats, show_table
from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.sensitivity.contrast import SYMBOLS, shared_axes
from spherefa_core.analysis.sensitivity.reweighting import Reweighter
from spherefa_core.model.priors import Priors
from spherefa_core.storage.ready_made import ReadyMadeFit


@st.cache_resource(max_entries=4, show_spinner=False)
def _reweighter(key: tuple[object, ...], _fit: Fit) -> Reweighter:
    return Reweighter(_fit)


def fit_key(run_id: str | None, fit: Fit) -> tuple[object, ...]:
    """Names a fit's draws, which grow while it runs."""
    return run_id, fit.status, fit.draws.positions.shape, fit.seconds


def reweighter_of(fit: Fit) -> Reweighter:
    return _reweighter(fit_key(current_run(), fit), fit)


def refit_button(fit: Fit, priors: Priors, label: str, *, primary: bool = True) -> None:
    """Fits the same votes under `priors`, and opens the two fits side by side."""
    pressed = st.button(
        label,
        type="primary" if primary else "secondary",
        disabled=priors == fit.spec.priors,
        help="Runs the sampler again with every other setting unchanged, then shows both fits side by side",
    )
    if pressed and (run_id := start_fit(fit.data, replace(fit.spec, priors=priors))):
        st.session_state["_sens_refit"] = run_id
        st.rerun()


def prepare_controls() -> None:
    """Opens a refit, or starts afresh for another fit. Controls cannot be set once they are drawn."""
    state = st.session_state
    if state.get("_sens_run", current_run()) != current_run():
        for key in [key for key in state if str(key).startswith("sens_") and key != "sens_view"]:
            del state[key]
    state["_sens_run"] = current_run()
    if run_id := state.pop("_sens_refit", None):
        state.update(sens_view="two", sens_a=current_run(), sens_b=run_id)


def mark_figures(fits: list[Fit], *more: str) -> None:
    simulated = any(fit.data.truth is not None for fit in fits)
    set_caveats(*more, simulated=simulated, converged=all(fit.converged for fit in fits))


def how_to_lengthen(fit: Fit) -> str:
    return (
        "Run a fit of your own on the Fit page."
        if isinstance(fit, ReadyMadeFit)
        else "Extend it on the Runs page."
    )


def show_verdict(sentences: list[str]) -> None:
    st.container(key="verdict", border=True).markdown(f"**{sentences[0]}** {' '.join(sentences[1:])}")


def show_change_tables(
    hyperparameters: pd.DataFrame, legislators: pd.DataFrame, sides: tuple[str, str]
) -> None:
    """The numbers behind the figures. `sides` names the `_a` and `_b` columns."""

    def both(**words: str) -> dict[str, str]:
        pairs = zip("ab", sides, strict=True)
        return {
            f"{name}_{suffix}": f"{side}: {word}" for suffix, side in pairs for name, word in words.items()
        }

    def show(table: pd.DataFrame, columns: dict[str, str], name: str) -> None:
        table = table[[column for column in columns if column in table]].rename(columns=columns)
        show_table(table.round(4), name)

    if len(hyperparameters):
        estimates = both(mean="mean", low="2.5%", high="97.5%", mc_error="Monte Carlo error")
        table = hyperparameters.rename(index=SYMBOLS).rename_axis("Estimate")
        show(table, estimates | {"shift": "Move (sd)"}, "hyperparameter-changes")
    columns = {"name": "Name", "party": "Party", "rank_change": "Move (places)"}
    columns |= both(rank="rank", rank_low="2.5%", rank_high="97.5%")
    for number, axis in enumerate(shared_axes(legislators), start=1):
        columns |= both(**{axis: f"axis {number}", f"{axis}_sd": f"axis {number} sd"})
        columns[f"{axis}_shift"] = f"Move on axis {number} (sd)"
    biggest_first = legislators.sort_values("rank_change", key=abs, ascending=False, kind="stable")
    show(biggest_first, columns | {"id": "Id"}, "legislator-changes")


def choose_axis(legislators: pd.DataFrame) -> str:
    axes = shared_axes(legislators)
    if len(axes) == 1:
        return axes[0]
    return choose(
        st.segmented_control,
        "Axis of the ideal points",
        axes,
        key="sens_axis",
        default=axes[0],
        format_func=lambda axis: f"Axis {axis.removeprefix('dim')}",
        required=True,
        help="Axis 1 runs from left to right and gives the ranks.",
    )
