"""The format of Kröger's Z1: the number of chains, the box's three sides, each chain's number of beads, and the beads.

A hundred chains of 200 may be written 100*200. In the files that Z1+ writes, each chain's number stands before its own
beads. Its converters end a frame with the box's tilt xy: alone, or after −2 and before the time step. More frames may
follow.
"""

import itertools
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TextIO

import numpy as np

from entnet_core.formats.lammps.sections import Section, check_count, check_last_number, finite_numbers, is_finite
from entnet_core.formats.snapshot import Snapshot, bonds_along, missing_frame
from entnet_core.formats.text import streamed_text
from entnet_core.support.arrays import Floats

_Row = tuple[int, list[str]]  # its line, and its words
_FORTRAN = str.maketrans("dD,", "ee ")


class _Rows:
    """The rows that are not empty, with a look ahead."""

    def __init__(self, text: TextIO) -> None:
        self._lines = enumerate(text, 1)
        self._ahead: deque[_Row] = deque()
        self.line = 0  # of the last that was taken
        self.ends_its_line = True  # whether the last that was read does

    def ahead(self, count: int = 0) -> list[str]:
        """The words of the next row, or of one so many after that; none at the end of the file."""
        while len(self._ahead) <= count:
            line, text = next(self._lines, (0, ""))
            if not line:
                return []
            self.ends_its_line = text[-1].isspace()
            if words := text.translate(_FORTRAN).split():
                self._ahead.append((line, words))
        return self._ahead[count][1]

    def take(self, what: str) -> _Row:
        if not self.ahead():
            raise ValueError(f"line {self.line}: the file ends before {what}. Is it cut short?")
        self.line = self._ahead[0][0]
        return self._ahead.popleft()


class _Frame(NamedTuple):
    box: Floats
    sizes: list[int]
    rows: list[_Row]


def is_z1(start: str) -> bool:
    """From the text that a file begins with."""
    rows = [line.translate(_FORTRAN).split() for line in start.splitlines() if line.strip()][:3]
    return len(rows) == 3 and len(rows[0]) == 1 and rows[0][0].isdecimal() and all(map(is_finite, rows[1]))


def read_z1(path: Path, frame: int) -> Snapshot:
    with streamed_text(path) as text:
        frames = enumerate(_frames(text), 1)
        kept = deque(itertools.islice(frames, frame + 1 if frame >= 0 else None), maxlen=max(1, -frame))
        count = kept[-1][0] if kept else 0
        if -count <= frame < count:
            return _snapshot(kept[0][1])
    raise missing_frame(path, frame, count)


def _snapshot(frame: _Frame) -> Snapshot:
    for line, words in frame.rows:
        if len(words) in (5, 7):
            raise ValueError(f"line {line}: these are the paths that Z1+ found, not beads. Give Z1+initconfig.dat.")
        if len(words) != 3:
            raise ValueError(f"line {line}: a bead needs x, y and z, but the row has {len(words)} columns.")
    positions = np.array([finite_numbers(line, words) for line, words in frame.rows])
    return Snapshot(frame.box, positions, bonds_along(np.repeat(np.arange(len(frame.sizes)), frame.sizes)))


def _frames(text: TextIO) -> Iterator[_Frame]:
    rows = _Rows(text)
    while rows.ahead():
        chains = _count(*rows.take("the number of chains"))
        line, words = rows.take("the box's sides")
        if len(words) != 3 or min(finite_numbers(line, words)) <= 0:
            raise ValueError(f"line {line}: the box needs three positive sides.")
        box = np.diag(finite_numbers(line, words))
        if len(rows.ahead()) == 1 and rows.ahead()[0].isdecimal() and len(rows.ahead(1)) >= 3:
            sizes: list[int] = []
            beads: list[_Row] = []
            for _ in range(chains):
                sizes.append(_count(*rows.take("a chain's number of beads")))
                check_count(rows.line, len(beads) + sizes[-1], "beads")
                beads += _beads(rows, sizes[-1])
        else:
            sizes = _sizes(rows, chains)
            beads = _beads(rows, sum(sizes))
        if not rows.ahead() and not rows.ends_its_line:
            last_rows = "".join(f"\n{words[-1]}" for _, words in beads[-1000:])
            check_last_number(Section("beads", "", last_rows, rows.line - last_rows.count("\n")))
        box[1, 0] = _tilt(rows)
        yield _Frame(box, sizes, beads)


def _beads(rows: _Rows, count: int) -> list[_Row]:
    beads: list[_Row] = []
    while len(beads) < count and rows.ahead():
        beads.append(rows.take("a bead"))
    if len(beads) < count:
        raise ValueError(f"line {rows.line}: the file ends after {len(beads)} of {count} beads. Is it cut short?")
    return beads


def _tilt(rows: _Rows) -> float:
    """From the single numbers that end a frame. One that a box's three sides follow begins the next."""
    numbers: list[float] = []
    while len(rows.ahead()) == 1 and len(rows.ahead(1)) != 3:
        numbers += finite_numbers(*rows.take("the frame's end"))
    match numbers:
        case [] | [-2, _] | [-1, 0]:
            return 0.0
        case [tilt] | [-2, tilt, _]:
            return tilt
        case [-1, _]:
            raise ValueError(f"line {rows.line}: a box that is sheared in this way is not read. Give a LAMMPS dump.")
    raise ValueError(f"line {rows.line}: the beads are followed by {len(numbers)} numbers that are no tilt or step.")


def _sizes(rows: _Rows, chains: int) -> list[int]:
    sizes: list[int] = []
    beads = 0
    while len(sizes) < chains:
        line, words = rows.take("each chain's number of beads")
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
