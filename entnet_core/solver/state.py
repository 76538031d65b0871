"""What a solve returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from entnet_core.model.deformation import affine, affine_rate
from entnet_core.model.laws.base import Law
from entnet_core.model.loadings import gradient, gradient_rate
from entnet_core.model.network import Network
from entnet_core.model.results import NetworkResult, Origin
from entnet_core.support.arrays import Flags, Floats
from entnet_core.support.variables import Variable


class TubeTerm(NamedTuple):
    """What a network's tube adds to a state."""

    energy: float
    energy_slope: float
    stress: Floats


def tube_term(network: Network, stretch: float) -> TubeTerm:
    if not network.tube:
        return TubeTerm(0.0, 0.0, np.zeros((network.positions.shape[1],) * 2))
    deformation = gradient(network.loading, stretch, 3)
    volume = _volume(network.box)
    energy, nominal_stress = network.tube.response(deformation)
    return TubeTerm(
        energy=volume * energy,
        energy_slope=volume * float(np.sum(nominal_stress * gradient_rate(network.loading, stretch, 3))),
        stress=nominal_stress @ deformation.T / np.linalg.det(deformation),
    )


@dataclass(frozen=True, eq=False, repr=False)
class State(NetworkResult):
    """A network at equilibrium. Lengths, forces and energies are in the network's units.

    Attributes
    ----------
    network
        The network at rest.
    stretch
        The stretch λ of the loading.
    positions
        The nodes, with shape (nodes, 2 or 3). Where chains hang slack, other positions have the same energy.
    energy
        Of all the chains, and of any tube.
    chain_stretch
        Each chain's length over its rest length, Λ.
    chain_energy
        Each chain's energy.
    tension
        Each chain's force.
    segment_force
        The force with which each segment pulls its first node, with shape (segments, 2 or 3), chain by chain.
    gap
        The chains' energy less its proven lower bound, over that energy. Momentum descent proves nothing, and has NaN.
    converged
        Whether the solver met its tolerance. Of momentum descent, only that it stopped by its own rule.
    certified
        Whether the energy is proven to be within 1e-8 of the least.
    iterations
        That the solver took.
    law
        The chains' law.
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

    drawn_by = "drawing.states:plot_state"
    variables = {
        "energy": Variable("total energy U", "energy"),
        "max_stretch": Variable("largest stretch of a watched chain"),
        "chain_stretch": Variable("chain stretch Λ", over=("chain",)),
        "tension": Variable("tension", "force", ("chain",)),
    }

    def _origin(self) -> Origin:
        return Origin.of(self.network, self.law, stretch=self.stretch)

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
        chains = self.network.chains
        nodes = len(self.positions)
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
        return float(slope) + self._tube.energy_slope

    @property
    def stress(self) -> Floats:
        """The Cauchy stress of a box, positive in tension. At constant volume only its deviator means anything."""
        return np.einsum("si,sj->ij", self.segment_force, self.segment_vector) / _volume(self.box) + self.tube_stress

    @property
    def tube_stress(self) -> Floats:
        """The tube's part of `stress`."""
        return self._tube.stress

    @cached_property
    def _tube(self) -> TubeTerm:
        return tube_term(self.network, self.stretch)

    @property
    def nominal_stress(self) -> float:
        """What one load cell reads, over the area at rest: dU/dλ over the box's volume, or half that if biaxial."""
        return self.energy_slope / _volume(self.network.box) / load_cells(self.network)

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
        """The fraction of the entanglements that are `locked`; 0 if there are none."""
        return float(self.locked.sum() / max(1, self.network.entangled.sum()))


def load_cells(network: Network) -> int:
    """How many share the work of the loading."""
    return 2 if network.box is not None and network.loading == "biaxial" else 1


def _volume(box: Floats | None) -> float:
    if box is None:
        raise ValueError("stress: it is defined for a periodic box, and this network has none. See `node_force`.")
    return abs(float(np.linalg.det(box)))


@dataclass(frozen=True, eq=False)
class CriticalStretch(NetworkResult):
    """Where a watched chain first breaks.

    Attributes
    ----------
    stretch
        The critical stretch λc.
    chain
        The index of the chain that breaks.
    state
        The equilibrium at λc.
    """

    stretch: float
    chain: int
    state: State

    drawn_by = "drawing.states:plot_critical_state"
    variables = {"lambda_c": Variable("critical stretch λc"), "broken_chain": Variable("index of the broken chain")}

    def _origin(self) -> Origin:
        return Origin.of(self.state.network, self.state.law)

    def _stored(self) -> dict[str, Any]:
        return {"lambda_c": self.stretch, "broken_chain": self.chain}


class UnbreakableError(ValueError):
    """No stretch breaks a watched chain."""
