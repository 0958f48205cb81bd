"""Who makes the horseshoe, by each model that can tell."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from pages.components.common.columns import filled_columns
from pages.components.common.current import fit_of, named_run, runs_of
from pages.components.common.fitting import show_progress, start_fits
from pages.components.common.output import download_name, mark_figures, show_figure, show_table
from pages.components.panels.findings import has_ended, settings_to_repeat
from spherefa_core.analysis.chamber.horseshoe import has_horseshoe, joined_tables
from spherefa_core.api.fit import Fit
from spherefa_core.figures.chamber.horseshoe import horseshoe_figure
from spherefa_core.geometries import Model, models_on_offer
from spherefa_core.reporting.horseshoe import HORSESHOE_TERMS, describe_horseshoe
from spherefa_core.text import excel_csv, markdown_text

_LABELS = {"id": "Id", "date": "Date", "bill": "Bill", "yeas": "Yeas", "nays": "Nays"}


def show_horseshoe(current: Fit) -> None:
    if not has_ended(current):
        return
    st.markdown("**Who makes the horseshoe?** Two models let the far left and the far right vote together.")
    models, fits = (
        [model for model in models_on_offer(over_time=current.spec.over_time) if model.joins_ends],
        [],
    )
    for column, model in zip(st.columns(len(models), gap="medium"), models, strict=True):
        with column:
            if fit := _fit_under(model, current):
                _show_scores(fit)
                fits.append(fit)
    st.caption(HORSESHOE_TERMS)
    if fits:
        _show_tables(fits)


def _fit_under(model: Model, current: Fit) -> Fit | None:
    """The current fit, or another of the same votes, or else the button that makes one."""
    if current.spec.geometry == model.name and has_horseshoe(current.spec):
        return current
    spec = replace(settings_to_repeat(current), geometry=model.name, dim=1, priors="default")
    run = named_run(f"chamber_{model.name}_fit", runs_of(current.entire.data), spec)
    if run is None:
        help = "Fits the same votes in the background"
        st.button(
            f"Fit {spec.phrase}",
            type="primary",
            help=help,
            on_click=start_fits,
            args=(current.entire.data, [spec]),
        )
        return None
    show_progress(run.id)
    fit = None if run.active else fit_of(run.id)
    return fit and fit.at_period_of(current)


def _show_scores(fit: Fit) -> None:
    found, name = fit.horseshoe, fit.spec.geometry
    mark_figures(fit)
    st.markdown(markdown_text(describe_horseshoe(found, fit.spec)))
    if not fit.converged:
        st.caption(":orange[This fit has not converged, so these figures may change.]")
    if len(found.sure):
        show_figure(horseshoe_figure(found), f"horseshoe-{name}")
    with st.container(horizontal=True):
        for what, draws in (("scores", found.score_draws), ("roll calls", found.roll_call_draws)):
            st.download_button(
                f"Draws of the {what}",
                partial(excel_csv, draws.reset_index(allow_duplicates=True)),
                file_name=f"{download_name('horseshoe', what)}.csv",
                mime="text/csv",
                key=f"draws-{name}-{what}",
                help="A row a draw and a column an id, for your own regressions",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
            )


def _show_tables(fits: list[Fit]) -> None:
    mark_figures(*fits)
    roll_calls, legislators = joined_tables(fits)
    titles = {fit.spec.geometry: fit.spec.model.shape_names[0].capitalize() for fit in fits}
    st.markdown("**Each roll call's chance of setting the ends against the middle**")
    bar = partial(st.column_config.ProgressColumn, format="%.2f", min_value=0, max_value=1, width=130)
    chances = {f"{name}_ends_chance": bar(title) for name, title in titles.items()}
    _show(roll_calls, "horseshoe-roll-calls", chances | _LABELS | {"description": "Description"})
    with st.expander("Every legislator's score"):
        scores = {
            f"{name}_score{end}": st.column_config.NumberColumn(label, format="%.2f")
            for name, title in titles.items()
            for end, label in (("", title), ("_low", "from"), ("_high", "to"))
        }
        _show(legislators, "horseshoe-scores", {"name": "Name", "party": "Party", "state": "State"} | scores)


def _show(table: pd.DataFrame, name: str, columns: dict) -> None:
    show_table(table, name, column_order=filled_columns(table, columns), column_config=columns, height=282)
