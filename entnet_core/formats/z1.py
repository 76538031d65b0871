"""The format of Kröger's Z1: the number of chains, the box's three sides, each chain's number of beads, and the beads.

A hundred chains of 200 may be written 100*200. More frames may follow.
"""

import io
import itertools
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TextIO

import numpy as np

from entnet_core.formats.lammps.sections import check_count, finite_numbers, is_finite
from entnet_core.formats.packing import unpacked
from entnet_core.formats.snapshot import Snapshot, bonds_along, missing_frame
from entnet_core.support.arrays import Floats

_Rows = Iterator[tuple[int, list[str]]]
_FORTRAN = str.maketrans("dD,", "ee ")


class _Frame(NamedTuple):
    box: Floats
    sizes: list[int]
    rows: list[tuple[int, list[str]]]


def is_z1(start: str) -> bool:
    """From the text that a file begins with."""
    rows = [line.translate(_FORTRAN).split() for line in start.splitlines() if line.strip()][:3]
    return len(rows) == 3 and len(rows[0]) == 1 and rows[0][0].isdecimal() and all(map(is_finite, rows[1]))


def read_z1(path: Path, frame: int) -> Snapshot:
    with unpacked(path) as stream, io.TextIOWrapper(stream, "utf-8-sig", "replace") as text:
        try:
            kept: deque[_Frame] = deque(maxlen=max(1, -frame))
            count = 0
            for one in itertools.islice(_frames(text), frame + 1 if frame >= 0 else None):
                kept.append(one)
                count += 1
            snapshot = _snapshot(kept[0]) if -count <= frame < count else None
        except ValueError as error:
            raise ValueError(f"{path}, {error}") from None
    if snapshot is None:
        raise missing_frame(path, frame, count)
    return snapshot


def _snapshot(frame: _Frame) -> Snapshot:
    for line, words in frame.rows:
        if len(words) != 3:
            raise ValueError(f"line {line}: a bead needs x, y and z, but the row has {len(words)} columns.")
    positions = np.array([finite_numbers(line, words) for line, words in frame.rows])
    return Snapshot(frame.box, positions, bonds_along(np.repeat(np.arange(len(frame.sizes)), frame.sizes)))


def _frames(text: TextIO) -> Iterator[_Frame]:
    rows = ((line, words) for line, row in enumerate(text, 1) if (words := row.translate(_FORTRAN).split()))
    following = next(rows, None)
    while following:
        line, chains = following[0], _count(*following)
        line, words = _next(rows, line, "the box's sides")
        if len(words) != 3 or min(finite_numbers(line, words)) <= 0:
            raise ValueError(f"line {line}: the box needs three positive sides.")
        box = np.diag(finite_numbers(line, words))
        sizes = _sizes(rows, line, chains)
        beads = list(itertools.islice(rows, sum(sizes)))
        if len(beads) < sum(sizes):
            end = beads[-1][0] if beads else line
            raise ValueError(f"line {end}: the file ends after {len(beads)} of {sum(sizes)} beads. Is it cut short?")
        if (following := next(rows, None)) and following[1] == ["-1"]:
            raise ValueError(f"line {following[0]}: a sheared box is not read from a Z1 file. Give a LAMMPS dump.")
        yield _Frame(box, sizes, beads)


def _sizes(rows: _Rows, line: int, chains: int) -> list[int]:
    sizes: list[int] = []
    beads = 0
    while len(sizes) < chains:
        line, words = _next(rows, line, "each chain's number of beads")
        for word in words:
            copies, _, size = word.rpartition("*")
            repeats, length = _count(line, [copies or "1"]), _count(line, [size])
            check_count(line, beads := beads + repeats * length, "beads")
            sizes += [length] * repeats
    if len(sizes) != chains:
        raise ValueError(f"line {line}: there are numbers of beads for {len(sizes)} chains, not for {chains}.")
    return sizes


def _count(line: int, words: list[str]) -> int:
    if len(words) != 1 or not words[0].isdecimal() or int(words[0]) == 0:
        raise ValueError(f"line {line}: {' '.join(words)[:60]!r} is not a number of chains or of beads.")
    check_count(line, int(words[0]), "beads")
    return int(words[0])


def _next(rows: _Rows, line: int, what: str) -> tuple[int, list[str]]:
    if (row := next(rows, None)) is None:
        raise ValueError(f"line {line}: the file ends before {what}. Is it cut short?")
    return row
