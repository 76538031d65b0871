"""The numbers of each specimen in a table, whether they stand side by side or follow one another."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from entnet_core.formats.numerals import is_number, to_numbers
from entnet_core.formats.tables import Row, Table
from entnet_core.formats.tensile.blocks import Block, find_blocks
from entnet_core.formats.tensile.columns import NAME_THEM, Pair, column_pairs, heading_of, width
from entnet_core.formats.tensile.headings import names_a_specimen
from entnet_core.support.arrays import Flags, Floats, Integers

_NO_VALUE = {"", "nan", "na", "n/a", "#n/a", "-", "--", "---", "null", "none"}


class Specimen(NamedTuple):
    """Two columns, in the file's own units."""

    block: Block
    columns: Pair
    values: Floats
    force: Floats
    lines: Integers
    warnings: list[str]
    starts_at_one: bool = False  # which is all that says that `values` are stretches

    def part(self, rows: slice | Integers) -> "Specimen":
        return self._replace(values=self.values[rows], force=self.force[rows], lines=self.lines[rows])


def find_specimens(
    table: Table, stretch_column: int | str | None, force_column: int | str | None, stretch_as: str | None
) -> list[Specimen]:
    names = [name for name in (stretch_column, force_column) if isinstance(name, str) and not name.isdecimal()]
    blocks = find_blocks(table, names)
    if not blocks:
        raise ValueError("line 1: there are no two rows of numbers here. A tensile test has two columns of them.")
    found: list[Specimen] = []
    for block in blocks:
        pairs = column_pairs(block, stretch_column, force_column, stretch_as)
        side_by_side = [_read(table, block, pair) for pair in pairs] or [_without_headings(table, block, stretch_as)]
        if len(side_by_side) == 1 and found and _goes_on(found[-1], side_by_side[0]):
            side_by_side = [_joined(found.pop(), side_by_side[0])]
        found += side_by_side
    return [part for specimen in found for part in _one_after_another(specimen)]


def _read(table: Table, block: Block, columns: Pair) -> Specimen:
    rows, skipped, warnings = [], [], []
    for row in block.rows:
        if _is_measurement(row, block, columns):
            rows.append(row)
        elif any(is_number(row.cell(column)) for column in columns):
            skipped.append(row.line)
    if len(rows) < 2:
        raise ValueError(f"line {block.line}: columns {columns[0]} and {columns[1]} have no two rows of numbers.")
    lines = [row.line for row in rows]
    if gaps := [line for line in skipped if line < lines[-1]]:
        warnings.append(f"line {gaps[0]}: a value is missing, so the row is left out ({len(gaps)} in all).")
    numbers = [to_numbers([row.cells[column] for row in rows], lines, table.decimal_mark()) for column in columns]
    return Specimen(block, columns, numbers[0], numbers[1], np.array(lines), warnings)


def _is_measurement(row: Row, block: Block, columns: Pair) -> bool:
    """False for a title or a row with a gap. A row that is neither, and cannot be read, is an error."""
    known = len(block.headings) or width(block)
    if is_number(row.cell(known)):
        raise ValueError(
            f"line {row.line}: {row.text!r} has {len(row.cells)} cells for {known} columns. "
            "With decimal commas, separate the columns by semicolons."
        )
    unread = [column for column in columns if not is_number(row.cell(column))]
    is_title = not is_number(row.cell(0)) and (len(unread) == 2 or names_a_specimen(row.cell(0)))
    for column in unread:
        if row.cell(column).lower() not in _NO_VALUE and not is_title:
            raise ValueError(f"line {row.line}: column {column + 1} of {row.text!r} is not a number.")
    return not unread


def _without_headings(table: Table, block: Block, stretch_as: str | None) -> Specimen:
    """Two columns, of which the stretch is the one that starts at 1 and never falls."""
    texts = ", ".join(repr(heading.text) for heading in block.headings)
    if width(block) != 2 or any(heading.role for heading in block.headings):
        unheaded = f"{width(block)} columns with no header are ambiguous"
        what = f"cannot tell the columns from {texts}" if texts else unheaded
        raise ValueError(f"line {block.line}: {what}. {NAME_THEM}")
    readings = [_read(table, block, pair) for pair in (Pair(0, 1), Pair(1, 0))]
    likely = [one for one in readings if 0.9 < one.values[0] < 1.5 and _never_falls(one.values)]
    if len(likely) > 1:
        likely = [one for one in likely if one.values[0] < 1.02]
    if len(likely) != 1 or stretch_as not in (None, "stretch"):
        raise ValueError(
            f"line {block.line}: with no known headings, one column must be a stretch that starts at 1; "
            f"{block.rows[0].text!r} is ambiguous. {NAME_THEM}"
        )
    specimen = likely[0]._replace(starts_at_one=True)
    if texts or abs(specimen.values[0] - 1) > 1e-3:
        specimen.warnings.append(
            f"line {block.line}: no known heading names the columns. Column {specimen.columns.stretch} starts near 1, "
            f"so it is taken for the stretch. {NAME_THEM}"
        )
    return specimen


def _never_falls(values: Floats) -> bool:
    return bool((np.maximum.accumulate(values) - values).max() <= 0.05 * np.ptp(values))


def _goes_on(earlier: Specimen, later: Specimen) -> bool:
    """Whether the headings between the two were only repeated, as at the top of a printed page."""
    is_alike = (earlier.columns, earlier.block.headings) == (later.columns, later.block.headings)
    return is_alike and abs(later.values[0] - earlier.values[-1]) < 0.5 * abs(later.values[0] - earlier.values[0])


def _joined(earlier: Specimen, later: Specimen) -> Specimen:
    arrays = {name: np.append(getattr(earlier, name), getattr(later, name)) for name in ("values", "force", "lines")}
    return earlier._replace(**arrays, warnings=earlier.warnings + later.warnings)  # type: ignore[arg-type]


def _one_after_another(specimen: Specimen) -> list[Specimen]:
    """A new specimen begins where the extension leaps back to its start, or where a column of names changes."""
    values, block = specimen.values, specimen.block
    leaps = _leaps_back(values)
    for column in range(width(block)):
        if column not in specimen.columns and names_a_specimen(heading_of(block, column).text):
            name_at = {row.line: row.cell(column) for row in block.rows}
            names = np.array([name_at.get(line, "") for line in specimen.lines])
            if len(set(names)) < len(names) / 3:  # and not the running number of a sample in time
                leaps |= (names[1:] != names[:-1]) & (names[1:] != "")
    starts = [0, *(1 + np.flatnonzero(leaps)), len(values)]
    parts = [specimen.part(slice(first, last)) for first, last in pairwise(starts)]
    # The grips' return after the break is no specimen.
    loaded = [p for p in parts if len(p.force) > 3 and np.ptp(p.force) > 0.05 * np.ptp(specimen.force)]
    return loaded if len(loaded) > 1 else [specimen]


def _leaps_back(values: Floats) -> Flags:
    """For each step, whether it returns to the start from near the farthest that this specimen has reached."""
    away = np.abs(values - values[0]).tolist()
    leaps = np.zeros(len(values) - 1, bool)
    reached = 0.0
    least = 0.05 * max(away)
    for k, step in enumerate(np.abs(np.diff(values)).tolist()):
        reached = max(reached, away[k])
        if reached > least and away[k + 1] < 0.1 * reached and step > 0.7 * reached:
            leaps[k], reached = True, 0.0
    return leaps
