"""The controls that make up a fit's settings."""

from dataclasses import replace
from itertools import groupby
from typing import Any

import streamlit as st

from pages.components.common.address import (
    forget_with,
    just_followed,
    parameter,
    set_parameters,
    show_parameter,
)
from pages.components.common.controls import buttons, choose_model, choose_number, draw_at, dropdown
from pages.components.common.labels import legislator_labels
from pages.components.panels.prior_preview import show_prior_preview
from spherefa_core.geometries import MODELS, OVER_TIME, Model, all_models, all_variants, models_on_offer
from spherefa_core.model.priors import LARGEST_SETTING, Priors
from spherefa_core.samplers.spec import MAX_CHAINS, MAX_DRAWS, MIN_DRAWS, FitSpec
from spherefa_core.serving.best_run import first_spec
from spherefa_core.storage.ready_made import is_ready_made
from spherefa_core.storage.run import Run
from spherefa_core.votes.rollcalls import RollCalls

_LENGTH_NAMES = {"converged": "Until converged", "fixed": "A fixed length"}
_SAMPLING: dict[str, tuple[str, Any, Any]] = {
    "chains": ("Chains", 1, MAX_CHAINS),
    "warmup": ("Warm-up", 0, MAX_DRAWS),
    "seed": ("Seed", 0, 2**53 - 1),
    "holdout": ("Share held out", 0.0, 0.5),
}
_HELP = {
    "chains": "Independent runs from different starts. Their agreement shows convergence.",
    "warmup": "Iterations in which each chain finds its way and tunes itself. They are discarded.",
    "seed": "The same votes, settings and seed give the same draws.",
    "holdout": "Hide this share of the votes (0.05 is usual), and score how well they are predicted.",
}


_KEYS = (
    *("geometry", "dim", "length", "draws", "max_seconds", "anchor", "prior_kind", *_SAMPLING),
    *dict.fromkeys(setting.name for model in all_variants() for setting in model.settings),
)


def ask_settings(data: RollCalls, run: Run | None) -> tuple[FitSpec, bool]:
    """The settings, which start at those of `run`, and whether Run was pressed."""
    forget_with(run.id if run else data.digest, *_KEYS)
    start = run.spec.afresh() if run else first_spec(data)
    if run and is_ready_made(run.id):
        start = replace(start, max_seconds=FitSpec.max_seconds)
    if run and _link_counts_from_the_usual():
        _spell_out(FitSpec(over_time=data.over_time))
    bar = st.container(horizontal=True, vertical_alignment="bottom")
    with bar:
        help = "On a sphere the far left and far right can meet. Flat space is the usual Euclidean model."
        help += " Unfolding keeps the line, and lets a roll call be opposed from both sides."
        models = models_on_offer(over_time=data.over_time)
        model = choose_model("Space", models, key="geometry", default=start.geometry, width=130, help=help)
        help = "1 is a circle or a line, 2 a globe or a plane. The Compare page finds the best."
        largest = (OVER_TIME[model] if data.over_time else model).max_dim
        usual = min(start.dim, largest)
        dim = choose_number("Dimensions, K", 1, largest, key="dim", default=usual, width=130, help=help)
        preset_place = st.container(width=190)
        limit = _ask_limit(start)
        pressed = st.button("Run", type="primary", icon=":material/play_arrow:", help="Fit in the background")
    more = st.expander("Priors and more settings", key="more_settings", on_change="rerun")
    with more:
        controls, preview = st.columns(2, gap="large")
        with controls:
            kind = _ask_kind(model, start)
            priors = _ask_priors(OVER_TIME[kind] if data.over_time else kind, start.chosen_priors)
        if more.open:
            with preview:
                st.markdown("**What these priors expect, before any vote is seen**")
                show_prior_preview(priors, dim)
        sampling = _ask_sampling(data, start)
    with preset_place:
        _offer_presets(model, priors, data.over_time)
    return FitSpec(geometry=model.name, dim=dim, priors=priors, **limit, **sampling), pressed


def _link_counts_from_the_usual() -> bool:
    """A link that gives settings and names no run means the usual ones for all that it leaves out."""
    return "fit" not in (link := just_followed()) and not link.keys().isdisjoint(_KEYS)


def _spell_out(spec: FitSpec) -> None:
    """The priors' numbers are spelt out for whichever model the link asks for."""
    model = MODELS.get(parameter("geometry") or "", spec.model)
    kind = parameter("prior_kind") or next(iter(_kinds(model)))
    usual = {name: getattr(spec, name) for name in ("geometry", "dim", *_SAMPLING)}
    usual |= {"length": "converged", "max_seconds": int(spec.max_seconds), "anchor": "", "prior_kind": kind}
    usual |= _kinds(model).get(kind, model).priors_type().numbers(over_time=spec.over_time)
    set_parameters(**{key: value for key, value in usual.items() if parameter(key) is None})


