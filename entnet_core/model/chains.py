"""The chains of a network, stored in two arrays."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.checks import shown


class Chains(Sequence[Integers]):
    """A network's chains: a sequence whose item k is chain k's nodes. Segments are numbered chain by chain.

    Parameters
    ----------
    nodes
        Those of all the chains, one chain after another.
    start
        Where each chain begins among them, and at last their number.
    """

    def __init__(self, nodes: Integers, start: Integers) -> None:
        self.nodes, self.start = nodes, start
        nodes.flags.writeable = start.flags.writeable = False

    @classmethod
    def from_lists(cls, chains: Any) -> "Chains":
        """From a list of lists of node indices."""
        if isinstance(chains, Chains):
            return chains
        if isinstance(chains, np.ndarray) and chains.dtype.kind in "iu" and chains.shape[1:] == (2,) and len(chains):
            return cls.of_springs(*chains.T)
        if isinstance(chains, str | dict) or not isinstance(chains, Iterable):
            raise ValueError(f"chains: {shown(chains)} is not a list of chains.")
        arrays = [_indices(k, chain) for k, chain in enumerate(chains)]
        if not arrays:
            raise ValueError("chains: the list is empty. A network needs at least one chain.")
        return cls(np.concatenate(arrays), np.cumsum([0, *map(len, arrays)]))

    @classmethod
    def of_springs(cls, tail: Integers, head: Integers) -> "Chains":
        """A chain of one segment from each tail to its head."""
        return cls(np.column_stack([tail, head]).ravel().astype(np.int64), 2 * np.arange(len(tail) + 1))

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, index: Any) -> Any:
        k = range(len(self))[index]
        return [self[j] for j in k] if isinstance(k, range) else self.nodes[self.start[k] : self.start[k + 1]]

    def __repr__(self) -> str:
        return f"<{len(self)} chains of {len(self.owner)} segments>"

    @cached_property
    def segments(self) -> Integers:
        """How many segments each chain has."""
        return np.diff(self.start) - 1

    @cached_property
    def owner(self) -> Integers:
        """Each segment's chain."""
        return np.repeat(np.arange(len(self)), self.segments)

    @cached_property
    def tail(self) -> Integers:
        """Each segment's first node."""
        return np.delete(self.nodes, self.start[1:] - 1)

    @cached_property
    def head(self) -> Integers:
        """Each segment's second node."""
        return np.delete(self.nodes, self.start[:-1])

    @property
    def ends(self) -> Integers:
        """Each chain's first and last node, with shape (chains, 2)."""
        return np.column_stack([self.nodes[self.start[:-1]], self.nodes[self.start[1:] - 1]])

    @cached_property
    def first_segment(self) -> Integers:
        """Where each chain's segments start, and at last their number."""
        return self.start - np.arange(len(self.start))

    @property
    def is_inner(self) -> Flags:
        """For each segment, whether its first node is an inner node of the chain."""
        return np.diff(self.owner, prepend=-1) == 0

    def total(self, per_segment: Floats | Flags) -> Floats:
        """Sum over each chain's segments."""
        return np.bincount(self.owner, per_segment, len(self)).astype(float, copy=False)

    def differences(self, per_stop: Any) -> Any:
        """For each segment, the value at its second node less that at its first. Values lie as the `nodes` do."""
        return np.delete(np.diff(per_stop, axis=0), self.start[1:-1] - 1, axis=0)

    def followed_by(self, others: "Chains") -> "Chains":
        """These chains, and then the others."""
        return Chains(np.append(self.nodes, others.nodes), np.append(self.start, self.start[-1] + others.start[1:]))

    def select(self, keep: Flags) -> "Chains":
        """The chains that `keep` marks."""
        sizes = self.segments + 1
        return Chains(self.nodes[np.repeat(keep, sizes)], np.concatenate([[0], np.cumsum(sizes[keep])]))


def _indices(k: int, chain: Any) -> Integers:
    try:
        nodes = np.asarray(chain)
    except ValueError:
        nodes = np.asarray(None)
    if nodes.ndim != 1 or len(nodes) < 2:
        raise ValueError(f"chains: chain {k} is {shown(chain)}, not a list of two or more nodes.")
    is_whole = nodes.dtype.kind in "iu" or (nodes.dtype.kind == "f" and all(nodes == np.trunc(nodes)))
    if not is_whole or (nodes.dtype.kind == "f" and np.abs(nodes).max() > 2**53):
        raise ValueError(f"chains: chain {k} is {shown(chain)}, but node indices are whole numbers.")
    return nodes.astype(np.int64)
