"""What a file of a simulation holds."""

from typing import NamedTuple

from entnet_core.arrays import Floats, Integers


class Snapshot(NamedTuple):
    """`positions` count from the box's corner, and `bonds` index them."""

    box: Floats | None
    positions: Floats
    bonds: Integers
    ids: Floats | None = None  # of the atoms in a LAMMPS file, rising
    harmonic: Floats | None = None  # (bonds, 2): K and r0 of each, if the file says that its bonds are harmonic
