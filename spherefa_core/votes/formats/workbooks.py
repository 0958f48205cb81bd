"""Excel and OpenDocument workbooks: a table a sheet."""

import io
import re
import zipfile
from itertools import chain

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from spherefa_core.errors import InputError
from spherefa_core.votes.formats.margins import trim
from spherefa_core.votes.limits import MAX_SHEET_CELLS, check_size
from spherefa_core.votes.table import Table, Vocabulary

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')


def read_workbook(name: str, content: bytes) -> list[Table]:
    try:
        _check_extent(name, content)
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
    return tables


def _table(name: str, rows: list[list]) -> Table:
    vocabulary = Vocabulary()
    # As keys of a dictionary, True and 1 are the same.
    flat = (str(cell) if isinstance(cell, bool) else cell for cell in chain.from_iterable(rows))
    cells, words = vocabulary.finish(vocabulary.encode(flat).reshape(len(rows), -1))
    return Table(name, cells, words, np.arange(1, len(rows) + 1), unit="row")


def _check_extent(name: str, content: bytes) -> None:
    """The reader allocates the rectangle round all cells, so one stray cell far away could exhaust memory."""
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.namelist():
            if not member.startswith("xl/worksheets/"):
                continue
            letters, height = b"", 0
            for cell in _FILLED_CELL.finditer(archive.read(member)):
                letters = max(letters, cell[1].rjust(3))
                height = max(height, int(cell[2]))
            width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.strip())))
            if width * height > MAX_SHEET_CELLS:
                raise InputError(
                    f"{name} has a sheet that reaches to cell {letters.decode().strip()}{height}, past the "
                    f"limit of {MAX_SHEET_CELLS:,} cells. Delete stray cells, or export the table as CSV."
                )
