"""What a solve returns."""

from dataclasses import dataclass, field

import numpy as np

from entnet_core.arrays import Flags, Floats
from entnet_core.model.network import Network


@dataclass(frozen=True, eq=False)
class State:
    """A network at equilibrium.

    `segment_force` has a row per segment, chain by chain: the force with which the segment pulls its first node.
    `gap` is (energy − proven lower bound)/energy. Momentum descent proves nothing: its gap is NaN, and its
    `converged` only says that it stopped by its own rule.
    """

    network: Network
    stretch: float
    positions: Floats = field(repr=False)
    energy: float
    chain_stretch: Floats = field(repr=False)
    chain_energy: Floats = field(repr=False)
    tension: Floats = field(repr=False)
    segment_force: Floats = field(repr=False)
    gap: float
    converged: bool
    certified: bool
    iterations: int

    @property
    def max_stretch(self) -> float:
        """The largest stretch of a watched chain, or 0 if none is watched."""
        return float(self.chain_stretch.max(where=self.network.watched, initial=0))

    @property
    def node_force(self) -> Floats:
        """The force of the chains on each node: zero where it is free, and minus the grip's force where it is fixed."""
        chains, nodes = self.network.chains, len(self.positions)
        sums = [np.bincount(chains.tail, f, nodes) - np.bincount(chains.head, f, nodes) for f in self.segment_force.T]
        return np.column_stack(sums)

    @property
    def locked(self) -> Flags:
        """For each node, whether it is an entanglement within a tenth of a segment of an end of one of its chains."""
        network, chains = self.network, self.network.chains
        nodes, ends = chains.tail[chains.is_inner], chains.ends[chains.owner[chains.is_inner]]
        distance = np.linalg.norm(self.positions[ends] - self.positions[nodes, None], axis=2).min(axis=1)
        is_ring = (ends[:, 0] == ends[:, 1]) & network.entangled[ends[:, 0]]
        near = (distance < 0.1 * network.segment_length.mean()) & ~is_ring
        return np.bincount(nodes[near], minlength=len(self.positions)) > 0


@dataclass(frozen=True, eq=False)
class CriticalStretch:
    """The `stretch` at which a watched chain first breaks, that `chain`, and the `state` there."""

    stretch: float
    chain: int
    state: State


class ConvergenceWarning(RuntimeWarning):
    """A solve missed its tolerance."""


class UnbreakableError(ValueError):
    """No stretch breaks a watched chain."""
