"""What a solve returns."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from entnet_core.model.deformation import affine, affine_rate
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.model.tube import tube_slope, tube_stress
from entnet_core.support.arrays import Flags, Floats


@dataclass(frozen=True, eq=False, repr=False)
class State:
    """A network at equilibrium.

    `segment_force` has a row per segment, chain by chain: the force with which the segment pulls its first node.
    `gap` is (energy − proven lower bound)/energy, of the chains; `energy` and the stresses include any tube too.
    Momentum descent proves nothing: its gap is NaN, and its `converged` only says that it stopped by its own rule.
    """

    network: Network
    stretch: float
    positions: Floats
    energy: float
    chain_stretch: Floats
    chain_energy: Floats
    tension: Floats
    segment_force: Floats
    gap: float
    converged: bool
    certified: bool
    iterations: int
    law: Law | None = field(default=None, kw_only=True)

    def __repr__(self) -> str:
        proof = f"certified to {self.gap:.0e}" if self.certified else "not certified"
        return (
            f"<State of {len(self.tension)} chains at stretch {self.stretch:.6g}: energy {self.energy:.6g}, "
            f"largest chain stretch {self.max_stretch:.4g}, {proof}>"
        )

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
    def box(self) -> Floats | None:
        """The deformed periodic box, if there is one."""
        return None if self.network.box is None else affine(self.network, self.stretch).box

    @cached_property
    def segment_vector(self) -> Floats:
        """Each segment's vector, from its first node to its second."""
        return self.network._vectors(self.positions, self.box)

    @property
    def energy_slope(self) -> float:
        """dU/dλ. It comes from the forces, which stay right at locked entanglements."""
        slope = np.sum(self.segment_force * affine_rate(self.network, self.stretch).vectors(self.network))
        return float(slope) + tube_slope(self.network, self.stretch)

    @property
    def stress(self) -> Floats:
        """The Cauchy stress of a box, positive in tension. At constant volume only its deviator means anything."""
        return np.einsum("si,sj->ij", self.segment_force, self.segment_vector) / _volume(self.box) + self.tube_stress

    @property
    def tube_stress(self) -> Floats:
        """The tube's part of `stress`."""
        return tube_stress(self.network, self.stretch)

    @property
    def nominal_stress(self) -> float:
        """dU/dλ over the box's volume at rest."""
        return self.energy_slope / _volume(self.network.box)

    @property
    def locked(self) -> Flags:
        """For each node, whether it is an entanglement within a tenth of a segment of an end of one of its chains."""
        network, chains = self.network, self.network.chains
        # Along the chain, since in a box its end may lie in another image.
        reached = np.vstack([0 * self.segment_vector[:1], np.cumsum(self.segment_vector, axis=0)])
        inner = np.flatnonzero(chains.is_inner)
        chain = chains.owner[inner]
        ends = chains.first_segment[chain], chains.first_segment[chain + 1]
        distances = [np.linalg.norm(reached[end] - reached[inner], axis=1) for end in ends]
        first, last = chains.ends[chain].T
        is_ring = (first == last) & network.entangled[first]
        near = (np.minimum(*distances) < 0.1 * network.segment_extent.mean()) & ~is_ring
        return np.bincount(chains.tail[inner[near]], minlength=len(self.positions)) > 0

    @property
    def locked_fraction(self) -> float:
        """The share of the entanglements that are `locked`; 0 if there are none."""
        return float(self.locked.sum() / max(1, self.network.entangled.sum()))


def _volume(box: Floats | None) -> float:
    if box is None:
        raise ValueError("stress: it is defined for a periodic box, and this network has none. See `node_force`.")
    return abs(float(np.linalg.det(box)))


@dataclass(frozen=True, eq=False)
class CriticalStretch:
    """The `stretch` at which a watched chain first breaks, that `chain`, and the `state` there."""

    stretch: float
    chain: int
    state: State


class UnbreakableError(ValueError):
    """No stretch breaks a watched chain."""
