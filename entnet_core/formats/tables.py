"""The cells of a table, from a text file or a workbook."""

import csv
import re
from collections import Counter
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from entnet_core.formats.compression import format_ending, read_bytes
from entnet_core.formats.numerals import decimal_marks, is_number
from entnet_core.formats.text import decode
from entnet_core.formats.workbook import ENDINGS, MAX_CELLS, WITH_FORMATS, Cell, read_workbook

_COMMENT = re.compile(r"\s*(#+|//|%|!)")
_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2013", "-") | dict.fromkeys("\u00a0\u202f\u2009\u3000", " ") | {"\u2019": "'", "\u200b": ""}
) | {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # and the full-width forms of East Asian keyboards
_STATISTIC = re.compile(
    r"(mean|average|avg|median|max|maximum|min|minimum|peak|sum|total|count|std|stdev|sd|standard deviation|range|"
    r"mittelwert|summe|moyenne|media|среднее|平均|最大|最小)\b.{0,20}"
)


class Row(NamedTuple):
    line: int
    cells: list[str]  # without the empty ones at the end
    text: str
    is_comment: bool = False
    percents: tuple[int, ...] = ()  # the columns that a workbook shows as 100 times their value

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Table(NamedTuple):
    """The rows that hold anything."""

    rows: list[Row]
    delimiter: str = "\t"
    may_hide_percents: bool = False  # in a workbook whose cells' formats are not read

    def decimal_mark(self) -> str | None:
        """The one that the middle of the table uses, if it shows one."""
        marks = decimal_marks(cell for row in self.rows[len(self.rows) // 3 :][:300] for cell in row.cells)
        return next(iter(marks)) if len(marks) == 1 else None


def read_tables(path: Path, max_bytes: int, encoding: str | None = None) -> dict[str, Table]:
    """A workbook's sheets by name, or a text file's one table under the name ""."""
    data = read_bytes(path, max_bytes)
    if (ending := format_ending(path)) not in ENDINGS:
        return {"": _split_rows(decode(data, path, encoding))}
    sheets = read_workbook(data, path, ending in WITH_FORMATS, max_bytes)
    return {name: _table_of_cells(cells, ending in WITH_FORMATS, path) for name, cells in sheets.items()}


def is_statistic(label: str) -> bool:
    """Whether a row with this label sums up the others."""
    return _STATISTIC.fullmatch(label.lower()) is not None


def table_of_frame(frame: Any) -> Table:
    """A DataFrame's headings, unless they only count its columns, and its rows from 0."""
    grid = frame.to_numpy(dtype=object).tolist()
    is_headed = any(isinstance(name, str) for name in frame.columns)
    return Table(_rows_of([list(frame.columns), *grid], -1) if is_headed else _rows_of(grid, 0))


def _table_of_cells(cells: list[Cell], has_formats: bool, path: Path) -> Table:
    rows, size = [], 0
    for row, group in groupby(sorted(cells, key=lambda cell: cell.row), lambda cell: cell.row):
        filled = {cell.column: cell for cell in group}
        if (size := size + max(filled) + 1) > MAX_CELLS:
            raise ValueError(f"{path}, line {row + 1}: the sheet is past the limit of {MAX_CELLS:,} cells.")
        texts = _tidy([_as_text(filled[column].value) if column in filled else "" for column in range(max(filled) + 1)])
        percents = tuple(column for column, cell in filled.items() if cell.is_percent)
        if texts:
            rows.append(Row(row + 1, texts, ", ".join(filter(None, texts)), percents=percents))
    return Table(rows, may_hide_percents=not has_formats)


def _rows_of(grid: list[list[Any]], first_line: int) -> list[Row]:
    lines = (_tidy([_as_text(value) for value in values]) for values in grid)
    return [Row(first_line + k, cells, ", ".join(cells)) for k, cells in enumerate(lines) if cells]


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        # A fourth decimal keeps 1.024 from being taken for a thousand.
        return str(int(value)) if value.is_integer() else re.sub(r"(\.\d{3})$", r"\g<1>0", str(value))
    return " ".join(str(value).translate(_PLAIN).split())


def _split_rows(text: str) -> Table:
    # A spreadsheet saves a heading of two lines within quotes. It becomes one line, and an empty one keeps the count.
    text = re.sub(r'(?m)(?:^|(?<=[,;\t]))"([^"\n]*)\n([^"\n]*)"(.*)$', r'"\1 \2"\3\n', text.translate(_PLAIN))
    lines = [(k + 1, line) for k, line in enumerate(text.split("\n")) if line.strip(' \t,;|"')]
    probe = [line for _, line in lines[len(lines) // 2 :][:200]]
    delimiter = max(";\t,| ", key=lambda delimiter: _score(probe, delimiter))
    rows = []
    for number, line in lines:
        mark = _COMMENT.match(line)
        # A per cent sign opens a comment, but also a heading such as "% strain".
        body = line[mark.end() :] if mark and mark[1] != "%" else line
        rows.append(Row(number, _split(body, delimiter), body, mark is not None))
    return Table(rows, delimiter)


def _score(lines: list[str], delimiter: str) -> float:
    """How well a delimiter cuts lines into numbers. A semicolon or a tab is never part of one, so it counts double."""
    rows = [[is_number(cell) for cell in _split(line, delimiter) if cell] for line in lines]
    usual = Counter(map(len, rows)).most_common(1)
    score = sum((1 + sum(row) / len(row)) / 2 for row in rows if len(row) == usual[0][0] > 1)
    return 2 * score if delimiter in ";\t|" else score


def _split(line: str, delimiter: str) -> list[str]:
    line = " ".join(line.split()) if delimiter == " " else line
    if '"' not in line:
        return _tidy(line.split(delimiter))
    try:
        return _tidy(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
    except csv.Error:
        return [line]


def _tidy(cells: list[str]) -> list[str]:
    cells = [cell.strip().removeprefix("=").strip("'\",").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
