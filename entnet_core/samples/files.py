"""Networks from users' files."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PrivateAttr

from entnet_core.checks import number
from entnet_core.formats.edge_tables import read_edge_tables
from entnet_core.formats.lammps import Beads, read_beads
from entnet_core.formats.text import first_character
from entnet_core.keys import Axis, Dilution, Entanglements, Fraction, Positive, Repeats
from entnet_core.model import arms, periodic
from entnet_core.model.network import Network
from entnet_core.samples.family import Family, Size, copies, repeated
from entnet_core.samples.strands import Strands, rms_bond, strand_network

Saved = Network | Strands  # what a file holds, before any entanglement is drawn


def read_lammps(path: str | Path, bond_length: float | None = None, entanglements: float = 0, seed: int = 0) -> Network:
    """A periodic network from a LAMMPS data file, which may be gzipped.

    Atoms with other than two bonds are nodes, and each run of atoms between them is a strand. Its contour length is its
    bonds times `bond_length`, by default the file's root-mean-square bond. Each strand gets `entanglements` on average,
    drawn by the `seed` where it passes close to another.
    """
    if bond_length is not None:
        number("bond_length", bond_length, above=0)
    return _of_strands(_strands(read_beads(Path(path))), bond_length, entanglements, seed)


def read_edges(nodes: Any, edges: Any) -> Network:
    """A network of springs from two tables, each a file or a DataFrame.

    `nodes` has the columns id, x, y and perhaps z. `edges` has two ids, and perhaps `length`, `stiffness` and
    `break_stretch`. The network has no grips until `Strip` finds them.
    """
    return Network(**read_edge_tables(nodes, edges))


def read_saved(path: Path, edges: Path | None = None) -> Saved:
    """Any format that entnet reads, told by its content."""
    if edges is not None:
        return read_edges(path, edges)
    if path.suffix.lower() == ".json" or first_character(path) == "{":
        return Network.load(path)
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods"):
        raise ValueError(f"{path}: a table of nodes needs its table of `edges` too.")
    return _strands(read_beads(path))


def as_network(saved: Saved) -> Network:
    return saved if isinstance(saved, Network) else _of_strands(saved, None, 0, 0)


def _of_strands(strands: Strands, bond_length: float | None, entanglements: float, seed: int) -> Network:
    return strand_network(strands, bond_length or rms_bond(strands), entanglements, seed)


def _strands(beads: Beads) -> Strands:
    """Image flags are often missing or wrong, so each bond is taken to its nearest image."""
    box, positions, bonds = beads
    if np.ptp(positions[:, 2]) == 0 and box[2, 2] < 0.2 * min(box[0, 0], box[1, 1]):
        box, positions = box[:2, :2], positions[:, :2]  # a simulation in 2D
    steps = positions[bonds[:, 1]] - positions[bonds[:, 0]]
    steps += periodic.nearest_images(steps, box) @ box

    atom = bonds.ravel()  # of each arm
    is_inner = np.bincount(atom) == 2
    by_atom, partner = np.argsort(atom, kind="stable"), np.full(len(atom), -1)
    one, other = by_atom[is_inner[atom[by_atom]]].reshape(-1, 2).T
    partner[one], partner[other] = other, one
    # A free ring becomes a loop on its atom with the longest bonds, which does not depend on the ids.
    is_knot = np.zeros(len(positions), bool)
    is_knot[arms.ring_knots(partner, atom, np.bincount(atom, np.repeat((steps**2).sum(axis=1), 2)))] = True
    entered, start = arms.follow(arms.cut_at(partner, atom, is_knot), np.ones(len(bonds), bool))

    end_atoms = np.column_stack([atom[entered[start[:-1]]], atom[entered[start[1:] - 1] ^ 1]])
    nodes, ends = np.unique(end_atoms, return_inverse=True)
    along = steps[entered // 2] * np.where(entered % 2, -1, 1)[:, None]
    return Strands(box, periodic.wrapped(positions[nodes], box), ends.reshape(-1, 2), np.diff(start), along)


class FileFamily(Family):
    """The plan reads each file once, and hands over what it holds, so that workers need no shared files."""

    dimensions = ("file",)

    file: Annotated[str, Axis] = Field(description="A network's JSON, a LAMMPS data file, or a table of nodes.")
    edges: str | None = Field(None, description="The table of edges that goes with a table of nodes.")
    bond_length: Positive | None = Field(None, description="For a LAMMPS file; by default its root-mean-square bond.")
    entanglements: Entanglements = 0.0
    phi_s: Fraction = Field(0.0, description="The share of the eligible crosslinks that become entanglements.")
    dilution: Dilution = 0.0
    repeats: Repeats = "1"
    margin: Positive | None = Field(None, description="How far the grips reach into a network with no box.")

    _facts: dict[str, Any] = PrivateAttr(default_factory=dict)
    _saved: Saved | None = PrivateAttr(None)

    def knowing(self, facts: dict[str, Any], saved: Saved | None) -> "FileFamily":
        self._facts, self._saved = facts, saved
        return self

    def build(self, seed: int) -> Network:
        network = self._saved
        assert network is not None
        if not isinstance(network, Network):
            network = _of_strands(network, self.bond_length, self.entanglements, seed)
        network = network.dilute(self.dilution, seed) if self.dilution else network
        return network.entangle(self.phi_s, seed) if self.phi_s else network

    def size(self) -> Size:
        facts = self._facts
        nodes = int(facts["nodes"] + facts.get("strands", 0) * self.entanglements / 2)
        # The shape of a 3D network with no box is unknown, so it counts as a slab half as thick as a cube.
        thickness = nodes ** (1 / 3) * (1 if facts.get("has_box") else 0.5) if facts["dimensions"] == 3 else 0
        return repeated(Size(nodes, thickness, facts.get("is_gel", False)), self.repeats)

    def strip_options(self) -> dict[str, Any]:
        return {"repeats": copies(self.repeats), "margin": self.margin}
