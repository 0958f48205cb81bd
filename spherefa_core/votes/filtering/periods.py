"""Divides the roll calls into periods, and checks that the periods can share a scale."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy  # loads its slow parts on first use

from spherefa_core.errors import InputError
from spherefa_core.text import counted, listed, quoted
from spherefa_core.votes.filtering.dropping import drop, removal_labels
from spherefa_core.votes.rollcalls import MISSING, SEAT, Removal, RollCalls
from spherefa_core.votes.seating import PERIOD, Seating
from spherefa_core.votes.table import fold, natural_order

YEAR, CONGRESS = "year", "congress"
MAX_PERIODS = 500
_FEWEST_LINKS = 3  # fewer do not say which way round the next period lies
_FEWEST_ROLL_CALLS = 5  # in a typical period
_NO_PERIODS, _CAUSE = ("id", "description"), "Dividing into periods"


def period_choices(data: RollCalls) -> list[str]:
    """The columns, and "year", that would divide these votes into several periods."""
    most = min(MAX_PERIODS, len(data.roll_calls) // _FEWEST_ROLL_CALLS)
    names = dict.fromkeys([CONGRESS, YEAR, *map(str, data.extra_roll_call_columns)])
    found = {name: _labels(data, name) for name in names}
    return [name for name, own in found.items() if own is not None and 1 < own[own != ""].nunique() <= most]


def _period_labels(data: RollCalls, wanted: str, *, in_file: bool) -> pd.Series:
    """Each roll call's period, or empty text."""
    labels = _labels(data, wanted)
    if labels is not None and (labels != "").any():
        if (count := labels.nunique()) > MAX_PERIODS:
            raise InputError(
                f"{quoted(wanted)} would make {count:,} periods, and the limit is {MAX_PERIODS}. Choose a "
                "column with fewer values (--periods)."
            )
        return labels
    if in_file:
        raise InputError(
            f"The column {quoted(wanted)} of {data.name} gives no periods that can share a scale: it is the "
            "same for all roll calls, or differs within one, or nobody sat in two such periods. See that "
            "each roll call has one period, and each legislator one id throughout."
        )
    lacking = {YEAR: "dates", CONGRESS: "column of Congresses"}.get(fold(wanted), f"column {quoted(wanted)}")
    choices = [quoted(name) for name in period_choices(data)]
    remedy = f"They could be divided by {listed(choices)}" if choices else "Add a column that has each one's"
    raise InputError(
        f"The roll calls of {data.name} have no {lacking} to divide them by. {remedy} (--periods)."
    )


def _labels(data: RollCalls, wanted: str) -> pd.Series | None:
    table, key = data.roll_calls, fold(wanted.strip())
    columns = [name for name in table if name not in _NO_PERIODS and fold(str(name)) in (key, f"{key} (own)")]
    if columns:
        return table[columns[0]].map(_as_text).astype("str")
    return table["date"].str[:4] if key == YEAR else None


def _as_text(value: object) -> str:
    return "" if pd.isna(value) else f"{value:.15g}" if isinstance(value, float) else str(value).strip()


def in_periods(data: RollCalls, wanted: str, roles: Mapping[str, str]) -> RollCalls:
    """The roll calls period by period, with the column `period`. `roles` are the reader's, by heading."""
    role = {fold(heading): role for heading, role in roles.items()}.get(fold(wanted), "")
    labels = _period_labels(
        data, role if role in data.roll_calls and role != "date" else wanted, in_file=bool(role)
    )
    if (blank := (labels == "").to_numpy()).any():
        ids = listed([quoted(each) for each in data.roll_calls["id"][blank]], 4)
        warning = (
            f"Left out for having no {wanted}, and so no period: {counted(blank.sum(), 'roll call')}, {ids}."
        )
        kept = drop(data, "roll call", blank, "in no period", _CAUSE, "")
        data, labels = (
            replace(kept, warnings=(*data.warnings, warning)),
            labels[~blank].reset_index(drop=True),
        )
    order, doubt = _in_time(labels, data.roll_calls["date"])
    columns = np.argsort(pd.Index(order).get_indexer(labels), kind="stable")
    table = data.roll_calls
    if fold(wanted) != PERIOD:
        table = table.rename(columns={PERIOD: f"{PERIOD} (own)"})
    return replace(
        data,
        votes=data.votes[:, columns],
        legislators=data.legislators.rename(columns={PERIOD: f"{PERIOD} (own)"}),
        roll_calls=table.assign(**{PERIOD: labels.to_numpy()}).iloc[columns],
        warnings=(*data.warnings, *filter(None, [doubt])),
    )


