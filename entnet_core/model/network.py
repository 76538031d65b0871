"""Nodes, the chains through them, and how they are held."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.formats import graphs, network_json
from entnet_core.model import inputs, loadings, periodic, rewiring
from entnet_core.model.assumptions import departures
from entnet_core.model.chains import Chains
from entnet_core.model.loadings import Loading
from entnet_core.model.material import PendingTube, checked_composition
from entnet_core.model.structure import Structure
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.checks import choice, fraction, number, shown, whole
from entnet_core.support.errors import AssumptionWarning, warn

MAX_NODES = 10_000_000
MAX_SEGMENTS = 25_000_000


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Network(Structure):
    """An entangled network in 2D or 3D, between grips or in a periodic box. It keeps read-only copies of its arguments.

    `positions`, `fixed` and `pull` have shape (nodes, 2 or 3). At stretch λ, each fixed coordinate stands at
    `positions + (λ − 1)·pull`. `chains[k]` lists chain k's nodes: crosslinks at its ends, entanglements between.
    Only the chains that `watched` marks can break; by default all can.

    `box` is the side lengths, or a matrix whose rows are the cell's vectors; the `loading` deforms it. A segment's
    vector is x[head] − x[tail] + images @ box, by default with the nearest image. `lengths` are the segments' rest
    lengths, by default those of their vectors. Each chain may have its own `stiffness`, which multiplies its force,
    and its own `break_stretch`. A 3D box may have a `tube_modulus`: the shear modulus of a slip-tube, whose energy
    depends on the box alone.

    `units` is "SI" if lengths are in metres and `stiffness` in newtons. A cured network has a `composition`. Each
    chain's `component` is 0 in a first network, 1 in the one cured within it, and so on.
    """

    def __init__(
        self,
        positions: ArrayLike,
        chains: Any,
        fixed: ArrayLike | None = None,
        pull: ArrayLike | None = None,
        watched: ArrayLike | None = None,
        *,
        box: ArrayLike | None = None,
        images: ArrayLike | None = None,
        lengths: ArrayLike | None = None,
        stiffness: ArrayLike | None = None,
        break_stretch: ArrayLike | None = None,
        loading: Loading = "uniaxial",
        tube_modulus: float | PendingTube | None = 0.0,
        units: str | None = None,
        composition: Any = None,
        component: ArrayLike | None = None,
    ) -> None:
        nodes = inputs.table("positions", positions, "node")
        if nodes.ndim != 2 or nodes.shape[1] not in (2, 3):
            raise ValueError(f"positions: the shape is {nodes.shape}, not (nodes, 2) or (nodes, 3).")
        chains, shape = Chains.pack(chains), nodes.shape
        _check_indices(chains, len(nodes))
        loadings.check_loading(loading, shape[1])
        count = len(chains)
        if break_stretch is not None:
            break_stretch = inputs.sizes("break_stretch", break_stretch, "chain", count)
        vars(self).update(
            positions=nodes,
            chains=chains,
            fixed=inputs.table("fixed", np.zeros(shape, bool) if fixed is None else fixed, "node", shape, flags=True),
            pull=inputs.table("pull", np.zeros(shape) if pull is None else pull, "node", shape),
            watched=inputs.table("watched", np.ones(count) if watched is None else watched, "chain", (count,), True),
            box=None if box is None else inputs.box_matrix(box, shape[1]),
            stiffness=inputs.sizes("stiffness", 1.0 if stiffness is None else stiffness, "chain", count),
            break_stretch=break_stretch,
            loading=loading,
            _tube=inputs.tube_modulus(tube_modulus, has_room=box is not None and shape[1] == 3),
            units=None if units is None else choice("units", units, ["SI"]),
            composition=None if composition is None else checked_composition(composition),
            component=inputs.components(component, count),
        )
        vars(self).update(images=self._checked_images(images))
        vars(self).update(segment_length=self._checked_lengths(lengths))

    def __repr__(self) -> str:
        nodes, dimensions = self.positions.shape
        text = f"<Network of {nodes} nodes and {len(self.chains)} chains in {dimensions}D"
        if self.entangled.any():
            text += f", {self.entangled.sum()} entanglements"
        if self.box is not None:
            sides = " × ".join(f"{side:.3g}" for side in np.linalg.norm(self.box, axis=1))
            text += f", in a box of {sides}, {getattr(self.loading, '__name__', self.loading)}"
        return text + (", in SI units>" if self.units else ">")

    def scaled(self, length: float, force: float) -> "Network":
        """A copy in other units: lengths times `length`, and every chain's `stiffness` times `force`.

        Its `units` are None.
        """
        length, force = number("length", length, above=0), number("force", force, above=0)
        changes = self._times(length, "positions", "pull", "box", "lengths")
        changes |= {"stiffness": force * self.stiffness, "tube_modulus": self._tube * (force / length**2)}
        return self._changed(**changes, units=None)

    def swollen(self, ratio: float) -> "Network":
        """A copy at rest with `ratio` times the volume, and the same contours. Below 1 it dries."""
        side = number("ratio", ratio, above=0) ** (1 / self.positions.shape[1])
        changes = self._times(side, "positions", "pull", "box") | {"lengths": self.segment_length}
        return self._changed(**changes, tube_modulus=self._tube * ((side + 1 / side) / (2 * side**3)))

    def with_loading(self, loading: Loading) -> "Network":
        """A copy whose box deforms in another way: "uniaxial", "biaxial", "planar", "shear", or a function F(λ)."""
        if self.box is None:
            raise ValueError("loading: it deforms a periodic box, and this network has none. Its `pull` loads it.")
        return self._changed(loading=loading)

    def spring_reference(self) -> "Network":
        """The same nodes, with every segment a chain of its own: each entanglement is fixed where it sits.

        It has no tube.
        """
        return self._changed(**rewiring.as_springs(self), tube_modulus=0.0)

    def entangle(self, phi_s: float, seed: int) -> "Network":
        """A copy in which this share of the free crosslinks with 4, 6, … arms are entanglements.

        Neighbouring arms are joined. One seed gives nested networks as `phi_s` grows.
        """
        return self._changed(**rewiring.entangled(self, fraction("phi_s", phi_s), whole("seed", seed, 0)))

    def dilute(self, fraction: float, seed: int) -> "Network":
        """A copy without this share of the chains. One seed gives nested networks as `fraction` grows."""
        return self._changed(**rewiring.only_chains(self, rewiring.survivors(len(self.chains), fraction, seed)))

    def save(self, path: str | Path) -> None:
        """Write the network as JSON."""
        network_json.write_network(self._plain_arguments(), Path(path))

    @staticmethod
    def load(path: str | Path) -> "Network":
        """Read a network from JSON. It warns where the network departs from the paper's assumptions."""
        arguments = network_json.read_network(Path(path))
        try:
            network = Network(**arguments)
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        for departure in departures(network):
            warn(AssumptionWarning(f"{path}: {departure}"))
        return network

    def to_networkx(self) -> Any:
        """A `networkx.MultiGraph` with an edge for each segment. `from_networkx` gives the network back whole."""
        return graphs.to_graph(self._plain_arguments())

    @staticmethod
    def from_networkx(graph: Any) -> "Network":
        """From a graph whose nodes have `pos`, or `x`, `y` and `z`. Each edge is a spring.

        Nodes may have `fixed` and `pull`; edges `length`, `stiffness`, `break_stretch`, `watched` and `image`; and the
        graph `box` and `loading`. Edges that share a `chain` are joined, in the order of their `segment`.
        """
        return Network(**graphs.from_graph(graph))

    def _times(self, factor: float, *names: str) -> dict[str, Any]:
        arguments = self._arguments()
        return {name: factor * arguments[name] for name in names if arguments[name] is not None}

    def _plain_arguments(self) -> dict[str, Any]:
        return self._arguments() | {"tube_modulus": self.tube_modulus or None}

    def _changed(self, **changes: Any) -> "Network":
        return Network(**self._arguments() | changes)

    def _checked_images(self, given: ArrayLike | None) -> Integers:
        shape = len(self.chains.tail), self.positions.shape[1]
        if given is not None:
            images = inputs.whole_images(given, shape)
            if self.box is None and images.any():
                raise ValueError("images: they count periodic boxes, so give the box too.")
            return inputs.read_only(images)
        if self.box is None:
            return np.broadcast_to(np.int64(0), shape)
        return inputs.read_only(periodic.nearest_images(self._vectors(self.positions, None), self.box))

    def _checked_lengths(self, given: ArrayLike | None) -> Floats:
        chains = self.chains
        if given is None:
            lengths = self.segment_extent
        else:
            lengths = inputs.sizes("lengths", given, "segment", len(chains.tail), may_be_zero=True)
        total = chains.total(lengths)
        for k in np.flatnonzero(~((total > 0) & np.isfinite(total)))[:1]:
            what = "zero length. A loop needs `lengths`" if total[k] == 0 else "infinite length"
            raise ValueError(f"chains: chain {k}, through nodes {shown(chains[k].tolist())}, has {what}.")
        if given is None and self.box is None:
            for s in np.flatnonzero(chains.tail == chains.head)[:1]:
                raise ValueError(f"chains: chain {chains.owner[s]} has node {chains.tail[s]} twice in a row.")
        return lengths


def check_network(network: Any) -> None:
    if not isinstance(network, Network):
        raise ValueError(
            f"network: {shown(network)} is not a Network. A lattice or a Strip builds one with .network()."
        )


def check_size(nodes: float, segments: float) -> None:
    if nodes > MAX_NODES or segments > MAX_SEGMENTS:
        raise ValueError(
            f"the network has {nodes:,.0f} nodes and {segments:,.0f} segments; "
            f"the limits are {MAX_NODES:,} and {MAX_SEGMENTS:,}."
        )


def _check_indices(chains: Chains, nodes: int) -> None:
    check_size(nodes, len(chains.tail))
    for place in np.flatnonzero((chains.nodes < 0) | (chains.nodes >= nodes))[:1]:
        k = np.searchsorted(chains.start, place, side="right") - 1
        raise ValueError(f"chains: chain {k} has node {chains.nodes[place]}, but the nodes are 0 to {nodes - 1}.")
