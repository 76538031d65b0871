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
from entnet_core.model.composition import checked_composition
from entnet_core.model.laws.polymer import checked_own_law
from entnet_core.model.loadings import Loading
from entnet_core.model.structure import Structure
from entnet_core.model.tube import Tube, checked_tube
from entnet_core.support.arrays import Floats, Integers, first_true
from entnet_core.support.checks import choice, fraction, number, shown, whole
from entnet_core.support.errors import ImpossibleError, errors_after, warn_of_assumption

MAX_NODES = 10_000_000
MAX_SEGMENTS = 25_000_000
# A box holds a whole number of strands, so a volume fraction may be this far above the one that was meant.
MOST_VOLUME_FRACTION = 1.001


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Network(Structure):
    """An entangled network in 2D or 3D, between grips or in a periodic box. It keeps read-only copies of its arguments.

    Each argument is also an attribute. Lengths and forces are in any units, unless `units` says that they are SI.

    Parameters
    ----------
    positions
        The nodes at rest, with shape (nodes, 2 or 3).
    chains
        For each chain, its nodes in order: crosslinks at its ends, and entanglements between.
    fixed
        Which coordinates the grips hold, with the shape of `positions`. By default none.
    pull
        At the stretch λ, each fixed coordinate stands at `positions + (λ − 1)·pull`.
    watched
        For each chain, whether it can break. By default all can.
    box
        The periodic box's side lengths, or a matrix whose rows are its vectors.
    images
        Whole numbers with shape (segments, 2 or 3). A segment's vector is x[head] − x[tail] + images @ box. By default
        each segment goes to the nearest image.
    lengths
        Each segment's rest length, which for a polymer is its contour. By default the length of its vector.
    stiffness
        For each chain, the factor on its law's force. By default 1.
    break_stretch
        For each chain, the stretch Λ at which it breaks. By default the law's.
    loading
        How the box deforms: "uniaxial", "biaxial", "planar", "shear", "held", or a function from λ to the matrix F.
    tube_modulus
        For a 3D box, the shear modulus of a tube that was cured in this state, in force per area.
    units
        "SI" if lengths are in metres and `stiffness` in newtons.
    composition
        What came of the cure, if it was cured.
    component
        For each chain: 0 in a first network, 1 in the one that was cured within it, and so on.
    tube
        In place of `tube_modulus`: another network's `tube`, which remembers its swelling.
    volume_fraction
        The fraction of the volume that the gel's polymer fills, without the sol, if that is known.
    weak_force
        For each chain, the tension at which a weak link in it breaks; 0 if it has none.
    law
        The polymer's own, if it was cured from a recipe. Experiments take it unless they are given another.
    recipe_keys
        Those of the recipe that it was cured from, as a study takes them.

    Examples
    --------
    >>> spring = en.Network([[0, 0], [0, 1]], [[0, 1]], fixed=[[1, 1], [1, 1]], pull=[[0, 0], [0, 1]])
    >>> en.relax(spring, en.LinearLaw(), 3).energy
    2.0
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
        tube_modulus: float | None = 0.0,
        units: str | None = None,
        composition: Any = None,
        component: ArrayLike | None = None,
        tube: Tube | None = None,
        volume_fraction: float | None = None,
        weak_force: ArrayLike | None = None,
        law: Any = None,
        recipe_keys: dict[str, Any] | None = None,
    ) -> None:
        nodes = inputs.table("positions", positions, "node")
        if nodes.ndim != 2 or nodes.shape[1] not in (2, 3):
            raise ValueError(f"positions: the shape is {nodes.shape}, not (nodes, 2) or (nodes, 3).")
        chains = Chains.from_lists(chains)
        shape = nodes.shape
        _check_indices(chains, len(nodes))
        loadings.check_loading(loading, shape[1])
        count = len(chains)
        if break_stretch is not None:
            break_stretch = inputs.sizes("break_stretch", break_stretch, "chain", count)
        if volume_fraction is not None:
            volume_fraction = number("volume_fraction", volume_fraction, above=0)
        tube = checked_tube(tube, tube_modulus)
        if tube and (box is None or shape[1] != 3):
            raise ValueError("tube_modulus: only a network in a periodic box in 3D has a tube.")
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
            tube=tube,
            volume_fraction=volume_fraction,
            weak_force=inputs.weak_forces(weak_force, count),
            units=None if units is None else choice("units", units, ["SI"]),
            composition=None if composition is None else checked_composition(composition),
            component=inputs.components(component, count),
            law=checked_own_law(law),
            recipe_keys=inputs.mapping("recipe_keys", recipe_keys),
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

    def replace(self, **fields: Any) -> "Network":
        """A checked copy, in which some of the arguments differ.

        Parameters
        ----------
        **fields
            Any arguments of `Network`. None stands for an argument's default.

        Returns
        -------
        Network
            All else is as it was. Rest lengths that were never given follow the new positions.
        """
        arguments = self._arguments()
        for name in fields:
            choice("field", name, [*arguments, "tube_modulus"])
        if "tube_modulus" in fields:
            arguments["tube"] = None
        elif fields.keys() - {"loading", "watched", "break_stretch", "law", "recipe_keys"}:
            arguments["tube"] = Tube(self.tube.cures)  # a known modulus holds only for the network that it was found on
        return Network(**arguments | fields)

    def scaled(self, length: float, force: float) -> "Network":
        """The same network in other units.

        Parameters
        ----------
        length
            The factor on every length.
        force
            The factor on every chain's `stiffness`.

        Returns
        -------
        Network
            A copy, whose `units` are None.
        """
        length, force = number("length", length, above=0), number("force", force, above=0)
        geometry = self._times(length, "positions", "pull", "box", "lengths")
        forces = {"stiffness": force * self.stiffness, "recipe_keys": None} | self._times(force, "weak_force")
        return self.replace(**geometry, **forces, tube=self.tube._times(force / length**2), units=None)

    def swollen(self, ratio: float) -> "Network":
        """The same network at rest in a larger or smaller volume.

        Parameters
        ----------
        ratio
            The new volume over the present one. Below 1, the gel dries. It cannot dry past having no solvent.

        Returns
        -------
        Network
            A copy. Its strands keep their contour lengths, so they are stretched further.
        """
        side = number("ratio", ratio, above=0) ** (1 / self.positions.shape[1])
        filled = self.volume_fraction and self.volume_fraction / ratio
        if filled and filled > MOST_VOLUME_FRACTION and ratio < 1:
            raise ImpossibleError(
                f"swelling: {ratio:g} gives the polymer a volume fraction of {filled:.3g}, which is above 1. "
                f"The gel is dry at {self.volume_fraction:.3g}."
            )
        geometry = self._times(side, "positions", "pull", "box")
        if keys := self.recipe_keys:
            geometry["recipe_keys"] = keys | {"swelling": float(ratio * keys.get("swelling", 1))}
        return self.replace(**geometry, lengths=self.lengths, tube=self.tube._swollen(ratio), volume_fraction=filled)

    def with_loading(self, loading: Loading) -> "Network":
        """The same network, with a box that deforms in another way.

        Parameters
        ----------
        loading
            "uniaxial", "biaxial", "planar", "shear", "held", or a function from the stretch λ to the matrix F.

        Returns
        -------
        Network
            A copy.
        """
        if self.box is None:
            raise ValueError("loading: it deforms a periodic box, and this network has none. Its `pull` loads it.")
        return self.replace(loading=loading)

    def spring_reference(self) -> "Network":
        """The same nodes, with each entanglement fixed where it sits.

        Returns
        -------
        Network
            A copy in which every segment is a chain of its own. It has no tube.
        """
        return self.replace(**rewiring.as_springs(self), tube=None)

    def entangle(self, phi_s: float, seed: int) -> "Network":
        """Turn crosslinks into entanglements, by joining neighbouring arms.

        Parameters
        ----------
        phi_s
            The fraction of the free crosslinks with 4, 6, … arms that are turned.
        seed
            Of the random choice. One seed gives nested networks as `phi_s` grows.

        Returns
        -------
        Network
            A copy, with fewer and longer chains.
        """
        return self.replace(**rewiring.entangled(self, fraction("phi_s", phi_s), whole("seed", seed, 0)))

    def dilute(self, fraction: float, seed: int) -> "Network":
        """Remove chains at random.

        Parameters
        ----------
        fraction
            The fraction of the chains that is removed.
        seed
            Of the random choice. One seed gives nested networks as `fraction` grows.

        Returns
        -------
        Network
            A copy. Its tube falls as the square of the contour that still holds, as entanglements do in a cure.
        """
        changes = rewiring.only_chains(self, rewiring.survivors(len(self.chains), fraction, seed))
        if self.volume_fraction:
            changes["volume_fraction"] = self.volume_fraction * (1 - fraction)
        diluted = self.replace(**changes)
        if not self.tube or not (before := self._trapped_contour()):
            return diluted
        return diluted.replace(tube=self.tube._times((diluted._trapped_contour() / before) ** 2))

    def save(self, path: str | Path) -> None:
        """Write the network as JSON.

        Parameters
        ----------
        path
            The file. It appears whole or not at all.
        """
        network_json.write_network(self._plain_arguments(), Path(path))

    @staticmethod
    def load(path: str | Path, *, encoding: str | None = None) -> "Network":
        """Read a network from JSON. It warns where the network departs from the paper's assumptions.

        Parameters
        ----------
        path
            A file that `save` wrote, in any release, or one that you typed with the arguments of `Network` as its keys.
        encoding
            Of the file, such as "cp1252", if it is not found by itself.

        Returns
        -------
        Network
        """
        arguments = network_json.read_network(Path(path), encoding)
        with errors_after(f"{path}: "):
            network = Network(**arguments)
        for departure in departures(network):
            warn_of_assumption(f"{path}: {departure}")
        return network

    def to_networkx(self) -> Any:
        """The network as a graph, from which `from_networkx` gives it back whole.

        Returns
        -------
        networkx.MultiGraph
            With an edge for each segment.
        """
        return graphs.to_graph(self._plain_arguments())

    @staticmethod
    def from_networkx(graph: Any) -> "Network":
        """A network with a segment for each edge of a graph.

        Parameters
        ----------
        graph
            Its nodes have `pos`, or `x`, `y` and `z`, and perhaps `fixed` and `pull`. Its edges may have `length`,
            `stiffness`, `break_stretch`, `watched` and `image`, and the graph itself `box` and `loading`. Edges that
            have the same `chain` are joined, in the order of their `segment`. Any other edge is a spring.

        Returns
        -------
        Network
        """
        return Network(**graphs.from_graph(graph))

    def _times(self, factor: float, *names: str) -> dict[str, Any]:
        arguments = self._arguments()
        return {name: factor * arguments[name] for name in names if arguments[name] is not None}

    def _plain_arguments(self) -> dict[str, Any]:
        law = self.law and {"backbone": self.law.backbone, "break_force": self.law.break_force}
        return self._arguments() | self.tube._plain_arguments() | {"law": law}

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
        if (k := first_true(~((total > 0) & np.isfinite(total)))) is not None:
            what = "zero length. A loop needs `lengths`" if total[k] == 0 else "infinite length"
            raise ValueError(f"chains: chain {k}, through nodes {shown(chains[k].tolist())}, has {what}.")
        is_loop = chains.tail == chains.head
        if given is None and self.box is None and is_loop.any():
            s = is_loop.argmax()
            raise ValueError(f"chains: chain {chains.owner[s]} has node {chains.tail[s]} twice in a row.")
        return lengths


def check_size(nodes: float, segments: float) -> None:
    if nodes > MAX_NODES or segments > MAX_SEGMENTS:
        raise ValueError(
            f"the network has {nodes:,.0f} nodes and {segments:,.0f} segments; "
            f"the limits are {MAX_NODES:,} and {MAX_SEGMENTS:,}."
        )


def _check_indices(chains: Chains, nodes: int) -> None:
    check_size(nodes, len(chains.tail))
    if (place := first_true((chains.nodes < 0) | (chains.nodes >= nodes))) is not None:
        k = np.searchsorted(chains.start, place, side="right") - 1
        raise ValueError(f"chains: chain {k} has node {chains.nodes[place]}, but the nodes are 0 to {nodes - 1}.")
