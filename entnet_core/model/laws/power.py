"""The linear law and the power laws."""

from dataclasses import dataclass

from entnet_core.model.laws.base import Law
from entnet_core.support.arrays import Floats
from entnet_core.support.checks import number


@dataclass(frozen=True)
class LinearLaw(Law):
    """f = Λ − 1."""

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
    """f = (Λ − 1)^exponent."""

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
