"""A cell of a spreadsheet, and what its number format makes of its value."""

import re
from functools import lru_cache
from typing import NamedTuple

MAX_CELLS = 20_000_000  # in one sheet, with the empty ones to the left of others


class Cell(NamedTuple):
    """Rows and columns count from 0."""

    row: int
    column: int
    value: float | str
    is_percent: bool = False  # it shows as 100 times its value, with a per cent sign


Sheets = dict[str, list[Cell]]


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
