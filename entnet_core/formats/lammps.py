"""The box, the atoms and the bonds of a LAMMPS data file."""

import io
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Floats, Integers
from entnet_core.formats.text import read_text

MAX_BYTES = 2_000_000_000
MAX_ATOMS = 20_000_000

# The columns before x, y and z in each style. Three image flags may follow them; we unwrap by the bonds instead.
_STYLES = {"bond": 3, "angle": 3, "molecular": 3, "full": 4}
_SECTION = re.compile(r"\n[ \t]*([A-Z][A-Za-z0-9]+(?:[ \t]+[A-Za-z]+)*)[ \t]*(?:#[ \t]*(.*))?(?=\n)")


class Beads(NamedTuple):
    """`positions` count from the box's corner, and `bonds` index them."""

    box: Floats
    positions: Floats
    bonds: Integers


class _Section(NamedTuple):
    name: str
    comment: str
    text: str  # from the end of its heading
    line: int  # of its heading

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row's line and words. This is slow, and serves to find the line of a fault."""
        for k, line in enumerate(io.StringIO(self.text)):
            if words := line.partition("#")[0].split():
                yield self.line + k, words

    def line_of(self, row: int) -> int:
        return next(line for k, (line, _) in enumerate(self.rows()) if k == row)


def read_beads(path: Path) -> Beads:
    text = read_text(path, MAX_BYTES).replace("\u00a0", " ") + "\n"
    try:
        if text.startswith("ITEM:"):
            raise ValueError("line 1: this is a dump, which has no bonds. Write a data file, with write_data.")
        sections = _split_sections(text)
        header = _read_header(sections["header"])
        box, corner = _box(header)
        ids, positions = _atoms(_needed(sections, "Atoms"), header)
        return Beads(box, positions - corner, _bonds(_needed(sections, "Bonds"), header, ids))
    except ValueError as error:
        raise ValueError(f"{path}, {error}") from None


def _split_sections(text: str) -> dict[str, _Section]:
    """The first line is a title, whatever it says."""
    sections: dict[str, _Section] = {}
    name, comment, start, line = "header", "", text.index("\n"), 1
    for heading in (*_SECTION.finditer(text), None):
        if name in sections and name in ("Atoms", "Bonds"):
            raise ValueError(f"line {line}: the section {name} is repeated.")
        end = heading.start() if heading else len(text)
        sections[name] = _Section(name, comment, text[start:end], line)
        if heading:
            line += text.count("\n", start, end) + 1
            name, comment, start = heading[1], heading[2] or "", heading.end()
    return sections


def _needed(sections: dict[str, _Section], name: str) -> _Section:
    if name not in sections:
        last = list(sections.values())[-1]
        line = last.line + last.text.rstrip().count("\n")
        raise ValueError(f"line {line}: the file ends with no {name} section. A network needs atoms and bonds.")
    return sections[name]


def _read_header(section: _Section) -> dict[str, tuple[int, list[float]]]:
    """For each keyword such as "xlo xhi", its line and the numbers before it."""
    header = {}
    for line, words in section.rows():
        numbers = [float(word) for word in words if _is_finite(word)]
        keyword = " ".join(words[len(numbers) :])
        expected = {"xlo xhi": 2, "ylo yhi": 2, "zlo zhi": 2, "xy xz yz": 3, "abc origin": 3}.get(keyword, 1)
        if not re.fullmatch(r"[a-z ]+", keyword) or len(numbers) != (3 if keyword.endswith("vec") else expected):
            raise ValueError(f"line {line}: {' '.join(words)[:60]!r} is no line of a LAMMPS data file's header.")
        if keyword in ("atoms", "bonds") and numbers[0] > MAX_ATOMS:
            raise ValueError(f"line {line}: {numbers[0]:,.0f} {keyword} are past the limit of {MAX_ATOMS:,}.")
        header[keyword] = line, numbers
    return header


