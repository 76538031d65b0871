"""A frame of HOOMD-blue's GSD format, through the `gsd` package."""

import shutil
import tempfile
from pathlib import Path

import numpy as np

from entnet_core.formats.compression import decompressed
from entnet_core.formats.lammps.sections import MAX_ATOMS
from entnet_core.formats.snapshot import Snapshot, missing_frame


def read_gsd(path: Path, frame: int) -> Snapshot:
    if path.suffix.lower() == ".gsd":
        return _read(path, frame, path)
    # The package reads only a plain file.
    with tempfile.TemporaryDirectory(prefix="entnet-") as folder, decompressed(path) as stream:
        with (plain := Path(folder) / "unpacked.gsd").open("wb") as file:
            shutil.copyfileobj(stream, file)
        return _read(plain, frame, path)


def _read(plain: Path, frame: int, path: Path) -> Snapshot:
    import gsd.hoomd

    try:
        with gsd.hoomd.open(str(plain)) as trajectory:
            if not -len(trajectory) <= frame < len(trajectory):
                raise missing_frame(path, frame, len(trajectory))
            for name in ("particles/N", "bonds/N", "constraints/N"):
                for k in {0, frame % len(trajectory)}:
                    if trajectory.file.chunk_exists(k, name) and trajectory.file.read_chunk(k, name)[0] > MAX_ATOMS:
                        raise ValueError(f"{path}: {name} is past the limit of {MAX_ATOMS:,}.")
            found = trajectory[frame]
    except (RuntimeError, OSError) as error:
        raise ValueError(f"{path}: the GSD file is cut short or damaged ({error}).") from None
    lx, ly, lz, xy, xz, yz = np.array(found.configuration.box, float)
    box = np.array([[lx, 0, 0], [xy * ly, ly, 0], [xz * lz, yz * lz, lz or 1]])
    bonds = found.bonds.group.astype(np.int64).reshape(-1, 2)
    # A distance constraint is a rigid bond. A file may list a link as both.
    rigid = found.constraints.group.astype(np.int64).reshape(-1, 2)
    as_number = [found.particles.N, 1]
    rigid = rigid[~np.isin(np.sort(rigid) @ as_number, np.sort(bonds) @ as_number)]
    # HOOMD-blue's box has its middle at the origin.
    return Snapshot(box, found.particles.position + box.sum(axis=0) / 2, np.vstack([bonds, rigid]))
