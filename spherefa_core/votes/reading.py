"""Works out which of the opened tables hold the votes, and reads them. No filter is applied here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.text import listed, ordinal, quoted
from spherefa_core.votes.layouts.block import find_block
from spherefa_core.votes.layouts.details import add_details, describes
from spherefa_core.votes.layouts.labels import legislator_table, roll_call_table
from spherefa_core.votes.layouts.long import read_long
from spherefa_core.votes.layouts.records import Records, as_records, find_records
from spherefa_core.votes.layouts.sheet import PRESIDENT, Sheet, in_chosen
from spherefa_core.votes.layouts.wide import read_wide
from spherefa_core.votes.options import POOLED, ReadOptions, changed_options
from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.sources import Opened
from spherefa_core.votes.table import Table, fold, whole_numbers
from spherefa_core.votes.understanding import Question, Understanding


@dataclass(frozen=True, eq=False)
class _Candidate:
    """One or more tables that make a set of votes."""

    name: str
    tables: list[Table]
    read: Callable[[ReadOptions, Understanding], Sheet]


def read_votes(opened: Opened, options: ReadOptions, found: Understanding) -> RollCalls:
    """Every vote as it stands, the president's too. `found` records how they were understood."""
    asked = options
    if options.congress is None and len(opened.congresses) > 1:
        options = replace(options, congress=POOLED)
    found.table = opened.tables[0]
    found.notes += opened.notes
    found.warnings += opened.warnings
    candidates = _candidates(opened, options)
    chosen = _choose(candidates, opened, options, found)
    with_votes = {table for candidate in candidates for table in candidate.tables}
    headings = {_headings(table) for table in chosen.tables}
    others = [
        table for table in opened.tables if table not in with_votes and _headings(table) not in headings
    ]
    found.table = chosen.tables[0]
    found.notes += [note for table in chosen.tables + others for note in table.notes][:10]
    found.warnings += [warning for table in chosen.tables + others for warning in table.warnings][:3]

    sheet = add_details(chosen.read(options, found), others, options, found)
    if not found.header and chosen.tables[0].notes:
        found.warnings.append(
            f"{chosen.tables[0].notes[0]} If it is a legislator with no votes, write NA for each."
        )
    sheet = _one_chamber(sheet, chosen.name, options, found)
    if "state_code" in sheet.legislators and whole_numbers(ids := sheet.legislators.get("legislator", [""])):
        # Voteview's formats list the same members in different orders.
        sheet = sheet.take(np.argsort([int(text) for text in ids], kind="stable"))
    legislators = legislator_table(sheet.legislators, found)
    roll_calls = roll_call_table(sheet.roll_calls, options.date_order, found)
    origin = {"function": "load", "args": opened.arguments, "options": changed_options(asked)}
    return RollCalls(
        sheet.votes,
        legislators,
        roll_calls,
        name=opened.name
        or _name(sheet, opened.labels[0] if others and len(opened.labels) == 1 else chosen.name),
        credit=opened.credit or sheet.credit,
        origin=origin,
        warnings=tuple(found.warnings),
    )


def _candidates(opened: Opened, options: ReadOptions) -> list[_Candidate]:
    """Each wide table is a set of votes. The long tables together are one."""
    long = _long_tables(opened.tables, options) if options.layout in (None, "long") else {}
    candidates = []
    for table in (table for table in opened.tables if table not in long):
        block = find_block(table, options)
        # A table of members may have a few columns of small numbers too.
        few = len(opened.tables) > 1 and len(block.columns) < table.cells.shape[1] / 3
        if not len(block.columns) or not len(block.rows) or (few and describes(table, options)):
            continue
        if options.layout == "long":
            long[table] = as_records(table, options)
        else:
            candidates.append(
                _Candidate(table.title or table.name, [table], partial(read_wide, table, block))
            )
    if long:
        name = next(iter(long)).name if len(long) == 1 else listed(opened.labels, 3)
        candidates.insert(0, _Candidate(name, list(long), partial(read_long, list(long.values()), name)))
    return candidates


def _long_tables(tables: list[Table], options: ReadOptions) -> dict[Table, Records]:
    if options.layout == "long" and len(tables) == 1:
        return {tables[0]: as_records(tables[0], options)}
    named = [table for table in tables if fold(str(options.table)) in _names_of(table.name)]
    found = {table: records for table in tables if (records := find_records(table, options))}
    if options.table is not None and len(named) == 1 and named[0] in found:
        return {named[0]: found[named[0]]}
    plain = {table: records for table, records in found.items() if records.plainly_votes} or found
    # A file with the same headings is one of the set, however odd its content.
    headings = {_headings(table) for table in plain}
    return {
        table: found.get(table) or as_records(table, options)
        for table in tables
        if _headings(table) in headings
    }


