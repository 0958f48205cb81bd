"""Bayesian spherical factor analysis of roll-call votes. docs/interface.md lists the public surface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from spherefa_core.text import tolerate_legacy_output

if TYPE_CHECKING:
    from spherefa_core.analysis.fit import Fit
    from spherefa_core.api.comparison import compare
    from spherefa_core.api.fitting import fit, open_fit
    from spherefa_core.errors import InputError
    from spherefa_core.model.priors import EuclideanPriors, SpherePriors
    from spherefa_core.votes.loading import load
    from spherefa_core.votes.rollcalls import RollCalls
    from spherefa_core.votes.simulate import simulate

__all__ = [
    "EuclideanPriors",
    "Fit",
    "InputError",
    "RollCalls",
    "SpherePriors",
    "compare",
    "fit",
    "load",
    "open_fit",
    "simulate",
]

# Imported on first use, so that the command starts quickly.
_HOMES = {
    "EuclideanPriors": "model.priors",
    "Fit": "analysis.fit",
    "InputError": "errors",
    "RollCalls": "votes.rollcalls",
    "SpherePriors": "model.priors",
    "compare": "api.comparison",
    "fit": "api.fitting",
    "load": "votes.loading",
    "open_fit": "api.fitting",
    "simulate": "votes.simulate",
}

tolerate_legacy_output()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
