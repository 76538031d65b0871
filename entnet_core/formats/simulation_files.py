"""One frame of any simulation's file, told by its content."""

from pathlib import Path

import numpy as np

from entnet_core.formats.gsd_file import read_gsd
from entnet_core.formats.lammps.data_file import read_data_file
from entnet_core.formats.lammps.dump import read_dump
from entnet_core.formats.packing import GSD_SIGN, first_bytes
from entnet_core.formats.snapshot import Snapshot, bonds_along, missing_frame
from entnet_core.formats.text import first_text
from entnet_core.formats.z1 import is_z1, read_z1


def is_trajectory(path: Path) -> bool:
    """Whether the file is in a format that may hold many frames."""
    start = first_text(path)
    return start.startswith("ITEM:") or is_z1(start) or first_bytes(path).startswith(GSD_SIGN)


def read_snapshot(path: Path, topology: Path | None, frame: int, style: str | None) -> Snapshot:
    """`topology` is the data file with a dump's bonds."""
    start = first_text(path)
    if start.startswith("ITEM:"):
        return _with_bonds(path, topology, frame, style)
    if topology is not None:
        raise ValueError(f"topology: it gives a dump its bonds, but {path} is no LAMMPS dump.")
    if first_bytes(path).startswith(GSD_SIGN):
        return read_gsd(path, frame)
    if is_z1(start):
        return read_z1(path, frame)
    snapshot = read_data_file(path, style)
    if frame not in (0, -1):
        raise missing_frame(path, frame, 1)
    return snapshot


def _with_bonds(path: Path, topology: Path | None, frame: int, style: str | None) -> Snapshot:
    snapshot, molecules = read_dump(path, frame)
    assert snapshot.ids is not None
    if topology is None:
        if molecules is None:
            raise ValueError(f"{path}: the dump has no column `mol`, so its bonds are unknown. Give `topology`.")
        return snapshot._replace(bonds=bonds_along(molecules), has_guessed_bonds=True)
    data = read_data_file(topology, style)
    assert data.ids is not None
    ends = data.ids[data.bonds]
    bonds = np.minimum(np.searchsorted(snapshot.ids, ends), len(snapshot.ids) - 1)
    for missing in ends[snapshot.ids[bonds] != ends][:1]:
        raise ValueError(f"{path}: the dump lacks atom {missing:.0f}, which has a bond in {topology}.")
    return snapshot._replace(bonds=bonds, harmonic=data.harmonic)
