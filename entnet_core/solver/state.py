"""What a solve returns."""

from dataclasses import dataclass, field

from entnet_core.arrays import Floats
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
