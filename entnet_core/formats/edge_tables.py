"""The arguments of a network from a table of nodes and a table of edges."""

import difflib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from entnet_core.formats.numerals import is_number, to_numbers
from entnet_core.formats.tables import Row, Table, is_statistic, read_tables, table_of_frame
from entnet_core.formats.text import folded
from entnet_core.support.arrays import Floats, first_true
from entnet_core.support.errors import warn_of_reading

MAX_BYTES = 200_000_000

_IDS = ("id", "node", "node id", "nodeid", "name", "label", "index")
_ENDS = [("source", "target"), ("from", "to"), ("start", "end"), ("tail", "head"), ("u", "v"), ("i", "j"), ("a", "b")]
_RUNNING = ("", "unnamed: 0", "id", "edge", "edge id", "index")
_OPTIONAL = {"length": "lengths", "stiffness": "stiffness", "break stretch": "break_stretch"}


class _Sheet(NamedTuple):
    where: str  # for messages: the file, and the word for a line
    headings: list[str]
    names: list[str]  # the headings in lower case, without their units
    units: list[str]
    rows: list[Row]
    decimal_mark: str | None

    def fault(self, cause: str, row: Row | None = None) -> ValueError:
        """By default at the first row."""
        return ValueError(f"{self.where} {(row or self.rows[0]).line}: {cause}")

    def numbers(self, name: str) -> Floats:
        column = self.names.index(name)
        for row in self.rows:
            if not is_number(row.cell(column)):
                raise self.fault(f"{name} is {row.cell(column)!r}, which is not a number.", row)
        try:
            cells, lines = [row.cells[column] for row in self.rows], [row.line for row in self.rows]
            return to_numbers(cells, lines, self.decimal_mark)
        except ValueError as error:
            raise ValueError(f"{self.where}{str(error).removeprefix('line')}") from None

    def ids(self, column: int) -> list[str]:
        for row in self.rows:
            if not row.cell(column):
                raise self.fault("the node's id is missing.", row)
        return [_as_id(row.cells[column]) for row in self.rows]


def read_edge_tables(nodes: Any, edges: Any, encoding: str | None = None) -> dict[str, Any]:
    """Each table is a file's path, a DataFrame or an array."""
    node_sheet, edge_sheet = _open(nodes, "nodes", encoding), _open(edges, "edges", encoding)
    id_column, end_columns = _id_column(node_sheet), _end_columns(edge_sheet)
    named_ends = [edge_sheet.ids(column) for column in end_columns]
    ids = _row_numbers(node_sheet, named_ends) if id_column is None else node_sheet.ids(id_column)
    index: dict[str, int] = {}
    for row, name in zip(node_sheet.rows, ids, strict=True):
        if name in index:
            raise node_sheet.fault(f"the id {name} is repeated.", row)
        index[name] = len(index)
    for names in named_ends:
        for row, name in zip(edge_sheet.rows, names, strict=True):
            if name not in index:
                raise edge_sheet.fault(f"the edge names the node {name}, which is not in the table of nodes.", row)
    ends = [[index[name] for name in names] for names in named_ends]
    _warn_of_others(node_sheet, [id_column], ["x", "y", "z"])
    _warn_of_others(edge_sheet, end_columns, list(_OPTIONAL))
    _check_units(node_sheet, edge_sheet)
    positions = np.column_stack([node_sheet.numbers(axis) for axis in "xyz" if axis in node_sheet.names])
    arguments = {"positions": positions, "chains": np.array(ends).T}
    for name in _OPTIONAL.keys() & set(edge_sheet.names):
        values = arguments[_OPTIONAL[name]] = edge_sheet.numbers(name)
        if (k := first_true(values <= 0)) is not None:
            raise edge_sheet.fault(f"{name} is {values[k]:g}, but it must be positive.", edge_sheet.rows[k])
    is_point = (positions[ends[0]] == positions[ends[1]]).all(axis=1)
    if "lengths" not in arguments and (k := first_true(is_point)) is not None:
        raise edge_sheet.fault("both ends are at one place, so the edge needs a `length`.", edge_sheet.rows[k])
    return arguments


def _open(source: Any, what: str, encoding: str | None) -> _Sheet:
    if isinstance(source, str | Path):
        tables = read_tables(Path(source), MAX_BYTES, encoding)
        filled = [table for name, table in tables.items() if table.rows and (len(tables) == 1 or folded(name) == what)]
        filled = filled or [table for table in tables.values() if table.rows]
        if len(filled) != 1:
            raise ValueError(f"{source}: it must hold one table, or a sheet named {what}.")
        return _sheet(filled[0], f"{source}, line", what)
    if isinstance(source, np.ndarray) and source.ndim == 2:
        import pandas as pd

        source = pd.DataFrame(source)
    if not hasattr(source, "columns"):
        raise ValueError(f"{what}: give a file's path, a DataFrame or an array, not a {type(source).__name__}.")
    has_id = any(folded(str(name)) in _IDS for name in source.columns)
    if what == "nodes" and not has_id and (source.index.name or _name(str(source.columns[0])) in ("x", "y", "z")):
        source = source.reset_index(names="id")
    return _sheet(table_of_frame(source), f"{what}, row", what)


