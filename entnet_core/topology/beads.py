"""A simulation's beads and bonds, and what is made of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.formats.lammps.sections import MAX_ATOMS
from entnet_core.formats.simulation_files import read_snapshot
from entnet_core.model import inputs
from entnet_core.model.network import Network
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.checks import number, shown
from entnet_core.support.errors import AssumptionWarning, warn
from entnet_core.topology import doubts
from entnet_core.topology.backbone import backbone
from entnet_core.topology.flatness import flattened
from entnet_core.topology.paths import PrimitivePaths, Tightener
from entnet_core.topology.random_hooks import strand_network
from entnet_core.topology.selection import select
from entnet_core.topology.strands import Strands, trace_strands

FOUND = "found"


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Beads:
    """One snapshot of a simulation. It keeps read-only copies of its arguments.

    `positions` has the shape (beads, 3), or 2 in a plane, and may be wrapped or not. `bonds` has the shape (bonds, 2),
    and counts from 0. `box` is the periodic box's sides, or a matrix whose rows are its vectors. Each bond goes to its
    nearest image.
    """

    positions: Floats
    bonds: Integers
    box: Floats | None
    _source: str  # what messages call them
    _dimension: int | None  # that a reader was told to take
    _found: Network | None

    def __init__(self, positions: ArrayLike, bonds: ArrayLike, box: ArrayLike | None = None) -> None:
        places = inputs.table("positions", positions, "bead")
        if places.ndim != 2 or places.shape[1] not in (2, 3):
            raise ValueError(f"positions: the shape is {places.shape}, not (beads, 3) or (beads, 2).")
        cell = None if box is None else inputs.box_matrix(box, places.shape[1])
        vars(self).update(positions=places, bonds=_checked_bonds(bonds, len(places)), box=cell)
        vars(self).update(_source="beads", _dimension=None, _found=None)

    def __repr__(self) -> str:
        return f"<{len(self.positions)} Beads with {len(self.bonds)} bonds{'' if self.box is None else ', in a box'}>"

    @staticmethod
    def from_universe(universe: Any) -> "Beads":
        """From the present frame of an MDAnalysis `Universe`, or of a group of its atoms. They need their bonds."""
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
        """A chain for each strand, as `read_lammps` describes.

        With `entanglements="found"` they are the hooks of the primitive paths, and the network has their tube. It then
        holds only the strands that bear load, and the rings that are threaded on them.
        """
        if bond_length is not None:
            number("bond_length", bond_length, above=0)
        if isinstance(entanglements, str) and entanglements != FOUND:
            raise ValueError(f"entanglements: {shown(entanglements)} is not a number, or {FOUND!r}.")
        length = bond_length or doubts.default_bond_length(self._strands, self._source)
        if isinstance(entanglements, str) and (found := self._find()) is not None:
            return found._changed(lengths=length * found.lengths, tube_modulus=found.tube_modulus / length)
        return strand_network(self._strands, length, 0 if isinstance(entanglements, str) else entanglements, seed)

    @cached_property
    def _backbone(self) -> Integers:
        return backbone(self.positions, doubts.each_once(self.bonds, self._source), self.box)

    @cached_property
    def _strands(self) -> Strands:
        positions, box = self.positions, self.box
        if positions.shape[1] == 3 and self._dimension != 3:
            positions, box = flattened(positions, self._backbone, box, force=self._dimension == 2)
        return trace_strands(positions, self._backbone, box)[0]

    def _tightener(self, thickness: float | None, threads: int | None) -> Tightener:
        if self.positions.shape[1] == 2:
            raise ValueError(f"{self._source}: the beads lie in a plane, where strands cannot hook round each other.")
        return Tightener(select(self.positions, self._backbone, self.box), self.box, thickness, threads)

    def _find(self, threads: int | None = None) -> Network | None:
        """The network of the true entanglements, with bonds of length 1. It is found once."""
        if self._strands.nodes.shape[1] == 2:
            raise ValueError(f"{self._source}: the network is flat, so its strands cannot hook round each other.")
        if self._found is None:
            vars(self).update(_found=self._tightener(None, threads).network(progress=True))
        if self._found is None:
            message = (
                f"{self._source}: these are free chains, which do not span the box and slip out of their "
                "entanglements. They have primitive paths, but no modulus."
            )
            warn(AssumptionWarning(message), stacklevel=3)
        return self._found


def read_beads(
    path: str | Path, *, topology: str | Path | None = None, frame: int = -1, style: str | None = None
) -> Beads:
    """One frame of a LAMMPS data file or dump, a GSD file or a Z1 file, which may be packed with gzip, bz2 or xz.

    `frame` counts from 0, or from −1 backwards. `topology` is the data file with a dump's bonds. With none, each `mol`
    is a chain in the order of its ids. `style` is a data file's atom style, where that leaves it in doubt.
    """
    if isinstance(frame, bool) or not isinstance(frame, int | np.integer):
        raise ValueError(f"frame: {shown(frame)} is not a whole number.")
    found = read_snapshot(Path(path), None if topology is None else Path(topology), int(frame), style)
    beads = named_beads(found.positions, found.bonds, found.box, str(path), found.ids)
    if found.has_guessed_bonds:
        doubts.check_guessed_bonds(beads.positions, beads.bonds, beads.box, str(path))
    return beads


def named_beads(
    positions: Floats,
    bonds: Integers,
    box: Floats | None,
    source: str,
    ids: Floats | None,
    dimension: int | None = None,
) -> Beads:
    """Beads whose errors and warnings name their file, and its atoms by their `ids`."""
    try:
        beads = Beads(positions, doubts.each_once(bonds, source, ids) if len(bonds) else bonds, box)
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
    vars(beads).update(_source=source, _dimension=dimension)
    return beads


def primitive_paths(
    beads: Beads, thickness: float | None = None, *, threads: int | None = None, progress: bool = True
) -> PrimitivePaths:
    """Pull each strand tight as a rope of this `thickness`, by default the median bond. No rope ever crosses another.

    Free chains are held at their ends and branch points, and rings nowhere. In a network, the crosslinks are held, and
    only the strands that bear load and the rings have paths. `threads` are by default all the cores, up to 8, and
    change no digit. A long run shows its `progress` on stderr. Paths that do not come to rest give a warning.
    """
    if not isinstance(beads, Beads):
        raise ValueError(f"beads: {shown(beads)} is not a Beads. `read_beads` reads a file.")
    return replace(beads._tightener(thickness, threads).paths(progress), beads=beads)


def _checked_bonds(bonds: ArrayLike, beads: int) -> Integers:
    pairs = inputs.table("bonds", bonds, "bond")
    if pairs.size == 0:
        raise ValueError("bonds: there are none, so the beads form no chain.")
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(f"bonds: the shape is {pairs.shape}, not (bonds, 2).")
    if max(beads, len(pairs)) > MAX_ATOMS:
        raise ValueError(f"{beads:,} beads and {len(pairs):,} bonds are past the limit of {MAX_ATOMS:,}.")
    for k in np.flatnonzero(((pairs % 1 != 0) | (pairs < 0) | (pairs >= beads)).any(axis=1))[:1]:
        raise ValueError(
            f"bonds: bond {k} joins {pairs[k, 0]:g} and {pairs[k, 1]:g}, but the beads are 0 to {beads - 1}."
        )
    for k in np.flatnonzero(pairs[:, 0] == pairs[:, 1])[:1]:
        raise ValueError(f"bonds: bond {k} joins bead {pairs[k, 0]:g} to itself.")
    return inputs.read_only(pairs.astype(np.int64))
