"""Numbers as they are written in different countries."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from entnet_core.support.arrays import Floats

_NUMBER = re.compile(r"[-+]?(\d+([., ']\d{2,3})*([.,]\d*)?|[.,]\d+)([eEdD][-+]?\d+)? ?%?")
_GROUPED = r"[-+]?[1-9]\d{{0,2}}({0}\d{{2,3}})*{0}\d{{3}}"
# Such as 1,024: a thousand and more, or one and a little.
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3} ?%?")
_WELL_FORMED = {
    decimal: re.compile(rf"([-+]?\d*|{_GROUPED.format(f'[{group} ]')})([{decimal}]\d*)?([eEdD][-+]?\d+)? ?%?")
    for decimal, group in ((".", ",'"), (",", ".'"))
}


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None and (_fits(cell, ".") or _fits(cell, ","))


def decimal_marks(cells: Iterable[str]) -> dict[str, int]:
    """The marks that some number shows to be decimal, each with the index of the first that does."""
    found: dict[str, int] = {}
    for k, cell in enumerate(cells):
        if ("." in cell or "," in cell) and not _EITHER.fullmatch(cell) and is_number(cell):
            found.setdefault("." if _fits(cell, ".") else ",", k)
    return found


def to_numbers(cells: Sequence[str], lines: Sequence[int], usual_mark: str | None) -> Floats:
    """One column's numbers. `usual_mark` is the rest of the table's."""
    marks = decimal_marks(cells)
    if len(marks) == 2:
        early, late = sorted(marks.values())
        raise ValueError(
            f"line {lines[late]}: {cells[late]} and line {lines[early]}'s {cells[early]} have different "
            "decimal marks. Use one."
        )
    unclear = next((k for k, cell in enumerate(cells) if _EITHER.fullmatch(cell)), None)
    if marks or unclear is None:
        return _parse(cells, next(iter(marks), "."))
    mark = "." if "." in cells[unclear] else ","
    as_decimals, as_thousands = _parse(cells, mark), _parse(cells, "," if mark == "." else ".")
    # A series that passes from 891 to 1,024 is smooth in only one of the two readings.
    if _roughness(as_thousands) < 0.3 * _roughness(as_decimals) and usual_mark != mark:
        return as_thousands
    if usual_mark is not None:
        return as_decimals if usual_mark == mark else as_thousands
    if mark == "." or _roughness(as_decimals) < 0.3 * _roughness(as_thousands) or as_decimals[0] == 1:
        return as_decimals
    raise ValueError(
        f"line {lines[unclear]}: the comma in {cells[unclear]} could be decimal, or separate thousands. Save the "
        "numbers with a decimal point, and with nothing between the thousands."
    )


def _fits(cell: str, decimal: str) -> bool:
    return _WELL_FORMED[decimal].fullmatch(cell) is not None


def _parse(cells: Sequence[str], decimal: str) -> Floats:
    plain = str.maketrans({mark: "." if mark == decimal else None for mark in ".,' %"} | {"d": "e", "D": "e"})
    return np.array([float(cell.translate(plain)) for cell in cells])


def _roughness(values: Floats) -> float:
    """The largest rise or fall between neighbours before the last few, over the whole range."""
    return float(np.abs(np.diff(values[: max(3, int(0.9 * len(values)))])).max(initial=0) / (np.ptp(values) or 1))
