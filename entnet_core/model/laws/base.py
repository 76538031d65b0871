"""What every law offers."""

from abc import ABC, abstractmethod
from dataclasses import astuple, is_dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.model.laws.compiled import ENERGY, FORCE, CompiledLaw, evaluate
from entnet_core.support.arrays import Floats, first_true
from entnet_core.support.checks import number, shown
from entnet_core.support.jit import callback
from entnet_core.support.sources import is_in_package


class Law(ABC):
    """The tension f(Λ) of a chain: zero while it is slack, and rising from Λ = `taut_from`.

    A subclass gives its formulas as `_force` and `_energy`: two static functions of a positive strain
    Λ − `taut_from`, which Numba compiles. `taut_from` is 1 for a fibre, and 0 for a polymer, which always pulls.

    Attributes
    ----------
    taut_from
        The stretch Λ, a chain's length over its rest length, at which it begins to pull.
    break_stretch
        The Λ at which it breaks.
    """

    taut_from: ClassVar[float] = 1.0
    break_stretch: float

    def _parameters(self) -> Floats:
        """The numbers that the two functions read: by default, a dataclass's fields in their order."""
        return np.array(astuple(self) if is_dataclass(self) else (), dtype=float)

    @staticmethod
    @abstractmethod
    def _force(strain: float, parameters: Floats) -> tuple[float, float]:
        """The force and its slope."""

    @staticmethod
    @abstractmethod
    def _energy(strain: float, parameters: Floats) -> float:
        """The integral of the force from zero strain."""

    def force(self, stretch: ArrayLike) -> Any:
        """The tension f(Λ).

        Parameters
        ----------
        stretch
            Λ: a number or an array.

        Returns
        -------
        float or ndarray
            In units of a chain's `stiffness`.
        """
        return self._evaluate(stretch)[0]

    def energy(self, stretch: ArrayLike) -> Any:
        """The energy E(Λ) per unit of rest length, which is the integral of the tension.

        Parameters
        ----------
        stretch
            Λ: a number or an array.

        Returns
        -------
        float or ndarray
            In units of a chain's `stiffness`.
        """
        return self._evaluate(stretch)[1]

    @property
    def break_force(self) -> float:
        """The tension at which a chain breaks."""
        return float(self.force(self.break_stretch))

    @property
    def u_chain(self) -> float:
        """The energy per unit rest length at which a chain breaks."""
        return float(self.energy(self.break_stretch))

    def _stretch_at(self, force: Floats, most: Floats) -> Floats:
        """The inverse of `force`, by bisection; or the `most`, where that is less."""
        low, high = np.full(len(force), float(self.taut_from)), most
        for _ in range(55):
            middle = (low + high) / 2
            is_below = self.force(middle) < force
            low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
        return high

    def _compiled(self) -> CompiledLaw:
        force, energy = callback(self._force, FORCE).address, callback(self._energy, ENERGY).address
        return CompiledLaw(force, energy, np.array(self._parameters(), dtype=float), float(self.taut_from))

    def _evaluate(self, stretch: ArrayLike) -> tuple[Any, Any]:
        strain = np.asarray(stretch, dtype=float) - self.taut_from
        force, energy = np.empty(strain.shape), np.empty(strain.shape)
        evaluate(self._compiled(), strain.flatten(), force.reshape(-1), energy.reshape(-1))
        return force[()], energy[()]


def check_law(law: Any) -> None:
    if not isinstance(law, Law):
        raise ValueError(f"law: {shown(law)} is not a law. Pass one such as LinearLaw() or LangevinLaw().")
    if not is_in_package(type(law).__module__):
        _check_formulas(law)


def check_polymer_law(law: Any) -> None:
    """For what rests on strands that pull at any length."""
    check_law(law)
    if problem := slack_problem(law, shown(law)):
        raise ValueError(f"law: {problem}")


def slack_problem(law: Law, name: str) -> str | None:
    advice = "This needs a polymer's law, such as freely_jointed or recipe.law()."
    return f"{name} is slack until a strand is straight. {advice}" if law.taut_from > 0 else None


def _check_formulas(law: Law) -> None:
    """The certificate holds only if the force rises, and the energy is its integral."""
    name = type(law).__name__
    reach = number(f"{name}.break_stretch", getattr(law, "break_stretch", None), above=law.taut_from) - law.taut_from
    stretch = law.taut_from + reach * np.linspace(0, 1, 2001)
    force, energy = law._evaluate(stretch)
    if not (np.diff(force) > 0).all():
        raise ValueError(
            f"law: the force of {name} must rise, but does not at stretch {stretch[np.argmin(np.diff(force) > 0)]:g}."
        )
    # Over each step, the integral of a rising force lies between the step times its first and its last value.
    mean = np.diff(energy) / np.diff(stretch)
    if (k := first_true(~((force[:-1] * (1 - 1e-6) <= mean) & (mean <= force[1:] * (1 + 1e-6))))) is not None:
        raise ValueError(
            f"law: the energy of {name} is not the integral of its force from zero strain: at stretch "
            f"{stretch[k]:g} its slope is {mean[k]:g}, and the force {force[k]:g}."
        )
