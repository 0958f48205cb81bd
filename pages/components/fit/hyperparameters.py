"""What the votes say about ω, τ and 1/λ, against what the priors said."""

import streamlit as st

from pages.components.common.controls import KEEP
from pages.components.common.output import show_figure
from spherefa_core.analysis.fit import Fit
from spherefa_core.analysis.posterior.hyperparameters import posterior_and_prior
from spherefa_core.figures.priors.hyperparameters import hyperparameter_figure
from spherefa_core.text import rounded

_HELP = {
    "omega": "How tightly legislators gather on the sphere. If it is large, their patch is nearly flat.",
    "tau": "How tightly the roll calls' yea and nay points gather.",
    "inverse_lambda": "The scale of the roll calls' link precision κ. Larger means more predictable votes.",
    "sphericity": "How far round the sphere the chamber reaches. Near 0 it is as good as flat. "
    "It can be compared between chambers.",
}


def show_hyperparameters(fit: Fit) -> None:
    """Draws nothing for flat space, which has none."""
    if not fit.spec.space.is_round:
        return
    parameters = posterior_and_prior(fit)
    for column, parameter in zip(st.columns(len(parameters)), parameters, strict=True):
        mean, low, high = (
            rounded(value) for value in fit.hyperparameters.loc[parameter.name, ["mean", "low", "high"]]
        )
        with column.container(gap=None):
            st.metric(parameter.title, mean, help=_HELP[parameter.name])
            st.caption(f"95% interval: {low} to {high}")
    whole_prior = st.toggle(
        "Show the whole prior",
        key="whole_prior",
        help="Zoom out, on a logarithmic axis, to see how much the votes have narrowed each quantity",
        **KEEP,
    )
    show_figure(hyperparameter_figure(parameters, whole_prior=whole_prior), "posterior-and-prior")
    st.caption("Where the prior is nearly level under the posterior, the votes have decided the value.")
