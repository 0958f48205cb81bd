"""Recognises a long table, which has a row for each vote cast, and says which column is which."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.votes.coding import WORDS, could_be_votes, value_key
from spherefa_core.votes.layouts import roles
from spherefa_core.votes.layouts.block import has_header
from spherefa_core.votes.layouts.orientation import WEAK, legislators_are_rows
from spherefa_core.votes.options import ReadOptions
from spherefa_core.votes.table import Column, Table

NAMES_LEGISLATOR = ("legislator", "name", "last_name")
NAMES_ROLL_CALL = ("roll_call", "bill", "date", "time", "description", "question")
# Under these headings votes in an unknown language are still taken for votes, and asked about.
_PLAIN_HEADINGS = {"vote", "castcode", "votecast", "voto", "stimme", "votum"}
_MOST_SPARE_COLUMNS = 8
_SAMPLE_ROWS = 5000


@dataclass(frozen=True, eq=False)
class Records:
    table: Table
    header: bool
    columns: list[Column]
    assigned: dict[str, Column]
    # The columns that no heading explains.
    spare: list[Column]
    # For each column, the share of its cells that some coding knows as a vote.
    share: dict[Column, float]
    # Whether it is clear which column has the legislators and which the roll calls.
    certain: bool = True

    def could_be_votes(self, columns: list[Column]) -> list[Column]:
        return [column for column in columns if self.share[column] >= 0.5]

    @property
    def plainly_votes(self) -> bool:
        """False for a column that is only called something like "position", as in a list of sponsors."""
        vote = self.assigned.get("vote")
        return vote is not None and (_is_spelled(vote) or roles.heading_key(vote.heading) in _PLAIN_HEADINGS)


def find_records(table: Table, options: ReadOptions) -> Records | None:
    """None if the table is not long."""
    if table.label_columns is not None or sum(role == "vote" for role in options.columns.values()) > 1:
        return None
    records = _by_heading(table, options)
    assigned, voting = records.assigned, records.could_be_votes(records.spare)
    who, what = _first(assigned, NAMES_LEGISLATOR), _first(assigned, NAMES_ROLL_CALL)
    complete = "vote" in assigned and bool(who)
    if len(voting) > 2 and records.could_be_votes(who):
        return None  # A wide table with a senator called Justice.
    if complete and what and (_repeats(who[0]) or len(what[0].distinct) == 1):
        return records
    inferred = _by_content(records) if len(records.spare) <= _MOST_SPARE_COLUMNS else None
    return inferred or (records if complete and not voting else None)


def as_records(table: Table, options: ReadOptions) -> Records:
    """As much as can be made out of a table that is known to be long."""
    return find_records(table, options) or _by_heading(table, options)


def _by_heading(table: Table, options: ReadOptions) -> Records:
    is_vote = could_be_votes(table.words, options)
    header = _has_header(table, options, is_vote)
    columns = table.columns(header=header)
    sample = table.cells[int(header) :: max(1, len(table.cells) // _SAMPLE_ROWS)]
    shares = is_vote[sample].sum(axis=0) / np.maximum(1, np.count_nonzero(sample, axis=0))
    share = dict(zip(columns, shares, strict=True))
    chosen = roles.chosen_roles(columns, options.columns)

    def could_hold_votes(column: Column) -> bool:
        if roles.heading_key(column.heading) in _PLAIN_HEADINGS:
            return share[column] >= 0.5 or len(column.distinct) <= min(12, len(column.codes) / 2)
        return share[column] >= 0.9

    rivals = [
        column for column in columns if "vote" in roles.roles_of(column.heading) and could_hold_votes(column)
    ]
    who = _first(roles.assign(columns, NAMES_LEGISLATOR, chosen), NAMES_LEGISLATOR)
    if who and len(rivals) > 1:
        # "Vote" may head the roll call's number, which each legislator has just once.
        rivals = [column for column in rivals if not _cross(who[0], column, False)] or rivals
    assigned = roles.assign(columns, roles.HEADINGS, chosen, rivals.__contains__)
    if _only_codes_the_vote(assigned):
        del assigned["roll_call"]
    taken = {*chosen, *assigned.values()}
    spare = [column for column in columns if column not in taken and not roles.roles_of(column.heading)]
    return Records(table, header, columns, assigned, spare, share)


def _only_codes_the_vote(assigned: dict[str, Column]) -> bool:
    number, vote = assigned.get("roll_call"), assigned.get("vote")
    if number is None or vote is None or roles.heading_key(number.heading) != "vote":
        return False
    return _pairs(number, vote) == len(number.distinct)


def _has_header(table: Table, options: ReadOptions, is_vote: Array) -> bool:
    known = sum(bool(roles.roles_of(word)) for word in table.words[table.cells[0, :50]])
    return (options.header is None and known >= 2) or has_header(table, options, is_vote)


def _is_spelled(column: Column) -> bool:
    return any(WORDS.get(value_key(value)) in ("yea", "nay") for value in column.distinct[:50])


def _first(assigned: dict[str, Column], wanted: tuple[str, ...]) -> list[Column]:
    return [assigned[role] for role in wanted if role in assigned][:1]


def _repeats(column: Column) -> bool:
    return len(column.distinct) < 0.8 * len(column.codes)


def _pairs(first: Column, second: Column) -> int:
    return len(pd.unique(first.codes.astype(np.int64) * len(first.words) + second.codes))


def _by_content(records: Records) -> Records | None:
    """Fills the roles that no heading names, if a single column holds votes."""
    voting = records.could_be_votes(records.spare)
    last = max(voting, key=lambda column: (_is_spelled(column), column.number), default=None)
    vote = records.assigned.get("vote", last)
    if vote is None:
        return None
    spare = [column for column in records.spare if column is not vote and column.distinct]
    records = replace(records, assigned={**records.assigned, "vote": vote}, spare=spare)
    return _as_many_roll_calls(records) or _as_one_roll_call(records)


def _as_many_roll_calls(records: Records) -> Records | None:
    """Looks for two columns that each repeat themselves, while together they hardly ever do."""
    who, what = _first(records.assigned, NAMES_LEGISLATOR), _first(records.assigned, NAMES_ROLL_CALL)
    voting = records.could_be_votes(records.spare)
    if any(map(_is_spelled, voting)):
        return None
    for rest in combinations(records.spare, 2 - len(who + what)):
        first, second = (*who, *rest, *what)
        if not set(voting) <= set(rest) or not _cross(first, second, len(voting) == 2):
            continue
        evidence = WEAK if who or what else legislators_are_rows([first], [second], "")
        first, second = (first, second) if evidence >= 0 else (second, first)
        found = ({} if who else {"legislator": first}) | ({} if what else {"roll_call": second})
        return replace(records, assigned=records.assigned | found, certain=abs(evidence) >= WEAK)
    return None


def _cross(first: Column, second: Column, could_be_votes: bool) -> bool:
    """In a few rows, two columns of votes can pass for the numbers of legislators and roll calls."""
    rows, pairs = len(first.codes), _pairs(first, second)
    rarely_twice = pairs == rows >= 10 if could_be_votes else pairs >= 0.8 * rows >= 3
    return _repeats(first) and _repeats(second) and rarely_twice


def _as_one_roll_call(records: Records) -> Records | None:
    assigned = dict(records.assigned)
    for column in records.spare:
        if role := roles.role_by_content(column, True, assigned):
            assigned[role] = column
    who = _first(assigned, NAMES_LEGISLATOR)
    plain = _is_spelled(assigned["vote"]) or len(records.columns) == 2
    if who and not _repeats(who[0]) and plain and not records.could_be_votes(records.spare):
        return replace(records, assigned=assigned)
    return None