def _headings(table: Table) -> tuple[str, ...]:
    return tuple(map(fold, table.words[table.cells[0]]))


def _names_of(name: str) -> set[str]:
    """A table in a workbook, archive or R file also answers to the last part of its name."""
    return {fold(name), fold(name).rpartition("/")[2]}


def _choose(
    candidates: list[_Candidate], opened: Opened, options: ReadOptions, found: Understanding
) -> _Candidate:
    if not candidates:
        raise _no_votes(opened, options, found)
    names = [candidate.name for candidate in candidates]
    if len(candidates) > 1:
        found.choices["table"] = names
    if options.table is None and len(candidates) == 1:
        return candidates[0]
    wanted = fold(str(options.table).strip())
    if wanted.isdecimal() and 1 <= int(wanted) <= len(candidates):
        return candidates[int(wanted) - 1]
    labels = [
        {fold(candidate.name), *(fold(table.name) for table in candidate.tables)} for candidate in candidates
    ]
    for fits in (lambda label: wanted in _names_of(label), lambda label: wanted in label):
        matches = [
            candidate for candidate, own in zip(candidates, labels, strict=True) if any(map(fits, own))
        ]
        if options.table is not None and len(matches) == 1:
            return matches[0]
    source, numbered = (
        listed(opened.labels, 3),
        listed([f"{n}. {name}" for n, name in enumerate(names, 1)], 30),
    )
    raise Question(
        f"There are {len(names)} sets of votes in {source}. Which do you want?"
        if options.table is None
        else f"{quoted(str(options.table))} does not pick one set of votes in {source}.",
        f"Give its number or part of its name with --table (in Python, table=): {numbered}.",
    )


def _no_votes(opened: Opened, options: ReadOptions, found: Understanding) -> InputError:
    table, source = opened.tables[0], listed(opened.labels, 3)
    found.header = options.header is not False
    found.columns = {column.label: "ignore" for column in table.columns(header=found.header)}
    if len(table.cells) == 1:
        return InputError(
            f"{table.name} has one line and no votes. If it is cut off, download or save it again."
        )
    if details := describes(table, options):
        kind = details[0].replace("_", " ")
        return InputError(
            f"{table.name} lists {kind} but has no votes. Give the file of votes together with it."
        )
    return InputError(
        f"No votes were found in {source}: no column is made of values such as 1 and 0, or Yea and Nay. If "
        "it is the right file, give a column of votes that role (--column HEADING=vote), and then say what "
        "its values mean (--yea, --nay)."
    )


def _one_chamber(sheet: Sheet, name: str, options: ReadOptions, found: Understanding) -> Sheet:
    """Chooses a Congress and chamber where only the table of roll calls, or of members, names them."""
    for option in ("congress", "chamber"):
        if option in sheet.roll_calls:
            sheet = sheet.take(columns=_within(option, sheet.roll_calls, name, options, found))
            sheet = sheet.take(np.flatnonzero(sheet.recorded.any(axis=1)))
        elif option in sheet.legislators:
            sheet = sheet.take(_within(option, sheet.legislators, name, options, found))
            sheet = sheet.take(columns=np.flatnonzero(sheet.recorded.any(axis=0)))
        elif getattr(options, option) is not None:
            found.warnings.append(f"{name} does not say which {option} its votes are from, so all were kept.")
    return sheet


def _within(
    option: str, labels: pd.DataFrame, name: str, options: ReadOptions, found: Understanding
) -> Array:
    codes, words = pd.factorize(labels[option].to_numpy(dtype=object))
    return in_chosen(option, codes, words, options, found, name)


def _name(sheet: Sheet, source: str) -> str:
    """Such as "115th Senate", or else the name of the file or folder."""
    said = {
        option: {
            text
            for labels in (sheet.roll_calls, sheet.legislators)
            for text in labels.get(option, ())
            if fold(text) not in ("", PRESIDENT)
        }
        for option in ("congress", "chamber")
    }
    congress, chamber = (next(iter(values)) if len(values) == 1 else "" for values in said.values())
    if chamber and congress and whole_numbers([congress]):
        return f"{ordinal(int(congress))} {chamber.capitalize()}"
    return f"{source} ({chamber})" if chamber else source
