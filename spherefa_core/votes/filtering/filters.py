"""The filters, in the order in which they are applied."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from spherefa_core.errors import InputError
from spherefa_core.text import counted, listed, quoted
from spherefa_core.votes.attendance import term_column, while_seated
from spherefa_core.votes.filtering.dropping import drop
from spherefa_core.votes.filtering.groups import FEW_LINKS, groups_warning, voting_groups
from spherefa_core.votes.filtering.periods import in_periods, with_seats, without_absent_seats
from spherefa_core.votes.filtering.search import roll_calls_by_id, search_roll_calls
from spherefa_core.votes.filtering.splitting import periods, split_legislators
from spherefa_core.votes.filtering.switchers import switchers
from spherefa_core.votes.layouts.labels import IS_PRESIDENT
from spherefa_core.votes.limits import within_memory
from spherefa_core.votes.options import Filters, changed_options
from spherefa_core.votes.rollcalls import MISSING, NAY, SEAT, YEA, RollCalls
from spherefa_core.votes.seating import PERIOD
from spherefa_core.votes.table import fold


@within_memory()
def apply_filters(data: RollCalls, filters: Filters, roles: Mapping[str, str] | None = None) -> RollCalls:
    """Absence is judged after roll calls are chosen by id, date and turnout, and before topic and margin.

    `roles` says what the reader took each heading for, since the periods may be named by one.
    """
    had_votes = set(data.roll_calls["id"][data.votes.any(axis=0)])
    data = _by_name(data, filters.drop_legislators)
    if not filters.keep_president and IS_PRESIDENT in data.legislators:
        presidents = data.legislators[IS_PRESIDENT].to_numpy()
        remedy = "Keep the president (--keep-president)."
        data = drop(data, "legislator", presidents, "the president", "Leaving out the president", remedy)
    to_split = _to_split(data, filters)
    if filters.merge_switchers or to_split:
        data = _merge_switchers(data, None if filters.merge_switchers else to_split)
    data = replace(
        data, legislators=data.legislators.drop(columns=[IS_PRESIDENT, "bioguide"], errors="ignore")
    )
    data = _by_group(data, filters.group)
    data = _by_id(data, filters.roll_calls, filters.drop_roll_calls)
    data = _by_date(data, filters.first_date, filters.last_date)
    data = _by_turnout(data, filters.min_voters)
    data = _without_emptied(_by_party(data, filters.parties), had_votes)
    if filters.periods:
        data = in_periods(data, filters.periods, roles or {})
    everyone, several = data, bool(filters.periods) and data.roll_calls[PERIOD].nunique() > 1
    data = _without_emptied(
        (without_absent_seats if several else _by_absence)(data, filters.max_missing), had_votes
    )
    data = _by_words(data, filters.matching)
    if filters.lopsided is not None:
        data = _by_margin(data, filters.lopsided)
    data = _without_emptied(_by_votes_cast(data, filters.min_votes), had_votes)
    if "congress" in data.roll_calls and data.roll_calls["congress"].nunique() < 2:
        data = replace(data, roll_calls=data.roll_calls.drop(columns="congress"))
    if filters.periods:
        data = with_seats(data, filters.periods)
    data = replace(data, absentees=_absentees(everyone, data))
    if to_split:
        _check_kept(data, to_split)
        data = split_legislators(data, to_split, filters.split_date)
    origin = data.origin and {**data.origin, "options": data.origin["options"] | changed_options(filters)}
    apart = "" if data.over_time else groups_warning(data)
    return replace(data, origin=origin, warnings=(*data.warnings, *filter(None, [apart])))


def who_was_dropped(data: RollCalls, most: int = 12) -> str:
    """One sentence on what the filters left out. Empty if nothing."""
    people = [removal.label for removal in data.removed if removal.kind == "legislator"]
    seats = sum(removal.kind == SEAT for removal in data.removed)
    held = len(data.removed) - len(people) - seats
    parts = [counted(held, "roll call")] * bool(held) + [f"{counted(seats, SEAT)} in single periods"] * bool(
        seats
    )
    if people:
        shown = people if len(people) <= most else [*people[: most - 1], f"{len(people) - most + 1:,} more"]
        # Names may have commas of their own.
        parts.append(f"{counted(len(people), 'legislator')}: {'; '.join(shown)}")
    return f"Left out {' and '.join(parts)}." if parts else ""


def _by_name(data: RollCalls, members: tuple[str, ...]) -> RollCalls:
    if not members:
        return data
    marked = np.isin(np.arange(len(data.votes)), [data.find_legislator(member) for member in members])
    kept = drop(data, "legislator", marked, "left out as asked", "Leaving out legislators", "Keep some.")
    return replace(kept, warnings=data.warnings)


def _by_id(data: RollCalls, wanted: tuple[str, ...], unwanted: tuple[str, ...]) -> RollCalls:
    if not wanted and not unwanted:
        return data
    dropped = roll_calls_by_id(data, unwanted)
    marked = dropped | (~roll_calls_by_id(data, wanted) if wanted else False)
    reasons = np.where(dropped, "left out as asked", "not among those chosen")
    kept = drop(data, "roll call", marked, reasons, "The choice by id", "Keep some (--roll-calls).")
    return replace(kept, warnings=data.warnings)


def _by_votes_cast(data: RollCalls, fewest: int) -> RollCalls:
    cast = np.count_nonzero(data.votes, axis=1)
    reasons = [f"cast {counted(int(number), 'vote')}, fewer than {fewest}" for number in cast]
    remedy = f"The most that anyone cast is {cast.max():,}. To keep more, ask for fewer (--min-votes)."
    return drop(data, "legislator", cast < fewest, reasons, f"Asking for {fewest} votes", remedy)


def _to_split(data: RollCalls, filters: Filters) -> dict[str, tuple[str, str]]:
    """The ids to split, with their parties before and after. A party switcher's two rows are one person."""
    if not filters.split:
        return {}
    mains, sides = switchers(data), periods(data, filters.split_date)
    chosen = {}
    for wanted in filters.split:
        people = {mains.get(row, row) for row in data.matching_legislators(wanted)}
        main = people.pop() if len(people) == 1 else data.find_legislator(wanted)
        rows = [main, *(row for row in mains if mains[row] == main)]
        before, after = (rows[np.count_nonzero(data.votes[rows] * side, axis=1).argmax()] for side in sides)
        parties = data.legislators["party"]
        chosen[data.legislators["id"][main]] = (parties[before], parties[after])
    return chosen


