"""The box, the atoms and the bonds of a LAMMPS data file."""

import re
from pathlib import Path

import numpy as np

from entnet_core.formats.lammps import sections
from entnet_core.formats.lammps.sections import Header, Section
from entnet_core.formats.lammps.styles import layout_of
from entnet_core.formats.snapshot import Snapshot
from entnet_core.formats.text import first_text, read_text
from entnet_core.support.arrays import Floats, Integers, first_true
from entnet_core.support.errors import errors_after

MAX_BYTES = 2_000_000_000
_BOUNDS = "xlo xhi", "ylo yhi", "zlo zhi"


def read_data_file(path: Path, style: str | None = None, encoding: str | None = None) -> Snapshot:
    if first_text(path).startswith("ITEM:"):
        raise ValueError(
            f"{path}, line 1: this is a dump, which has no bonds. `read_beads` takes it with its topology."
        )
    text = read_text(path, MAX_BYTES, encoding).replace("\u00a0", " ")
    with errors_after(f"{path}, "):
        by_name = sections.split_sections(text + "\n")
        last = list(by_name.values())[-1]
        if last.name == "Atoms":
            sections.check_last_number(last._replace(text=last.text[:-1]))
        header = sections.read_header(by_name["header"])
        ids, positions = _atoms(sections.needed_section(by_name, "Atoms"), header, style)
        box, corner = _box(header, positions)
        labels = _labels(by_name.get("Bond Type Labels"))
        types, bonds = _bonds(sections.needed_section(by_name, "Bonds"), header, ids, labels)
        return Snapshot(box, positions - corner, bonds, ids, _harmonic(by_name.get("Bond Coeffs"), types, labels))


def rising_ids(section: Section, ids: Floats) -> Integers:
    """The order that sorts a section's atoms."""
    order = np.argsort(ids, kind="stable")
    if (repeat := first_true(np.diff(ids[order]) == 0)) is not None:
        raise section.fault(order[repeat + 1], f"the atom id {ids[order[repeat]]:.0f} is repeated.")
    return order


def _box(header: Header, positions: Floats) -> tuple[Floats, Floats]:
    """The cell's vectors, and its corner. What the header leaves out has LAMMPS's default, as z has in 2D."""

    given = sections.DEFAULT_BOX | {keyword: numbers for keyword, (_, numbers) in header.items()}
    if header.keys() & {"avec", "bvec", "cvec"}:
        return np.array([given[f"{name}vec"] for name in "abc"], float), np.array(given["abc origin"], float)
    last_line = max((line for line, _ in header.values()), default=1)
    for keyword, along in zip(_BOUNDS, positions.T, strict=True):
        if keyword not in header and np.abs(along).max() > 0.5:
            raise ValueError(f"line {last_line}: the header ends with no '{keyword}', so the box is unknown.")
        if given[keyword][1] <= given[keyword][0]:
            raise ValueError(f"line {header[keyword][0]}: the box has no size along {keyword[0]}.")
    lows, highs = np.array([given[keyword] for keyword in _BOUNDS]).T
    box = np.diag(highs - lows)
    box[1, 0], box[2, 0], box[2, 1] = given["xy xz yz"]
    return box, lows


def _atoms(section: Section, header: Header, style: str | None) -> tuple[Floats, Floats]:
    """The ids and the places. Image flags are passed over, since real ones are often wrong."""
    layout = layout_of(section, style, header["atom types"][1][0] if "atom types" in header else None)
    assert layout.width is not None
    table = sections.read_numbers(section, (layout.width, layout.width + 3), layout.type, {})
    sections.check_promise(section, header, len(table))
    if (row := first_true((table[:, : layout.type + 1] % 1 != 0).any(axis=1))) is not None:
        advice = "If the columns are in another order, give their `style`."
        raise section.fault(row, f"an atom's id, molecule and type must be whole numbers. {advice}")
    order = rising_ids(section, table[:, 0])
    return table[order, 0], table[order, layout.x : layout.x + 3]


def _bonds(section: Section, header: Header, ids: Floats, labels: dict[str, int]) -> tuple[Floats, Integers]:
    """Each bond's type, and its atoms' places among the sorted `ids`."""
    table = sections.read_numbers(section, (4,), 1, labels)
    sections.check_promise(section, header, len(table))
    ends = table[:, 2:]
    bonds = np.minimum(np.searchsorted(ids, ends), len(ids) - 1)
    if (ids[bonds] != ends).any():
        row, end = np.argwhere(ids[bonds] != ends)[0]
        raise section.fault(row, f"the bond names atom {ends[row, end]:.15g}, which is not among the atoms.")
    if (row := first_true(bonds[:, 0] == bonds[:, 1])) is not None:
        raise section.fault(row, f"the bond joins atom {ends[row, 0]:.0f} to itself.")
    return table[:, 1], bonds


def _labels(section: Section | None) -> dict[str, int]:
    rows = [words for _, words in section.rows()] if section else []
    return {words[1]: int(words[0]) for words in rows if len(words) == 2 and words[0].isdecimal()}


def _harmonic(section: Section | None, types: Floats, labels: dict[str, int]) -> Floats | None:
    """K and r0 of each bond; None unless all are harmonic. Two coefficients with no style's name count as that."""
    if section is None or not re.match(r"((harmonic|hybrid)(/omp|/kk|/intel)?(\s|$)|$)", section.comment):
        return None
    known = {}
    for _, (kind, *words) in section.rows():
        numbers = words[1:] if words[:1] == ["harmonic"] else words
        if len(numbers) == 2 and all(map(sections.is_finite, numbers)):
            known[float(kind) if sections.is_finite(kind) else labels.get(kind)] = [float(word) for word in numbers]
    used, which = np.unique(types, return_inverse=True)
    return np.array([known[kind] for kind in used])[which] if known.keys() >= set(used) else None
