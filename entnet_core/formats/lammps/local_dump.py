"""Bonds from LAMMPS's `dump local`, which a run writes when it makes or breaks them."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

import numpy as np

from entnet_core.formats.lammps.sections import Section, check_last_number, read_numbers
from entnet_core.formats.snapshot import Snapshot
from entnet_core.formats.text import streamed_text
from entnet_core.support.arrays import Floats


def is_local_dump(start: str) -> bool:
    """From the text that a file begins with. `dump_modify label` may give its entries any name."""
    return re.search(r"(?m)^ITEM: NUMBER OF (?!ATOMS)", start) is not None


def read_local_bonds(path: Path, step: int | None, atoms: Snapshot) -> Floats:
    """The two atoms' ids of each bond at this time step. A file of one frame serves every step."""
    with streamed_text(path) as text:
        promised, entries = _frame_at(text, step)
        names = entries.comment.split()
        if next(entries.rows(), None) is None:
            raise ValueError(f"line {entries.line}: this local dump has no bonds at that step.")
        check_last_number(entries)
        table = read_numbers(entries, (len(names),), 0, {})
        if len(table) != promised:
            raise ValueError(f"line {entries.line}: the frame promises {promised} bonds, but has {len(table)}.")
        return table[:, _atom_columns(table, names, atoms, entries.line)]


def _frame_at(text: TextIO, step: int | None) -> tuple[int, Section]:
    frames = []
    for count, (own_step, promised, entries) in enumerate(_frames(text)):
        if own_step == step:
            return promised, entries
        frames = [] if count else [(promised, entries)]
    if not frames:
        raise ValueError(f"line 1: this local dump has no frame at the time step {step}, that of the atoms.")
    return frames[0]


def _frames(text: TextIO) -> Iterator[tuple[int, int, Section]]:
    """Each one's time step, its promised number of entries, and those."""
    step = promised = 0
    heading = ""
    for is_heading, group in itertools.groupby(enumerate(text, 1), lambda row: row[1].startswith("ITEM:")):
        lines, rows = zip(*group, strict=True)
        if is_heading:
            heading = rows[-1].removeprefix("ITEM:").strip()
        elif heading == "TIMESTEP":
            step = int(rows[0])
        elif heading.startswith("NUMBER OF"):
            promised = int(rows[0])
        elif not heading.startswith(("BOX BOUNDS", "UNITS", "TIME")):
            name, _, columns = heading.partition(" ")
            yield step, promised, Section(name, columns, "\n" + "".join(rows), lines[0] - 1)


def _atom_columns(table: Floats, names: list[str], atoms: Snapshot, line: int) -> list[int]:
    """A column is named after its compute, as in c_b[2]. So we take the two whose atoms lie nearest to each other."""
    if {"batom1", "batom2"} <= set(names):
        return [names.index("batom1"), names.index("batom2")]
    assert atoms.ids is not None
    whole = [k for k, name in enumerate(names) if name != "index" and (table[:, k] % 1 == 0).all()]
    distances = {}
    for pair in itertools.combinations(whole, 2):
        ends = table[:, pair]
        is_dumped = np.isin(ends, atoms.ids).all(axis=1)
        if is_dumped.any() and (ends[:, 0] != ends[:, 1]).all():
            distances[pair] = atoms.bond_lengths(np.searchsorted(atoms.ids, ends[is_dumped])).mean()
    if not distances:
        raise ValueError(
            f"line {line}: no two columns of this local dump are the ids of bonded atoms. Write them with "
            "`compute property/local batom1 batom2` and `dump local`."
        )
    return list(min(distances, key=distances.__getitem__))
