"""Any workbook, told by its content."""

import io
import warnings
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from entnet_core.formats.workbooks.cells import Cell, Sheets, number_cell
from entnet_core.formats.workbooks.ods import read_ods

WORKBOOK_SIGNS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_workbook(data: bytes, path: Path, max_bytes: int) -> tuple[Sheets, bool]:
    """The sheets by name, and whether their cells' formats are known."""
    try:
        if not data.startswith(b"PK"):
            return _read_xls(data), True
        with ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 10 * max_bytes:
                raise ValueError(f"unpacked, it is larger than the limit of {max_bytes / 1e5:g} MB")
            if "content.xml" in archive.namelist():
                return read_ods(archive), True
        # openpyxl reads neither .xlsb nor the strict form of .xlsx, and gives up on styles that it does not know.
        with suppress(Exception):
            if sheets := _read_xlsx(data):
                return sheets, True
        return _read_without_formats(data), False
    except Exception as error:  # a damaged file fails in its parser, in any way
        raise ValueError(f"{path}: this is not a text file, nor a workbook that can be read ({error}).") from None


def _read_xls(data: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    sheets: Sheets = {}
    for sheet in book.sheets():
        cells = sheets[sheet.name] = []
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    code = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
                    cells.append(number_cell(row, column, cell.value, code or ""))
                elif cell.ctype == xlrd.XL_CELL_TEXT:
                    cells.append(Cell(row, column, cell.value))
                elif cell.ctype == xlrd.XL_CELL_ERROR:
                    cells.append(Cell(row, column, xlrd.error_text_from_code[cell.value]))
    return sheets


def _read_without_formats(data: bytes) -> Sheets:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {
        name: [
            Cell(row, column, value if isinstance(value, float) else str(value))
            for row, values in enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False))
            for column, value in enumerate(values)
            if value != ""
        ]
        for name in book.sheet_names
    }


def _read_xlsx(data: bytes) -> Sheets:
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
