"""A simulation's beads and bonds, and what is made of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.formats.lammps.sections import MAX_ATOMS
from entnet_core.formats.simulation_files import read_snapshot
from entnet_core.formats.snapshot import Snapshot
from entnet_core.model import inputs
from entnet_core.model.network import Network
from entnet_core.support.arrays import Floats, Integers, first_true
from entnet_core.support.checks import instance, number, shown
from entnet_core.support.errors import errors_after, warn_of_assumption
from entnet_core.topology import bond_checks
from entnet_core.topology.backbone import backbone
from entnet_core.topology.flatness import flattened
from entnet_core.topology.molecules import checked_chains
from entnet_core.topology.paths import PrimitivePaths, Tightener
from entnet_core.topology.random_hooks import strand_network
from entnet_core.topology.selection import select
from entnet_core.topology.small_rings import with_rings_opened
from entnet_core.topology.strands import Strands, trace_strands

FOUND = "found"


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Beads:
    """One snapshot of a simulation. It keeps read-only copies of its arguments.

    Each argument is also an attribute. Bonds that are far longer than the rest give a `ReadingWarning`.

    Parameters
    ----------
    positions
        With shape (beads, 3), or 2 in a plane. They may be wrapped or not.
    bonds
        Pairs of beads, counted from 0, with shape (bonds, 2). Each goes to its nearest image.
    box
        The periodic box's sides, or a matrix whose rows are its vectors.
    """

    positions: Floats
    bonds: Integers
    box: Floats | None
    _source: str  # what messages call them
    _dimension: int | None  # that a reader was told to take
    _found: Network | None
    _widened: Floats | None  # as in a `Snapshot`

    def __init__(self, positions: ArrayLike, bonds: ArrayLike, box: ArrayLike | None = None) -> None:
        self._fill(positions, bonds, box)
        bond_checks.warn_of_long_bonds(self.positions, self._backbone, self.box, "beads", guessed=False)

    def _fill(self, positions: ArrayLike, bonds: ArrayLike, box: ArrayLike | None) -> None:
        places = inputs.table("positions", positions, "bead")
        if places.ndim != 2 or places.shape[1] not in (2, 3):
            raise ValueError(f"positions: the shape is {places.shape}, not (beads, 3) or (beads, 2).")
        cell = None if box is None else inputs.box_matrix(box, places.shape[1])
        vars(self).update(positions=places, bonds=_checked_bonds(bonds, len(places)), box=cell)
        vars(self).update(_source="beads", _dimension=None, _found=None, _widened=None)

    def __repr__(self) -> str:
        return f"<{len(self.positions)} Beads with {len(self.bonds)} bonds{'' if self.box is None else ', in a box'}>"

    @staticmethod
    def from_universe(universe: Any) -> "Beads":
        """The present frame of anything that MDAnalysis opens, such as PDB, GRO, XTC, DCD or HOOMD-blue's XML.

        Parameters
        ----------
        universe
            An MDAnalysis `Universe`, or a group of its atoms. They need their bonds.

        Returns
        -------
        Beads
        """
        if not hasattr(universe, "atoms"):
            raise ValueError(f"universe: {shown(universe)} is not an MDAnalysis Universe or AtomGroup.")
        atoms = universe.atoms
        if not hasattr(atoms, "bonds"):
            raise ValueError("universe: it has no bonds. Open it with a topology file that has them.")
        place = np.full(len(atoms.universe.atoms), -1)
        place[atoms.indices] = np.arange(len(atoms))
        bonds = place[atoms.bonds.indices].reshape(-1, 2)
        box = atoms.universe.trajectory.ts.triclinic_dimensions
        return Beads(atoms.positions, bonds[(bonds >= 0).all(axis=1)], box)

    def network(self, bond_length: float | None = None, entanglements: float | str = 0, seed: int = 0) -> Network:
        """A network with a chain for each strand. Hydrogens and side groups are left out.

        Parameters
        ----------
        bond_length
            A strand's contour is its bonds times this. By default the root-mean-square bond.
        entanglements
            How many are drawn for a strand on average, where it passes close to another. With "found" they are the
            hooks of the primitive paths, and the network has their tube. It then holds only the strands that bear
            load, and the rings that are threaded on them.
        seed
            Of the drawing.

        Returns
        -------
        Network
            In the beads' unit of length.
        """
        if bond_length is not None:
            number("bond_length", bond_length, above=0)
        if isinstance(entanglements, str) and entanglements != FOUND:
            raise ValueError(f"entanglements: {shown(entanglements)} is not a number, or {FOUND!r}.")
        length = bond_length or bond_checks.default_bond_length(self._strands, self._source)
        if isinstance(entanglements, str) and (found := self._find()) is not None:
            network = found.replace(lengths=length * found.lengths, tube=found.tube._times(1 / length))
        else:
            network = strand_network(
                self._strands, length, 0 if isinstance(entanglements, str) else entanglements, seed
            )
        return between_its_walls(network, self._widened)

    @cached_property
    def _backbone(self) -> Integers:
        return backbone(self.positions, bond_checks.each_once(self.bonds, self._source), self.box)

    @cached_property
    def _strands(self) -> Strands:
        positions, box = self.positions, self.box
        if positions.shape[1] == 3 and self._dimension != 3:
            positions, box = flattened(positions, self._backbone, box, force=self._dimension == 2)
        return trace_strands(positions, self._backbone, box)[0]

    def _tightener(self, thickness: float | None, threads: int | None) -> Tightener:
        if self.positions.shape[1] == 2:
            raise ValueError(f"{self._source}: the beads lie in a plane, where strands cannot hook round each other.")
        bonds = with_rings_opened(self.positions, self._backbone, self.box)
        if len(bonds) < len(self._backbone):
            bonds = backbone(self.positions, bonds, self.box)
        return Tightener(select(self.positions, bonds, self.box, self._source), self.box, thickness, threads)

    def _find(self, threads: int | None = None) -> Network | None:
        """The network of the true entanglements, with bonds of length 1. It is found once."""
        if self._strands.nodes.shape[1] == 2:
            raise ValueError(f"{self._source}: the network is flat, so its strands cannot hook round each other.")
        if self._found is None:
            vars(self).update(_found=self._tightener(None, threads).network(progress=True))
        if self._found is None:
            warn_of_assumption(
                f"{self._source}: these are free chains, which do not span the box and slip out of their "
                "entanglements. They have primitive paths, but no modulus."
            )
        return self._found


def read_beads(
    path: str | Path,
    *,
    topology: str | Path | None = None,
    frame: int = -1,
    style: str | None = None,
    encoding: str | None = None,
) -> Beads:
    """Read one frame of a simulation.

    Parameters
    ----------
    path
        A LAMMPS data file or dump, a GSD file or a Z1 file. It may be compressed with gzip, bz2 or xz.
    topology
        A dump's bonds: a data file, or the output of `dump local`. With none, each `mol` is a chain in the order of its
        ids, and molecule 0 is solvent.
    frame
        Counted from 0, or from −1 backwards.
    style
        A data file's atom style, where the file leaves that in doubt.
    encoding
        Of the file, such as "cp1252", if it is not found by itself.

    Returns
    -------
    Beads
    """
    if isinstance(frame, bool) or not isinstance(frame, int | np.integer):
        raise ValueError(f"frame: {shown(frame)} is not a whole number.")
    found = read_snapshot(
        Path(path), None if topology is None else Path(topology), int(frame), style, encoding=encoding
    )
    return beads_of(found, str(path))


def beads_of(snapshot: Snapshot, source: str, dimension: int | None = None) -> Beads:
    """Beads whose errors and warnings name their file, and its atoms by their ids."""
    positions, bonds, box = snapshot.positions, snapshot.bonds, snapshot.box
    if len(bonds):
        bonds = bond_checks.each_once(bonds, source, snapshot.ids)
    if len(bonds) and snapshot.has_guessed_bonds:
        bonds = checked_chains(positions, bonds, box, source)
    beads = Beads.__new__(Beads)
    with errors_after(f"{source}: "):
        beads._fill(positions, bonds, box)
    vars(beads).update(_source=source, _dimension=dimension, _widened=snapshot.widened)
    bond_checks.warn_of_long_bonds(positions, beads._backbone, box, source, snapshot.has_guessed_bonds)
    return beads


def between_its_walls(network: Network, widened: Floats | None) -> Network:
    """A thin film's network in its true box, so that its stress counts no empty volume."""
    if widened is None or network.box is None or len(network.box) != 3:
        return network
    # A node that lay just outside a wall was wrapped to the far end of the wider box.
    is_beyond = (network.positions @ np.linalg.inv(network.box) > 2 / 3) & (widened > 1)
    changes = {"positions": network.positions - is_beyond @ network.box, "images": network.images * (widened == 1)}
    return network.replace(**changes, box=network.box / widened[:, None], tube=network.tube._times(widened.prod()))


