"""What a network knows of the material that it stands for."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, NamedTuple

from entnet_core.support.checks import fraction, shown


class Composition(NamedTuple):
    """What came of a cure.

    `conversion` is the share of the scarcer group that has reacted. `sol_fraction` is the share of the mass outside the
    gel, and `dangling_fraction` the share that is in it but bears no load. `loop_fraction` is the share of the strands
    with two linked ends that have both on one crosslink.
    """

    conversion: float
    sol_fraction: float
    dangling_fraction: float
    loop_fraction: float


def checked_composition(given: Any) -> Composition:
    values = given._asdict() if isinstance(given, Composition) else given
    if not isinstance(values, dict) or values.keys() != set(Composition._fields):
        raise ValueError(f"composition: {shown(given)} is not a mapping of {', '.join(Composition._fields)}.")
    return Composition(**{name: fraction(f"composition.{name}", value) for name, value in values.items()})


class PendingTube:
    """A tube's modulus that costs some solves. It is found when it is first needed, and copies of a network share it.

    A network that has just these `chains` has, with the tube, the Gaussian modulus of its `spring_reference()`.
    """

    def __init__(self, find: Callable[[], float], chains: Any = None) -> None:
        self._find, self.chains = find, chains

    @cached_property
    def modulus(self) -> float:
        return self._find()

    def __mul__(self, factor: float) -> "PendingTube":
        return PendingTube(partial(_times, self, factor))


def _times(tube: PendingTube, factor: float) -> float:
    return factor * tube.modulus
