"""What every law offers."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.arrays import Floats
from entnet_core.checks import shown
from entnet_core.model.laws.compiled import CompiledLaw, compile_law, evaluate


class Law(ABC):
    """The tension f(Λ) of a chain: zero while it is slack, and rising from Λ = 1.

    A law gives its formulas as two scalar functions of a positive strain Λ − 1, which Numba compiles.
    """

    break_stretch: float

    @abstractmethod
    def _parameters(self) -> Floats:
        """The numbers that the two functions read."""

    @staticmethod
    @abstractmethod
    def _force(strain: float, parameters: Floats) -> tuple[float, float]:
        """The force and its slope."""

    @staticmethod
    @abstractmethod
    def _energy(strain: float, parameters: Floats) -> float:
        """The integral of the force from zero strain."""

    def force(self, stretch: ArrayLike) -> Any:
        """f(Λ), for a number or an array."""
        return self._evaluate(stretch)[0]

    def energy(self, stretch: ArrayLike) -> Any:
        """E(Λ), the energy per unit rest length, for a number or an array."""
        return self._evaluate(stretch)[1]

    @property
    def break_force(self) -> float:
        """The tension at which a chain breaks."""
        return float(self.force(self.break_stretch))

    @property
    def u_chain(self) -> float:
        """The energy per unit rest length at which a chain breaks."""
        return float(self.energy(self.break_stretch))

    def _compiled(self) -> CompiledLaw:
        return compile_law(self._force, self._energy, self._parameters())

    def _evaluate(self, stretch: ArrayLike) -> tuple[Any, Any]:
        strain = np.asarray(stretch, dtype=float) - 1
        force, energy = np.empty(strain.shape), np.empty(strain.shape)
        evaluate(self._compiled(), strain.flatten(), force.reshape(-1), energy.reshape(-1))
        return force[()], energy[()]


def check_law(law: Any) -> None:
    if not isinstance(law, Law):
        raise ValueError(f"law: {shown(law)} is not a law. Pass one such as LinearLaw() or LangevinLaw().")
