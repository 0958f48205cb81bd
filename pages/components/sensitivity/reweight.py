"""Another prior, answered at once from the draws at hand."""

from dataclasses import asdict

import pandas as pd
import streamlit as st

from pages.components.common.output import show_figure
from pages.components.panels.prior_preview import show_prior_preview
from pages.components.panels.prior_sliders import (
    hyperprior_button,
    hyperprior_sliders,
    ladder,
    ladder_slider,
    preset_button,
)
from pages.components.sensitivity.shared import (
    choose_axis,
    how_to_lengthen,
    mark_figures,
    refit_button,
    reweighter_of,
    show_change_tables,
    show_verdict,
)
from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.sensitivity.contrast import (
    describe_changes,
    hyperparameter_changes,
    legislator_changes,
)
from spherefa_core.analysis.sensitivity.reweighting import Reweighted, hyperparameter_draws
from spherefa_core.figures.priors.sensitivity import Posterior, moves_figure, posteriors_figure
from spherefa_core.geometries import EUCLIDEAN
from spherefa_core.model.priors import EuclideanPriors, SpherePriors
from spherefa_core.text import counted

_WEIGHTS_HELP = (
    "Each draw is weighted by how much more the new prior likes it (Pareto-smoothed importance sampling). "
    "Effective draws are the independent draws that the result is worth. A Pareto k above 0.7 means that a "
    "few draws carry all the weight."
)


def show_reweighting(fit: Fit) -> None:
    if isinstance(fit.spec.priors, SpherePriors):
        _reweight(fit, fit.spec.priors)
    elif isinstance(fit.spec.priors, EuclideanPriors):
        _offer_flat_refit(fit, fit.spec.priors)


def _reweight(fit: Fit, own: SpherePriors) -> None:
    controls, results = st.columns([1, 2], gap="large")
    with controls:
        with st.container(horizontal=True, gap="xsmall"):
            preset_button("As fitted", asdict(own), prefix="sens_", help="Back to this fit's own hyperpriors")
            if fit.spec.preset == "alternative":
                hyperprior_button("Paper's prior", "default", prefix="sens_")
            else:
                hyperprior_button("Paper's alternative", "alternative", prefix="sens_")
        priors = hyperprior_sliders(own, prefix="sens_")
    reweighter = reweighter_of(fit)
    before, after = reweighter.baseline, reweighter.reweight(priors)
    hyperparameters = hyperparameter_changes(before.hyperparameters, after.hyperparameters)
    legislators = legislator_changes(before.legislators, after.legislators)
    draws = hyperparameter_draws(reweighter.scalars)
    label = "Under the new prior" + ("" if after.trusted else " (not to be trusted)")
    with results:
        words, action = st.columns([3, 1])
        with words:
            if priors == own:
                show_verdict(["Move a slider.", "The estimates respond at once, with no new fit."])
            elif after.trusted:
                show_verdict(describe_changes(hyperparameters, legislators))
            else:
                mark_figures([fit], "Reweighting not to be trusted")
                remedy = how_to_lengthen(fit) if reweighter.shortage else "Refit to find out."
                st.warning(f"**These figures cannot be trusted.** {after.problem} {remedy}")
        with action:
            refit_button(fit, priors, "Refit for real", primary=not after.trusted)
            st.caption(_describe_weights(after, changed=priors != own), help=_WEIGHTS_HELP)
        posteriors = [Posterior("As fitted", draws), Posterior(label, draws, after.weights.values)]
        show_figure(posteriors_figure(posteriors), "hyperparameters-reweighted", height=180)
        _show_moves(legislators)
    if after.trusted:
        show_change_tables(hyperparameters, legislators, ("Fitted", "New"))


def _show_moves(legislators: pd.DataFrame) -> None:
    picture = st.container()
    figure = moves_figure(legislators, choose_axis(legislators))
    with picture:
        show_figure(figure, "legislators-reweighted", height=230)
        st.caption(
            "Each dot is a legislator. Ideal points move in units of their own uncertainty (sd), with "
            "whiskers of ±2 Monte Carlo errors. Close neighbours swap ranks by chance alone."
        )


def _describe_weights(result: Reweighted, *, changed: bool) -> str:
    worth = counted(int(result.effective_draws), "effective draw")
    return f"{worth}; Pareto k {result.weights.pareto_k:.2f}".replace("-", "−") if changed else worth


def _offer_flat_refit(fit: Fit, own: EuclideanPriors) -> None:
    st.markdown(
        "**A flat fit is tested by refitting.** Its prior has two fixed variances. Each acts on hundreds of "
        "parameters at once, which is too much for the instant answer that a spherical fit gets. "
        "Choose other values, see what they expect of the votes, and refit."
    )
    controls, preview = st.columns([1, 2], gap="large")
    with controls:
        with st.container(horizontal=True, gap="xsmall"):
            preset_button("As fitted", asdict(own), prefix="sens_", help="Back to this fit's own prior")
            footnote = EUCLIDEAN.presets["alternative"]
            preset_button("Paper's footnote", asdict(footnote), prefix="sens_", help="A tighter prior")
        sliders = {
            "roll_call_variance": ("How discriminating roll calls may be", "The prior variance of μ and α."),
            "legislator_variance": ("How far legislators may spread", "The prior variance of β on axis 1."),
        }
        settings = {
            name: ladder_slider(
                label,
                [*ladder(0.05, 50), getattr(footnote, name)],
                key=f"sens_{name}",
                default=getattr(own, name),
                help=meaning,
            )
            for name, (label, meaning) in sliders.items()
        }
        priors = EuclideanPriors(**settings)
        refit_button(fit, priors, "Refit for real")
    with preview:
        show_prior_preview(priors, fit.spec.dim)