def _in_time(labels: pd.Series, dates: pd.Series) -> tuple[list[str], str]:
    """The periods from first to last, and a warning if that order is a judgement."""
    names, dated = list(dict.fromkeys(labels)), (dates != "").to_numpy()
    if set(labels[dated]) == set(names):
        days = pd.to_datetime(dates[dated], errors="coerce").groupby(labels[dated].to_numpy())
        spans = days.quantile([0.25, 0.5, 0.75]).unstack().loc[sorted(names, key=natural_order)]
        spans = spans.sort_values(0.5, kind="stable")
        order, mingled = (
            spans.index.to_list(),
            (spans[0.25].to_numpy()[1:] < spans[0.75].to_numpy()[:-1]).any(),
        )
        doubt = "These periods overlap in time, so they were ordered by their median dates"
    elif len({re.sub(r"\d+", "0", name) for name in names}) == 1:
        return sorted(names, key=natural_order), ""
    else:
        order, mingled = names, len(names) > 1
        doubt = "Without dates or numbers, the periods were taken in the order of the roll calls"
    shown = listed([quoted(name) for name in order])
    return order, f"{doubt}: {shown}. If that is wrong, number them in a column of their own." * bool(mingled)


def without_absent_seats(data: RollCalls, most: float) -> RollCalls:
    """Whoever missed over this share of a period's roll calls is left out of that period."""
    seating, votes = Seating.of(data.votes, data.roll_calls[PERIOD]), data.votes.copy()
    ids, names, limit, removed = (
        data.legislators["id"],
        removal_labels(data.legislators, True),
        f"{100 * most:g}%",
        [],
    )
    for label, rows, columns in zip(seating.labels, seating.members, seating.roll_calls, strict=True):
        held = columns.stop - columns.start
        for row, missed in zip(rows, np.sum(votes[rows, columns] == MISSING, axis=1), strict=True):
            if missed / held > most:
                votes[row, columns] = MISSING
                reason = (
                    f"missed {missed / held:.1%} of its roll calls ({missed:,} of {held:,}), over {limit}"
                )
                removed.append(Removal(SEAT, ids[row], f"{names[row]} in {label}", reason))
    cause, seats = f"The limit of {limit} missed votes", len(seating.legislator)
    remedy = "Allow more missed votes (--max-missing 1 keeps everyone), or choose shorter periods."
    if not votes.any():
        raise InputError(f"{cause} removes every legislator of {data.name}. {remedy}")
    lost = [f"{cause} removes {len(removed):,} of {seats:,} seats. {remedy}"] * (2 * len(removed) > seats)
    return replace(data, votes=votes, removed=(*data.removed, *removed), warnings=(*data.warnings, *lost))


def with_seats(data: RollCalls, divided_by: str) -> RollCalls:
    """After all other filters: without those who sit in no period, and the periods in which nobody voted."""
    voted = data.roll_calls[PERIOD][data.votes.any(axis=0)]
    if len(voted):
        empty = ~data.roll_calls[PERIOD].isin(voted).to_numpy()
        data = drop(data, "roll call", empty, "nobody in its period is left", _CAUSE, "")
    if voted.nunique() > 1:
        unseated = np.count_nonzero(data.votes, axis=1) == 0
        data = drop(data, "legislator", unseated, "has a seat in no period", _CAUSE, "")
        # Voteview has these scores for each Congress, and the table has room for one.
        stale = [name for name in data.legislators if str(name).startswith("nokken_poole")]
        data = replace(data, legislators=data.legislators.drop(columns=stale))
    data = replace(data, divided_by=divided_by)
    return replace(data, warnings=(*data.warnings, *_check_links(data)))


def _check_links(data: RollCalls) -> list[str]:
    """Refuses periods that nobody ties together, and returns warnings."""
    seating = data.seating
    labels, (earlier, later) = seating.labels, seating.period[seating.steps]
    if len(labels) == 1:
        return [
            f"{data.name} has only one period, {quoted(labels[0])}, so nobody can move and a fit is the "
            "usual one. Load more periods, or divide these votes in another way (--periods)."
        ]
    graph = scipy.sparse.coo_array((np.ones(len(earlier)), (earlier, later)), shape=(len(labels),) * 2)
    parts = scipy.sparse.csgraph.connected_components(graph, directed=False)[1]
    if parts.any():
        first, rest = (
            [quoted(labels[at]) for at in np.flatnonzero(side)] for side in (parts == 0, parts > 0)
        )
        raise InputError(
            f"Nobody sat both in {listed(first, 3)} and in {listed(rest, 3)}, so nothing puts these periods "
            "on one scale. Fit them apart, see that a legislator has one id throughout, or allow more missed "
            "votes (--max-missing)."
        )
    crossing = [int(np.sum((earlier <= at) & (at < later))) for at in range(len(labels) - 1)]
    at, warnings = int(np.argmin(crossing)), []
    if crossing[at] < _FEWEST_LINKS:
        warnings.append(
            f"The periods up to {quoted(labels[at])} share only {counted(crossing[at], 'legislator')} with "
            "the later ones. Those may come out mirrored or shifted, so do not compare across that break."
        )
    if (usual := np.median([own.stop - own.start for own in seating.roll_calls])) < _FEWEST_ROLL_CALLS:
        warnings.append(
            f"A typical one of these {len(labels)} periods has {counted(int(usual), 'roll call')}, which "
            "says little about where anyone stood in it. Choose longer periods (--periods)."
        )
    return warnings
