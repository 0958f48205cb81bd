"""What the priors expect of the votes: the histogram of θ, and its variance as dimensions are added."""

import plotly.graph_objects as go
import streamlit as st

from pages.components.common.controls import buttons, slider
from pages.components.common.output import show_figure
from pages.components.panels.prior_preview import show_prior_preview
from pages.components.panels.prior_sliders import hyperprior_sliders, offer_presets, preset_button
from pages.components.prior_lab.step import (
    FIGURE_HEIGHT,
    fixed_value_sliders,
    open_step,
    shared_cache,
    suggest,
)
from spherefa_core.figures.priors.theta import variance_figure
from spherefa_core.geometries import SPHERICAL
from spherefa_core.model.prior_predictive import CURVE_DIMS, LARGEST_DIM, FixedValues, variance_by_dim
from spherefa_core.model.priors import SpherePriors

_MODES = {"fixed": "Fixed ω, τ, κ", "hyperpriors": "Hyperpriors"}
_THETA = r"""
Legislator $\beta$ compares the arcs $\rho$ to the nay point $\zeta$ and the yea point $\psi$.
The chance of a yea is

$$
\theta = G_\kappa\left(\rho(\zeta, \beta)^2 - \rho(\psi, \beta)^2\right)
$$

$$
\beta \sim \mathrm{SvM}(\omega, 4\omega, \dots, K^2\omega), \qquad
\psi, \zeta \sim \mathrm{SvM}(\tau, 4\tau, \dots, K^2\tau).
$$
"""
HISTOGRAM_FORMULAS = (
    _THETA
    + r"""
Under the hyperpriors, by shape and rate: $\omega \sim \mathrm{Gam}(a_\omega, b_\omega)$,
$\tau \sim \mathrm{Gam}(a_\tau, b_\tau)$, $\kappa \sim \mathrm{Gam}(c, \lambda)$ and
$\lambda \sim \mathrm{Gam}(a_\lambda, b_\lambda)$. Beta(½, ½) is the reference prior for a chance.
"""
)
VARIANCE_FORMULAS = (
    _THETA
    + r"""
The precisions grow as $k^2$ and $\sum 1/k^2$ is finite, so under SvM $\mathrm{Var}(\theta)$ settles.
Under von Mises-Fisher priors with precisions $\omega$ and $\tau$, any two points lie ever nearer to $\pi/2$
apart as $K$ grows, so $\theta \to 1/2$ and $\mathrm{Var}(\theta) \to 0$.
"""
)


def show_histogram() -> None:
    controls, picture = open_step(
        "Draw a legislator and a roll call from the prior, and ask how likely a yea is. Bars at the ends are "
        "**foregone conclusions**; bars in the middle are **coin tosses**. A good prior allows for both."
    )
    priors: FixedValues | SpherePriors
    with controls:
        help = "Set ω, τ and κ yourself, or draw them from priors of their own, as a real fit does."
        mode = buttons("The prior's settings", _MODES, key="lab_settings", help=help)
        suggest("Press each preset in turn, and watch the coin tosses take over.")
        priors = _fixed_values() if mode == "fixed" else _hyperpriors()
    with picture:
        dims = range(1, LARGEST_DIM + 1)
        dim = slider(
            "Dimensions, K", dims, key="lab_dim", default=10, help="1 is the circle and 2 the globe."
        )
        show_prior_preview(priors, dim, height=FIGURE_HEIGHT - 140)


def _fixed_values() -> FixedValues:
    with st.container(horizontal=True, gap="xsmall"):
        for label, (precision, kappa) in {"Spread out": (1, 50), "Bunched": (20, 200)}.items():
            values = {"omega": precision, "tau": precision, "kappa": kappa}
            meaning = f"The paper's example with ω = τ = {precision} and κ = {kappa}"
            preset_button(label, values, prefix="lab_", help=meaning)
    return fixed_value_sliders(FixedValues(1, 1, 50), prefix="lab_")


def _hyperpriors() -> SpherePriors:
    with st.container(horizontal=True, gap="xsmall"):
        offer_presets(SPHERICAL, prefix="lab_")
    return hyperprior_sliders(SpherePriors(), SPHERICAL, prefix="lab_")


@shared_cache
def _variances(values: FixedValues) -> tuple[go.Figure, str]:
    variances = variance_by_dim(values)
    svm, vmf = variances["svm"], variances["vmf"]
    caption = (
        f"From 1 to {CURVE_DIMS[-1]} dimensions Var(θ) goes from {svm[0]:.3f} to {svm[-1]:.3f} under SvM, "
        f"and from {vmf[0]:.3f} to {vmf[-1]:.3f} under von Mises-Fisher. 0 means all coin tosses."
    )
    return variance_figure(variances), caption


def show_variance() -> None:
    controls, picture = open_step(
        "To ask how many dimensions a chamber needs, the prior must expect the same votes at every size. "
        "Von Mises-Fisher does not: with enough dimensions **every vote becomes a coin toss**. SvM makes "
        "each new dimension thinner than the last, so its line levels off. This is why SvM exists."
    )
    with controls:
        values = fixed_value_sliders(FixedValues(2, 2, 50), prefix="lab_why_")
        suggest(
            "Move a slider. SvM's line may first fall, most of all when κ is small, but then levels off. "
            "The other keeps changing. With large ω and τ it even rises at first, and falls only later."
        )
    figure, caption = _variances(values)
    with picture:
        show_figure(figure, "variance-by-dimension", height=FIGURE_HEIGHT - 20)
        st.caption(caption)
