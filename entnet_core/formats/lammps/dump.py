"""One frame of a LAMMPS dump in text. The others are passed over as they stream by."""

import re
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from entnet_core.formats.compression import chunks_of, decompressed
from entnet_core.formats.lammps import sections
from entnet_core.formats.lammps.data_file import MAX_BYTES, rising_ids
from entnet_core.formats.lammps.sections import Section, cut_short, finite_numbers
from entnet_core.formats.snapshot import Snapshot, missing_frame
from entnet_core.formats.text import decode, first_text
from entnet_core.support.arrays import Flags, Floats
from entnet_core.support.errors import errors_after, warn_of_reading

_MARK = b"ITEM: NUMBER OF ATOMS"
# The converter of Z1+ heads the number of atoms with ITEM: ATOMS alone. Its frames are found by their first item.
_SHORT_HEADING = re.compile(r"(?m)^ITEM: ATOMS\s*?$")
_MARK_IF_SHORT = b"ITEM: TIMESTEP"
_ITEM = re.compile(r"(?m)^[ \t]*ITEM:[ \t]*(NUMBER OF ATOMS|BOX BOUNDS|ATOMS|)(.*)$")
# Each way of giving the places, and whether it counts in the box's vectors.
_PLACES = {"": False, "u": False, "s": True, "su": True}


class _Frame(NamedTuple):
    offset: int  # of its mark, in bytes
    line: int


class Dump(NamedTuple):
    snapshot: Snapshot  # with no bonds
    molecules: Floats | None
    is_periodic: list[bool]
    step: int | None = None


def read_dump(path: Path, frame: int) -> Dump:
    with decompressed(path) as stream:
        mark = _MARK_IF_SHORT if _SHORT_HEADING.search(first_text(path)) else _MARK
        start, end = _find_frame(stream, mark, frame, path)
        stream.seek(max(0, start.offset - 80))
        step = re.search(rb"ITEM: TIMESTEP\s+(\d+)\s+$", stream.read(min(80, start.offset)))
        if end - start.offset > MAX_BYTES:
            raise ValueError(
                f"{path}, line {start.line}: the frame is larger than the limit of {MAX_BYTES / 1e6:g} MB."
            )
        text = decode(stream.read(end - start.offset), path)
    with errors_after(f"{path}, "):
        dump = _parse(_SHORT_HEADING.sub(_MARK.decode(), text) if mark != _MARK else text, start.line, path)
    return dump._replace(step=int(step[1]) if step else None)


def _find_frame(stream: BinaryIO, mark: bytes, frame: int, path: Path) -> tuple[_Frame, int]:
    """Where it starts and ends."""
    last: deque[_Frame] = deque(maxlen=2 if frame >= 0 else 1 - frame)
    for count, start in enumerate(_frames(stream, mark, path)):
        last.append(start)
        if count == frame + 1 > 0:
            return last[0], last[1].offset
    if not -count <= frame < 0:
        raise missing_frame(path, frame, count)
    return last[0], last[1].offset


def _frames(stream: BinaryIO, mark: bytes, path: Path) -> Iterator[_Frame]:
    """The start of each frame, and at last the end of the file."""
    offset, line, rest = 0, 1, b""
    for chunk in chunks_of(stream):
        data = rest + chunk
        at = 0
        while (found := data.find(mark, at)) >= 0:
            line += data.count(b"\n", at, found)
            if promised := re.match(_MARK + rb"\s*\n\s*(\d+)", data[found : found + 100]):
                with errors_after(f"{path}, "):
                    sections.check_count(line + 1, int(promised[1]), "atoms")
            yield _Frame(offset + found, line)
            at = found + len(mark)
        # A mark may be cut in two by the end of the chunk.
        kept = max(at, len(data) - len(mark) + 1)
        offset += kept
        line += data.count(b"\n", at, kept)
        rest = data[kept:]
    yield _Frame(offset + len(rest), line)