def _check_kept(data: RollCalls, ids: Collection[str]) -> None:
    for removal in data.removed:
        if removal.kind == "legislator" and removal.id in ids:
            raise InputError(
                f"{quoted(removal.label)} cannot be split, having been left out: {removal.reason}. Loosen "
                "that filter (--max-missing, --party, --group), or split somebody else."
            )


def _absentees(everyone: RollCalls, kept: RollCalls) -> RollCalls | None:
    """Over time, someone may be an absentee in some periods alone."""
    rows = ~everyone.legislators["id"].isin(kept.legislators["id"]).to_numpy()
    votes = everyone.votes[:, everyone.roll_calls["id"].isin(kept.roll_calls["id"]).to_numpy()]
    if kept.over_time:
        votes[~rows] -= kept.votes
        rows = votes.any(axis=1)
    return (
        RollCalls(votes[rows], everyone.legislators[rows], kept.roll_calls, kept.name) if rows.any() else None
    )


def _by_group(data: RollCalls, member: str | None) -> RollCalls:
    if member is None:
        return data
    row = data.find_legislator(member)
    rows = next((rows for rows in voting_groups(data) if row in rows), None)
    if rows is None:
        raise InputError(f"{quoted(member)} cast no vote, and so is in no group. Name another (--group).")
    cast = data.votes != MISSING
    # A member of two groups brings along none of the other's roll calls.
    voters = cast[rows].sum(axis=0)
    foreign = (voters <= min(FEW_LINKS, len(rows) / 3)) & (2 * voters < cast.sum(axis=0))
    others = ~np.isin(np.arange(len(cast)), rows)
    kept = drop(data, "legislator", others, "not in the chosen group", "The choice of group", "")
    kept = drop(kept, "roll call", foreign, "held by another group", "The choice of group", "")
    return replace(kept, warnings=data.warnings)


def _without_emptied(data: RollCalls, had_votes: set[str]) -> RollCalls:
    emptied = ~data.votes.any(axis=0) & data.roll_calls["id"].isin(had_votes).to_numpy()
    reason, remedy = "all its voters were left out", "Keep more legislators (--max-missing, --party)."
    return drop(data, "roll call", emptied, reason, "Leaving out legislators", remedy)


