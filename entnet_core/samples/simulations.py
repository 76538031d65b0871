"""Networks from LAMMPS data files."""

from pathlib import Path
from typing import Any

import numpy as np

from entnet_core.formats.simulation_files import read_snapshot
from entnet_core.formats.snapshot import Snapshot
from entnet_core.model.network import Network
from entnet_core.model.periodic import wrapped
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.checks import flag, number, shown
from entnet_core.support.errors import warn_of_reading
from entnet_core.topology import bond_checks
from entnet_core.topology.beads import Beads, beads_of, between_its_walls
from entnet_core.topology.flatness import flattened
from entnet_core.topology.strands import Strands


def read_lammps(
    path: str | Path,
    bond_length: float | None = None,
    entanglements: float | str = 0,
    seed: int = 0,
    *,
    style: str | None = None,
    dimension: int | None = None,
    periodic: bool | None = None,
    springs: bool = False,
    encoding: str | None = None,
) -> Network:
    """A network from a LAMMPS data file. It is short for `read_beads(path).network(...)`, with more ways to read.

    Hydrogens and side groups are left out. Of the rest, atoms with other than two bonds are nodes, and each run of
    atoms between them is a strand.

    Parameters
    ----------
    path
        It may be compressed with gzip, bz2 or xz.
    bond_length, entanglements, seed
        As in `Beads.network`.
    style
        The atom style, where the file leaves it in doubt.
    dimension
        2 or 3. By default a network that lies in one plane is 2D.
    periodic
        False gives a network with no box.
    springs
        Make each bond a spring, from a harmonic `Bond Coeffs`. With E = K(r − r0)², its rest length is r0 and its
        `stiffness` 2·K·r0. It carries no compression.
    encoding
        Of the file, such as "cp1252", if it is not found by itself.

    Returns
    -------
    Network
        In the file's unit of length.
    """
    if bond_length is not None:
        number("bond_length", bond_length, above=0)
    if flag("springs", springs) and (bond_length is not None or entanglements):
        raise ValueError(
            "springs: each has its own length, and none slides. Leave out `bond_length` and `entanglements`."
        )
    if dimension not in (None, 2, 3):
        raise ValueError(f"dimension: {shown(dimension)} is not 2 or 3.")
    is_periodic = periodic is None or flag("periodic", periodic)
    snapshot = read_snapshot(Path(path), None, -1, style, only_data=True, encoding=encoding)
    held = interpret(snapshot, Path(path), dimension, is_periodic, springs)
    return held if isinstance(held, Network) else held.network(bond_length, entanglements, seed)


def interpret(
    snapshot: Snapshot, path: Path, dimension: Any = None, periodic: Any = None, springs: bool = False
) -> Beads | Network:
    """A file's beads; or with `springs`, its whole network."""
    box, positions, bonds, ids, harmonic = snapshot[:5]
    if periodic is False and box is not None:
        positions, kept = bond_checks.out_of_the_box(positions, bonds, box, str(path))
        box = None
        bonds = bonds[kept]
        harmonic = None if harmonic is None else harmonic[kept]
    if springs:
        bond_checks.each_once(bonds, str(path), ids, keep=True)
        if dimension != 3:
            positions, box = flattened(positions, bonds, box, force=dimension == 2)
        return between_its_walls(_springs(wrapped(positions, box), bonds, box, harmonic, path), snapshot.widened)
    beads = beads_of(snapshot._replace(box=box, positions=positions, bonds=bonds), str(path), dimension)
    if harmonic is not None and _look_like_springs(beads._strands, harmonic):
        warn_of_reading(
            f"{path}: its `Bond Coeffs` give the bonds their own K and r0, but they are read as polymer bonds of one "
            "length. For a network of springs, give springs=True. entnet's springs carry no compression."
        )
    return beads


def _look_like_springs(strands: Strands, harmonic: Floats) -> bool:
    """Harmonic bonds of one kind are a usual polymer too, if they run in strands."""
    return bool((harmonic != harmonic[0]).any() or np.median(strands.bonds) == 1)


def _springs(positions: Floats, bonds: Integers, box: Floats | None, harmonic: Floats | None, path: Path) -> Network:
    if harmonic is None:
        raise ValueError(f"{path}: springs=True needs a harmonic `Bond Coeffs`, with K and r0 for every type of bond.")
    if (harmonic <= 0).any():
        k, r0 = harmonic[harmonic.min(axis=1).argmin()]
        raise ValueError(f"{path}: springs=True needs a positive K and r0, but `Bond Coeffs` has {k:g} and {r0:g}.")
    atoms, ends = np.unique(bonds, return_inverse=True)
    stiffness = 2 * harmonic.prod(axis=1)
    return Network(positions[atoms], ends.reshape(-1, 2), box=box, lengths=harmonic[:, 1], stiffness=stiffness)
