"""Recognises a long table, which has a row for each vote cast, and says which column is which."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.votes.coding import WORDS, could_be_votes, value_key
from spherefa_core.votes.layouts import roles
from spherefa_core.votes.layouts.block import has_header
from spherefa_core.votes.layouts.orientation import legislators_are_rows
from spherefa_core.votes.options import ReadOptions
from spherefa_core.votes.table import Column, Table

NAMES_LEGISLATOR = {"legislator", "name", "last_name"}
NAMES_ROLL_CALL = ("roll_call", "bill", "date", "time", "description", "question")
# Under these headings votes in an unknown language are still taken for votes, and asked about.
_PLAIN_HEADINGS = {"vote", "castcode", "votecast", "voto", "stimme", "votum"}
_MOST_UNNAMED_COLUMNS = 8
_SAMPLE_ROWS = 5000


@dataclass(frozen=True, eq=False)
class Records:
    table: Table
    header: bool
    columns: list[Column]
    assigned: dict[str, Column]
    # Whether the headings, or the user, said which column has the legislators and which the roll calls.
    certain: bool = True

    @property
    def plainly_votes(self) -> bool:
        """False for a column that is only called something like "position", as in a list of sponsors."""
        vote = self.assigned.get("vote")
        return vote is not None and (_is_spelled(vote) or roles.heading_key(vote.heading) in _PLAIN_HEADINGS)


def find_records(table: Table, options: ReadOptions, *, insist: bool = False) -> Records | None:
    """None if the table is not long. With `insist`, whatever could be made out is returned instead."""
    if table.label_columns is not None and not insist:
        return None
    is_vote = could_be_votes(table.words, options)
    header = _has_header(table, options, is_vote)
    columns = table.columns(header=header)
    step = max(1, len(table.cells) // _SAMPLE_ROWS)
    body = table.cells[int(header) :: step]
    share = is_vote[body].sum(axis=0) / np.maximum(1, np.count_nonzero(body, axis=0))

    def holds_votes(column: Column) -> bool:
        if roles.heading_key(column.heading) not in _PLAIN_HEADINGS:
            return bool(share[column.number - 1] >= 0.9)
        # "Vote" may also head the roll call's number, beside a column of yeas and nays.
        rival = any(
            _is_spelled(other)
            for other in columns
            if share[other.number - 1] >= 0.9 and "vote" in roles.roles_of(other.heading)
        )
        few = share[column.number - 1] >= 0.5 or len(column.distinct) <= min(12, len(column.codes) / 2)
        return _is_spelled(column) or (few and not rival)

    chosen = roles.chosen_roles(columns, options.columns)
    assigned = roles.assign(columns, roles.HEADINGS, chosen, holds_votes)
    spare = [column for column in columns if column not in chosen and column not in assigned.values()]
    spare = [
        column
        for column in spare
        if not roles.roles_of(column.heading) or column.heading.casefold() == "vote"
    ]
    voting = [column for column in spare if share[column.number - 1] >= 0.5]
    named = bool(NAMES_LEGISLATOR & assigned.keys())
    if sum(role == "vote" for role in chosen.values()) > 1 and not insist:
        return None
    if (
        "vote" in assigned
        and named
        and (
            assigned.keys() & set(NAMES_ROLL_CALL)
            and _repeats(assigned)
            or not voting
            and _repeats(assigned) is False
            or insist
            and not spare
        )
    ):
        return Records(table, header, columns, assigned)
    if len(spare) > _MOST_UNNAMED_COLUMNS and not insist:
        return None
    records = _by_content(Records(table, header, columns, assigned), spare, voting)
    return records or (
        Records(table, header, columns, assigned)
        if insist or "vote" in assigned and named and not voting
        else None
    )


def _has_header(table: Table, options: ReadOptions, is_vote: Array) -> bool:
    known = sum(bool(roles.roles_of(word)) for word in table.words[table.cells[0, :50]])
    return (options.header is None and known >= 2) or has_header(table, options, is_vote)


def _is_spelled(column: Column) -> bool:
    return any(WORDS.get(value_key(value)) in ("yea", "nay") for value in column.distinct[:50])


def _repeats(assigned: dict[str, Column]) -> bool:
    """Whether legislators come up again and again, as they do unless the table is a single roll call."""
    column = next(assigned[role] for role in ("legislator", "name", "last_name") if role in assigned)
    return len(column.distinct) < 0.8 * len(column.codes)


def _by_content(records: Records, spare: list[Column], voting: list[Column]) -> Records | None:
    """Fills the roles that no heading names, if one column holds votes and the others can tell them apart."""
    assigned = dict(records.assigned)
    if "vote" not in assigned:
        if not voting:
            return None
        assigned["vote"] = max(voting, key=lambda column: (_is_spelled(column), column.number))
    spare = [column for column in spare if column is not assigned["vote"] and column.distinct]
    who = [assigned[role] for role in ("legislator", "name", "last_name") if role in assigned][:1]
    what = [assigned[role] for role in NAMES_ROLL_CALL if role in assigned][:1]
    for rest in combinations(spare, 2 - len(who + what)):
        if any(column not in rest for column in voting if column is not assigned["vote"]):
            continue
        first, second = (*who, *rest, *what)
        if any(_is_spelled(column) for column in rest if column in voting) or not _cross(first, second):
            continue
        evidence = 2.0 if who or what else legislators_are_rows([first], [second], "")
        first, second = (first, second) if evidence >= 0 else (second, first)
        assigned |= ({} if who else {"legislator": first}) | ({} if what else {"roll_call": second})
        return Records(records.table, records.header, records.columns, assigned, abs(evidence) >= 2)
    # One roll call a file: names and votes, and nothing else that looks like a vote.
    if any(column is not assigned["vote"] for column in voting):
        return None
    for column in spare:
        if role := roles.role_by_content(column, True, assigned):
            assigned[role] = column
    if (
        NAMES_LEGISLATOR & assigned.keys()
        and not _repeats(assigned)
        and _is_spelled(assigned["vote"]) | (len(records.columns) == 2)
    ):
        return Records(records.table, records.header, records.columns, assigned)
    return None


def _cross(first: Column, second: Column) -> bool:
    """Whether each column repeats itself while the two together hardly ever do."""
    rows = len(first.codes)
    pairs = len(pd.unique(first.codes.astype(np.int64) * len(first.words) + second.codes))
    return rows >= 4 and max(len(first.distinct), len(second.distinct)) < 0.8 * rows and pairs >= 0.8 * rows
