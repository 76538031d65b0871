"""What the lattices share: patterns of entanglements, grips, the notch, the watched window and the band."""

import copy
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.model import arms
from entnet_core.model.chains import Chains
from entnet_core.model.inputs import read_only
from entnet_core.model.network import MAX_NODES, Network
from entnet_core.model.rewiring import survivors
from entnet_core.samples.sample import Band
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.checks import choice, fraction, number, shown, whole

PERIODIC_FRACTIONS = (0, 0.25, 0.5, 0.75)
ORIENTATIONS = ("aligned", "mirrored", "random")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Lattice(ABC):
    """A grid of nodes with four neighbours each, pulled along y. Its last two axes are the rows and the columns.

    `slidable` marks the entanglements, and `mirrored` those that are turned the other way.
    With `entangled_tip`, both nodes of the segment at a notch's tip become entanglements.
    """

    slidable: Flags
    mirrored: Flags
    entangled_tip: bool
    _dilution: tuple[float, int]  # the fraction of the segments that is missing, and its seed

    _dimensions: ClassVar[int]

    def __init__(self, slidable: ArrayLike, *, mirrored: ArrayLike = False, entangled_tip: bool = False) -> None:
        slidable, mirrored = _flags("slidable", slidable), _flags("mirrored", mirrored)
        if slidable.ndim != self._dimensions:
            axes = ", ".join(("n_z", "n_y", "n_x")[-self._dimensions :])
            raise ValueError(f"slidable: the shape is {slidable.shape}, not ({axes}).")
        _check_shape(slidable.shape)
        if mirrored.shape not in ((), slidable.shape):
            raise ValueError(f"mirrored: the shape is {mirrored.shape}, but slidable's is {slidable.shape}.")
        mirrored = np.broadcast_to(mirrored, slidable.shape)
        vars(self).update(slidable=slidable, mirrored=mirrored, entangled_tip=entangled_tip, _dilution=(0.0, 0))

    def __repr__(self) -> str:
        size = " × ".join(map(str, self.slidable.shape[::-1]))
        return f"<{type(self).__name__} of {size} nodes, {self.slidable.mean():.0%} slidable>"

    @property
    def n_x(self) -> int:
        """The number of columns."""
        return self.slidable.shape[-1]

    @property
    def n_y(self) -> int:
        """The number of rows."""
        return self.slidable.shape[-2]

    def network(self, notch: bool = False) -> Network:
        """The sample between its grips: notched, or its unnotched twin.

        Parameters
        ----------
        notch
            Whether to cut the notch, halfway across.

        Returns
        -------
        Network
        """
        positions = self._positions()
        neighbours = self._remaining_neighbours()
        column, row = self._column, self._row
        fixed = self._walls() | ((row == 0) | (row == self.n_y - 1))[:, None]
        slidable = self.slidable.flatten()
        if notch:
            slidable[list(self._tip_nodes())] |= self.entangled_tip
            lower = np.flatnonzero((row == self.n_y // 2 - 1) & (column < self.n_x // 2))
            for port in range(4):
                cut = lower[(neighbours[lower, port] >= 0) & (row[neighbours[lower, port]] == self.n_y // 2)]
                neighbours[neighbours[cut, port], port ^ 2] = -1
                neighbours[cut, port] = -1
        slidable &= (neighbours >= 0).all(axis=1) & ~fixed.any(axis=1)
        chains = trace_chains(neighbours, slidable, self.mirrored.flatten())
        window = (self.n_x // 4 <= column) & (column <= 3 * self.n_x // 4)
        window &= (self.n_y // 4 <= row) & (row <= 3 * self.n_y // 4)
        pull = np.zeros_like(positions)
        pull[:, 1] = positions[:, 1]
        return Network(positions, chains, fixed, pull, chains.total(window[chains.tail] | window[chains.head]) > 0)

    def dilute(self, fraction: float, seed: int) -> Self:
        """Remove segments at random. A node that loses one is a crosslink.

        Parameters
        ----------
        fraction
            Of the segments.
        seed
            One seed gives nested lattices as `fraction` grows.

        Returns
        -------
        Lattice
            A copy.
        """
        survivors(self.slidable.size, fraction, seed)  # refuses bad arguments now
        diluted = copy.copy(self)
        vars(diluted).update(_dilution=(fraction, seed))
        return diluted

    def band(self) -> Band:
        """The middle half of the columns.

        Returns
        -------
        Band
        """
        first, last = self.n_x // 4, 3 * self.n_x // 4
        nodes = (first <= self._column) & (self._column < last)
        section = self._column_section
        return Band(nodes, nodes & (self._row == self.n_y - 1), (last - first) * section, self.n_x * section)

    def layers(self, network: Network) -> Integers:
        """Each segment's layer: 1 plus its whole L∞ distance from the tip, in columns and rows.

        Parameters
        ----------
        network
            The sample's, with or without its notch.

        Returns
        -------
        ndarray
            With shape (segments,).
        """
        tail, head = network.chains.tail, network.chains.head
        across = np.abs(self._column[tail] + self._column[head] - (self.n_x - 1))
        up = np.abs(self._row[tail] + self._row[head] - (self.n_y - 1))
        return 1 + np.maximum(across, up) // 2

    def layer_count(self) -> int:
        """How many layers lie between the tip and the grips.

        Returns
        -------
        int
        """
        return self.n_y // 2

    def tip(self, notched: Network) -> int:
        """The first segment ahead of the notch. If dilution took it, the nearest that crosses the notch's plane.

        Parameters
        ----------
        notched
            The sample's notched network.

        Returns
        -------
        int
            That segment's index.
        """
        tail, head = notched.chains.tail, notched.chains.head
        is_below = self._row < self.n_y // 2
        crossing = np.flatnonzero(is_below[tail] != is_below[head])
        middles = notched.positions[tail[crossing]] + notched.positions[head[crossing]]
        wanted = notched.positions[list(self._tip_nodes())].sum(axis=0)
        return int(crossing[np.linalg.norm(middles - wanted, axis=1).argmin()])

    def _remaining_neighbours(self) -> Integers:
        neighbours = self._neighbours()
        if self._dilution[0]:
            node, port = np.nonzero(neighbours[:, :2] >= 0)  # each segment once
            is_gone = ~survivors(len(node), *self._dilution)
            node, port = node[is_gone], port[is_gone]
            neighbours[neighbours[node, port], port ^ 2] = -1
            neighbours[node, port] = -1
        return neighbours

    @abstractmethod
    def _positions(self) -> Floats:
        """Where each node rests, with the bottom row at y = 0."""

    @abstractmethod
    def _neighbours(self) -> Integers:
        """Each node's four neighbours, as `trace_chains` takes them."""

    @abstractmethod
    def _walls(self) -> Flags:
        """The coordinates that the side walls fix."""

    @abstractmethod
    def _tip_segment(self) -> tuple[int, int]:
        """The lower and upper node of the first segment that the notch leaves."""

    @property
    @abstractmethod
    def _column_section(self) -> float:
        """The part of the sample's cross-section that one column stands for: a width in 2D, an area in 3D."""

    @cached_property
    def _column(self) -> Integers:
        return np.arange(self.slidable.size) % self.n_x

    @cached_property
    def _row(self) -> Integers:
        return np.arange(self.slidable.size) // self.n_x % self.n_y

    def _tip_nodes(self) -> tuple[int, int]:
        for name, size in (("n_x", self.n_x), ("n_y", self.n_y)):
            if size % 2:
                raise ValueError(f"{name}: {size} is odd, but a notched lattice needs an even number.")
        return self._tip_segment()

    @classmethod
    def _random(cls, shape: tuple[int, ...], phi_s: float, seed: int, orientation: str) -> Self:
        _check_shape(shape)
        slidable = np.random.default_rng(whole("seed", seed, 0)).random(shape) < fraction("phi_s", phi_s)
        return cls(slidable, mirrored=turned(shape, orientation, seed))

    @classmethod
    def _periodic(cls, shape: tuple[int, ...], phi_s: float, orientation: str, seed: int) -> Self:
        _check_shape(shape)
        if problem := periodic_problem(number("phi_s", phi_s)):
            raise ValueError(f"phi_s: {problem}")
        *depth, j, i = np.indices(shape)
        even_i, even_j = (i + sum(depth)) % 2 == 0, j % 2 == 0
        patterns = [np.zeros(shape, bool), even_i & even_j, even_i == even_j, ~even_i | even_j]
        mirrored = turned(shape, orientation, whole("seed", seed, 0))
        return cls(patterns[PERIODIC_FRACTIONS.index(phi_s)], mirrored=mirrored, entangled_tip=phi_s > 0)


def periodic_problem(phi_s: float) -> str | None:
    """Why no periodic pattern has this fraction of entanglements, if none has."""
    if phi_s in PERIODIC_FRACTIONS:
        return None
    return f"{phi_s:g} has no periodic pattern. Choose from 0, 0.25, 0.5, 0.75, or use a random pattern."


def turned(shape: tuple[int, ...], orientation: str, seed: int) -> Flags:
    """Which entanglements are mirrored."""
    if choice("orientation", orientation, ORIENTATIONS) != "random":
        return np.array(orientation == "mirrored")
    # A stream of its own, which leaves the pattern's draws as they are.
    return np.random.default_rng(seed).spawn(1)[0].random(shape) < 0.5


def _check_shape(shape: tuple[int, ...]) -> None:
    sizes = [whole(name, size, 2) for name, size in zip(("n_x", "n_y", "n_z"), shape[::-1], strict=False)]
    if math.prod(sizes) > MAX_NODES:
        raise ValueError(f"a lattice of {' × '.join(map(str, sizes))} nodes is past the limit of {MAX_NODES:,}.")


def _flags(name: str, values: ArrayLike) -> Flags:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf" or ((array != 0) & (array != 1)).any():
        raise ValueError(f"{name}: {shown(values)} is not an array of true and false.")
    return read_only(array.astype(bool))


def trace_chains(neighbours: Integers, slidable: Flags, mirrored: Flags) -> Chains:
    """In the order of the node and the port at which each starts. A ring has the same node first and last.

    `neighbours[node, port]` is −1 where there is no segment. A segment that leaves by port p arrives by port p ^ 2.
    An entanglement joins ports 0 with 1 and 2 with 3; a mirrored one joins 0 with 3 and 1 with 2.
    """
    tail, port = np.nonzero(neighbours[:, :2] >= 0)  # each segment once
    head = neighbours[tail, port]
    arm = np.full(neighbours.shape, -1)
    arm[tail, port], arm[head, port ^ 2] = np.arange(2 * len(tail)).reshape(-1, 2).T
    partner = np.full(2 * len(tail), -1)
    partner[arm[slidable]] = np.where(mirrored[slidable, None], arm[slidable, ::-1], arm[slidable][:, [1, 0, 3, 2]])
    return arms.chains_along(*arms.follow(partner, starts=arm[arm >= 0]), arms.arm_nodes(tail, head))