def _parse(text: str, line: int, path: Path) -> Dump:
    items = {item.name: item for item in sections.under_headings(text, _ITEM, line)}
    for name in ("BOX BOUNDS", "ATOMS"):
        if name not in items:
            raise cut_short(line + text[:-1].count("\n"), f"the frame ends with no ITEM: {name}")
    box, corner, is_periodic = _box(items["BOX BOUNDS"])
    atoms = items["ATOMS"]
    columns = atoms.comment.split()
    # Each axis may have its own kind of coordinate. A kind that the most axes have comes first.
    kinds = sorted(_PLACES, key=lambda kind: -sum(axis + kind in columns for axis in "xyz"))
    named = [next((axis + kind for kind in kinds if axis + kind in columns), "") for axis in "xyz"]
    if not (named[0] and named[1] and "id" in columns):
        raise ValueError(f"line {atoms.line}: the atoms need an id, and x y z, xu yu zu, xs ys zs or xsu ysu zsu.")
    if not named[2] and box[2, 2] > max(1, 0.1 * min(box[0, 0], box[1, 1])):
        warn_of_reading(f"{path}: the dump has no z, so it is read as flat, though its box is {box[2, 2]:g} high.")
    if len({"u" in name for name in named if name}) > 1 and np.triu(box.T, 1).any():
        raise ValueError(
            f"line {atoms.line}: {' '.join(named)} mixes wrapped and unwrapped coordinates, which in a tilted box name "
            "no one point. Dump one kind."
        )
    wanted = [name for name in ("id", "mol", *named) if name in columns]
    table = dict(zip(wanted, _columns(atoms, columns, wanted, items["NUMBER OF ATOMS"]).T, strict=True))
    if columns[-1] in named:
        sections.check_last_number(atoms)
    order = rising_ids(atoms, table["id"])
    values = np.column_stack([table.get(name, 0 * table["id"]) for name in named])[order]
    places = _from_the_corner(values, np.array([_PLACES[name[1:]] for name in named]), box, corner)
    snapshot = Snapshot(box if any(is_periodic) else None, places, np.zeros((0, 2), np.int64), table["id"][order])
    return Dump(snapshot, table["mol"][order] if "mol" in table else None, is_periodic)


def _from_the_corner(values: Floats, is_scaled: Flags, box: Floats, corner: Floats) -> Floats:
    """Each column is a length along an axis, or a fraction of one of the box's vectors."""
    if is_scaled.all():
        return values @ box
    values = values - np.where(is_scaled, 0, corner)
    return values @ np.linalg.inv(np.where(is_scaled, np.linalg.inv(box), np.eye(3))) if is_scaled.any() else values


def _columns(atoms: Section, columns: list[str], wanted: list[str], number: Section) -> Floats:
    places = [columns.index(name) for name in wanted]
    line, words = next(number.rows(), (number.line, ["nothing"]))
    (promised,) = finite_numbers(line, words[:1])
    if next(atoms.rows(), None) is None:
        raise cut_short(atoms.line, "the frame has no atoms")
    try:
        table = np.loadtxt(atoms.text.splitlines(), usecols=places, ndmin=2)
        is_sound = np.isfinite(table).all() and len(atoms.text.rstrip().rpartition("\n")[2].split()) == len(columns)
    except ValueError:
        is_sound = False
    if not is_sound:
        for row, words in atoms.rows():
            if len(words) != len(columns):
                raise cut_short(row, f"the row has {len(words)} columns for {len(columns)}")
            finite_numbers(row, [words[place] for place in places])
    if len(table) != promised:
        raise cut_short(line, f"the frame promises {promised:.0f} atoms, but has {len(table)}")
    return table


def _box(bounds: Section) -> tuple[Floats, Floats, list[bool]]:
    """The cell's vectors, its corner, and whether each axis is periodic."""
    words = bounds.comment.split()
    width = 4 if "abc" in words else 3 if "xy" in words else 2
    rows = [finite_numbers(line, numbers) for line, numbers in bounds.rows()]
    if [len(numbers) for numbers in rows] != [width] * 3:
        raise ValueError(f"line {bounds.line}: these bounds need three rows of {width} numbers.")
    table = np.array(rows)
    if width == 4:
        box, corner = table[:, :3], table[:, 3]
    else:
        # The bounds of a tilted box are those of a straight one around it.
        xy, xz, yz = table[:, 2] if width == 3 else np.zeros(3)
        corner = table[:, 0] - [min(0, xy, xz, xy + xz), min(0, yz), 0]
        box = np.diag(table[:, 1] - [max(0, xy, xz, xy + xz), max(0, yz), 0] - corner)
        box[1, 0], box[2, 0], box[2, 1] = xy, xz, yz
    if np.linalg.det(box) <= 0 or (width < 4 and np.diag(box).min() <= 0):
        raise ValueError(f"line {bounds.line}: the box has no volume.")
    edges = ([word for word in words if re.fullmatch("[pfsm]{2}", word)] + ["pp"] * 3)[:3]
    return box, corner, [edge == "pp" for edge in edges]
