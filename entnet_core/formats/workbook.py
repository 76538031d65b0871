"""The cells of a workbook, and what a number format makes of a value."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import date, time, timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZipFile, is_zipfile

WITH_FORMATS = ".xlsx", ".xlsm"  # of the others, only the values are read
ENDINGS = *WITH_FORMATS, ".xlsb", ".xls", ".ods"
MAX_CELLS = 20_000_000  # in one sheet, with the empty ones to the left of others


class Cell(NamedTuple):
    """Rows and columns count from 0."""

    row: int
    column: int
    value: float | str
    is_percent: bool = False  # it shows as 100 times its value, with a per cent sign


Sheets = dict[str, list[Cell]]


def read_workbook(data: bytes, path: Path, has_formats: bool, max_bytes: int) -> Sheets:
    """The sheets by name."""
    try:
        if is_zipfile(io.BytesIO(data)):
            with ZipFile(io.BytesIO(data)) as archive:
                if sum(member.file_size for member in archive.infolist()) > 10 * max_bytes:
                    raise ValueError(f"unpacked, it is larger than the limit of {max_bytes / 1e5:g} MB")
        if not (sheets := _read_xlsx(data) if has_formats else _read_without_formats(data)):
            raise ValueError("it shows no sheet")
    except Exception as error:  # a damaged file fails in its parser, in any way
        raise ValueError(f"{path}: this workbook cannot be read ({error}). Save it again as .xlsx or .csv.") from None
    return sheets


def _read_without_formats(data: bytes) -> Sheets:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {name: book.get_sheet_by_name(name, load_merged_cells=False) for name in book.sheet_names}
    return {
        name: [
            Cell(row, column, value if isinstance(value, float) else str(value))
            for row, values in enumerate(sheet.to_python(skip_empty_area=False))
            for column, value in enumerate(values)
            if value != ""
        ]
        for name, sheet in sheets.items()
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


def number_cell(row: int, column: int, value: float, format_code: str) -> Cell:
    meaning = _meaning(format_code)
    if meaning == "date":
        return Cell(row, column, "a date or time")
    if meaning == "sign":
        return Cell(row, column, f"{value:.17e}%")
    return Cell(row, column, value, meaning == "percent")


@lru_cache(maxsize=256)
def _meaning(format_code: str) -> str:
    r"""A bare % multiplies by 100, as in `0.0\ %`. One that is quoted or escaped, as in `0.0\%`, is only a sign."""
    shown = re.sub(r"[_*].|\[.*?]", "", format_code)  # without padding, colours and conditions
    acting = re.sub(r'".*?"|\\.|General|[Ee][-+]', "", shown, flags=re.IGNORECASE)
    if "%" in acting:
        return "percent"
    if re.search("[dmyhs]", acting, re.IGNORECASE):
        return "date"
    return "sign" if "%" in shown else "number"
