"""Who moves when the left-right line is bent into a circle, or unfolded."""

from typing import Any

import streamlit as st

from pages.components.common.controls import dropdown, toggle
from pages.components.common.current import fit_of, named_run, runs_of
from pages.components.common.fitting import show_progress, start_fits
from pages.components.common.output import mark_figures, show_figure
from pages.components.common.page import input_errors, start_page
from pages.components.common.require import require_data
from pages.components.common.visitor import visitor_runs
from pages.components.panels.caveats import show_caveats
from pages.components.panels.frames_and_modes import choose_mode
from pages.components.panels.periods import choose_period
from pages.components.panels.ready_made import note_ready_made
from pages.components.ranks.details import select_mover, show_movers, show_order, show_telling_votes
from spherefa_core.analysis.chamber.ranks import nokken_poole_ranks, rank_moves, shape_names
from spherefa_core.analysis.posterior.seam import SEAM
from spherefa_core.api.fit import Fit
from spherefa_core.figures.ranks import rank_figure
from spherefa_core.geometries import MODELS, Model, models_on_offer
from spherefa_core.reporting.ranks import describe_moves
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.text import markdown_text
from spherefa_core.votes.rollcalls import RollCalls


def choose_models(data: RollCalls) -> list[Model]:
    titles = {
        each.name: each.shape_names[0].capitalize() for each in models_on_offer(over_time=data.over_time)
    }
    look: dict[str, Any] = {"width": 200, "help": "Any model can be set beside any other"}
    with st.container(horizontal=True):
        up = dropdown("Ranks under", titles, key="rank_model", **look)
        others = {name: title for name, title in titles.items() if name != up}
        return [MODELS[up], MODELS[dropdown("Against", others, key="rank_rival", **look)]]


def offer_fits(data: RollCalls, label: str, specs: list[FitSpec]) -> None:
    st.button(
        label, type="primary", help="It runs in the background", on_click=start_fits, args=(data, specs)
    )


def require_fits(data: RollCalls, models: list[Model]) -> list[Fit]:
    specs = {model.shape_names[0]: FitSpec(geometry=model.name, dim=1, priors="learned") for model in models}
    runs = {name: named_run(f"rank_{name}_fit", runs_of(data), spec) for name, spec in specs.items()}
    found = [run for run in runs.values() if run]
    if lacking := {name: specs[name] for name, run in runs.items() if run is None}:
        with st.container(border=True):
            st.markdown(
                f"**This page sets two one-dimensional fits side by side:** the {' and the '.join(specs)}."
            )
            offer_fits(data, f"Fit the {' and the '.join(lacking)}", list(lacking.values()))
        for spec in lacking.values():
            if (tried := visitor_runs().find(data, spec)) and tried.error:
                st.error(markdown_text(tried.error))
    show_progress(*(run.id for run in found))
    note_ready_made(*found)
    fits = []
    if not lacking and not any(run.active for run in found):
        with input_errors():
            fits = [fit for run in found if (fit := fit_of(run.id))]
    if len(fits) < len(models):
        st.stop()
    return fits


def show_cautions(data: RollCalls, fits: list[Fit]) -> None:
    mark_figures(*fits)
    for fit in fits:
        model, plain = (
            fit.spec.model.shape_names[0],
            FitSpec(geometry=fit.spec.geometry, dim=1, priors="learned"),
        )
        if not fit.converged:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.warning(
                    f"**The {model}:** {markdown_text(fit.diagnostics.message)}", icon=":material/warning:"
                )
                tried = visitor_runs().find(data, plain)
                if tried is None or tried.state != "finished":
                    offer_fits(data, f"Run the {model} until converged", [plain])
        if fit.spec.priors != plain.priors or fit.spec.holdout:
            held_out = f", with {fit.spec.holdout:.0%} of the votes held out" if fit.spec.holdout else ""
            priors = fit.spec.model.preset_titles.get(fit.spec.preset or "", "Your own")
            with st.container(horizontal=True, vertical_alignment="center"):
                st.caption(f"The {model} was fitted under the priors “{priors}”{held_out}.", width="content")
                if fit.converged and not visitor_runs().find(data, plain):
                    label, help = f"Fit the {model} as Compare does", "It learns how sharp the votes are"
                    st.button(label, type="tertiary", help=help, on_click=start_fits, args=(data, [plain]))


start_page("Ranks", "Who moves when the left–right line is bent into a circle, or unfolded?", about="data")
data = require_data()
with st.container():
    fits = require_fits(data, choose_models(data))
    show_cautions(data, fits)
    first = choose_period(choose_mode(fits[0]))
    second = fits[1].at_period_of(first)
    show_caveats(first, second, said=" ".join(fit.diagnostics.message for fit in fits if not fit.converged))
moves = rank_moves(first.legislators, second.legislators, shape_names(first, second))
picture, words = st.columns([11, 9], gap="medium")
with words:
    st.markdown(describe_moves(moves))
    show_movers(moves)
    with st.container(horizontal=True):
        intervals = toggle("95% intervals", key="rank_intervals", default=True, help="Of both ranks")
        scores = nokken_poole_ranks(data)
        overlay = scores is not None and toggle(
            "Nokken-Poole",
            key="rank_nokken_poole",
            help="Add the ranks of Voteview's scores for this Congress",
        )
with picture:
    figure = rank_figure(moves, intervals=intervals, nokken_poole=scores if overlay else None)
    show_figure(figure, "ranks", on_click=select_mover)
    st.caption(SEAM * ("circle" in shape_names(first, second)))
show_telling_votes(first, second, moves)
show_order(first, second, moves)
