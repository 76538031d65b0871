"""What a file of a simulation holds."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Floats, Integers


class Snapshot(NamedTuple):
    """`positions` count from the box's corner, and `bonds` index them."""

    box: Floats | None
    positions: Floats
    bonds: Integers
    ids: Floats | None = None  # of the atoms in a LAMMPS file, rising
    harmonic: Floats | None = None  # (bonds, 2): K and r0 of each, if the file says that its bonds are harmonic
    has_guessed_bonds: bool = False  # from a dump's molecules
    widened: Floats | None = None  # the factor on each of the box's vectors, if a thin film was given more room

    def bond_lengths(self, bonds: Integers) -> Floats:
        """To the nearest image, if that is well within the box."""
        steps = self.positions[bonds[:, 1]] - self.positions[bonds[:, 0]]
        if self.box is not None:
            steps = steps - np.rint(steps @ np.linalg.inv(self.box)) @ self.box
        return np.linalg.norm(steps, axis=1)


def bonds_along(chain: Floats | Integers) -> Integers:
    """Each bead is bonded to the next that has the same `chain`."""
    order = np.argsort(chain, kind="stable")
    return np.column_stack([order[:-1], order[1:]])[np.diff(chain[order]) == 0]


def missing_frame(path: Path, frame: int, count: int) -> ValueError:
    return ValueError(f"{path}: there is no frame {frame}. The file has {count}, counted from 0, or from −1 backwards.")
