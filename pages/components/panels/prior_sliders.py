"""Sliders for positive settings that span several powers of ten."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import streamlit as st

from pages.components.common.address import set_parameters
from pages.components.common.controls import slider
from spherefa_core.geometries import Model
from spherefa_core.model.priors import Priors, SpherePriors

_MANTISSAS = (1, 1.5, 2, 2.5, 3, 4, 5, 7)
# c acts on every roll call at once, so small steps matter.
_KAPPA_SHAPES = (0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 1, 1.05, 1.1, 1.2, 1.3, 1.5, 2, 3, 5)
_RATE_RANGES = {"omega": (0.01, 10), "lambda": (1, 5000), "step": (0.001, 1)}
_Priors = TypeVar("_Priors", bound=Priors)


def ladder(low: float, high: float) -> list[float]:
    rungs = (float(f"{mantissa}e{power}") for power in range(-3, 6) for mantissa in _MANTISSAS)
    return [rung for rung in rungs if low <= rung <= high]


def ladder_slider(label: str, rungs: Sequence[float], *, key: str, default: float, help: str) -> float:
    options = [_plain(rung) for rung in sorted({*rungs, default})]
    return slider(
        label,
        options,
        key=key,
        default=_plain(default),
        format_func="{:g}".format,
        help=help,
    )


def preset_button(label: str, values: Mapping[str, float], *, prefix: str, help: str) -> None:
    """Moves the sliders whose keys are `prefix` and a name in `values`."""
    settings = {prefix + name: _plain(value) for name, value in values.items()}
    st.button(label, on_click=lambda: set_parameters(**settings), help=help)


def offer_presets(model: Model, *, prefix: str, but: Priors | None = None) -> None:
    for name, title in model.preset_titles.items():
        if model.presets[name] != but:
            preset_button(
                title,
                model.presets[name].numbers(over_time=bool(model.still)),
                prefix=prefix,
                help=f"The {name} priors",
            )


def hyperprior_sliders(start: _Priors, model: Model, *, prefix: str) -> _Priors:
    settings = {}
    for scalar in model.hyperparameters:
        name, symbol, group = scalar.name, scalar.symbol, st.container(gap="xxsmall")
        heading = group.empty()
        parts = {
            "shape": (ladder(0.1, 100), "A larger shape expects a larger value, and is surer of it."),
            "rate": (ladder(*_RATE_RANGES.get(name, (0.01, 100))), "A larger rate expects a smaller value."),
        }
        for column, (part, (rungs, effect)) in zip(group.columns(2), parts.items(), strict=True):
            field = f"{name}_{part}"
            with column:
                settings[field] = ladder_slider(
                    f"{symbol} {part}",
                    rungs,
                    key=prefix + field,
                    default=getattr(start, field),
                    help=f"{scalar.help} Its Gamma prior has the mean shape ÷ rate. {effect}",
                )
        heading.markdown(f"**{scalar.title}** :gray[· expects {symbol} ≈ {_mean(settings, name):.3g}]")
    if isinstance(start, SpherePriors):
        settings["kappa_shape"] = ladder_slider(
            "How alike roll calls are in precision, c",
            _KAPPA_SHAPES,
            key=f"{prefix}kappa_shape",
            default=start.kappa_shape,
            help="Each roll call's link precision κ is Gamma(c, λ). A larger c makes them alike, and surer.",
        )
    return replace(start, **settings)


def _mean(settings: dict[str, float], name: str) -> float:
    return settings[f"{name}_shape"] / settings[f"{name}_rate"]


def _plain(value: float) -> float:
    """7 and not 7.0, since the URL shows it."""
    return int(value) if float(value).is_integer() else value
