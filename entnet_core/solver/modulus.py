"""The shear modulus of a periodic network."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from entnet_core.model import loadings
from entnet_core.model.laws.base import Law
from entnet_core.model.laws.polymer import GaussianLaw
from entnet_core.model.material import PendingTube
from entnet_core.model.network import Network
from entnet_core.model.tube import tube_stress
from entnet_core.solver.relaxation import make_solver, warn_unless_converged
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats

MODULUS_STRETCH = 1.05


def mean_modulus(network: Network, law: Law, note: Callable[[State], State], **options: Any) -> float:
    """In uniaxial tension, as a mean over the axes. `note` sees every state that it rests on."""
    is_gaussian, tube = type(law) is GaussianLaw, network._tube
    if is_gaussian and isinstance(tube, PendingTube) and tube.chains is network.chains:
        network = network.spring_reference()
    if is_gaussian and not (network.entangled.any() or network.fixed.any() or network.tube_modulus):
        # Gaussian springs follow the box affinely, so the mean over the axes is the mean stress at rest, exactly.
        stress = note(make_solver(network.with_loading("held"), law, **options).solve(1.0)).stress
        return float(np.trace(stress) / len(stress))
    dimensions, moduli = network.positions.shape[1], []
    for axis in range(dimensions):
        solver = make_solver(network.with_loading(partial(_uniaxial, axis, dimensions)), law, **options)
        moduli.append(_along(axis, note(solver.solve(MODULUS_STRETCH)).stress))
    return float(np.mean(moduli))


def with_the_tube_that_sliding_takes(network: Network) -> Network:
    """Its Gaussian modulus is then that with fixed entanglements, but it softens in tension as a real rubber does."""
    if not network.entangled.any():
        return network
    return network._changed(tube_modulus=PendingTube(partial(_lost_by_sliding, network), network.chains))


def _lost_by_sliding(network: Network) -> float:
    fixed = mean_modulus(network.spring_reference(), GaussianLaw(), warn_unless_converged)
    sliding = mean_modulus(network, GaussianLaw(), warn_unless_converged)
    # The tube has softened a little by the stretch at which moduli are taken.
    unit = _along(0, tube_stress(network._changed(tube_modulus=1.0, loading="uniaxial"), MODULUS_STRETCH))
    return max(fixed - sliding, 0.0) / unit


def _along(axis: int, stress: Floats) -> float:
    normal = np.diag(stress)
    along, across = np.diag(loadings.gradient("uniaxial", MODULUS_STRETCH, len(normal)))[:2] ** 2
    return float((normal[axis] - np.delete(normal, axis).mean()) / (along - across))


def _uniaxial(axis: int, dimensions: int, stretch: float) -> Floats:
    return np.diag(np.roll(np.diag(loadings.gradient("uniaxial", stretch, dimensions)), axis))
