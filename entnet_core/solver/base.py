"""What every solver offers: equilibria of one network at any stretch, while its chains break one by one."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from entnet_core.model.laws.base import Law
from entnet_core.model.laws.polymer import GaussianLaw
from entnet_core.model.network import Network
from entnet_core.model.pieces import Pieces
from entnet_core.solver.state import State, tube_term
from entnet_core.support.arrays import Floats, Integers, first_true

Responses = tuple[Floats, Floats]  # a law's force and energy, for each chain


def break_stretches(network: Network, law: Law) -> Floats:
    """Each chain breaks at its own stretch, or else at the law's; or earlier, at the force of its weak link."""
    stretches = np.full(len(network.chains), float(law.break_stretch))
    if network.break_stretch is not None:
        stretches[:] = network.break_stretch
    if (k := first_true(stretches <= law.taut_from)) is not None:
        raise ValueError(
            f"break_stretch: chain {k} has {stretches[k]:g}, but {law!r} is slack up to {law.taut_from:g}."
        )
    if (weak := np.flatnonzero(network.weak_force)).size:
        stretches[weak] = law._stretch_at(network.weak_force[weak] / network.stiffness[weak], stretches[weak])
    return stretches


class Solver(ABC):
    """A broken chain stays in the states' network, with no stretch and no force. Only `watched` chains can break."""

    def __init__(self, network: Network, law: Law) -> None:
        self.network, self.law = network, law
        self.intact = np.ones(len(network.chains), bool)
        self.watched = network.watched.copy()
        self.pieces = Pieces(network)
        self.break_stretch = break_stretches(network, law)

    @cached_property
    def break_force(self) -> Floats:
        """Of each chain, per unit of its stiffness."""
        return self.law.force(self.break_stretch)

    @abstractmethod
    def solve(self, stretch: float, *, settle: bool = False, warm: bool = False) -> State:
        """The equilibrium at this stretch.

        `settle` asks for the most stretched watched chain to be accurate near breaking. `warm` says that the last
        solve was a similar one. That saves time, but the last digits then depend on what was solved before.
        """

    def solve_unless_broken(self, stretch: float) -> State:
        """A warm solve that may stop short, and unproven, once it is clear that a watched chain is past its break."""
        return self.solve(stretch, warm=True)

    def remove(self, chain: int | Integers) -> None:
        """Break a chain, or several."""
        self.intact[chain] = self.watched[chain] = False
        self.pieces = Pieces(self.network, self.intact)

    def load(self, state: State) -> float:
        """The largest tension of a watched chain, over that at which it breaks. It is never quite 0."""
        breaking = self.network.stiffness * self.break_force
        return float((state.tension / breaking).max(where=self.watched, initial=1e-9))

    def nearness(self, state: State) -> Floats:
        """Each watched chain's stretch over that at which it breaks, and 0 for the others."""
        return np.where(self.watched, state.chain_stretch / self.break_stretch, 0)

    def state(self, strain: Floats, response: Responses | None = None, **known: Any) -> State:
        """The state in which the chains have these strains. The law's `response` there may be known already."""
        count = len(self.intact)
        chain_stretch = np.where(self.intact, self.law.taut_from + strain[:count], 0)
        force, energy = (one[:count] * self.intact for one in response or self.law._evaluate(chain_stretch))
        stiffness = self.network.stiffness
        known = {"tension": stiffness * force, "chain_energy": stiffness * self.network.chain_length * energy} | known
        known["energy"] += tube_term(self.network, known["stretch"]).energy
        return State(network=self.network, chain_stretch=chain_stretch, law=self.law, **known)


def is_past_breaking(state: State) -> bool:
    """Whether a watched chain would have broken, so that the state's stress is no real one.

    A Gaussian strand has no bond, and any one may pass its contour. So there the mean strand is what counts.
    """
    assert state.law is not None
    network = state.network
    nearness = (state.chain_stretch / break_stretches(network, state.law))[network.watched]
    if isinstance(state.law, GaussianLaw) and len(nearness):
        return bool(np.average(nearness, weights=network.chain_length[network.watched]) > 1)
    return bool(nearness.max(initial=0) > 1 + 1e-6)
