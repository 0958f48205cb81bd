"""Finds the table on a page: without titles, empty rows and footnotes, and with every row complete."""

from dataclasses import replace

import numpy as np

from spherefa_core.arrays import Array
from spherefa_core.errors import InputError
from spherefa_core.text import counted, quoted
from spherefa_core.votes.coding import could_be_votes
from spherefa_core.votes.options import ReadOptions
from spherefa_core.votes.table import BLANK, Table

_MOST_MARGIN_ROWS = 30


def trim(table: Table, widths: Array | None = None) -> Table:
    """`widths` is the number of fields that each line of a text file had."""
    filled = np.count_nonzero(table.cells, axis=1)
    rows = np.flatnonzero(filled)
    if not len(rows):
        raise InputError(f"{table.name} is empty. Choose a file with votes in it.")
    if widths is None:
        widths = np.full(len(filled), table.cells.shape[1])
    usual = int(np.bincount(widths[rows], weights=widths[rows] > 1).argmax()) or 1
    full = int(filled.max())

    def is_prose(row: int) -> bool:
        written = table.words[table.cells[row][table.cells[row] != BLANK]]
        few = filled[row] <= max(1, min(3, full // 3)) and full > (1 if table.cells[row, 0] else 2)
        apart = widths[row] < usual and (widths[row] <= usual // 2 or not filled[(row + 1) % len(filled)])
        return bool((few or apart) and not could_be_votes(written, ReadOptions()).any())

    first, last = 0, len(rows)
    while first < min(last - 1, _MOST_MARGIN_ROWS) and is_prose(rows[first]):
        first += 1
    # A short last line is a footnote only below a gap or as a comment. Otherwise it is a cut.
    for start in range(last - 1, max(first + 1, last - _MOST_MARGIN_ROWS), -1):
        if not is_prose(rows[start]):
            break
        text = table.words[table.cells[rows[start], 0]]
        spaced_out = rows[start - 1] - rows[start - 2] > 1
        if (rows[start] - rows[start - 1] > 1 and not spaced_out) or text.casefold().startswith(_FOOTNOTES):
            last = start
    notes = tuple(_skipped(table, row) for row in (*rows[:first], *rows[last:]))
    rows = rows[first:last]

    cells = table.cells if len(rows) == len(filled) else table.cells[rows]
    widths = widths[rows]
    if len(rows) > 1 and widths[0] == usual - 1 and cells[1:, usual - 1].any():
        # R's write.table gives no heading to the row names.
        names = cells[1:, 0]
        if len(np.unique(names)) == len(names):
            cells[0], widths[0] = np.roll(cells[0], 1), usual
    used = (
        int(
            np.flatnonzero(
                cells[widths == usual].any(axis=0) if (widths != usual).any() else cells.any(axis=0)
            ).max(initial=0)
        )
        + 1
    )
    trimmed = replace(table, cells=cells[:, :used], lines=table.lines[rows], notes=table.notes + notes)
    ragged = (widths < used) | cells[:, usual:].any(axis=1)
    if ragged.any():
        _refuse_ragged(trimmed, int(ragged.argmax()), widths, usual)
    if cells[:, used:].any():
        trimmed = replace(trimmed, cells=cells[:, :usual])
    return trimmed


_FOOTNOTES = ("#", "source:", "sources:", "note:", "notes:")


def _skipped(table: Table, row: int) -> str:
    text = " ".join(table.words[table.cells[row]]).strip()
    return f"{table.place(row)} was taken for a title or a note, and skipped: {quoted(text)}."


def _refuse_ragged(table: Table, row: int, widths: Array, usual: int) -> None:
    fault = f"{table.place(row)} has {counted(int(widths[row]), 'field')} where the other lines have {usual}."
    if row == len(widths) - 1 and widths[row] < usual:
        raise InputError(f"{fault} The file looks cut off: download or save it again.")
    raise InputError(
        f"{fault} Give every line the same number, and put quotes round text that has a separator in it."
    )
