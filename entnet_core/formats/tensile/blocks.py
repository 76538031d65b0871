"""Where the measurements lie in an export, among its settings, headings and statistics."""

import re
from collections import Counter
from itertools import groupby
from typing import NamedTuple

from entnet_core.formats.numerals import is_number
from entnet_core.formats.tables import Row, Table, is_statistic
from entnet_core.formats.tensile.headings import EXTENSIONS, FORCES, Heading, is_unit, read_heading
from entnet_core.formats.text import folded


class Block(NamedTuple):
    """A run of rows of numbers. It has no `headings` if nothing above it can be taken for them."""

    headings: list[Heading]
    line: int  # of the headings, or else of the first row
    rows: list[Row]
    above: list[Row]  # the settings that an instrument writes first


def find_blocks(table: Table, names: list[str]) -> list[Block]:
    """`names` are the headings that the user has asked for, which may be in any language."""
    blocks: list[Block] = []
    above: list[Row] = []
    width = _usual_width(table.rows)
    for is_data, group in groupby(table.rows, _is_data):
        rows = list(group)
        if not is_data or (len(rows) < 3 and not blocks and len(rows[0].cells) != width):
            above += rows
            continue
        line, headings = _find_headings(above, max(len(row.cells) for row in rows[:50]), table.delimiter, names)
        if blocks and not _names_a_test(headings, names):
            # A remark, a title or a spoilt row within the measurements. Whoever reads the columns judges which.
            blocks[-1].rows.extend(row for row in (*above, *rows) if not row.is_comment)
        else:
            if not headings:
                rows = rows[next((k for k, row in enumerate(rows) if len(row.cells) == width), 0) :]
            else:
                rows = [row for row in above if row.line > line and _is_spoilt(row)] + rows
            blocks.append(Block(headings, line or rows[0].line, rows, above))
        above = []
    blocks = [block._replace(rows=_without_labelled(block.rows)) for block in blocks]
    longest = max((len(block.rows) for block in blocks), default=0)
    # A table of results, with a row for each specimen, may stand above the curves.
    blocks = [block for block in blocks if len(block.rows) >= (2 if longest < 10 else 4)]
    return [block for block in blocks if _names_a_test(block.headings, names)] or blocks


def _is_data(row: Row) -> bool:
    return not row.is_comment and sum(map(is_number, row.cells)) >= 2 and not is_statistic(_label(row))


def _is_spoilt(row: Row) -> bool:
    """Whether a row below the headings is meant as a measurement, though it has only one number."""
    has_number = any(is_number(cell) and cell != "1" for cell in row.cells)  # 1 is also the unit of a ratio
    return has_number and not row.is_comment and not is_statistic(_label(row))


def _label(row: Row) -> str:
    first = next(filter(None, row.cells), "")
    return "" if first[:1].isdigit() else folded(first)


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows[len(rows) // 3 :][:300]).most_common(1)[0][0] if rows else 0


def _names_a_test(headings: list[Heading], names: list[str]) -> bool:
    if names:
        return any(matches(heading, names[0]) for heading in headings)
    roles = {heading.role for heading in headings}
    return bool(roles & set(EXTENSIONS) and roles & set(FORCES))


def matches(heading: Heading, name: str) -> bool:
    """Whether the user's `name` is this heading, with or without its unit."""
    text, name = (re.sub(r"[\s()\[\]]+", " ", folded(words)).strip() for words in (heading.text, name))
    return name in (text, text.removesuffix(heading.unit).strip(" ,/_"), re.split(r" ?[(\[]", folded(heading.text))[0])


def _find_headings(above: list[Row], width: int, delimiter: str, names: list[str]) -> tuple[int, list[Heading]]:
    """The line and the headings of the nearest row that names a test, with the rows of units below it joined on."""
    near = [row for row in above if not (is_statistic(_label(row)) and any(map(is_number, row.cells)))][-12:]
    cells = [_spaced_cells(row, width) if delimiter == " " else row.cells for row in near]
    for first in reversed(range(len(near))):
        if len(cells[first]) < 2:
            continue
        below = [row for k, row in enumerate(cells) if k > first and _continues_headings(near[k], row, width)]
        headings = _joined([cells[first], *below[:2]])
        # Units alone can name a test, as in "%, N". The row above them then has the names.
        only_units = first > 0 and len(cells[first - 1]) >= len(cells[first]) - 1 > 0 and _are_units(cells[first])
        if _names_a_test(headings, names) and not only_units:
            return near[first].line, headings
    wide = [k for k in range(len(near))[-2:] if len(cells[k]) == width and not any(map(is_number, cells[k]))]
    return (near[wide[0]].line, _joined([cells[k] for k in wide])) if wide else (0, [])


def _continues_headings(row: Row, cells: list[str], width: int) -> bool:
    if any(is_number(cell) and cell != "1" for cell in cells):
        return False
    return _are_units(cells) or (not row.is_comment and len(cells) >= width)


def _are_units(cells: list[str]) -> bool:
    return all(is_unit(_bare(cell)) for cell in cells if cell)


def _bare(cell: str) -> str:
    return cell[1:-1].strip() if cell[0] in "([" and cell[-1] in ")]" else cell


def _joined(rows: list[list[str]]) -> list[Heading]:
    texts = []
    for column in range(max(map(len, rows))):
        name, *lower = (row[column] if column < len(row) else "" for row in rows)
        texts.append(" ".join([name, *(f"({_bare(cell)})" for cell in lower if cell)]).strip())
    return [read_heading(text) for text in texts]


def _spaced_cells(row: Row, width: int) -> list[str]:
    """Headings that spaces separate, and that may hold spaces themselves."""
    text = row.text.strip()
    if row.is_comment and "strain" not in text[:10].lower():
        text = text.lstrip("% ")
    for found in (text.split() if '"' not in text else row.cells, re.split(r"\s{2,}|\t", text)):
        has_lone_unit = not text.startswith(("(", "[")) and any(cell.startswith(("(", "[")) for cell in found)
        if len(found) == width and not has_lone_unit:
            return found
    cells: list[str] = []
    qualifiers: list[str] = []
    for word in text.split():
        if word.startswith(("(", "[", "%", "/")) and cells:
            cells[-1] += " " + word
        elif read_heading(word).role is None:
            qualifiers.append(word)
        else:
            cells.append(" ".join([*qualifiers, word]))
            qualifiers = []
    if cells and qualifiers:
        cells[-1] = " ".join([cells[-1], *qualifiers])
    # Headings that do not line up with the columns would be put over the wrong ones.
    return cells if len(cells) == width else []


def _without_labelled(rows: list[Row]) -> list[Row]:
    """Without the last rows if they have a label where the measurements have none: those are statistics."""
    usual = rows[len(rows) // 3]
    is_worded = [bool(cell) and not is_number(cell) for cell in usual.cells]

    def is_labelled(row: Row) -> bool:
        first = next((k for k, cell in enumerate(row.cells) if cell), 0)
        is_usual = first < len(is_worded) and is_worded[first]
        return bool(_label(row)) and not is_number(row.cell(first)) and not is_usual

    end = len(rows)
    while end and is_labelled(rows[end - 1]):
        end -= 1
    return rows[:end]
