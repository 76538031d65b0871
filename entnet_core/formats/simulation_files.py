"""One frame of any simulation's file, told by its content."""

from pathlib import Path

import numpy as np

from entnet_core.formats.compression import decompressed, format_ending
from entnet_core.formats.gsd_file import read_gsd
from entnet_core.formats.lammps.data_file import read_data_file
from entnet_core.formats.lammps.dump import read_dump
from entnet_core.formats.lammps.local_dump import is_local_dump, read_local_bonds
from entnet_core.formats.snapshot import Snapshot, bonds_along, missing_frame
from entnet_core.formats.text import first_text
from entnet_core.formats.z1 import is_z1, read_z1
from entnet_core.support.arrays import Floats, Integers

_FOR_MDANALYSIS = ".pdb", ".xml", ".psf", ".mol2", ".gro", ".dcd", ".xtc", ".trr", ".nc", ".h5md"


def is_trajectory(path: Path) -> bool:
    """Whether the file is in a format that may hold many frames."""
    start = first_text(path)
    return start.startswith("ITEM:") or is_z1(start) or format_ending(path) == ".gsd"


def read_snapshot(
    path: Path,
    topology: Path | None,
    frame: int,
    style: str | None,
    only_data: bool = False,
    encoding: str | None = None,
) -> Snapshot:
    """`topology` has a dump's bonds. With `only_data`, any text is taken for a LAMMPS data file."""
    start = _start_of(path)
    if start.startswith("ITEM:") and not only_data:
        return _dump_with_bonds(path, topology, frame, style)
    if topology is not None:
        raise ValueError(f"topology: it gives a dump its bonds, but {path} is no LAMMPS dump.")
    if format_ending(path) == ".gsd" and not only_data:
        return read_gsd(path, frame)
    if is_z1(start) and not only_data:
        return read_z1(path, frame)
    if frame not in (0, -1):
        raise missing_frame(path, frame, 1)
    return read_data_file(path, style, encoding)


def _start_of(path: Path) -> str:
    """The text that it begins with. A file that is missing, or that is for another reader, is refused."""
    with decompressed(path) as stream:
        stream.read(1)
    if (ending := format_ending(path)) in _FOR_MDANALYSIS:
        raise ValueError(f"{path}: open a {ending} file with MDAnalysis, and give that to `Beads.from_universe`.")
    return first_text(path)


def _dump_with_bonds(path: Path, topology: Path | None, frame: int, style: str | None) -> Snapshot:
    if is_local_dump(first_text(path)):
        raise ValueError(f"{path}: this is a local dump, with no atoms. Give it as the `topology` of a dump of those.")
    dump = read_dump(path, frame)
    snapshot = dump.snapshot
    if topology is None:
        snapshot = snapshot._replace(bonds=_along_molecules(dump.molecules, path), has_guessed_bonds=True)
    elif is_local_dump(_start_of(topology)):
        snapshot = _with_bonds(snapshot, read_local_bonds(topology, dump.step, snapshot), None, path, topology)
    else:
        data = read_data_file(topology, style)
        assert data.ids is not None
        snapshot = _with_bonds(snapshot, data.ids[data.bonds], data.harmonic, path, topology)
    return _with_room_at_walls(snapshot, dump.is_periodic, path)


def _along_molecules(molecules: Floats | None, path: Path) -> Integers:
    """In LAMMPS, molecule 0 means none."""
    if molecules is None or not molecules.any():
        lacking = "no column `mol`" if molecules is None else "only molecule 0, which means none"
        raise ValueError(f"{path}: the dump has {lacking}, so its bonds are unknown. Give `topology`.")
    bonds = bonds_along(molecules)
    return bonds[molecules[bonds[:, 0]] != 0]


def _with_bonds(snapshot: Snapshot, ends: Floats, harmonic: Floats | None, path: Path, topology: Path) -> Snapshot:
    """`ends` are ids. A dump of one group may lack whole molecules, but no part of one."""
    assert snapshot.ids is not None
    is_dumped = np.isin(ends, snapshot.ids)
    is_kept = is_dumped.all(axis=1)
    is_cut = is_dumped.any(axis=1) & ~is_kept
    if is_cut.any() or not is_kept.any():
        bond = is_cut.argmax()
        missing = ends[bond, is_dumped[bond].argmin()]
        raise ValueError(f"{path}: the dump lacks atom {missing:.0f}, which has a bond in {topology}.")
    bonds = np.searchsorted(snapshot.ids, ends[is_kept])
    return snapshot._replace(bonds=bonds, harmonic=None if harmonic is None else harmonic[is_kept])


def _with_room_at_walls(snapshot: Snapshot, is_periodic: list[bool], path: Path) -> Snapshot:
    """In a film so thin that a bond would reach its image across a wall, the beads get more room than their network."""
    if snapshot.box is None or all(is_periodic) or not len(snapshot.bonds):
        return snapshot
    steps = np.diff(snapshot.positions[snapshot.bonds], axis=1)[:, 0]
    is_thin = (np.abs(steps @ np.linalg.inv(snapshot.box)) > 0.5).any(axis=0) & ~np.array(is_periodic)
    if not is_thin.any():
        return snapshot
    widened = np.where(is_thin, 3.0, 1.0)
    return snapshot._replace(box=snapshot.box * widened[:, None], widened=widened)
