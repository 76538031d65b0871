"""A specimen whose strands break, and how far its crack has cut."""

from collections.abc import Callable
from typing import Any

import numpy as np

from entnet_core.experiments.damage import Damage
from entnet_core.model.laws.base import Law
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.state import State
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import inline, kernel
from entnet_core.threshold.far_field import ANGLES
from entnet_core.threshold.specimen import Specimen

SHELLS = 4.0 ** np.arange(14)  # distances from the tip, in coil sizes
_MOST_LAG = 0.4  # of the tip behind the front of the damage, in resolutions
_FRONT = 0.8  # as many strands as lie on this many squares of one coil's size have broken beyond that front


class Crack:
    def __init__(self, specimen: Specimen, law: Law, batch: float) -> None:
        network, chains = specimen.notched, specimen.notched.chains
        self.specimen = specimen
        self.solver = CertifiedSolver(network, law, mixed=True)
        self.damage = Damage(self.solver, follow=False, batch=batch)
        # The segments of the core and of the mesh's first ring, in the order of how far ahead they reach.
        in_core = chains.owner < specimen.strands
        on_rim = np.maximum(chains.tail, chains.head) <= ANGLES
        reach = np.maximum(network.positions[chains.tail, 0], network.positions[chains.head, 0])
        order = np.flatnonzero(in_core | on_rim)
        order = order[np.argsort(reach[order])]
        self._reach, self._owner = reach[order], chains.owner[order]
        self._ends = np.array([chains.tail[order], chains.head[order]])
        # Weak links break far from any crack.
        is_weak = network.weak_force > 0
        self._is_strong = ~is_weak if is_weak[: specimen.strands].mean() < 0.9 else np.ones(len(is_weak), bool)
        squares = np.pi * specimen.core.half_length * specimen.core.half_height / specimen.coil_size**2
        self._front_breaks = 1 + round(_FRONT * self._is_strong[: specimen.strands].sum() / squares)

    def tip(self) -> float:
        """The x up to which the crack has cut right through: any way from one face to the other goes that far.

        But it never lags far behind the front of the damage. As that front nears the mesh, which cannot break, the mesh
        would shield the last few strands that bridge the crack, and they would hold any load.
        """
        roots = np.arange(len(self.specimen.notched.positions))
        cut = self._reach[_first_to_join(self._ends, self.solver.intact[self._owner], roots)]
        breaks = np.sort(self.damage.place[self._is_strong & ~self.solver.intact, 0])
        front = breaks[-self._front_breaks] if len(breaks) >= self._front_breaks else 0.0
        return float(max(cut, front - _MOST_LAG * self.specimen.core.half_height, 0.0))

    def avalanche(self, stretch: float, report: Callable[[float], Any]) -> State:
        """Break strands at this stretch, until none is past its break or the crack has run. Nothing is proven."""
        state = self.solver.estimate(stretch, until_break=True)
        while len(strands := self.damage.next_to_break(state)):
            self.damage.remove(state, strands)
            report(fraction := min(self.tip() / self.specimen.path, 1))
            state = self.solver.estimate(stretch, until_break=fraction < 1)
            if fraction == 1:
                break
        return state

    def proven(self, estimate: State, breaks: int) -> State:
        """An earlier state, which was estimated after so many breaks."""
        solver = CertifiedSolver(self.specimen.notched, self.solver.law, mixed=True)
        solver.remove(np.array(self.damage.broken[:breaks], int))
        return self.damage.proof.note(solver.solve_near(estimate))

    def released(self, before: State, after: State) -> Floats:
        """The breaks between two states unload some strands. Of the energy that those give up, each shell's part."""
        specimen, network = self.specimen, self.specimen.notched
        released = np.maximum(before.chain_energy - after.chain_energy, 0)
        middles = network.positions[network.chains.ends, :2].mean(axis=1)
        distance = np.linalg.norm(middles - (specimen.path / 2, 0), axis=1) / specimen.coil_size
        return (distance <= SHELLS[:, None]) @ released / released.sum()


@kernel
def _first_to_join(ends: Integers, is_intact: Flags, roots: Integers) -> int:
    """Add the segments in their order, until the notch's faces are joined. Those hold the nodes 0 and ANGLES."""
    for s in range(len(is_intact)):
        if is_intact[s]:
            roots[_root(roots, ends[0, s])] = _root(roots, ends[1, s])
            if _root(roots, 0) == _root(roots, ANGLES):
                return s
    return len(is_intact) - 1


@inline
def _root(roots: Integers, node: int) -> int:
    while roots[node] != node:
        roots[node] = roots[roots[node]]
        node = roots[node]
    return node
