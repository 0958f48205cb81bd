"""The controls that make up a fit's settings."""

from dataclasses import asdict
from typing import Any

import streamlit as st

from pages.components.common.controls import choose, choose_number
from pages.components.common.labels import legislator_labels
from pages.components.panels.prior_preview import show_prior_preview
from spherefa_core.geometries import GEOMETRIES
from spherefa_core.model.priors import (
    LARGEST_SETTING,
    SMALLEST_KAPPA_SHAPE,
    SMALLEST_SETTING,
    EuclideanPriors,
    Priors,
    SpherePriors,
)
from spherefa_core.samplers.spec import MAX_CHAINS, MAX_DIM, MAX_DRAWS, MIN_DRAWS, FitSpec
from spherefa_core.votes.rollcalls import RollCalls

_DEFAULTS = FitSpec()
_LENGTH_NAMES = {"converged": "Until converged", "fixed": "A fixed length"}
_SHAPE = "{} has a Gamma prior with mean shape ÷ rate. A larger shape expects a larger value, more surely."
_RATE = "{} has a Gamma prior with mean shape ÷ rate. A larger rate expects a smaller value."
_PRIOR_ROWS = {
    SpherePriors: {
        "How tightly legislators bunch": {
            "omega_shape": ("ω shape", _SHAPE.format("ω")),
            "omega_rate": ("ω rate", _RATE.format("ω")),
        },
        "How tightly yea and nay points bunch": {
            "tau_shape": ("τ shape", _SHAPE.format("τ")),
            "tau_rate": ("τ rate", _RATE.format("τ")),
        },
        "How noisy roll calls are": {
            "lambda_shape": ("λ shape", _SHAPE.format("λ")),
            "lambda_rate": ("λ rate", _RATE.format("λ")),
            "kappa_shape": ("κ shape, c", "Each roll call's link precision κ is Gamma(c, λ)."),
        },
    },
    EuclideanPriors: {
        "How widely legislators spread": {
            "legislator_variance": ("Variance of β", "On the first axis. Axis k has this divided by k².")
        },
        "How lopsided and discriminating roll calls are": {
            "roll_call_variance": ("Variance of μ and α", "Of each roll call's intercept and slopes.")
        },
    },
}


def ask_settings(data: RollCalls) -> tuple[FitSpec, bool]:
    """The settings, and whether Run was pressed."""
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    with bar:
        geometry = choose(
            st.selectbox,
            "Space",
            list(GEOMETRIES),
            key="geometry",
            default=_DEFAULTS.geometry,
            format_func=lambda name: GEOMETRIES[name].title,
            width=130,
            help="On a sphere the far left and far right can meet. Flat space is the usual Euclidean model.",
        )
        dim = choose_number(
            "Dimensions, K",
            1,
            MAX_DIM,
            key="dim",
            default=_DEFAULTS.dim,
            width=130,
            help="1 is a circle or a line, 2 a globe or a plane. The Compare page finds the best.",
        )
        preset_place = st.container(width=190)
        length = choose(
            st.selectbox,
            "Run length",
            list(_LENGTH_NAMES),
            key="length",
            default="converged",
            format_func=_LENGTH_NAMES.get,
            width=170,
            help="Until converged: sampling ends by itself once the estimates can be trusted.",
        )
        limit = _ask_limit(length)
        pressed = st.button("Run", type="primary", icon=":material/play_arrow:", help="Fit in the background")
    more = st.expander("Priors and more settings", key="more_settings", on_change="rerun")
    with more:
        controls, preview = st.columns(2, gap="large")
        with controls:
            priors = _ask_priors(geometry)
        if more.open:
            with preview:
                st.markdown("**What these priors expect, before any vote is seen**")
                show_prior_preview(priors, dim)
        sampling = _ask_sampling(data)
    with preset_place:
        _offer_presets(geometry, priors)
    return FitSpec(geometry=geometry, dim=dim, priors=priors, **limit, **sampling), pressed


def _ask_limit(length: str) -> dict[str, Any]:
    if length == "fixed":
        help = "How many draws each chain makes after its warm-up"
        return {
            "draws": choose_number(
                "Draws", MIN_DRAWS, MAX_DRAWS, key="draws", default=1000, width=90, help=help
            )
        }
    help = "Seconds after which an unconverged fit stops, and says what is lacking"
    cap = int(_DEFAULTS.max_seconds)
    return {
        "max_seconds": choose_number(
            "Time cap (s)", 1, 10**7, key="max_seconds", default=cap, width=110, help=help
        )
    }


def _ask_priors(geometry: str) -> Priors:
    defaults, settings = GEOMETRIES[geometry].presets["default"], {}
    for meaning, fields in _PRIOR_ROWS[type(defaults)].items():
        st.markdown(f"**{meaning}**")
        for column, (name, (label, help)) in zip(st.columns(len(fields)), fields.items(), strict=True):
            with column:
                settings[name] = choose_number(
                    label,
                    SMALLEST_KAPPA_SHAPE if name == "kappa_shape" else SMALLEST_SETTING,
                    LARGEST_SETTING,
                    key=name,
                    default=getattr(defaults, name),
                    step=0.1,
                    format="%g",
                    help=help,
                )
    return type(defaults)(**settings)


def _offer_presets(geometry: str, priors: Priors) -> None:
    """Follows the numbers, and sets them when it is used."""
    presets, key = GEOMETRIES[geometry].presets, f"preset-{geometry}"
    names = dict(GEOMETRIES[geometry].preset_titles) | (
        {} if priors in presets.values() else {"own": "Your own"}
    )
    st.session_state[key] = next(name for name in names if presets.get(name, priors) == priors)
    st.selectbox(
        "Priors",
        list(names),
        key=key,
        format_func=names.__getitem__,
        on_change=lambda: st.session_state.update(asdict(presets.get(st.session_state[key], priors))),
        help="What the model assumes before it sees the votes. Every number can be set below.",
    )


def _ask_sampling(data: RollCalls) -> dict[str, Any]:
    labels = legislator_labels(data)
    st.markdown("**Sampling**")
    with st.container(horizontal=True):
        return {
            "chains": choose_number(
                "Chains",
                1,
                MAX_CHAINS,
                key="chains",
                default=_DEFAULTS.chains,
                width=110,
                help="Independent runs from different starts. Their agreement shows convergence.",
            ),
            "warmup": choose_number(
                "Warm-up",
                0,
                MAX_DRAWS,
                key="warmup",
                default=_DEFAULTS.warmup,
                width=110,
                help="Iterations in which each chain finds its way and tunes itself. They are discarded.",
            ),
            "seed": choose_number(
                "Seed",
                0,
                2**53 - 1,
                key="seed",
                default=_DEFAULTS.seed,
                width=110,
                help="The same votes, settings and seed give the same draws.",
            ),
            "holdout": choose_number(
                "Share held out",
                0.0,
                0.5,
                key="holdout",
                default=0.0,
                step=0.05,
                width=140,
                help="Hide this share of the votes (0.05 is usual), and score how well they are predicted.",
            ),
            "anchor": choose(
                st.selectbox,
                "Put on the right",
                list(labels),
                key="anchor",
                default=None,
                format_func=labels.get,
                placeholder="Republicans, if there are any",
                filter_mode="contains",
                help="The votes cannot tell left from right. Name a legislator who belongs on the right.",
            ),
        }
