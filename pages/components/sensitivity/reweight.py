"""Another prior, answered at once from the draws at hand."""

import pandas as pd
import streamlit as st

from pages.components.common.output import add_caveat, show_figure
from pages.components.panels import prior_sliders
from pages.components.panels.findings import show_finding
from pages.components.panels.prior_preview import show_prior_preview
from pages.components.sensitivity import shared
from spherefa_core.analysis.sensitivity.contrast import (
    describe_changes,
    hyperparameter_changes,
    legislator_changes,
)
from spherefa_core.analysis.sensitivity.reweighting import Reweighted, hyperparameter_draws, reweighter_of
from spherefa_core.api.fit import Fit
from spherefa_core.figures.priors.sensitivity import Density, moves_figure, posteriors_figure
from spherefa_core.model.priors import Priors
from spherefa_core.text import counted

_WEIGHTS_HELP = (
    "Each draw is weighted by how much more the new prior likes it (Pareto-smoothed importance sampling). "
    "Effective draws are the independent draws that the result is worth. A Pareto k above 0.7 means that a "
    "few draws carry all the weight."
)


def show_reweighting(fit: Fit) -> None:
    (_reweight if fit.spec.model.hyperparameters else _offer_refit)(fit)


def ask_priors(fit: Fit) -> Priors:
    """Sliders that start at the fit's own priors."""
    own, model = fit.spec.chosen_priors, fit.spec.model
    with st.container(horizontal=True, gap="xsmall"):
        help = "Back to this fit's own priors"
        prior_sliders.preset_button(
            "As fitted", own.numbers(over_time=fit.spec.over_time), prefix="sens_", help=help
        )
        if not (
            model.fixed_scale and model.hyperparameters
        ):  # whose presets differ in nothing that has a slider
            prior_sliders.offer_presets(model, prefix="sens_", but=own)
    if model.hyperparameters:
        return prior_sliders.hyperprior_sliders(own, model, prefix="sens_")
    settings = {}
    for each in model.settings:
        presets = (getattr(model.presets[name], each.name) for name in model.preset_titles)
        rungs, help = [*prior_sliders.ladder(0.05, 50), *presets], f"{each.label}. {each.help}"
        settings[each.name] = prior_sliders.ladder_slider(
            each.heading, rungs, key=f"sens_{each.name}", default=getattr(own, each.name), help=help
        )
    return model.priors_type(**settings)


def _reweight(fit: Fit) -> None:
    controls, results = st.columns([1, 2], gap="large")
    with controls:
        own, priors = fit.spec.priors, ask_priors(fit)
    reweighter = reweighter_of(fit)
    before, after = reweighter.baseline, reweighter.reweight(priors)
    hyperparameters = hyperparameter_changes(before.hyperparameters, after.hyperparameters)
    legislators = legislator_changes(before.legislators, after.legislators)
    draws = hyperparameter_draws(reweighter.scalars, fit.spec.model)
    label = "Under the new prior" + ("" if after.trusted else " (not to be trusted)")
    with results:
        words, action = st.columns([3, 1])
        with words:
            if priors == own:
                show_finding(["Move a slider.", "The estimates respond at once, with no new fit."])
            elif after.trusted:
                show_finding(describe_changes(hyperparameters, legislators))
            else:
                add_caveat("Reweighting not to be trusted")
                remedy = shared.how_to_lengthen(fit) if reweighter.shortage else "Refit to find out."
                st.warning(f"**These figures cannot be trusted.** {after.problem} {remedy}")
        with action:
            shared.refit_button(fit, "Refit for real", priors=priors, primary=not after.trusted)
            st.caption(_describe_weights(after, changed=priors != own), help=_WEIGHTS_HELP)
        posteriors = [Density("As fitted", draws), Density(label, draws, after.weights.values)]
        show_figure(posteriors_figure(posteriors), "hyperparameters-reweighted", height=180)
        _show_moves(legislators)
    if after.trusted:
        shared.show_change_tables(hyperparameters, legislators, ("Fitted", "New"))


def _show_moves(legislators: pd.DataFrame) -> None:
    picture = st.container()
    figure = moves_figure(legislators, shared.choose_axis(legislators))
    with picture:
        show_figure(figure, "legislators-reweighted", height=230)
        st.caption(
            "Each dot is a legislator. Ideal points move in units of their own uncertainty (sd), with "
            "whiskers of ±2 Monte Carlo errors. Close neighbours swap ranks by chance alone."
        )


def _describe_weights(result: Reweighted, *, changed: bool) -> str:
    worth = counted(int(result.effective_draws), "effective draw")
    return f"{worth}; Pareto k {result.weights.pareto_k:.2f}".replace("-", "−") if changed else worth


def _offer_refit(fit: Fit) -> None:
    st.markdown(
        "**This fit is tested by refitting.** Its prior has fixed settings. Each acts on hundreds of "
        "parameters at once, which is too much for the instant answer that a spherical fit gets. "
        "Choose other values, see what they expect of the votes, and refit."
    )
    controls, preview = st.columns([1, 2], gap="large")
    with controls:
        priors = ask_priors(fit)
        shared.refit_button(fit, "Refit for real", priors=priors)
    with preview:
        show_prior_preview(priors, fit.spec.dim)
