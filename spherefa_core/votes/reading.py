"""Reads the opened tables as votes with their labels. No filter is applied here."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.text import counted, listed, ordinal
from spherefa_core.votes.candidates import Candidate, find_votes
from spherefa_core.votes.checks.non_members import without_non_members
from spherefa_core.votes.checks.outcome import warn_of_lone_parties, without_second_listings
from spherefa_core.votes.coding import with_commas_restored
from spherefa_core.votes.congress.voteview import CHAMBERS
from spherefa_core.votes.layouts.describing import find_party
from spherefa_core.votes.layouts.details import add_details
from spherefa_core.votes.layouts.evidence import WEAK
from spherefa_core.votes.layouts.labels import legislator_table, roll_call_table
from spherefa_core.votes.layouts.long.stack import headings_of
from spherefa_core.votes.layouts.sheet import PRESIDENT, Sheet, in_chosen
from spherefa_core.votes.limits import within_memory
from spherefa_core.votes.options import POOLED, ReadOptions, changed_options
from spherefa_core.votes.reshaping.legends import without_legends
from spherefa_core.votes.reshaping.rows import without_ragged, without_skipped
from spherefa_core.votes.reshaping.steps import without_step
from spherefa_core.votes.rollcalls import RollCalls
from spherefa_core.votes.sources import Opened
from spherefa_core.votes.table import Table, fold, whole_numbers
from spherefa_core.votes.understanding import Understanding


@within_memory()
def read_votes(
    opened: Opened, options: ReadOptions, found: Understanding, *, pooled: bool = False
) -> RollCalls:
    """Every vote as it stands, the president's too. `found` records how they were understood.

    With `pooled`, a file of several Congresses gives them all unless one is asked for.
    """
    asked = options
    if options.congress is None and (pooled or len(opened.congresses) > 1):
        options = replace(options, congress=POOLED)
    found.table = opened.tables[0]
    found.notes += opened.notes
    found.warnings += opened.warnings
    options = with_commas_restored(options, [table.words for table in opened.tables])
    tables = without_legends(without_skipped(opened.tables, options, found), found)
    tables = [without_step(table, options) for table in without_ragged(tables, options, found)]
    found.table = tables[0]
    chosen, others = find_votes(replace(opened, tables=tables), options, found)
    headings = {_headings(table) for table in chosen.tables}
    others = [table for table in others if _headings(table) not in headings]
    found.table = chosen.tables[0]
    found.notes += [note for table in chosen.tables + others for note in table.notes][:10]
    found.warnings += [warning for table in chosen.tables + others for warning in table.warnings][:3]

    sheet = _with_details(chosen, others, options, found)
    if not found.header and chosen.tables[0].notes:
        found.warnings.append(
            f"{chosen.tables[0].notes[0]} If it is a legislator with no votes, write NA for each."
        )
    sheet = find_party(_one_chamber(sheet, chosen.name, options, found), chosen.name, found)
    sheet = without_second_listings(without_non_members(sheet, chosen.name, found), chosen.name, found)
    warn_of_lone_parties(sheet, chosen.name, found)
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
    roll_calls = roll_call_table(_with_congress(sheet), options.date_order, found)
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
    chosen: Candidate, others: list[Table], options: ReadOptions, found: Understanding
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


def _headings(table: Table) -> tuple[str, ...]:
    return headings_of(table, True)


def _with_congress(sheet: Sheet) -> pd.DataFrame:
    """The roll calls' labels, with their Congress where only the legislators' have it."""
    congresses = set(sheet.legislators.get("congress", ()))
    if "congress" in sheet.roll_calls or len(congresses) != 1:
        return sheet.roll_calls
    return sheet.roll_calls.assign(congress=congresses.pop())


def _one_chamber(sheet: Sheet, name: str, options: ReadOptions, found: Understanding) -> Sheet:
    """Chooses a Congress and chamber where only the table of roll calls, or of members, names them."""
    for option in ("congress", "chamber"):
        if option in sheet.roll_calls:
            sheet = sheet.take(columns=_within(option, sheet.roll_calls, name, options, found))
            sheet = sheet.take(np.flatnonzero(sheet.recorded.any(axis=1)))
        elif option in sheet.legislators:
            sheet = sheet.take(_within(option, sheet.legislators, name, options, found))
            sheet = sheet.take(columns=np.flatnonzero(sheet.recorded.any(axis=0)))
        elif getattr(options, option) not in (None, POOLED):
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
