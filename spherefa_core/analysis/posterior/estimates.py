"""Point estimates with their 95% intervals."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.geometries import Model, Space
from spherefa_core.votes.rollcalls import LEGISLATOR_COLUMNS, RollCalls
from spherefa_core.votes.seating import PERIOD

INTERVAL = (0.025, 0.975)
ESTIMATE = re.compile(r"(dim\d+|rank)(_low|_high|_sd|_mc_error)?")  # the columns of estimates, for any K


def rank_draws(positions: Array, seats: Sequence[slice] = ()) -> Array:
    """Ranks on the first axis, from 1, among each period's `seats`. The circle is cut at ±π."""
    if len(seats) > 1:
        return np.concatenate([rank_draws(positions[..., own, :]) for own in seats], axis=-1)
    order = positions[..., 0].argsort(axis=-1)
    ranks = np.empty(order.shape, dtype=np.int32)
    np.put_along_axis(ranks, order, np.arange(1, order.shape[-1] + 1), axis=-1)
    return ranks


def seat_labels(data: RollCalls) -> pd.DataFrame:
    """The columns that say whose each position is."""
    return data.seats[[*LEGISLATOR_COLUMNS, *[PERIOD] * data.over_time]]


def seat_names(data: RollCalls) -> pd.Series:
    names = data.seats["name"]
    return names + " in " + data.seats[PERIOD].astype("str") if data.over_time else names


def legislator_table(data: RollCalls, space: Space, positions: Array, ranks: Array) -> pd.DataFrame:
    columns = dict(seat_labels(data).items())
    positions = space.unwrapped(positions)
    for axis in range(positions.shape[-1]):
        name, values = f"dim{axis + 1}", positions[..., axis].astype(np.float64)
        columns[name] = values.mean(axis=0)
        columns[f"{name}_low"], columns[f"{name}_high"] = np.quantile(values, INTERVAL, axis=0)
        columns[f"{name}_sd"] = values.std(axis=0)
    quantiles = np.quantile(ranks, (0.5, *INTERVAL), axis=0, method="inverted_cdf")
    columns["rank"], columns["rank_low"], columns["rank_high"] = quantiles
    for name in data.extra_legislator_columns:
        columns[f"{name} (data)" if ESTIMATE.fullmatch(str(name)) else name] = data.seats[name]
    return pd.DataFrame(columns)


def scalar_table(scalars: dict[str, Array], model: Model) -> pd.DataFrame:
    shown = {each.name: each.of(scalars) for each in model.tabulated}
    rows = {name: (draws.mean(), draws.std(), *np.quantile(draws, INTERVAL)) for name, draws in shown.items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["mean", "sd", "low", "high"])
