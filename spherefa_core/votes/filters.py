"""Leaves out legislators and roll calls, and records each with its reason."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.text import counted, listed, quoted
from spherefa_core.votes.layouts.labels import IS_PRESIDENT
from spherefa_core.votes.options import Filters, changed_options
from spherefa_core.votes.rollcalls import MISSING, NAY, YEA, Removal, RollCalls
from spherefa_core.votes.table import fold


def apply_filters(data: RollCalls, filters: Filters) -> RollCalls:
    """Absence is judged after the choice of roll calls by date and turnout, and before lopsided ones go."""
    if not filters.keep_president and IS_PRESIDENT in data.legislators:
        presidents = data.legislators[IS_PRESIDENT].to_numpy()
        remedy = "Keep the president (--keep-president)."
        data = _drop(data, "legislator", presidents, "the president", "Leaving out the president", remedy)
    if filters.merge_switchers:
        data = _merge_switchers(data)
    data = _by_date(data, filters.first_date, filters.last_date)
    data = _by_turnout(data, filters.min_voters)
    data = _by_party(data, filters.parties)
    data = _by_absence(data, filters.max_missing)
    if filters.lopsided is not None:
        data = _by_margin(data, filters.lopsided)
    origin = data.origin and {**data.origin, "options": data.origin["options"] | changed_options(filters)}
    legislators = data.legislators.drop(columns=[IS_PRESIDENT, "bioguide"], errors="ignore")
    return replace(data, legislators=legislators, origin=origin)


def _by_date(data: RollCalls, first: str | None, last: str | None) -> RollCalls:
    if not first and not last:
        return data
    dates = data.roll_calls["date"]
    dated = dates[dates != ""]
    if dated.empty:
        raise InputError(
            f"{data.name} has no dates, so a date range cannot be applied. Drop the range, add a file or "
            "column of dates, or set their order (--date-order)."
        )
    outside = (dates == "") | (dates < (first or "")) | (dates > (last or "9"))
    reasons = np.where(dates == "", "no date, so not in the date range", "outside the date range")
    remedy = (
        f"The roll calls run from {dated.min()} to {dated.max()}: widen the range (--first-date, "
        "--last-date)."
    )
    return _drop(data, "roll call", outside.to_numpy(), reasons, "The date range", remedy)


def _by_turnout(data: RollCalls, fewest: int) -> RollCalls:
    voters = (data.votes != MISSING).sum(axis=0)
    reasons = [f"{counted(int(number), 'voter')}, fewer than {fewest}" for number in voters]
    remedy = f"The fullest has {voters.max()} voters. To keep more, lower the fewest voters (--min-voters)."
    return _drop(data, "roll call", voters < fewest, reasons, f"Asking for {fewest} voters", remedy)


def _by_party(data: RollCalls, wanted: tuple[str, ...]) -> RollCalls:
    if not wanted:
        return data
    parties = data.legislators["party"]
    present = sorted(set(parties) - {""})
    for party in wanted:
        if fold(party) not in map(fold, present):
            choice = (
                f"Choose from {listed(present, 40)}." if present else "It names none: drop the party filter."
            )
            raise InputError(f"{data.name} has no party {quoted(party)}. {choice}")
    others = ~parties.map(fold).isin([fold(party) for party in wanted]).to_numpy()
    remedy = "To keep more, add parties (--party)."
    return _drop(data, "legislator", others, "not in the chosen parties", "The choice of parties", remedy)


def _by_absence(data: RollCalls, most: float) -> RollCalls:
    absent = data.votes == MISSING
    missed, held = absent.sum(axis=1), absent.shape[1]
    limit = f"{100 * most:g}%"
    reasons = [
        f"missed {number / held:.1%} of roll calls ({number:,} of {held:,}), over {limit}"
        for number in missed
    ]
    remedy = "Allow more missed votes (--max-missing 1 keeps everyone), or narrow the dates to one term."
    voters = (~absent).sum(axis=0)
    quorum = int(voters.max()) // 2 + 1
    if (small := int((voters < quorum).sum())) > held / 10:
        remedy = (
            f"{small:,} of the {held:,} roll calls have fewer than {quorum} voters, as committee votes do. "
            f"Leave those out by setting the fewest voters on a roll call to {quorum} (--min-voters "
            f"{quorum}), or allow more missed votes (--max-missing)."
        )
    return _drop(
        data, "legislator", missed / held > most, reasons, f"The limit of {limit} missed votes", remedy
    )


def _by_margin(data: RollCalls, least: float) -> RollCalls:
    yeas, nays = (data.votes == YEA).sum(axis=0), (data.votes == NAY).sum(axis=0)
    lopsided = np.minimum(yeas, nays) / np.maximum(1, yeas + nays) <= least
    reasons = [f"lopsided, {yea} to {nay}" for yea, nay in zip(yeas, nays, strict=True)]
    remedy = "To keep more, lower the share (--lopsided)."
    return _drop(data, "roll call", lopsided, reasons, "Leaving out lopsided votes", remedy)


def _merge_switchers(data: RollCalls) -> RollCalls:
    """Two rows are one person if name and state agree, the party differs and they never vote together."""
    people, votes = data.legislators, data.votes.copy()
    person = people["name"].map(fold).str.partition(" (")[0] + "|" + people["state"]
    if "bioguide" in people:
        person = people["bioguide"].where(people["bioguide"] != "", person)
    reasons = np.full(len(people), "", dtype=object)
    for rows in person.groupby(person).indices.values():
        main, *others = sorted(rows, key=lambda row: -np.count_nonzero(votes[row]))
        for row in others:
            if people["party"][row] != people["party"][main] and not (votes[row] * votes[main]).any():
                votes[main] += votes[row]
                reasons[row] = (
                    f"switched party: merged into id {people['id'][main]} ({people['party'][main]})"
                )
    return _drop(
        replace(data, votes=votes), "legislator", reasons != "", reasons, "Merging party switchers", ""
    )


def _drop(
    data: RollCalls, kind: str, marked: Array, reasons: str | list[str] | Array, cause: str, remedy: str
) -> RollCalls:
    """Without the marked legislators or roll calls. Losing most of them is a warning, and all an error."""
    if not marked.any():
        return data
    if marked.all():
        raise InputError(f"{cause} removes every {kind} of {data.name}. {remedy}")
    of_people = kind == "legislator"
    table = data.legislators if of_people else data.roll_calls
    reasons = np.broadcast_to(np.asarray(reasons, dtype=object), marked.shape)[marked]
    gone = table[marked]
    removed = [
        Removal(kind, *entry)
        for entry in zip(gone["id"], _labels(gone, of_people), map(str, reasons), strict=True)
    ]
    warnings = (
        [f"{cause} removes {len(gone):,} of {counted(len(table), kind)}. {remedy}"]
        if marked.mean() > 0.5
        else []
    )
    return replace(
        data,
        votes=data.votes[~marked] if of_people else data.votes[:, ~marked],
        legislators=table[~marked] if of_people else data.legislators,
        roll_calls=data.roll_calls if of_people else table[~marked],
        removed=(*data.removed, *removed),
        warnings=(*data.warnings, *warnings),
    )


def _labels(table: pd.DataFrame, of_people: bool) -> list[str]:
    if of_people:
        details = [", ".join(filter(None, pair)) for pair in zip(table["party"], table["state"], strict=True)]
        return [
            f"{name} ({detail})" if detail else name
            for name, detail in zip(table["name"], details, strict=True)
        ]
    parts = zip(table["id"], table["date"], table["bill"], table["description"], strict=True)
    return [", ".join(filter(None, texts)) or f"Roll call {number}" for number, *texts in parts]
