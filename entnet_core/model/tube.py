"""The tube: the entropy that its neighbours take from a strand, as an energy term of its own.

It is the slip-tube of Rubinstein and Panyukov (Macromolecules 35, 6670). Per volume at rest and per unit of the tube's
modulus, for the principal stretches λᵢ of the box,

    W = (7/2)·min Σ [(uᵢ + 1/uᵢ − 2)/2 − ln(gᵢ)/3],    uᵢ = λᵢ/√gᵢ,    over gᵢ > 0 with Σ gᵢ = 3.

The gᵢ distribute a strand's length among the axes. W depends on the box alone, so it moves no node and loads no strand.

A tube remembers the state in which it was cured. Once the network has swollen by the factor s along each axis, a tube
of the modulus G holds the energy 3G·(s + 1/s − 2) per cured volume, and has the modulus G·(s + 1/s)/2s³. Those are the
simpler tube's, with gᵢ = 1. The slip-tube's own would turn negative in a gel that has dried to a seventh.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from entnet_core.support.arrays import Floats
from entnet_core.support.checks import number, shown


class DeferredModulus:
    """A modulus that takes several equilibria to find. It is found once, and the copies of a network share it."""

    def __init__(self, find: Callable[[], float]) -> None:
        self._find = find

    @cached_property
    def value(self) -> float:
        return self._find()


class Cure(NamedTuple):
    """The part of a tube that one cure trapped."""

    trapped: float | DeferredModulus  # the shear modulus as cured
    swelling: float = 1.0  # the network's volume over that of this cure
    factor: float = 1.0  # on `trapped`, from changes of units and from chains that were removed

    @property
    def cured_modulus(self) -> float:
        return self.factor * (self.trapped.value if isinstance(self.trapped, DeferredModulus) else self.trapped)


@dataclass(frozen=True, repr=False)
class Tube:
    """The energy term for the entropy that neighbours take from a network's strands. It is false if it is empty.

    Copying, swelling, diluting or curing within a network keeps its tube up to date, and solves nothing. The modulus
    of a recipe's tube takes three equilibria, which are solved once, when a number is first asked of it.

    Attributes
    ----------
    cures
        One part for each cure, with its modulus as cured and the swelling since.
    restores_fixed_modulus
        Whether the network, with this tube, has the Gaussian modulus of its `spring_reference()`.
    """

    cures: tuple[Cure, ...] = ()
    restores_fixed_modulus: bool = False

    def __bool__(self) -> bool:
        return bool(self.cures)

    def __repr__(self) -> str:
        return f"<Tube of {len(self.cures)} cures>"

    @property
    def modulus(self) -> float:
        """The shear modulus at the network's present volume, in its force per area."""
        return float(sum(cure.cured_modulus * _swelling_terms(cure.swelling)[0] for cure in self.cures))

    def response(self, gradient: Floats) -> tuple[float, Floats]:
        """The energy and its slope at a deformation of the box.

        Parameters
        ----------
        gradient
            The deformation gradient F from the network's rest, with shape (3, 3).

        Returns
        -------
        energy : float
            Per volume at rest.
        slope : ndarray
            dW/dF, with shape (3, 3): the nominal stress.
        """
        terms = [cure.cured_modulus * _swelling_terms(cure.swelling) for cure in self.cures]
        modulus, energy_at_rest, stress_at_rest = np.sum(terms or [np.zeros(3)], axis=0)
        energy, slope = _slip_tube(gradient)
        energy = modulus * energy + energy_at_rest + stress_at_rest * np.log(np.linalg.det(gradient))
        return float(energy), modulus * slope + stress_at_rest * np.linalg.inv(gradient).T

    def _swollen(self, ratio: float) -> "Tube":
        return Tube(tuple(cure._replace(swelling=ratio * cure.swelling) for cure in self.cures))

    def _times(self, factor: float) -> "Tube":
        return Tube(tuple(cure._replace(factor=factor * cure.factor) for cure in self.cures if factor))

    def _plain_arguments(self) -> dict[str, Any]:
        """As files hold it. A tube that is as it was cured needs only its modulus."""
        if all(cure.swelling == 1 for cure in self.cures):
            return {"tube_modulus": self.modulus or None, "tube": None}
        cures = [{"modulus": cure.cured_modulus, "swelling": cure.swelling} for cure in self.cures]
        return {"tube_modulus": None, "tube": cures}


def checked_tube(tube: Any, modulus: Any) -> Tube:
    """From a `Tube`, from its cures as a file lists them, or else from the modulus of one that was just cured."""
    if modulus is not None and number("tube_modulus", modulus) < 0:
        raise ValueError(f"tube_modulus: {modulus:g} is negative.")
    if tube is None:
        return Tube((Cure(float(modulus)),)) if modulus else Tube()
    if modulus:
        raise ValueError("tube_modulus: it stands in place of `tube`. Give one of the two.")
    if isinstance(tube, Tube):
        return tube
    if not isinstance(tube, list) or not all(isinstance(c, dict) and c.keys() == {"modulus", "swelling"} for c in tube):
        raise ValueError(f"tube: {shown(tube)} is not a list of cures, each with its `modulus` and `swelling`.")
    cures = [Cure(number("tube.modulus", c["modulus"]), number("tube.swelling", c["swelling"], above=0)) for c in tube]
    if any(cure.cured_modulus < 0 for cure in cures):
        raise ValueError(f"tube: {shown(tube)} has a negative modulus.")
    return Tube(tuple(cures))


def _swelling_terms(swelling: float) -> Floats:
    """The modulus, the energy and the mean stress: per swollen volume, and per unit of the modulus as cured."""
    side = swelling ** (1 / 3)
    return np.array([(side + 1 / side) / 2, 3 * (side + 1 / side - 2), side - 1 / side]) / swelling


def _slip_tube(gradient: Floats) -> tuple[float, Floats]:
    """W and dW/dF, at the deformation gradient F."""
    left, stretches, right = np.linalg.svd(gradient)
    energy, stress = slip_tube(stretches)
    return float(energy), left * (stress / stretches) @ right


def slip_tube(stretches: Floats) -> tuple[Floats, Floats]:
    """W and each λᵢ·dW/dλᵢ, per unit of the modulus. The last axis holds the three principal stretches."""
    g = _length_along_each_axis(stretches)
    u = stretches / np.sqrt(g)
    return 3.5 * np.sum((u - 1) ** 2 / (2 * u) - np.log(g) / 3, axis=-1), 1.75 * (u - 1 / u)


def _length_along_each_axis(stretches: Floats) -> Floats:
    """The gᵢ, by Newton's method on their logarithms y.

    At the least W, each solves sinh(ln λ − y/2)/2 + 1/3 = μ·g, where μ is the multiplier of Σ g = 3.
    """
    total = partial(np.sum, axis=-1, keepdims=True)
    y = np.zeros(np.shape(stretches))
    for _ in range(200):
        g = np.exp(y)
        strain = np.log(stretches) - y / 2
        pull = np.sinh(strain) / 2 + 1 / 3
        multiplier = total(pull) / 3
        compliance = 1 / (np.cosh(strain) / 4 + np.maximum(multiplier, 0) * g)
        excess = pull - multiplier * g
        step = compliance * (excess - g * total(g * compliance * excess) / total(g * compliance * g))
        y += step / np.maximum(1, np.abs(step).max(axis=-1, keepdims=True))
        y -= np.log(total(np.exp(y)) / 3)
        if np.abs(step).max(initial=0) < 1e-13:
            break
    return np.exp(y)
