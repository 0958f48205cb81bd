"""Works out which of the opened tables hold the votes, and reads them. No filter is applied here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.text import counted, listed, ordinal, quoted
from spherefa_core.votes.congress.voteview import CHAMBERS
from spherefa_core.votes.layouts.describing import find_party
from spherefa_core.votes.layouts.details import add_details, describes
from spherefa_core.votes.layouts.evidence import WEAK
from spherefa_core.votes.layouts.labels import legislator_table, roll_call_table
from spherefa_core.votes.layouts.long.matrix import read_long
from spherefa_core.votes.layouts.long.records import long_sets
from spherefa_core.votes.layouts.long.stack import headings_of
from spherefa_core.votes.layouts.sheet import PRESIDENT, Sheet, in_chosen
from spherefa_core.votes.layouts.wide.block import find_block
from spherefa_core.votes.layouts.wide.matrix import read_wide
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

    sheet = _with_details(chosen, others, options, found)
    if not found.header and chosen.tables[0].notes:
        found.warnings.append(
            f"{chosen.tables[0].notes[0]} If it is a legislator with no votes, write NA for each."
        )
    sheet = find_party(_one_chamber(sheet, chosen.name, options, found), chosen.name, found)
    if 1 in sheet.votes.shape:
        found.warnings.append(
            f"{chosen.name} was read as {counted(len(sheet.legislators), 'legislator')} on "
            f"{counted(len(sheet.roll_calls), 'roll call')}, which is too little to scale. Give the "
            "other files too or, if it holds more, name its columns (--column HEADING=ROLE)."
        )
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


def _with_details(
    chosen: _Candidate, others: list[Table], options: ReadOptions, found: Understanding
) -> Sheet:
    """Where the votes do not say which way round they are, the tables of members and roll calls may."""
    # A role may be meant for a column of those tables.
    own = {heading for table in chosen.tables for heading in _headings(table)}
    elsewhere = {heading for table in others for heading in _headings(table)} - own
    roles = {label: role for label, role in options.columns.items() if fold(label.strip()) not in elsewhere}
    notes, warnings = list(found.notes), list(found.warnings)
    sheet = chosen.read(replace(options, columns=roles), found)
    joined, lean = add_details(sheet, others, options, found)
    if sheet.turning is None or abs(lean) < WEAK:
        return joined
    if lean > 0:
        found.warnings.remove(sheet.turning[0])
        return joined
    found.notes, found.warnings = notes, warnings
    turned = chosen.read(replace(options, **{"columns": roles, **sheet.turning[1]}), found)
    return add_details(turned, others, options, found)[0]


def _candidates(opened: Opened, options: ReadOptions) -> list[_Candidate]:
    """Each wide table is a set of votes. The long tables together are one."""
    named = [table for table in opened.tables if fold(str(options.table)) in _names_of(table.name)]
    long = []
    if options.layout in (None, "long"):
        if options.table is not None and len(named) == 1:
            long = long_sets(named, options)
        long = long or long_sets(opened.tables, options)
    candidates = []
    for structure in long:
        tables = structure.stack.tables
        name = tables[0].name if len(tables) == 1 else listed(opened.labels, 3)
        if len(long) > 1 and len(tables) > 1:
            name = f"{tables[0].name} and {len(tables) - 1:,} like it"
        candidates.append(_Candidate(name, tables, partial(read_long, structure, name)))
    taken = {table for candidate in candidates for table in candidate.tables}
    doubtful: list[_Candidate] = []
    for table in (table for table in opened.tables if table not in taken and options.layout != "long"):
        block = find_block(table, options)
        if len(block.columns) and len(block.rows):
            # A table of members or bills may have a few columns of small numbers too.
            share = len(block.columns) / table.cells.shape[1]
            few = len(opened.tables) > 1 and table not in named and (share < 0.5 or len(block.columns) < 3)
            if not (few and share < 1 / 3 and describes(table, options)):
                candidate = _Candidate(table.title or table.name, [table], partial(read_wide, table, block))
                (doubtful if few else candidates).append(candidate)
    return candidates or doubtful


def _headings(table: Table) -> tuple[str, ...]:
    return headings_of(table, True)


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
    if side := describes(table, options):
        kind = side.replace("_", " ")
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
    if chamber and len(said["congress"]) > 1 and whole_numbers(said["congress"]):
        return f"{listed([ordinal(number) for number in sorted(map(int, said['congress']))], 5)} {chamber}s"
    if chamber and congress and whole_numbers([congress]):
        spelled = CHAMBERS.get(chamber.upper(), chamber if " " in chamber else chamber.capitalize())
        return f"{ordinal(int(congress))} {spelled}"
    return f"{source} ({chamber})" if chamber else source
