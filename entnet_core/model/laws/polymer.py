"""Entropic strands. Λ is the fraction of its contour that a strand spans, and force is in kT per Kuhn length."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from entnet_core.model.laws.base import Law
from entnet_core.support.arrays import Floats
from entnet_core.support.checks import number, shown
from entnet_core.support.jit import helper

_UNSTATED: Any = None
_IN_REDUCED_UNITS = {"backbone": 1000.0, "break_force": 100.0}


@dataclass(frozen=True)
class GaussianLaw(Law):
    """An ideal coil: f = 3Λ, where Λ is its span over its contour. Force is in kT over the Kuhn length.

    Parameters
    ----------
    break_stretch
        The Λ at which the strand breaks.
    """

    taut_from = 0.0
    break_stretch: float = 1.0

    def __post_init__(self) -> None:
        number("break_stretch", self.break_stretch, above=0)

    @staticmethod
    def _force(strain: float, parameters: Floats) -> tuple[float, float]:
        return 3 * strain, 3.0

    @staticmethod
    def _energy(strain: float, parameters: Floats) -> float:
        return 1.5 * strain * strain


@dataclass(frozen=True)
class ExtensibleLaw(Law):
    """A strand whose bonds stretch too, by f/`backbone`, and which breaks at a force."""

    taut_from = 0.0
    backbone: float = _UNSTATED
    break_force: float = _UNSTATED
    break_stretch: float = field(init=False, repr=False)
    unstated: tuple[str, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        unstated = tuple(name for name in _IN_REDUCED_UNITS if getattr(self, name) is _UNSTATED)
        vars(self).update({name: _IN_REDUCED_UNITS[name] for name in unstated}, unstated=unstated)
        number("backbone", self.backbone, above=0)
        force = number("break_force", self.break_force, above=0)
        vars(self).update(break_stretch=self._span(force) + force / self.backbone)

    def with_bond_of(self, other: "ExtensibleLaw") -> Self:
        """This law, with what it leaves unstated taken from another.

        Parameters
        ----------
        other
            Such as a network's own law.

        Returns
        -------
        Law
        """
        return replace(self, **{name: getattr(other, name) for name in self.unstated})

    def _parameters(self) -> Floats:
        return np.array([self.backbone])

    @abstractmethod
    def _span(self, force: float) -> float:
        """Λ at this force, if the bonds were rigid."""


@dataclass(frozen=True)
class FreelyJointedLaw(ExtensibleLaw):
    """A freely jointed chain whose bonds stretch: Λ = coth f − 1/f + f/K. Force is in kT over the Kuhn length.

    What is not given is the network's own. A network that has no law gets a backbone of 1000 and a force of 100.

    Parameters
    ----------
    backbone
        K, the force that would double the length of the straight chain.
    break_force
        At which the strand breaks.

    Attributes
    ----------
    unstated
        The names of those two that were not given.
    """

    def _span(self, force: float) -> float:
        return _langevin(force)[0]

    @staticmethod
    def _force(strain: float, parameters: Floats) -> tuple[float, float]:
        return _jointed_force(strain, parameters[0])

    @staticmethod
    def _energy(strain: float, parameters: Floats) -> float:
        """fΛ less the conjugate energy, ln(sinh f/f) + f²/2K."""
        force, _ = _jointed_force(strain, parameters[0])
        square = force * force
        if force < 0.05:
            log_sinhc = square * (1 / 6 - square * (1 / 180 - square / 2835))
        else:
            log_sinhc = force + math.log(-math.expm1(-2 * force) / (2 * force))
        return force * strain - log_sinhc - square / (2 * parameters[0])


@dataclass(frozen=True)
class WormLikeLaw(ExtensibleLaw):
    """A worm-like chain: f = 2s + 1/(2(1 − s)²) − ½, with s = Λ − f/K. Force is in kT over the Kuhn length.

    What is not given is the network's own. A network that has no law gets a backbone of 1000 and a force of 100.

    Parameters
    ----------
    backbone
        K, the force that would double the length of the straight chain.
    break_force
        At which the strand breaks.

    Attributes
    ----------
    unstated
        The names of those two that were not given.
    """

    def _span(self, force: float) -> float:
        low, high = 0.0, 1.0
        while low < (middle := (low + high) / 2) < high:
            low, high = (middle, high) if _worm_like(middle)[0] < force else (low, middle)
        return low

    @staticmethod
    def _force(strain: float, parameters: Floats) -> tuple[float, float]:
        force, slope = _worm_like(_worm_like_span(strain, parameters[0]))
        return force, 1 / (1 / slope + 1 / parameters[0])

    @staticmethod
    def _energy(strain: float, parameters: Floats) -> float:
        span = _worm_like_span(strain, parameters[0])
        force, _ = _worm_like(span)
        return span * span * (1 + 0.5 / (1 - span)) + force * force / (2 * parameters[0])


def checked_own_law(law: Any) -> FreelyJointedLaw | None:
    """A network's own law, from itself or from its two numbers as a file holds them."""
    if isinstance(law, dict) and law.keys() == _IN_REDUCED_UNITS.keys():
        return FreelyJointedLaw(**law)
    if law is not None and not isinstance(law, FreelyJointedLaw):
        raise ValueError(f"law: {shown(law)} is not a FreelyJointedLaw, or its `backbone` and `break_force`.")
    return law


@helper
def _langevin(force: float) -> tuple[float, float]:
    """coth f − 1/f, and its slope. At a small force the two terms cancel, so a series stands in."""
    square = force * force
    if force < 0.05:
        return force * (1 / 3 - square * (1 / 45 - square * (2 / 945 - square / 4725))), 1 / 3 - square / 15
    excess = 2 / math.expm1(2 * force) if force < 20 else 0.0  # coth f − 1
    return 1 + excess - 1 / force, 1 / square - excess * (2 + excess)


@helper
def _jointed_force(stretch: float, backbone: float) -> tuple[float, float]:
    """f(Λ) and its slope, by Newton's method from the law's limit at large force, or else from a Padé form."""
    root = math.sqrt((1 - stretch) ** 2 + 4 / backbone)
    force = 2 / (1 - stretch + root) if stretch < 1 else backbone * (stretch - 1 + root) / 2
    if force < 2.5:
        span = stretch / (1 + 3 / backbone)
        force = span * (3 - 1.2 * span * span) / (1 - span * span)  # exact to the third order
    compliance = 1.0
    for _ in range(50):
        span, slope = _langevin(force)
        compliance = slope + 1 / backbone
        step = (stretch - span - force / backbone) / compliance
        force += step
        if abs(step) <= 1e-8 * force:
            break
    return force, 1 / compliance


@helper
def _worm_like(span: float) -> tuple[float, float]:
    """f(s) and its slope."""
    pole = 1 / (1 - span)
    return 2 * span + 0.5 * span * (2 - span) * pole * pole, 2 + pole * pole * pole


@helper
def _worm_like_span(stretch: float, backbone: float) -> float:
    """The s with s + f(s)/K = Λ. That is convex in s, so Newton's method converges from above."""
    span = min(stretch / (1 + 3 / backbone), 1 - 1 / math.sqrt(2 * backbone * stretch + 1) + 1e-15)
    for _ in range(100):
        force, slope = _worm_like(span)
        step = (stretch - span - force / backbone) / (1 + slope / backbone)
        span += step
        if abs(step) <= 1e-8 * span * (1 - span):
            break
    return span
