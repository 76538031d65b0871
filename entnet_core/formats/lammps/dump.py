"""One frame of a LAMMPS dump in text. The others are passed over as they stream by."""

import re
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from entnet_core.formats.lammps.data_file import MAX_BYTES, rising_ids
from entnet_core.formats.lammps.sections import Section, check_count, finite_numbers
from entnet_core.formats.packing import chunks_of, unpacked
from entnet_core.formats.snapshot import Snapshot, missing_frame
from entnet_core.formats.text import decode
from entnet_core.support.arrays import Floats

_MARK = b"ITEM: NUMBER OF ATOMS"
_ITEM = re.compile(r"^[ \t]*ITEM:[ \t]*(.*)$", re.MULTILINE)
# Each way of giving the places, and whether it counts in the box's vectors.
_PLACES = {"": False, "u": False, "s": True, "su": True}


class _Frame(NamedTuple):
    offset: int  # of its mark, in bytes
    line: int


class Dump(NamedTuple):
    snapshot: Snapshot  # with no bonds
    molecules: Floats | None


def read_dump(path: Path, frame: int) -> Dump:
    with unpacked(path) as stream:
        start, end = _find_frame(stream, frame, path)
        stream.seek(start.offset)
        if end - start.offset > MAX_BYTES:
            raise ValueError(
                f"{path}, line {start.line}: the frame is larger than the limit of {MAX_BYTES / 1e6:g} MB."
            )
        text = decode(stream.read(end - start.offset), path)
    try:
        return _parse(text + "\n", start.line)
    except ValueError as error:
        raise ValueError(f"{path}, {error}") from None


def _find_frame(stream: BinaryIO, frame: int, path: Path) -> tuple[_Frame, int]:
    """Where it starts and ends."""
    last: deque[_Frame] = deque(maxlen=2 if frame >= 0 else 1 - frame)
    count = -1
    for mark in _frames(stream, path):
        last.append(mark)
        count += 1
        if count == frame + 1 > 0:
            return last[0], last[1].offset
    if not -count <= frame < 0:
        raise missing_frame(path, frame, count)
    return last[0], last[1].offset


def _frames(stream: BinaryIO, path: Path) -> Iterator[_Frame]:
    """The start of each frame, and at last the end of the file."""
    offset, line, rest = 0, 1, b""
    for chunk in chunks_of(stream):
        data, at = rest + chunk, 0
        while (found := data.find(_MARK, at)) >= 0:
            line += data.count(b"\n", at, found)
            if promised := re.match(rb"\s*\n\s*(\d+)", data[found + len(_MARK) : found + 100]):
                try:
                    check_count(line + 1, int(promised[1]), "atoms")
                except ValueError as error:
                    raise ValueError(f"{path}, {error}") from None
            yield _Frame(offset + found, line)
            at = found + len(_MARK)
        # A mark may be cut in two by the end of the chunk.
        kept = max(at, len(data) - len(_MARK) + 1)
        offset, line, rest = offset + kept, line + data.count(b"\n", at, kept), data[kept:]
    yield _Frame(offset + len(rest), line)


def _parse(text: str, line: int) -> Dump:
    items, headings = {}, list(_ITEM.finditer(text))
    for heading, following in zip(headings, [*headings[1:], None], strict=True):
        name = next((name for name in ("NUMBER OF ATOMS", "BOX BOUNDS", "ATOMS") if heading[1].startswith(name)), "")
        body = text[heading.end() : following.start() if following else len(text)]
        items[name] = Section(name, heading[1].removeprefix(name), body, line)
        line += body.count("\n")
    for name in ("BOX BOUNDS", "ATOMS"):
        if name not in items:
            raise ValueError(f"line {line - 1}: the frame ends with no ITEM: {name}. Is the file cut short?")
    box, corner, is_periodic = _box(items["BOX BOUNDS"])
    atoms, columns = items["ATOMS"], items["ATOMS"].comment.split()
    ending = next((ending for ending in _PLACES if {f"x{ending}", f"y{ending}"} <= set(columns)), None)
    if ending is None or "id" not in columns:
        raise ValueError(f"line {atoms.line}: the atoms need an id, and x y z, xu yu zu, xs ys zs or xsu ysu zsu.")
    wanted = [name for name in ("id", "mol", *(axis + ending for axis in "xyz")) if name in columns]
    table = dict(zip(wanted, _columns(atoms, columns, wanted, items["NUMBER OF ATOMS"]).T, strict=True))
    order = rising_ids(atoms, table["id"])
    places = np.column_stack([table.get(axis + ending, 0 * table["id"]) for axis in "xyz"])[order]
    places = places @ box if _PLACES[ending] else places - corner
    # Along an axis that is not periodic, the box is made too wide for anything to meet its image.
    box = box * np.where(is_periodic, 1, 3)[:, None]
    snapshot = Snapshot(box if any(is_periodic) else None, places, np.zeros((0, 2), np.int64), table["id"][order])
    return Dump(snapshot, table["mol"][order] if "mol" in table else None)


def _columns(atoms: Section, columns: list[str], wanted: list[str], number: Section) -> Floats:
    places = [columns.index(name) for name in wanted]
    line, words = next(number.rows(), (number.line, ["nothing"]))
    (promised,) = finite_numbers(line, words[:1])
    if next(atoms.rows(), None) is None:
        raise ValueError(f"line {atoms.line}: the frame has no atoms. Is the file cut short?")
    try:
        table = np.loadtxt(atoms.text.splitlines(), usecols=places, ndmin=2)
        is_sound = np.isfinite(table).all() and len(atoms.text.rstrip().rpartition("\n")[2].split()) == len(columns)
    except ValueError:
        is_sound = False
    if not is_sound:
        for row, words in atoms.rows():
            if len(words) != len(columns):
                raise ValueError(
                    f"line {row}: the row has {len(words)} columns for {len(columns)}. Is the file cut short?"
                )
            finite_numbers(row, [words[place] for place in places])
    if len(table) != promised:
        raise ValueError(
            f"line {line}: the frame promises {promised:.0f} atoms, but has {len(table)}. Is the file cut short?"
        )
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
