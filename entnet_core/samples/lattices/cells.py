"""Unit cells of the square lattice as drawn: x is an entanglement, . a crosslink, and / starts the next row up."""

import itertools
import re
from typing import Any

import numpy as np

from entnet_core.support.arrays import Flags
from entnet_core.support.checks import shown

MAX_LISTED_NODES = 16


def cell_problem(cell: str) -> str | None:
    if re.fullmatch(r"[x.]+(/[x.]+)*", cell) and len(set(map(len, cell.split("/")))) == 1:
        return None
    return (
        f"{shown(cell)} is not a cell such as x./.x, with rows of one length: x is an entanglement, and . a crosslink."
    )


def cell_flags(cell: str) -> Flags:
    """With the shape (rows, columns)."""
    return np.array([[mark == "x" for mark in row] for row in cell.split("/")])


def all_cells(size: Any) -> list[str]:
    """Every cell of [columns, rows]."""
    if not isinstance(size, list | tuple) or len(size) != 2 or not all(re.fullmatch(r"[1-9]\d*", str(n)) for n in size):
        raise ValueError(f"{shown(size)} is not a cell's columns and rows. Write {{all: [3, 3]}}.")
    columns, rows = map(int, size)
    if columns * rows > MAX_LISTED_NODES:
        raise ValueError(f"{columns} × {rows} has 2^{columns * rows} cells, past the limit of 2^{MAX_LISTED_NODES}.")
    lines = ["".join(marks) for marks in itertools.product(".x", repeat=columns)]
    return ["/".join(cell) for cell in itertools.product(lines, repeat=rows)]


def family_of_shifts(cell: str) -> str:
    """One name for all the cells that differ only by a shift."""
    rows = cell.split("/")
    return max(
        "/".join(row[across:] + row[:across] for row in rows[up:] + rows[:up])
        for up in range(len(rows))
        for across in range(len(rows[0]))
    )
