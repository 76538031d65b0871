"""The shear modulus of a periodic network."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from entnet_core.model import loadings
from entnet_core.model.laws.base import Law
from entnet_core.model.laws.polymer import GaussianLaw
from entnet_core.model.network import Network
from entnet_core.model.tube import Cure, DeferredModulus, Tube
from entnet_core.solver.relaxation import make_solver, warn_unless_converged
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats

MODULUS_STRETCH = 1.05


def mean_modulus(network: Network, law: Law, note: Callable[[State], State], **options: Any) -> tuple[float, State]:
    """In uniaxial tension, as a mean over the axes, with the last state that it rests on. `note` sees every one."""
    is_gaussian = type(law) is GaussianLaw
    if is_gaussian and network.tube.restores_fixed_modulus:
        network = network.spring_reference()
    if is_gaussian and not (network.entangled.any() or network.fixed.any() or network.tube):
        # Gaussian springs follow the box affinely, so the mean over the axes is the mean stress at rest, exactly.
        state = note(make_solver(network.with_loading("held"), law, **options).solve(1.0))
        return float(np.diag(state.stress).mean()), state
    dimensions = network.positions.shape[1]
    moduli = []
    for axis in range(dimensions):
        solver = make_solver(network.with_loading(partial(_uniaxial, axis, dimensions)), law, **options)
        state = note(solver.solve(MODULUS_STRETCH))
        moduli.append(_along(axis, state.stress))
    return float(np.mean(moduli)), state


def with_tube_of_new_entanglements(network: Network, first: Network | None) -> Network:
    """Sliding entanglements are softer than fixed ones. We add a tube whose modulus makes up the difference.

    A `first` network, within which this one was cured, has its own tube already. That stays as it is.
    """
    earlier = first.tube.cures if first else ()
    if network.entangled.sum() == (first.entangled.sum() if first else 0):
        return network.replace(tube=Tube(earlier))
    cure = Cure(DeferredModulus(partial(_tube_modulus, network, first)))
    return network.replace(tube=Tube((*earlier, cure), restores_fixed_modulus=first is None))


def _tube_modulus(network: Network, first: Network | None) -> float:
    lost = _lost_by_sliding(network) - (_lost_by_sliding(first) if first else 0.0)
    # The tube has softened a little by the stretch at which moduli are taken.
    deformation = loadings.gradient("uniaxial", MODULUS_STRETCH, 3)
    _, nominal_stress = Tube((Cure(1.0),)).response(deformation)
    return max(lost, 0.0) / _along(0, nominal_stress @ deformation.T)


def _lost_by_sliding(network: Network) -> float:
    fixed, _ = mean_modulus(network.spring_reference(), GaussianLaw(), warn_unless_converged)
    return fixed - mean_modulus(network.replace(tube=None), GaussianLaw(), warn_unless_converged)[0]


def _along(axis: int, stress: Floats) -> float:
    normal = np.diag(stress)
    along, across = np.diag(loadings.gradient("uniaxial", MODULUS_STRETCH, len(normal)))[:2] ** 2
    return float((normal[axis] - np.delete(normal, axis).mean()) / (along - across))


def _uniaxial(axis: int, dimensions: int, stretch: float) -> Floats:
    return np.diag(np.roll(np.diag(loadings.gradient("uniaxial", stretch, dimensions)), axis))