def primitive_paths(
    beads: Beads, thickness: float | None = None, *, threads: int | None = None, progress: bool = True
) -> PrimitivePaths:
    """Pull each strand tight as a rope that never crosses another.

    Free chains are held at their ends and branch points, and rings nowhere. In a network, the crosslinks are held, and
    only the strands that bear load and the rings have paths. Paths that do not come to rest give a warning.

    Parameters
    ----------
    beads
        From `read_beads`, from MDAnalysis or from arrays.
    thickness
        Of the ropes, in the beads' unit. By default the median bond.
    threads
        By default all the cores, up to 8. They change no digit.
    progress
        Show a long run's progress on stderr.

    Returns
    -------
    PrimitivePaths
    """
    instance("beads", beads, Beads, "`read_beads` reads a file.")
    return replace(beads._tightener(thickness, threads).paths(progress), beads=beads)


def _checked_bonds(bonds: ArrayLike, beads: int) -> Integers:
    pairs = inputs.table("bonds", bonds, "bond")
    if pairs.size == 0:
        raise ValueError("bonds: there are none, so the beads form no chain.")
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(f"bonds: the shape is {pairs.shape}, not (bonds, 2).")
    if max(beads, len(pairs)) > MAX_ATOMS:
        raise ValueError(f"{beads:,} beads and {len(pairs):,} bonds are past the limit of {MAX_ATOMS:,}.")
    if (k := first_true(((pairs % 1 != 0) | (pairs < 0) | (pairs >= beads)).any(axis=1))) is not None:
        one, other = pairs[k]
        raise ValueError(f"bonds: bond {k} joins {one:g} and {other:g}, but the beads are 0 to {beads - 1}.")
    if (k := first_true(pairs[:, 0] == pairs[:, 1])) is not None:
        raise ValueError(f"bonds: bond {k} joins bead {pairs[k, 0]:g} to itself.")
    return inputs.read_only(pairs.astype(np.int64))
