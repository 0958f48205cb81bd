"""Excel and OpenDocument workbooks: a table a sheet."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np
from defusedxml.ElementTree import iterparse
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from spherefa_core.errors import InputError
from spherefa_core.text import listed
from spherefa_core.votes.formats.margins import trim
from spherefa_core.votes.limits import MAX_SHEET_CELLS, check_size, damaged_means
from spherefa_core.votes.table import Table, Vocabulary

# The first and the last cell, each as its row and column from 0.
_Range = tuple[tuple[int, int], tuple[int, int]]
_SHEETS = "xl/worksheets/"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_ODD_DIMENSION = re.compile(rb'<(?:\w+:)?dimension\s+ref="(?![A-Z]+\d+(?::[A-Z]+\d+)?")[^>]*/>')
_OPEN_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def read_workbook(name: str, content: bytes) -> list[Table]:
    with damaged_means(f"{name} cannot be read as a workbook. Save it again as .xlsx, or export it as CSV."):
        content, warnings = _scan_sheets(name, content)
        spans = _open_document_spans(content)
        sheets = _sheets(name, content, with_merges=spans is None)
        tables = [
            (
                _table(name if len(sheets) == 1 else f"{name}/{title}", sheet),
                sheet.merged_cell_ranges if spans is None else spans.get(title, []),
            )
            for title, sheet in sheets.items()
        ]
    filled = [trim(_unmerged(table, merged)) for table, merged in tables if table.cells.any()]
    if not filled:
        raise InputError(f"{name} is empty. Choose a file with votes in it.")
    return [replace(table, warnings=warnings, is_sheet=True) for table in filled]


def _sheets(name: str, content: bytes, *, with_merges: bool) -> dict[str, CalamineSheet]:
    sheets, cells = {}, 0
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            for title in (each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet):
                sheets[title] = sheet = book.get_sheet_by_name(title, load_merged_cells=with_merges)
                cells += sheet.total_height * sheet.total_width
                check_size(name, cells, MAX_SHEET_CELLS, "cells")
    except PasswordError:
        raise InputError(f"{name} has a password. Save a copy without one.") from None
    return {title: sheet for title, sheet in sheets.items() if sheet.height}


def _table(name: str, sheet: CalamineSheet) -> Table:
    rows, vocabulary = sheet.to_python(skip_empty_area=False), Vocabulary(name)
    # As keys of a dictionary, True and 1 are the same.
    flat = (str(cell) if isinstance(cell, bool) else cell for cell in chain.from_iterable(rows))
    cells, words = vocabulary.finish(vocabulary.encode(flat).reshape(len(rows), -1))
    lines = np.arange(1, len(rows) + 1)
    return Table(name, cells, words, lines, unit="row", broken_words=vocabulary.broken_words())


def _unmerged(table: Table, merged: list[_Range]) -> Table:
    """Every cell of a merged range gets its value, unless that is a title: alone on its row, and wide."""
    cells = table.cells.copy()
    alone = np.count_nonzero(cells, axis=1) == 1
    for (top, left), (bottom, right) in merged:
        if top < len(cells) and left < cells.shape[1] and not (alone[top] and right > left):
            cells[top : bottom + 1, left : right + 1] = cells[top, left]
    return replace(table, cells=cells)


def _open_document_spans(content: bytes) -> dict[str, list[_Range]] | None:
    """The merged ranges of each sheet. None for Excel, whose ranges the reader reports."""
    spans: dict[str, list[_Range]] = {}
    text = b"".join(text for _, text in _parts(content, "content.xml"))
    if not re.search(rb'-spanned="(?!1")', text):
        return spans if text else None
    ranges: list[_Range] = []
    row = column = 0
    for _, element in iterparse(io.BytesIO(text)):
        tag = element.tag.removeprefix(_OPEN_TABLE)
        high, wide, rows, columns = (
            int(element.get(f"{_OPEN_TABLE}number-{what}", 1))
            for what in ("rows-spanned", "columns-spanned", "rows-repeated", "columns-repeated")
        )
        if tag in ("table-cell", "covered-table-cell"):
            ranges += [((row, column), (row + high - 1, column + wide - 1))] * (high * wide > 1)
            column += columns
        elif tag == "table-row":
            row, column = row + rows, 0
            element.clear()
        elif tag == "table":
            spans[element.get(f"{_OPEN_TABLE}name")], ranges, row = ranges, [], 0
    return spans


def _parts(content: bytes, start: str) -> Iterator[tuple[str, bytes]]:
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            yield from ((part, archive.read(part)) for part in archive.namelist() if part.startswith(start))


def _scan_sheets(name: str, content: bytes) -> tuple[bytes, tuple[str, ...]]:
    """Looks for what the reader would not report or not bear. Gives the workbook to read, and warnings."""
    errors: list[bytes] = []
    cells, has_odd_dimension = 0, False
    for _, sheet in _parts(content, _SHEETS):
        cells += sheet.count(b"</c>")
        check_size(name, cells, MAX_SHEET_CELLS, "cells")
        _check_extent(name, sheet)
        has_odd_dimension |= bool(_ODD_DIMENSION.search(sheet[:4096]))
        if b't="e"' in sheet:
            errors += [cell[1] + cell[2] for cell in _FILLED_CELL.finditer(sheet) if b't="e"' in cell[0]]
    places = listed([place.decode() for place in errors])
    warning = f"{name} has formula errors in {places}, which were read as empty. Correct them."
    return _without_dimensions(content) if has_odd_dimension else content, (warning,) * bool(errors)


def _without_dimensions(content: bytes) -> bytes:
    """A sheet's stated extent is only a hint, and LibreOffice 5 writes it as rows alone."""
    mended = io.BytesIO()
    with zipfile.ZipFile(mended, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for part, text in _parts(content, ""):
            archive.writestr(part, _ODD_DIMENSION.sub(b"", text, 1) if part.startswith(_SHEETS) else text)
    return mended.getvalue()


def _check_extent(name: str, sheet: bytes) -> None:
    """The reader allocates the rectangle round all cells, so one stray cell far away could exhaust memory."""
    letters, height = b"", 0
    for cell in _FILLED_CELL.finditer(sheet):
        letters, height = max(letters, cell[1].rjust(3)), max(height, int(cell[2]))
    width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.strip())))
    if width * height > MAX_SHEET_CELLS:
        raise InputError(
            f"{name} has a sheet that reaches to cell {letters.decode().strip()}{height}, past the limit of "
            f"{MAX_SHEET_CELLS:,} cells. Delete stray cells, or export the table as CSV."
        )
