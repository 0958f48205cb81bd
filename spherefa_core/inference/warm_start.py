"""Lets a fit's chains begin where those of an earlier fit ended."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd

from spherefa_core.analysis.posterior.posterior import Posterior
from spherefa_core.errors import InputError
from spherefa_core.samplers.spec import MIN_DRAWS, FitSpec, usual_warmup
from spherefa_core.samplers.start import Start, packed, roster_of
from spherefa_core.text import listed
from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.seating import PERIOD


def start_from(earlier: Posterior, data: RollCalls) -> Start:
    """For a fit of `data`, whose legislators are matched by id, and by period if both have periods."""
    keys = ["id", *[PERIOD] * (earlier.data.over_time and data.over_time)]
    theirs, ours = (pd.MultiIndex.from_frame(each.seats[keys].astype("str")) for each in (earlier.data, data))
    latest = np.flatnonzero(~theirs.duplicated(keep="last"))
    rows = np.append(latest, -1)[theirs[latest].get_indexer(ours)]
    if (rows < 0).any():
        raise InputError(
            f"The fit to start from, of {earlier.data.name}, has no position for "
            f"{listed([*dict.fromkeys(data.seats['name'][rows < 0])], 3)}. "
            "Start from a fit of the same legislators, or from none."
        )
    draws, spec = earlier.draws.unturned or earlier.draws, earlier.spec
    positions, names = draws.positions[:, -1, rows], [each.name for each in spec.model.hyperparameters]
    scalars = [{name: float(draws.scalars[name][at, -1]) for name in names} for at in range(len(positions))]
    step = {
        "settings": _repeating(earlier).to_dict(),
        "name": earlier.data.name,
        "origin": earlier.data.origin,
    }
    return Start(
        geometry=spec.geometry,
        roster=roster_of(data.seats["id"]),
        shape=positions.shape,
        positions=packed(positions),
        scalars=json.dumps(scalars),
        lineage=json.dumps([*(json.loads(spec.start.lineage) if spec.start else []), step], default=str),
    )


def warm_settings(spec: FitSpec, earlier: Posterior, data: RollCalls) -> FitSpec:
    """These settings for a fit of `data`, with that start and the short warm-up that it needs."""
    start = start_from(earlier, data)
    return replace(spec, start=start, warmup=min(spec.warmup, usual_warmup(start, spec.dim)), restarts=())


def _repeating(fit: Posterior) -> FitSpec:
    """A fit that the clock or a user ended is repeated by its number of draws."""
    spec = replace(fit.spec, start=None)
    if fit.status in ("converged", "modes", "draws", "warmup"):
        return spec
    made = fit.thinned_from or fit.draws.positions.shape[1]
    return replace(spec, draws=max(made, MIN_DRAWS), restarts=fit.restarts)
