"""Networks from users' files."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field, PrivateAttr

from entnet_core.formats.edge_tables import read_edge_tables
from entnet_core.formats.lammps.styles import STYLES
from entnet_core.formats.simulation_files import read_snapshot
from entnet_core.formats.text import first_text
from entnet_core.model.network import Network
from entnet_core.samples.family import Family, Size, copies, repeated
from entnet_core.samples.simulations import interpret
from entnet_core.support.keys import (
    Axis,
    Dilution,
    Entanglements,
    Fraction,
    Number,
    Positive,
    Repeats,
    Single,
    Whole,
    at_least,
    at_most,
    one_of,
)
from entnet_core.support.sections import checked_as
from entnet_core.topology.beads import FOUND, Beads

_BEADS_PER_HOOK = 20  # roughly, for the cost

Saved = Network | Beads  # what a file holds, before any entanglement is drawn

# The keys that say how to read a file, by the reader that takes them.
SIMULATION_KEYS = ("style", "dimension", "periodic", "springs", "topology", "frame")
READING_KEYS = (*SIMULATION_KEYS, "box", "encoding")


def _drawn_or_found(value: Any) -> float | str:
    is_found = isinstance(value, str) and value.strip().lower() == FOUND
    return FOUND if is_found else checked_as(Entanglements, value, " Give a number, or `found`.")


DrawnOrFound = Annotated[
    float | Literal["found"],
    BeforeValidator(_drawn_or_found),
    Field(description="Entanglements drawn for a strand, on average; or `found`, for the beads' true ones."),
]


def read_edges(nodes: Any, edges: Any, *, box: ArrayLike | None = None, encoding: str | None = None) -> Network:
    """A network of springs from two tables, each a file, a DataFrame or an array.

    Parameters
    ----------
    nodes
        With the columns id, x, y and perhaps z. With no ids, the edges name its rows.
    edges
        With two ids, and perhaps `length`, `stiffness` and `break_stretch`.
    box
        A periodic box's sides, or its vectors as rows. Each edge then goes to the nearest image.
    encoding
        Of the files, such as "cp1252", if it is not found by itself.

    Returns
    -------
    Network
        It has no grips until `Strip` finds them.
    """
    return Network(**read_edge_tables(nodes, edges, encoding), box=box)


def read_saved(path: Path, edges: Path | None = None, **reading: Any) -> Saved:
    """Any format that entnet reads, told by its ending or its content."""
    encoding = reading.pop("encoding", None)
    if edges is not None:
        _check_keys(reading, ("box",), "a pair of tables")
        return read_edges(path, edges, encoding=encoding, **reading)
    if path.suffix.lower() == ".json" or first_text(path).startswith("{"):
        _check_keys(reading, (), "a network's JSON")
        return Network.load(path, encoding=encoding)
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods"):
        raise ValueError(f"{path}: a table of nodes needs its table of `edges` too.")
    _check_keys(reading, SIMULATION_KEYS, "a simulation's file")
    topology = Path(reading.pop("topology")) if "topology" in reading else None
    snapshot = read_snapshot(path, topology, reading.pop("frame", -1), reading.pop("style", None), encoding=encoding)
    return interpret(snapshot, path, **reading)


def as_network(saved: Saved) -> Network:
    return saved if isinstance(saved, Network) else saved.network(saved._strands.rms_bond or 1.0)


def _check_keys(reading: dict[str, Any], allowed: tuple[str, ...], what: str) -> None:
    if unused := [key for key in reading if key not in allowed]:
        raise ValueError(f"`{unused[0]}` has no meaning for {what}.")


class FromFile(Family):
    """The plan reads each file once, and hands over what it holds, so that workers need no shared files."""

    file: Annotated[str, Axis] = Field(description="A network's JSON, a simulation's file, or a table of nodes.")
    encoding: str | None = Field(None, description="Of the file, such as `cp1252`, if it is not found by itself.")
    topology: str | None = Field(None, description="The LAMMPS data file with a dump's bonds.")
    style: Annotated[str, one_of(STYLES)] | None = Field(None, description="A LAMMPS data file's atom style.")

    _facts: dict[str, Any] = PrivateAttr(default_factory=dict)
    _saved: Saved | None = PrivateAttr(None)

    def knowing(self, facts: dict[str, Any], saved: Saved | None) -> Self:
        self._facts, self._saved = facts, saved
        return self

    def prepare(self, threads: int) -> None:
        """Do now what the samples of one file share, before they go to different workers."""


class FileFamily(FromFile):
    dimensions = ("file",)

    edges: str | None = Field(None, description="The table of edges that goes with a table of nodes.")
    bond_length: Positive | None = Field(None, description="For a LAMMPS file; by default its root-mean-square bond.")
    entanglements: DrawnOrFound = 0.0
    phi_s: Fraction = Field(0.0, description="The fraction of the eligible crosslinks that become entanglements.")
    dilution: Dilution = 0.0
    repeats: Repeats = "1"
    margin: Positive | None = Field(None, description="How far the grips reach into a network with no box.")
    frame: Whole | None = Field(None, description="Of a trajectory: from 0, or from −1 backwards. By default the last.")
    dimension: Annotated[Whole, at_least(2), at_most(3), Single] | None = Field(
        None, description="By default 2 for a LAMMPS file that lies in one plane."
    )
    periodic: Annotated[bool, Single] | None = Field(None, description="False reads a LAMMPS file with no box.")
    springs: Annotated[bool, Single] | None = Field(None, description="True makes each harmonic bond a spring.")
    box: tuple[Number, ...] | tuple[tuple[Number, ...], ...] | None = Field(
        None, description="For tables: the periodic box's sides, or its vectors."
    )

    def prepare(self, threads: int) -> None:
        if self.entanglements == FOUND and isinstance(self._saved, Beads):
            self._saved._find(threads)

    def build(self, seed: int) -> Network:
        network = self._saved
        assert network is not None
        if not isinstance(network, Network):
            network = network.network(self.bond_length, self.entanglements, seed)
        network = network.dilute(self.dilution, seed) if self.dilution else network
        return network.entangle(self.phi_s, seed) if self.phi_s else network

    def size(self) -> Size:
        facts = self._facts
        if isinstance(self.entanglements, str):
            nodes = facts["nodes"] + facts.get("beads", 0) // _BEADS_PER_HOOK
        else:
            nodes = int(facts["nodes"] + facts.get("strands", 0) * self.entanglements / 2)
        # The shape of a 3D network with no box is unknown, so it counts as a slab half as thick as a cube.
        thickness = nodes ** (1 / 3) * (1 if facts.get("has_box") else 0.5) if facts["dimensions"] == 3 else 0
        return repeated(Size(nodes, thickness, facts.get("is_gel", False)), self.repeats)

    def strip_options(self) -> dict[str, Any]:
        return {"repeats": copies(self.repeats), "margin": self.margin}
