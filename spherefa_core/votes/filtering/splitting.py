"""Gives chosen legislators one row for their votes before a date, and one for those from then on."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.text import counted, quoted
from spherefa_core.votes.rollcalls import MISSING, RollCalls

PERIODS = ("before", "after")


def split_legislators(data: RollCalls, parties: dict[str, tuple[str, str]], date: str) -> RollCalls:
    """`parties` has the ids to split, each with its party before and after. The date itself is after."""
    sides = periods(data, date)
    chosen = data.legislators["id"].isin(list(parties)).to_numpy()
    if chosen.all():
        raise InputError(
            "Splitting every legislator leaves nobody to hold the scale still. Split fewer (--split)."
        )
    source = np.repeat(np.arange(len(chosen)), 1 + chosen)
    votes, table = data.votes[source], data.legislators.iloc[source].reset_index(drop=True)
    table = table.assign(split_from="", period="")
    for row in np.flatnonzero(chosen):
        own_id, name = data.legislators.loc[row, ["id", "name"]]
        _check_both_sides(data, int(row), sides, date)
        halves = zip(np.flatnonzero(source == row), PERIODS, sides, parties[own_id], strict=True)
        for half, period, side, party in halves:
            votes[half, ~side] = MISSING
            labels = [f"{own_id}-{period}", f"{name} ({period})", party, own_id, period]
            table.loc[half, ["id", "name", "party", "split_from", "period"]] = labels
    warnings = data.warnings
    if undated := int((~sides.any(axis=0)).sum()):
        warnings += (
            f"The split legislators' votes on {counted(undated, 'undated roll call')} were left out.",
        )
    return replace(data, votes=votes, legislators=table, warnings=warnings)


def periods(data: RollCalls, date: str) -> Array:
    """Two rows that mark the roll calls before the date, and those from then on."""
    dates = data.roll_calls["date"]
    if (dates == "").all():
        raise InputError(
            f"{data.name} has no dates, so nobody can be split at one. Add a file or column of dates, or set "
            "their order (--date-order)."
        )
    return np.array([(dates != "") & (dates < date), dates >= date])


def split_pairs(data: RollCalls) -> pd.DataFrame:
    """A row for each split legislator: their own `id` and `name`, and their rows `before` and `after`."""
    table = data.legislators
    before = np.flatnonzero(table["period"] == PERIODS[0]) if "split_from" in table else np.empty(0, int)
    ids = [table["split_from"][row] for row in before]
    names = [table["name"][row].removesuffix(f" ({PERIODS[0]})") for row in before]
    return pd.DataFrame({"id": ids, "name": names, "before": before, "after": before + 1})


def _check_both_sides(data: RollCalls, row: int, sides: Array, date: str) -> None:
    voted = data.votes[row] != MISSING
    for side, when in zip(sides, ("before", "on or after"), strict=True):
        if not (voted & side).any():
            dates = data.roll_calls["date"][voted & sides.any(axis=0)]
            span = f" Their votes run from {dates.min()} to {dates.max()}." if len(dates) else ""
            raise InputError(
                f"{quoted(data.legislators['name'][row])} has no vote {when} {date}.{span} Choose another "
                "date (--split-date) or legislator (--split)."
            )