def _sheet(table: Table, where: str, what: str) -> _Sheet:
    """Titles and comments stand above the headings, and are narrower than the rows."""
    full = [row for row in table.rows if not row.is_comment and len(row.cells) > 1]
    if not full:
        raise ValueError(f"{where} 1: there is no table of {what} here.")
    known = {"x", *_OPTIONAL, *(first for first, _ in _ENDS)}
    first_row = next((row for row in full if any(map(is_number, row.cells))), full[0])
    above = [row for row in table.rows if row.line < first_row.line and len(row.cells) > 1]
    named = [row for row in (*above, full[0]) if known & {_name(cell) for cell in row.cells}]
    plain = [row for row in above if not row.is_comment and len(row.cells) >= len(first_row.cells)]
    header = next(iter(named or plain[-1:]), None)
    first_line = header.line + 1 if header else first_row.line
    rows = [row for row in table.rows if not row.is_comment and row.line >= first_line]
    units_row = []
    if header and len(rows) > 1 and any(map(is_number, rows[1].cells)) and not any(map(is_number, rows[0].cells)):
        units_row = rows.pop(0).cells
    # Where the ids are numbers, a label such as "total" is no id.
    while len(rows) > 1 and is_number(rows[0].cell(0)) and is_statistic(rows[-1].cell(0)):
        rows.pop()
    if not rows:
        raise ValueError(f"{where} {full[0].line}: the table of {what} has no rows.")
    cells = header.cells if header else _unnamed(rows, what, f"{where} {rows[0].line}")
    for row in rows:
        if len(row.cells) > len(cells):
            raise ValueError(f"{where} {row.line}: the row has {len(row.cells)} cells for {len(cells)} columns.")
    units = [next(iter(re.findall(r"[(\[](.*?)[)\]]", folded(cell))), "") for cell in cells]
    units[: len(units_row)] = [folded(cell).strip("()[]-") for cell in units_row[: len(units)]]
    return _Sheet(where, cells, [_name(cell) for cell in cells], units, rows, table.decimal_mark())


def _as_id(cell: str) -> str:
    """A spreadsheet may have turned 7 into 7.0, and NumPy into 7.000000e+00."""
    if re.fullmatch(r"\d\.\d+[eE]\+\d\d", cell) and float(cell).is_integer():
        return str(int(float(cell)))
    return re.sub(r"^(\d+)[.,](0{1,2}|0{4,})$", r"\1", cell)


def _name(cell: str) -> str:
    return re.split(r" ?[(\[]", folded(cell.replace("_", " ")))[0]


def _unnamed(rows: list[Row], what: str, where: str) -> list[str]:
    width = len(rows[0].cells)
    firsts = [row.cell(0) for row in rows]
    has_ids = len(set(firsts)) == len(firsts) and all(_as_id(c).isdecimal() or not is_number(c) for c in firsts)
    if what == "nodes" and (width == 2 or (width == 3 and not has_ids)):
        return ["x", "y", "z"][:width]
    if what == "nodes" and width in (3, 4):
        return ["id", "x", "y", "z"][:width]
    if what == "edges" and width == 2:
        return ["source", "target"]
    wanted = "id, x, y, z" if what == "nodes" else "source, target, and any of length, stiffness, break_stretch"
    raise ValueError(f"{where}: {width} columns with no headings are ambiguous. Head them {wanted}.")


def _id_column(sheet: _Sheet) -> int | None:
    if not {"x", "y"} <= set(sheet.names):
        raise sheet.fault(f"the nodes need the columns id, x, y and perhaps z, not {sheet.names}.")
    if named := [sheet.names.index(name) for name in _IDS if name in sheet.names]:
        return named[0]
    return None if sheet.names[0] in ("x", "y", "z") else 0


def _row_numbers(nodes: _Sheet, named_ends: list[list[str]]) -> list[str]:
    """The ids of nodes that have none. The edges show whether they count from 0 or from 1."""
    named = set().union(*named_ends)
    count = len(nodes.rows)
    if "0" not in named and str(count) not in named:
        raise nodes.fault(
            f"the nodes have no ids, and no edge names 0 or {count}, so the rows could count from 0 or from 1. "
            "Add a column of ids."
        )
    return [str(k + ("0" not in named)) for k in range(count)]


def _warn_of_others(sheet: _Sheet, ids: Sequence[int | None], known: list[str]) -> None:
    """Only a column of running numbers is passed over in silence."""
    read = {*ids, *(sheet.names.index(name) for name in known if name in sheet.names)}
    if others := [sheet.headings[k] for k, name in enumerate(sheet.names) if k not in read and name not in _RUNNING]:
        warn_of_reading(
            f"{sheet.where} {sheet.rows[0].line}: the column {', '.join(map(repr, others))} is not read. "
            f"If it matters, head it one of {', '.join(name.replace(' ', '_') for name in known)}."
        )


def _end_columns(sheet: _Sheet) -> list[int]:
    for name in set(sheet.names) - _OPTIONAL.keys():
        if close := difflib.get_close_matches(name, _OPTIONAL, 1, cutoff=0.7):
            raise sheet.fault(f"the column {name!r} is unknown. Did you mean {close[0].replace(' ', '_')}?")
    for pair in _ENDS:
        if set(pair) <= set(sheet.names):
            return [sheet.names.index(name) for name in pair]
    ignored = {*_OPTIONAL, *_RUNNING, "weight", "type"}
    others = [k for k, name in enumerate(sheet.names) if name not in ignored]
    stems = [re.sub(r"[\d ]+| [a-z]$", "", sheet.names[k]) for k in others]
    twins = [k for k, stem in zip(others, stems, strict=True) if stems.count(stem) == 2]  # such as node1 and node2
    for columns in (others, twins):
        if len(columns) == 2:
            return columns
    raise sheet.fault(f"cannot tell an edge's two nodes from {sheet.names}. Head them source and target.")


def _check_units(nodes: _Sheet, edges: _Sheet) -> None:
    named = [*zip(nodes.names, nodes.units, strict=True), *zip(edges.names, edges.units, strict=True)]
    units = {unit for name, unit in named if unit and name in ("x", "y", "z", "length")}
    if len(units) > 1:
        raise edges.fault(f"the places and lengths are in {' and '.join(sorted(units))}. Use one unit.")
