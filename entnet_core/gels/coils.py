"""The beads of a network's segments, as Gaussian coils, and new nodes where two of them lie close."""

from typing import NamedTuple

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.network import Network
from entnet_core.model.splicing import Stops, splice
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import allocating_kernel, kernel
from entnet_core.support.triples import minus, plus, row, set_row, square
from entnet_core.topology.grid import Grid, cells_around, grid_of, run_around

_TRIES = 100  # for a partner, among the beads of the cells around


class Pairs(NamedTuple):
    beads: Integers  # (pairs, 2)
    between: Floats  # from the first to the second

    def first(self, count: int) -> "Pairs":
        return Pairs(self.beads[:count], self.between[:count])


class _Beads(NamedTuple):
    segment: Integers
    is_used: Flags
    seekers: Flags  # these two mark segments
    partners: Flags


class Coils:
    """Each segment is a bridge of so many `bonds` between its nodes. `kuhn_length` is each segment's own."""

    def __init__(
        self, network: Network, bonds: Integers, kuhn_length: Floats | float, rng: np.random.Generator
    ) -> None:
        self._network, self._bonds, self._rng = network, bonds, rng
        self.segment = np.repeat(np.arange(len(bonds), dtype=np.int32), bonds - 1)  # of each inner bead
        self._first = np.cumsum(bonds - 1) - (bonds - 1)
        self._spread = np.sqrt(network.segment_length * kuhn_length / (3 * bonds))  # of a bond, along each axis
        self._places = self._laid_out(rng.standard_normal((len(self.segment), 3)))
        self._is_used = np.zeros(len(self.segment), bool)

    def draw(self, count: int, reach: float, seekers: Flags, partners: Flags, may_meet_itself: bool = True) -> Pairs:
        """Up to so many pairs within reach, each of a random bead on the `seekers` and one on the `partners`.

        Those mark segments. No bead is in two pairs.
        """
        found = Pairs(np.zeros((count, 2), np.int64), np.zeros((count, 3)))
        if not (count and len(self.segment)):
            return found.first(0)
        beads = _Beads(self.segment, self._is_used, seekers, partners)
        seed = int(self._rng.integers(2**32))
        return found.first(_draw(self._grid(reach), beads, may_meet_itself, reach, found, seed))

    def joined(self, pairs: Pairs) -> Network:
        """The network with a node midway between the beads of each pair, through which both chains pass."""
        network = self._network
        chains = network.chains
        box = np.asarray(network.box)
        beads = pairs.beads.ravel()
        middles = self._places[beads] + np.stack([pairs.between, -pairs.between], axis=1).reshape(-1, 3) / 2
        positions = np.vstack([network.positions, periodic.wrapped(middles[::2], box)])

        # A stop lies at a bond of a segment: at its start, at one of the pairs' beads, or at the end of a chain.
        every = np.arange(len(chains.tail))
        last = chains.first_segment[1:] - 1
        segment = np.concatenate([every, self.segment[beads], last])
        bond = np.concatenate([0 * every, 1 + beads - self._first[self.segment[beads]], self._bonds[last]])
        node = np.concatenate([chains.tail, len(network.positions) + np.arange(len(beads)) // 2, chains.head[last]])
        starts = network.positions[chains.tail]
        place = np.vstack([starts, middles, starts[last] + network.segment_vector[last]])
        images_before = np.cumsum(network.images, axis=0) - network.images
        bonds_before = np.cumsum(self._bonds) - self._bonds
        stops = Stops(chains.owner[segment], bonds_before[segment] + bond, node, place + images_before[segment] @ box)
        through, images, order = splice(stops, positions, box)

        old = np.delete(segment[order], through.start[1:] - 1)  # the segment that each new one is a part of
        lengths = network.segment_length[old] * through.differences(stops.along[order]) / self._bonds[old]
        return network.replace(
            positions=positions, chains=through, images=images, lengths=lengths, fixed=None, pull=None
        )

    def _laid_out(self, normal: Floats) -> Floats:
        """The inner beads' places, from three normal numbers for each."""
        network = self._network
        starts = network.positions[network.chains.tail]
        bridge(starts, np.array(network.segment_vector), self._bonds, self._first, self._spread, normal)
        return normal

    def _grid(self, reach: float) -> Grid:
        return grid_of(self._places, np.arange(len(self._places)), self._network.box, reach)


@kernel
def bridge(starts: Floats, spans: Floats, bonds: Integers, first: Integers, spread: Floats, places: Floats) -> None:
    """Turn normal numbers into places: each step goes its part of the way that is left, and strays by the spread."""
    for s in range(len(bonds)):
        place = row(starts, s)
        end = plus(row(starts, s), 1.0, row(spans, s))
        for k in range(bonds[s] - 1):
            left = bonds[s] - k
            place = plus(place, 1 / left, minus(end, place))
            place = plus(place, spread[s] * np.sqrt((left - 1) / left), row(places, first[s] + k))
            set_row(places, first[s] + k, place)


@allocating_kernel
def _draw(grid: Grid, beads: _Beads, may_meet_itself: bool, reach: float, found: Pairs, seed: int) -> int:
    """Returns how many pairs there are."""
    segment, is_used, seekers, partners = beads
    np.random.seed(seed)  # noqa: NPY002
    count = 0
    before = np.zeros(cells_around(grid) + 1, np.int64)
    for _pick in range(10 * len(segment) + 100):
        point = np.random.randint(len(segment))  # noqa: NPY002
        one = grid.source[point]
        if is_used[one] or not seekers[segment[one]]:
            continue
        for cell in range(len(before) - 1):
            first, last, shift = run_around(grid, point, cell)
            before[cell + 1] = before[cell] + last - first
        for _try in range(min(_TRIES, 3 * before[-1])):
            random_number = np.random.randint(before[-1])  # noqa: NPY002
            cell = np.searchsorted(before, random_number, side="right") - 1
            first, last, shift = run_around(grid, point, cell)
            near = first + random_number - before[cell]
            between = minus(plus(row(grid.place, near), 1.0, shift), row(grid.place, point))
            other = grid.source[near]
            is_near = square(between) <= reach * reach and other != one and not is_used[other]
            if is_near and partners[segment[other]] and (may_meet_itself or segment[other] != segment[one]):
                is_used[one] = is_used[other] = True
                found.beads[count, 0], found.beads[count, 1] = one, other
                set_row(found.between, count, between)
                count += 1
                break
        if count == len(found.beads):
            break
    return count
