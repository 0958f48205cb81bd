"""Excel and OpenDocument workbooks: a table a sheet."""

import io
import re
import zipfile
from dataclasses import replace
from itertools import chain

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from spherefa_core.errors import InputError
from spherefa_core.text import listed
from spherefa_core.votes.formats.margins import trim
from spherefa_core.votes.limits import MAX_SHEET_CELLS, check_size
from spherefa_core.votes.table import Table, Vocabulary

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')


def read_workbook(name: str, content: bytes) -> list[Table]:
    try:
        warnings = _scan_sheets(name, content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            titles = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            sheets = {title: book.get_sheet_by_name(title) for title in titles}
            check_size(
                name,
                sum(sheet.total_height * sheet.total_width for sheet in sheets.values()),
                MAX_SHEET_CELLS,
                "cells",
            )
            grids = {
                title: sheet.to_python(skip_empty_area=False)
                for title, sheet in sheets.items()
                if sheet.height
            }
    except InputError:
        raise
    except PasswordError:
        raise InputError(f"{name} has a password. Save a copy without one.") from None
    except Exception as error:  # The parser raises whatever a damaged file happens to trip.
        raise InputError(
            f"{name} cannot be read as a workbook ({error}). Save it again as .xlsx, or export it as CSV."
        ) from error
    tables = [_table(name if len(grids) == 1 else f"{name}/{title}", rows) for title, rows in grids.items()]
    tables = [trim(table) for table in tables if table.cells.any()]
    if not tables:
        raise InputError(f"{name} is empty. Choose a file with votes in it.")
    return [replace(table, warnings=warnings) for table in tables]


def _table(name: str, rows: list[list]) -> Table:
    vocabulary = Vocabulary()
    # As keys of a dictionary, True and 1 are the same.
    flat = (str(cell) if isinstance(cell, bool) else cell for cell in chain.from_iterable(rows))
    cells, words = vocabulary.finish(vocabulary.encode(flat).reshape(len(rows), -1))
    return Table(name, cells, words, np.arange(1, len(rows) + 1), unit="row")


def _scan_sheets(name: str, content: bytes) -> tuple[str, ...]:
    """Looks for what the reader would not report: a sheet too large for memory, and cells such as #REF!."""
    if not content.startswith(b"PK"):
        return ()
    errors: list[bytes] = []
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for sheet in (archive.read(part) for part in archive.namelist() if part.startswith("xl/worksheets/")):
            _check_extent(name, sheet)
            errors += [cell[1] + cell[2] for cell in _FILLED_CELL.finditer(sheet) if b't="e"' in cell[0]]
    places = listed([place.decode() for place in errors])
    return (
        (f"{name} has formula errors in {places}, which were read as empty. Correct them.",) if errors else ()
    )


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
