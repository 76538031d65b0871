"""A periodic box under its loading: stress and shear modulus."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from entnet_core.experiments.proof import Proof
from entnet_core.model.assumptions import spanning_doubt
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network, check_network
from entnet_core.solver.modulus import mean_modulus
from entnet_core.solver.relaxation import make_solver
from entnet_core.support.arrays import Floats
from entnet_core.support.errors import AssumptionWarning, warn


class Bulk(NamedTuple):
    shear_modulus: float
    energy: list[float]
    nominal_stress: list[float]
    stress: list[Floats]
    tube_stress: list[Floats]
    locked_fraction: list[float]
    max_stretch: list[float]
    proof: Proof


def shear_modulus(network: Network, law: Law, **options: Any) -> float:
    """The shear modulus of a periodic network, in the law's force per area. The options are `relax`'s.

    It is (σ along − the mean σ across)/(λ² − 1/λ) in uniaxial tension at λ = 1.05, averaged over the axes, which
    cancels the sample's own anisotropy. In 2D the divisor is λ² − 1/λ². A network that does not span its
    box in every direction gives an `AssumptionWarning`.
    """
    proof = Proof()
    modulus = _modulus(network, law, proof, options)
    proof.warn_unless_converged()
    return modulus


def deform_box(network: Network, law: Law, stretches: Sequence[float], **options: Any) -> Bulk:
    """No chain is removed, however far it is stretched."""
    proof = Proof()
    result = Bulk(_modulus(network, law, proof, options), [], [], [], [], [], [], proof)
    solver = make_solver(network, law, **options)
    for stretch in stretches:
        state = proof.note(solver.solve(stretch))
        result.energy.append(state.energy)
        result.nominal_stress.append(state.nominal_stress)
        result.stress.append(state.stress)
        result.tube_stress.append(state.tube_stress)
        result.locked_fraction.append(state.locked_fraction)
        result.max_stretch.append(state.max_stretch)
    return result


def _modulus(network: Network, law: Law, proof: Proof, options: dict[str, Any]) -> float:
    check_network(network)
    if network.box is None:
        raise ValueError("network: a shear modulus needs a periodic box, and this network has none.")
    if doubt := spanning_doubt(network):
        warn(AssumptionWarning(doubt), stacklevel=3)
    return mean_modulus(network, law, proof.note, **options)
