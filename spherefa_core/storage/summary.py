"""`summary.json`: what lists, sweeps and scripts need of a fit without opening its draws."""

import platform
from importlib import metadata
from typing import Any

import numpy as np
import pandas as pd

from spherefa_core.analysis.criteria.cross_validation import CrossValidation
from spherefa_core.analysis.criteria.leads import Scored
from spherefa_core.analysis.posterior.diagnostics import IN_WARMUP, Diagnostics
from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.samplers.registry import sampler_version
from spherefa_core.samplers.spec import FitSpec
from spherefa_core.storage.formats import FORMAT, plain

Summary = dict[str, Any]


def current_versions(spec: FitSpec) -> dict[str, Any]:
    versions: dict[str, Any] = {"sampler": sampler_version(spec.model), "python": platform.python_version()}
    return versions | {name: metadata.version(name) for name in ("spherefa", "numpy", "numba", "arviz-stats")}


def ending(fit: Posterior) -> str:
    """Why a fit ended, which its status does not say if it got no further than the warm-up."""
    if fit.status != "warmup":
        return fit.status
    return "time_cap" if fit.spec.draws is None and fit.seconds >= fit.spec.max_seconds else "stopped"


def summarise(fit: Posterior, versions: dict[str, Any]) -> Summary:
    """Takes seconds, for the diagnostics and criteria."""
    diagnostics = fit.diagnostics
    summary = {
        "format": FORMAT,
        "data": fit.data.name,
        "credit": fit.data.credit,
        **fit.data.counts(),
        **({"periods": fit.data.periods} if fit.data.over_time else {}),
        **fit.criteria.to_dict(),
        "converged": diagnostics.converged,
        "message": diagnostics.message,
        "frame": fit.frame,
        "status": ending(fit),
        "warmed_up": fit.status != "warmup",
        "draws": fit.draws.positions.shape[1],
        "restarts": fit.restarts,
        "chains_moved": fit.draws.moved,
        "seconds": fit.seconds,
        "hyperparameters": fit.hyperparameters.to_dict("index"),
        "diagnostics": diagnostics.table.to_dict("index"),
        "chains_disagree": diagnostics.chains_disagree,
        "acceptance": diagnostics.acceptance,
        "settings": fit.spec.to_dict(),
        "seed": fit.spec.seed,
        "versions": versions,
    }
    return plain(summary) | (summarise_validation(fit.cross_validated) if fit.cross_validated else {})


def summarise_validation(validation: CrossValidation) -> Summary:
    figures = {"cv": validation.score, "cv_se": validation.mc_error}
    return plain(figures | {"cv_by_roll_call": validation.by_roll_call.round(5)})


def scored(spec: FitSpec, summary: Summary | None) -> Scored | None:
    """None unless the fit has been cross-validated."""
    if not summary or "cv" not in summary:
        return None
    votes, by_roll_call = (
        summary["yeas"] + summary["nays"] - summary["heldout_votes"],
        summary["cv_by_roll_call"],
    )
    return Scored(spec, np.array(by_roll_call, dtype=float), summary["cv_se"], votes, summary["converged"])


def recall_diagnostics(fit: Posterior, summary: Summary) -> None:
    """From a summary of the same draws, which saves seconds."""
    table = pd.DataFrame.from_dict(summary["diagnostics"], orient="index")
    table = table.astype(dict.fromkeys(table.columns.difference(["passes", "worst"]), float))
    message = summary["message"] if summary["warmed_up"] else IN_WARMUP
    fit.known["diagnostics"] = Diagnostics(
        summary["converged"], message, table, fit.draws.acceptance, summary["chains_disagree"]
    )