def _by_words(data: RollCalls, alternatives: tuple[str, ...]) -> RollCalls:
    if not alternatives:
        return data
    found = np.any([search_roll_calls(data, words) for words in alternatives], axis=0)
    wanted = " or ".join(map(quoted, alternatives))
    remedy = (
        "Try fewer or shorter words (--matching)."
        if (data.roll_calls[["bill", "description"]] != "").any(axis=None)
        else "They have no descriptions: add a file or column of them."
    )
    kept = drop(data, "roll call", ~found, f"does not mention {wanted}", f"Looking for {wanted}", remedy)
    # Losing most roll calls is what was asked for, and no cause for a warning.
    warnings = data.warnings
    if silent := [quoted(name) for name in kept.legislators["name"][~kept.votes.any(axis=1)]]:
        warnings += (f"{listed(silent)} cast no vote on {wanted}, so only the prior places them.",)
    return replace(kept, warnings=warnings)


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
    return drop(data, "roll call", outside.to_numpy(), reasons, "The date range", remedy)


def _by_turnout(data: RollCalls, fewest: int) -> RollCalls:
    voters = (data.votes != MISSING).sum(axis=0)
    reasons = [f"{counted(int(number), 'voter')}, fewer than {fewest}" for number in voters]
    remedy = f"The fullest has {voters.max()} voters. To keep more, lower the fewest voters (--min-voters)."
    return drop(data, "roll call", voters < fewest, reasons, f"Asking for {fewest} voters", remedy)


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
    return drop(data, "legislator", others, "not in the chosen parties", "The choice of parties", remedy)


def _by_absence(data: RollCalls, most: float) -> RollCalls:
    cast, length = data.votes != MISSING, data.votes.shape[1]
    seated = while_seated(data.votes, data.roll_calls)
    # Whoever never voted has no span, and missed everything.
    held = (
        np.full(len(cast), length)
        if seated is None
        else np.where(cast.any(axis=1), seated.sum(axis=1), length)
    )
    missed = held - cast.sum(axis=1)
    over, limit = missed / held > most, f"{100 * most:g}%"
    which = "roll calls" if seated is None else "roll calls in their own span"
    reasons = [
        f"missed {number / own:.1%} of {which} ({number:,} of {own:,}), over {limit}"
        for number, own in zip(missed, held, strict=True)
    ]
    spared = int((~over & (1 - cast.mean(axis=1) > most)).sum())
    if seated is not None and spared and term_column(data.roll_calls) is None:
        warning = (
            f"{data.name} seems to pool several terms, so absence was judged between each legislator's first "
            f"and last vote, which keeps {spared:,} more. To leave out those with few votes, set the fewest "
            "(--min-votes)."
        )
        data = replace(data, warnings=(*data.warnings, warning))
    remedy = "Allow more missed votes (--max-missing 1 keeps everyone), or narrow the dates to one term."
    voters = cast.sum(axis=0)
    quorum = int(voters.max()) // 2 + 1
    if (small := int((voters < quorum).sum())) > length / 10:
        remedy = (
            f"{small:,} of the {length:,} roll calls have fewer than {quorum} voters, as committee votes do. "
            f"Leave those out by setting the fewest voters on a roll call to {quorum} (--min-voters "
            f"{quorum}), or allow more missed votes (--max-missing)."
        )
    if over.mean() > 0.1 and (apart := groups_warning(data)):
        if not over.all():
            data = replace(data, warnings=(*data.warnings, f"Before absence was judged: {apart}"))
        else:
            remedy = f"{apart} Or allow more missed votes (--max-missing 1)."
    return drop(data, "legislator", over, reasons, f"The limit of {limit} missed votes", remedy)


def _by_margin(data: RollCalls, least: float) -> RollCalls:
    yeas, nays = (data.votes == YEA).sum(axis=0), (data.votes == NAY).sum(axis=0)
    lopsided = np.minimum(yeas, nays) / np.maximum(1, yeas + nays) <= least
    reasons = [f"lopsided, {yea} to {nay}" for yea, nay in zip(yeas, nays, strict=True)]
    remedy = "To keep more, lower the share (--lopsided)."
    return drop(data, "roll call", lopsided, reasons, "Leaving out lopsided votes", remedy)


def _merge_switchers(data: RollCalls, only: Collection[str] | None) -> RollCalls:
    people, votes = data.legislators, data.votes.copy()
    reasons = np.full(len(people), "", dtype=object)
    for row, main in switchers(data).items():
        if only is None or people["id"][main] in only:
            votes[main] += votes[row]
            reasons[row] = f"switched party: merged into id {people['id'][main]} ({people['party'][main]})"
    return drop(
        replace(data, votes=votes), "legislator", reasons != "", reasons, "Merging party switchers", ""
    )
