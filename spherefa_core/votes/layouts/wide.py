"""Tables with a cell for each legislator and roll call, either way round."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.text import listed, quoted
from spherefa_core.votes.coding import decode
from spherefa_core.votes.layouts import roles
from spherefa_core.votes.layouts.block import Block
from spherefa_core.votes.layouts.orientation import HEADER, WEAK, legislators_are_rows
from spherefa_core.votes.layouts.sheet import Sheet, column_frame, in_chosen
from spherefa_core.votes.limits import MAX_VOTES, check_size
from spherefa_core.votes.options import ReadOptions
from spherefa_core.votes.table import BLANK, Column, Table, whole_numbers
from spherefa_core.votes.understanding import Understanding

_NO_HEADING = re.compile(r"Unnamed: \d+|\.\.\.\d+|row\.?names?|X", re.IGNORECASE)


def read_wide(table: Table, block: Block, options: ReadOptions, found: Understanding) -> Sheet:
    check_size(table.name, len(block.rows) * len(block.columns), MAX_VOTES, "votes")
    columns = [
        table.column(index, header=block.header, rows=block.rows) for index in range(table.cells.shape[1])
    ]
    side = [_unnamed(columns[index]) for index in np.setdiff1d(np.arange(len(columns)), block.columns)]
    side = [column for column in side if column.heading or column.distinct]
    top = _label_rows(table, block)
    found.header = block.header
    found.columns = {column.label: "vote" for column in columns if column.heading or column.distinct}
    roles.check_choices(table.name, columns + top, options.columns)
    found.layout = _layout(table, side, top, options, found)

    by_row = found.layout == "rows"
    chosen = roles.chosen_roles(
        side + top, {key: role for key, role in options.columns.items() if role != "vote"}
    )
    doubtful = [column for column in side if column.number - 1 in block.doubtful]
    beside = _assign([column for column in side if column not in doubtful], by_row, chosen)
    above = _assign(top, not by_row, chosen)
    found.columns |= {label.label: "ignore" for label in side + top[block.header :]}
    found.columns |= {
        label.label: role for role, label in (beside | above).items() if label.label in found.columns
    }
    _warn_of_unused(
        table, block, doubtful, [label for label in top if label not in above.values()], chosen, found
    )

    rows, kept = block.rows, np.ones(len(block.rows), bool)
    for option in ("congress", "chamber"):
        if option in beside:
            kept[kept] = in_chosen(
                option, beside[option].codes[kept], table.words, options, found, table.name
            )
    rows, width = rows[kept], len(block.columns)

    def place(cell: int) -> str:
        return table.place(rows[cell // width], block.columns[cell % width], header=block.header)

    votes = decode(
        table.cells[np.ix_(rows, block.columns)], table.words, table.meanings, options, found, place
    )
    down, across = column_frame(beside, len(kept))[kept].reset_index(drop=True), column_frame(above, width)
    if table.roll_calls is not None:
        details = roles.assign(table.roll_calls.columns(header=True), roles.ROLL_CALL_ROLES, {})
        across = column_frame(details, width).assign(**across)
    votes, legislators, roll_calls = (votes, down, across) if by_row else (votes.T, across, down)
    sheet = Sheet(votes, legislators, roll_calls, np.ones(votes.shape, bool))
    places = (
        [f"{table.unit} {line}" for line in table.lines[rows]]
        if by_row
        else [f"column {n + 1}" for n in block.columns]
    )
    return _join_repeats(sheet, table.name, places, found)


def _unnamed(column: Column) -> Column:
    return replace(column, heading="") if _NO_HEADING.fullmatch(column.heading) else column


def _label_rows(table: Table, block: Block) -> list[Column]:
    """The header, then the other rows that describe the columns of votes."""
    labels = [Column(HEADER, "", 0, table.cells[0, block.columns], table.words)] if block.header else []
    for row in block.label_rows:
        lead = table.cells[row, : block.columns[0]]
        heading = table.words[lead[lead != BLANK][0]] if lead.any() else ""
        label = heading or f"{table.unit} {table.lines[row]}"
        labels.append(Column(label, heading, 0, table.cells[row, block.columns], table.words))
    return labels


def _layout(
    table: Table, side: list[Column], top: list[Column], options: ReadOptions, found: Understanding
) -> str:
    if options.layout or table.label_columns is not None:
        return options.layout or "rows"
    evidence = legislators_are_rows(side, top, side[0].heading if side and side[0].number == 1 else "")
    layout = "rows" if evidence >= 0 else "columns"
    # An array in Python has legislators in its rows by definition.
    if abs(evidence) < WEAK and table.header is not False:
        other = "columns" if layout == "rows" else "rows"
        found.warnings.append(
            f"{table.name} does not say which way round it is. Its {layout} were taken to be the "
            f"legislators; if they are the roll calls, change the layout (--layout {other})."
        )
    return layout


def _assign(labels: list[Column], of_legislators: bool, chosen: dict[Column, str]) -> dict[str, Column]:
    own = roles.LEGISLATOR_ROLES if of_legislators else roles.ROLL_CALL_ROLES
    assigned = roles.assign(labels, own + roles.SHARED_ROLES, chosen)
    for position, label in enumerate(labels):
        if label in chosen or label in assigned.values():
            continue
        # The first heading may belong to the other side: "name", above a column of roll calls.
        known = set(roles.roles_of(label.heading))
        if known and (position > 0 or known & {*own, *roles.SHARED_ROLES, "ignore"}):
            continue
        unheaded = replace(label, heading="") if known or position == 0 else label
        role = roles.role_by_content(unheaded, of_legislators, assigned)
        if label.label == HEADER and label.number == 0:
            # Whatever the header holds, it is what the columns are called.
            named = "name" in assigned or whole_numbers(label.distinct)
            key = "roll_call" if not of_legislators else "legislator" if named else "name"
            assigned.setdefault(key, label)
            role = None if of_legislators or role == key else role
        if role:
            assigned.setdefault(role, label)
    return assigned


def _warn_of_unused(
    table: Table,
    block: Block,
    columns: list[Column],
    rows: list[Column],
    chosen: dict[Column, str],
    found: Understanding,
) -> None:
    if columns:
        found.warnings.append(
            f"{table.name}: left out, because they stand apart from the votes although their values look "
            f"alike: {listed([quoted(column.label) for column in columns])}. To count one, set its role "
            "(--column HEADING=vote)."
        )
    for row in rows:
        if row not in chosen and row.label != HEADER and not roles.roles_of(row.heading):
            found.warnings.append(
                f"{table.name}: the row {quoted(row.label)} has no known vote in it, and was left out. "
                "If it holds votes, say what its values mean (--yea, --nay, --missing)."
            )


def _join_repeats(sheet: Sheet, name: str, places: list[str], found: Understanding) -> Sheet:
    """Rows with the same id are one legislator, provided that they never disagree."""
    if "legislator" not in sheet.legislators:
        return sheet
    ids = sheet.legislators["legislator"]
    repeats = np.flatnonzero(ids.duplicated() & (ids != ""))
    votes = sheet.votes.copy()
    for row in repeats:
        first = int(np.argmax(ids == ids[row]))
        if (clash := votes[first] * votes[row] < 0).any():
            raise InputError(
                f"{name}, {places[first]} and {places[row]} give legislator {quoted(ids[row])} two "
                f"different votes on roll call {_roll_call(sheet.roll_calls, clash)}. Delete one, or give "
                "each its own id."
            )
        votes[first] = np.sign(votes[first] + votes[row])
    if len(repeats):
        twice = listed([quoted(text) for text in ids[repeats].unique()])
        found.warnings.append(
            f"{name} repeats the id {twice}. Entries with one id were joined as one legislator."
        )
    return replace(sheet, votes=votes).take(np.setdiff1d(np.arange(len(ids)), repeats))


def _roll_call(roll_calls: pd.DataFrame, marked: Array) -> str:
    position = int(marked.argmax())
    return quoted(roll_calls["roll_call"][position]) if "roll_call" in roll_calls else str(position + 1)