def _box(header: dict[str, tuple[int, list[float]]]) -> tuple[Floats, Floats]:
    """The cell's vectors, and its corner."""
    if {"avec", "bvec", "cvec"} <= header.keys():
        corner = header.get("abc origin", (0, [0.0] * 3))[1]
        return np.array([header[name][1] for name in ("avec", "bvec", "cvec")]), np.array(corner)
    bounds = []
    for axis in "xyz":
        keyword = f"{axis}lo {axis}hi"
        if keyword not in header:
            raise ValueError(
                f"line {max((line for line, _ in header.values()), default=1)}: the header ends with no "
                f"'{keyword}', so the box is unknown."
            )
        line, (low, high) = header[keyword]
        if high <= low:
            raise ValueError(f"line {line}: the box has no size along {axis}.")
        bounds.append((low, high))
    lows, highs = np.array(bounds).T
    box = np.diag(highs - lows)
    box[1, 0], box[2, 0], box[2, 1] = header.get("xy xz yz", (0, [0.0] * 3))[1]
    return box, lows


def _atoms(section: _Section, header: dict[str, tuple[int, list[float]]]) -> tuple[Floats, Floats]:
    _, words = next(section.rows(), (section.line, []))
    style = next(iter(section.comment.split()), "").partition("/")[0]
    if style in ("atomic", "charge", "sphere", "dipole", "hybrid", "template", "ellipsoid", "body", "line", "tri"):
        raise ValueError(f"line {section.line}: the atom style {style} is not one of {', '.join(_STYLES)}.")
    before = _STYLES.get(style, 4 if len(words) in (7, 10) else 3)
    table = _numbers(section, header, "atoms", (before + 3, before + 6))
    ids = table[:, 0]
    order = np.argsort(ids, kind="stable")
    for row in order[1:][np.diff(ids[order]) == 0][:1]:
        raise ValueError(f"line {section.line_of(row)}: the atom id {ids[row]:.0f} is repeated.")
    for row in np.flatnonzero((table[:, :3] % 1 != 0).any(axis=1))[:1]:
        raise ValueError(
            f"line {section.line_of(row)}: an atom's id, molecule and type must be whole numbers. "
            f"Is the style one of {', '.join(_STYLES)}?"
        )
    return ids[order], table[order, before : before + 3]


def _bonds(section: _Section, header: dict[str, tuple[int, list[float]]], ids: Floats) -> Integers:
    """`ids` are sorted."""
    ends = _numbers(section, header, "bonds", (4,))[:, 2:]
    bonds = np.minimum(np.searchsorted(ids, ends), len(ids) - 1)
    for row, end in np.argwhere(ids[bonds] != ends)[:1]:
        raise ValueError(
            f"line {section.line_of(row)}: the bond names atom {ends[row, end]:.15g}, which is not among the atoms."
        )
    for row in np.flatnonzero(bonds[:, 0] == bonds[:, 1])[:1]:
        raise ValueError(f"line {section.line_of(row)}: the bond joins atom {ends[row, 0]:.0f} to itself.")
    return bonds


def _numbers(
    section: _Section, header: dict[str, tuple[int, list[float]]], what: str, widths: tuple[int, ...]
) -> Floats:
    """The first `widths[0]` columns of a section whose rows may have any of these widths."""
    if next(section.rows(), None) is None:
        raise ValueError(f"line {section.line}: the section {section.name} is empty. A network needs {what}.")
    try:
        table = np.loadtxt(io.StringIO(section.text), ndmin=2)
        is_sound = table.shape[1] in widths and bool(np.isfinite(table).all())
    except ValueError:
        is_sound = False
    if not is_sound:
        table = np.array([_row(line, words, what, widths) for line, words in section.rows()])
    if what not in header:
        raise ValueError(f"line {section.line}: the header does not say how many {what} there are.")
    line, (count,) = header[what]
    if len(table) != count:
        raise ValueError(
            f"line {line}: the header promises {count:.0f} {what}, but the section {section.name} from "
            f"line {section.line} has {len(table)}. Is the file cut short?"
        )
    return table[:, : widths[0]]


def _row(line: int, words: list[str], what: str, widths: tuple[int, ...]) -> list[float]:
    if len(words) not in widths:
        raise ValueError(
            f"line {line}: the row has {len(words)} columns, but these {what} need "
            f"{' or '.join(map(str, widths))}. Is the file cut short, or its style misnamed?"
        )
    for word in words:
        if not _is_finite(word):
            raise ValueError(f"line {line}: {word[:40]!r} is not a finite number.")
    return [float(word) for word in words[: widths[0]]]


def _is_finite(word: str) -> bool:
    try:
        return math.isfinite(float(word))
    except ValueError:
        return False
