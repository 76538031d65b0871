"""Nodes, the chains through them, and how they are held."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.arrays import Flags, Floats
from entnet_core.checks import shown
from entnet_core.model.chains import Chains

MAX_NODES = 10_000_000
MAX_SEGMENTS = 25_000_000


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Network:
    """An entangled network in 2D or 3D. It keeps read-only copies of its arguments.

    `positions`, `fixed` and `pull` have shape (nodes, 2 or 3). At stretch λ, each fixed coordinate stands at
    `positions + (λ − 1)·pull`. `chains[k]` lists chain k's nodes: crosslinks at its ends, entanglements between.
    Only the chains that `watched` marks can break; by default all can.
    """

    positions: Floats
    chains: Chains
    fixed: Flags
    pull: Floats
    watched: Flags

    def __init__(
        self, positions: ArrayLike, chains: Any, fixed: ArrayLike, pull: ArrayLike, watched: ArrayLike | None = None
    ) -> None:
        positions = _table("positions", positions, "node")
        if positions.ndim != 2 or positions.shape[1] not in (2, 3):
            raise ValueError(f"positions: the shape is {positions.shape}, not (nodes, 2) or (nodes, 3).")
        chains = Chains.pack(chains)
        watched = np.ones(len(chains), bool) if watched is None else watched
        vars(self).update(
            positions=positions,
            chains=chains,
            fixed=_table("fixed", fixed, "node", positions.shape, flags=True),
            pull=_table("pull", pull, "node", positions.shape),
            watched=_table("watched", watched, "chain", (len(chains),), flags=True),
        )
        self._check_chains()

    def __repr__(self) -> str:
        nodes, dimensions = self.positions.shape
        return f"<Network of {nodes} nodes and {len(self.chains)} chains in {dimensions}D>"

    def spring_reference(self) -> "Network":
        """The same nodes, with every segment a chain of its own."""
        chains = self.chains
        springs = Chains(np.column_stack([chains.tail, chains.head]).ravel(), 2 * np.arange(len(chains.tail) + 1))
        return Network(self.positions, springs, self.fixed, self.pull, self.watched[chains.owner])

    def save(self, path: str | Path) -> None:
        """Write the network as JSON."""
        from entnet_core.model.network_file import save_network

        save_network(self, Path(path))

    @staticmethod
    def load(path: str | Path) -> "Network":
        """Read a network from JSON. It warns where the network departs from the paper's assumptions."""
        from entnet_core.model.network_file import load_network

        return load_network(Path(path))

    @cached_property
    def segment_length(self) -> Floats:
        """Each segment's rest length."""
        return segment_lengths(self.chains, self.positions)

    @cached_property
    def chain_length(self) -> Floats:
        """Each chain's rest length."""
        return self.chains.total(self.segment_length)

    @cached_property
    def entangled(self) -> Flags:
        """For each node, whether some chain slides through it."""
        return np.bincount(self.chains.tail[self.chains.is_inner], minlength=len(self.positions)) > 0

    def _check_chains(self) -> None:
        chains, nodes = self.chains, len(self.positions)
        if nodes > MAX_NODES or len(chains.tail) > MAX_SEGMENTS:
            raise ValueError(
                f"the network has {nodes:,} nodes and {len(chains.tail):,} segments; "
                f"the limits are {MAX_NODES:,} and {MAX_SEGMENTS:,}."
            )
        for place in np.flatnonzero((chains.nodes < 0) | (chains.nodes >= nodes))[:1]:
            k = np.searchsorted(chains.start, place, side="right") - 1
            raise ValueError(f"chains: chain {k} has node {chains.nodes[place]}, but the nodes are 0 to {nodes - 1}.")
        for k in np.flatnonzero(~((self.chain_length > 0) & np.isfinite(self.chain_length)))[:1]:
            length = "zero" if self.chain_length[k] == 0 else "infinite"
            raise ValueError(f"chains: chain {k}, through nodes {shown(chains[k].tolist())}, has {length} length.")
        for s in np.flatnonzero(chains.tail == chains.head)[:1]:
            raise ValueError(f"chains: chain {chains.owner[s]} has node {chains.tail[s]} twice in a row.")


def segment_lengths(chains: Chains, positions: Floats) -> Floats:
    vectors = positions.take(chains.head, axis=0) - positions.take(chains.tail, axis=0)
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))


def check_network(network: Any) -> None:
    if not isinstance(network, Network):
        raise ValueError(f"network: {shown(network)} is not a Network. A lattice builds one with .network().")


def _table(name: str, values: Any, row: str, shape: tuple[int, ...] | None = None, flags: bool = False) -> Any:
    """A read-only copy of finite numbers or of flags. An error names the row at fault."""
    try:
        table = np.array(values)
    except ValueError:
        table = np.array(None)
    if table.dtype.kind not in "biuf":
        raise ValueError(f"{name}: {_odd_row(values, row)}")
    if shape is not None and table.shape != shape:
        raise ValueError(f"{name}: the shape is {table.shape}, but it must be {shape}, with one entry per {row}.")
    bad = (table != 0) & (table != 1) if flags else ~np.isfinite(table)
    if table.ndim and bad.any():
        k = np.argwhere(bad)[0, 0]
        raise ValueError(f"{name}: {row} {k} has {table[k].tolist()}, not {'true or false' if flags else 'finite'}.")
    table = np.asarray(table, dtype=bool if flags else float, order="C")
    table.flags.writeable = False
    return table


def _odd_row(values: Any, row: str) -> str:
    """Which row keeps `values` from being a table of numbers."""
    if isinstance(values, list | tuple):
        widths = [len(entry) if isinstance(entry, list | tuple) else 0 for entry in values]
        usual = np.bincount(widths).argmax()
        for k, entry in enumerate(values):
            if widths[k] != usual or not all(isinstance(x, int | float) for x in (entry if usual else [entry])):
                return f"{row} {k} has {shown(entry)}, not {f'{usual} plain values' if usual else 'a plain value'}."
    return f"{shown(values)} is not an array of numbers."