def _ask_limit(start: FitSpec) -> dict[str, Any]:
    help = "Until converged: sampling ends by itself once the estimates can be trusted."
    usual = "fixed" if start.draws else "converged"
    if dropdown("Run length", _LENGTH_NAMES, key="length", default=usual, width=170, help=help) == "fixed":
        help, draws = "How many draws each chain makes after its warm-up", start.draws or 1000
        draws = choose_number("Draws", MIN_DRAWS, MAX_DRAWS, key="draws", default=draws, width=90, help=help)
        return {"draws": draws}
    help = "Seconds after which an unconverged fit stops, and says what is lacking"
    cap = int(start.max_seconds)
    cap = choose_number("Time cap (s)", 1, 10**7, key="max_seconds", default=cap, width=110, help=help)
    return {"max_seconds": cap}


def _kinds(model: Model) -> dict[str, Model]:
    """The models of one geometry, each by its first preset."""
    return {next(iter(each.preset_titles)): each for each in all_models() if each.name == model.name}


def _ask_kind(model: Model, start: FitSpec) -> Model:
    kinds = _kinds(model)
    titles = {name: each.preset_titles[name] for name, each in kinds.items()}
    help = "A model that learns its scale finds out from the votes how sharp they are"
    usual = next(
        (name for name, each in kinds.items() if each.priors_type is start.model.priors_type),
        next(iter(kinds)),
    )
    if len(kinds) == 1:
        show_parameter("prior_kind", None)
        return model
    return kinds[buttons("Kind of prior", titles, key="prior_kind", default=usual, help=help)]


def _ask_priors(model: Model, start: Priors) -> Priors:
    values, start = {}, start if type(start) is model.priors_type else model.priors_type()
    for heading, group in groupby(model.settings, lambda setting: setting.heading):
        st.markdown(f"**{heading}**")
        settings = list(group)
        for column, setting in zip(st.columns(len(settings)), settings, strict=True):
            with column:
                values[setting.name] = choose_number(
                    setting.label,
                    setting.least,
                    LARGEST_SETTING,
                    key=setting.name,
                    default=getattr(start, setting.name),
                    step=0.1,
                    format="%g",
                    help=setting.help,
                )
    return model.priors_type(**values)


def _offer_presets(model: Model, priors: Priors, over_time: bool) -> None:
    """Follows the numbers, and sets them when it is used."""
    presets, kinds = model.presets, _kinds(model)
    names = {name: title for each in kinds.values() for name, title in each.preset_titles.items()}
    names |= {} if priors in presets.values() else {"own": "Your own"}

    def set_numbers(key: str) -> None:
        chosen = presets.get(st.session_state[key], priors)
        kind = next(name for name, each in kinds.items() if isinstance(chosen, each.priors_type))
        set_parameters(**chosen.numbers(over_time=over_time), prior_kind=kind)

    def widget(key: str, value: str) -> str:
        help = "What the model assumes before it sees the votes. Every number can be set below."
        look: dict[str, Any] = {"key": key, "on_change": set_numbers, "args": (key,), "help": help}
        return st.selectbox("Priors", list(names), list(names).index(value), names.__getitem__, **look)

    draw_at(
        f"preset-{model.name}", next(name for name in names if presets.get(name, priors) == priors), widget
    )


def _ask_sampling(data: RollCalls, start: FitSpec) -> dict[str, Any]:
    labels = legislator_labels(data)
    st.markdown("**Sampling**")
    with st.container(horizontal=True):
        settings = {}
        for name, (label, low, high) in _SAMPLING.items():
            look: dict[str, Any] = {"width": 140, "step": 0.05} if name == "holdout" else {"width": 110}
            default = getattr(start, name)
            settings[name] = choose_number(
                label, low, high, key=name, default=default, help=_HELP[name], **look
            )
        help = "The votes cannot tell left from right. Name a legislator who belongs on the right."
        look = {"placeholder": "Republicans, if there are any", "filter_mode": "contains", "help": help}
        anchor = start.anchor and data.legislators["id"].iloc[data.find_legislator(start.anchor)]
        chosen = dropdown("Put on the right", labels, key="anchor", default=anchor, **look)
        return settings | {"anchor": start.anchor if chosen == anchor else chosen}
