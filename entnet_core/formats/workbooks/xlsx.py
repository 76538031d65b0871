"""Excel's .xlsx, through openpyxl."""

import io
import warnings
from collections.abc import Iterator
from datetime import date, time, timedelta
from typing import Any

from entnet_core.formats.workbooks.cells import Cell, Sheets, number_cell


def read_xlsx(data: bytes) -> Sheets:
    import openpyxl

    # It warns of styles and extensions that it would lose in saving the workbook, which we never do.
    warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return {sheet.title: list(_cells(sheet)) for sheet in book.worksheets}


def _cells(sheet: Any) -> Iterator[Cell]:
    sheet.reset_dimensions()  # or one stray cell would pad every row out to itself
    for row, cells in enumerate(sheet.iter_rows()):
        for column, cell in enumerate(cells):
            if isinstance(cell.value, date | time | timedelta):
                yield Cell(row, column, "a date or time")
            elif isinstance(cell.value, str | bool):
                yield Cell(row, column, str(cell.value))
            elif cell.value is not None:
                yield number_cell(row, column, float(cell.value), cell.number_format or "")
