"""The cells of a table of numbers, as instruments and spreadsheets save it."""

import csv
import re
from typing import NamedTuple

_NUMBER = re.compile(r"[-+]?(\d+([., ']\d{3})*([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)? ?%?")
_COMMENT = re.compile(r"\s*(#+|//|%|!)")
_SAME = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2019": "'", "\u200b": None})


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str
    is_comment: bool


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def split_rows(text: str) -> tuple[list[Row], str]:
    """The rows that hold anything, and the delimiter that makes most sense of them."""
    lines = [(k + 1, line) for k, line in enumerate(text.translate(_SAME).split("\n")) if line.strip(' \t,;|"')]
    probe = [line for _, line in lines[len(lines) // 2 :][:200]]

    def score(delimiter: str) -> float:
        rows = [[is_number(cell) for cell in _split(line, delimiter) if cell] for line in probe]
        return sum(sum(row) / len(row) for row in rows if sum(row) >= 2)

    delimiter = max(";\t,| ", key=score)
    rows = []
    for number, line in lines:
        mark = _COMMENT.match(line)
        # A per cent sign opens a comment, but also a header such as "% strain".
        body = line[mark.end() :] if mark and mark[1] != "%" else line
        rows.append(Row(number, _split(body, delimiter), body, mark is not None))
    return rows, delimiter


def _split(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(
            csv.reader([line.strip() if delimiter == " " else line], delimiter=delimiter, skipinitialspace=True)
        )
    except csv.Error:
        cells = [line]
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def to_numbers(cells: list[str], lines: list[int]) -> list[float]:
    """One column's numbers. Its decimal mark is the one that somewhere cannot be a thousands separator."""
    evidence: dict[str, int] = {}
    for k, cell in enumerate(cells):
        marks = re.findall(r"[.,]", cell)
        if marks and (len(set(marks)) == 2 or not re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,]\d{3})+ ?%?", cell)):
            evidence.setdefault(marks[-1], k)
    if len(evidence) == 2:
        early, late = sorted(evidence.values())
        raise ValueError(f"line {lines[late]}: {cells[late]} and line {lines[early]}'s {cells[early]} have different "
                         "decimal marks. Use one.")  # fmt: skip
    single = (mark for cell in cells for mark in ".," if cell.count(mark) == 1)
    decimal = next(iter(evidence), None) or next(single, "")
    plain = str.maketrans({mark: "." if mark == decimal else None for mark in ".,' %"})
    return [float(cell.translate(plain)) for cell in cells]
