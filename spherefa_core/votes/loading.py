"""`load`: the one road from any source of votes to `RollCalls`."""

import datetime
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd

from spherefa_core.errors import suggesting_keywords
from spherefa_core.votes.filtering.filters import apply_filters
from spherefa_core.votes.options import MAX_MISSING, Filters, ReadOptions, split_options
from spherefa_core.votes.reading import read_votes
from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.sources import open_sources
from spherefa_core.votes.understanding import Understanding

Source: TypeAlias = str | os.PathLike[str] | IO[Any] | pd.DataFrame | np.ndarray | Sequence[Any]


class ReadingWarning(UserWarning):
    """One of the `warnings` of the votes that were loaded."""


@suggesting_keywords()
def load(
    *sources: Source,
    max_missing: float = MAX_MISSING,
    lopsided: float | None = None,
    min_voters: int = 0,
    first_date: str | datetime.date | None = None,
    last_date: str | datetime.date | None = None,
    parties: str | Sequence[str] = (),
    keep_president: bool = False,
    merge_switchers: bool = False,
    group: str | int | None = None,
    matching: str | Sequence[str] | None = None,
    split: str | int | Sequence[str | int] | None = None,
    split_date: str | datetime.date | None = None,
    drop_legislators: str | int | Iterable[str | int] = (),
    roll_calls: str | int | Iterable[str | int] = (),
    drop_roll_calls: str | int | Iterable[str | int] = (),
    min_votes: int = 0,
    periods: str | None = None,
    table: str | int | None = None,
    congress: int | str | None = None,
    chamber: str | None = None,
    layout: str | None = None,
    header: bool | None = None,
    columns: Mapping[Any, str] | None = None,
    yea: Any = (),
    nay: Any = (),
    missing: Any = (),
    encoding: str | None = None,
    date_order: str | None = None,
    clashes: str | None = None,
    skip_rows: str | int | Iterable[str | int] = (),
    refresh: bool = False,
) -> RollCalls:
    """Reads roll-call votes and filters them.

    A source is a file, a folder, a Voteview code ("S115", "H116"), "example", an open file, a DataFrame or
    an array. Several sources are files that belong together, such as votes and members. The result's
    `removed` says what was left out and why, and its `warnings` what was a judgement. Those are also
    raised as a `UserWarning` each.

    Filters:
        max_missing: drop legislators who miss more than this share of the roll calls. 1 keeps everyone.
            Where several terms are pooled, only those held while the legislator sat count.
        lopsided: drop roll calls whose losing side has this share or less. 0 drops the unanimous.
        min_voters: drop roll calls with fewer yeas and nays than this.
        min_votes: drop legislators with fewer yeas and nays than this, after all other filters.
        drop_legislators: drop these, by id or name.
        roll_calls, drop_roll_calls: keep only, or drop, the roll calls with these ids, such as "7" or "1-20".
        first_date, last_date: keep the roll calls from and to these days (YYYY-MM-DD), inclusive.
        parties: keep only these parties.
        keep_president: keep the president's announced positions as a legislator's votes.
        merge_switchers: join the two rows of someone who changed party.
        group: where groups share no roll call, keep the group of the legislator with this name or id.
        matching: keep the roll calls whose text has all these words. A list gives alternatives.
            Absence is still judged on all roll calls, so the legislators are those of the full fit.
        split, split_date: give these legislators (names or ids) one row before this day and one from it on.
        periods: "congress", "year" or a column of the roll calls. A fit then gives each legislator a position
            in each period in which they sat, and absence is judged within each.

    Reading, each detected unless given:
        table: which sheet, R object or file, by its number from 1 or part of its name.
        congress, chamber: which to take from a file of several; "all" pools them.
        layout: "rows" or "columns" (where the legislators are), or "long" (a row a vote).
        header: whether the first row holds headings.
        columns: roles by heading or number from 1, such as {"Member": "name", 3: "ignore"}.
        yea, nay, missing: the value, or list of values, with that meaning.
        encoding: of a text file with no byte-order mark.
        date_order: "dmy" or "mdy", for dates such as 03/04/2020.
        clashes: of two different votes by one legislator on one roll call, count the "first" or the
            "last", or take them as "missing". Without it they are an error. First and last go by time
            where a column has it, and otherwise by line.
        skip_rows: leave out these rows or lines of the file, such as 14 or "14-16". Among several tables,
            name the one: "votes.csv:14".
        refresh: download a Voteview Congress again.

    Returns:
        The `RollCalls` that `fit` takes.

    Raises:
        InputError: with the file, the place and the remedy.

    Example:
        >>> votes = load("example", max_missing=0.2, lopsided=0.025)
        >>> votes.counts()
    """
    leaving_out = (max_missing, lopsided, min_voters, first_date, last_date, parties, keep_president)
    by_id = (drop_legislators, roll_calls, drop_roll_calls)
    filters = Filters(
        *leaving_out, merge_switchers, group, matching, split, split_date, *by_id, min_votes, periods
    )
    options = ReadOptions(
        table,
        congress,
        chamber,
        layout,
        header,
        columns or {},
        yea,
        nay,
        missing,
        encoding,
        date_order,
        clashes,
        skip_rows,
    )
    data = _load(sources, options, filters, refresh, Understanding())
    for warning in data.warnings:
        warnings.warn(warning, ReadingWarning, stacklevel=3)
    return data


def load_explained(
    sources: Sequence[Any], *, refresh: bool = False, **choices: Any
) -> tuple[RollCalls, Understanding]:
    """What `load` gives, and how the sources were understood."""
    found = Understanding()
    return _load(sources, *split_options(choices), refresh, found), found


def _load(
    sources: Sequence[Any], options: ReadOptions, filters: Filters, refresh: bool, found: Understanding
) -> RollCalls:
    opened = open_sources(sources, encoding=options.encoding, refresh=refresh)
    votes = read_votes(opened, options, found, pooled=bool(filters.periods))
    return apply_filters(votes, filters, found.columns)
