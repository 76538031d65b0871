"""The linear law and the power laws."""

from dataclasses import dataclass

from entnet_core.model.laws.base import Law
from entnet_core.support.arrays import Floats
from entnet_core.support.checks import number


@dataclass(frozen=True)
class LinearLaw(Law):
    """A fibre with f = Λ − 1, which is slack below Λ = 1.

    Parameters
    ----------
    break_stretch
        The Λ at which it breaks.
    """

    break_stretch: float = 5.0

    def __post_init__(self) -> None:
        number("break_stretch", self.break_stretch, above=1)

    @staticmethod
    def _force(strain: float, parameters: Floats) -> tuple[float, float]:
        return strain, 1.0

    @staticmethod
    def _energy(strain: float, parameters: Floats) -> float:
        return strain * strain / 2


@dataclass(frozen=True)
class PowerLaw(Law):
    """A fibre with f = (Λ − 1)^exponent, which is slack below Λ = 1.

    Parameters
    ----------
    exponent
        Above 1 the fibre stiffens, and below 1 it softens.
    break_stretch
        The Λ at which it breaks.
    """

    exponent: float
    break_stretch: float = 5.0

    def __post_init__(self) -> None:
        number("exponent", self.exponent, above=0)
        number("break_stretch", self.break_stretch, above=1)

    @staticmethod
    def _force(strain: float, parameters: Floats) -> tuple[float, float]:
        force = strain ** parameters[0]
        return force, parameters[0] * force / strain

    @staticmethod
    def _energy(strain: float, parameters: Floats) -> float:
        return strain ** (parameters[0] + 1) / (parameters[0] + 1)
