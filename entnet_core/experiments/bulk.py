"""The shear modulus of a periodic box."""

from typing import Any

from entnet_core.experiments.proof import Proof
from entnet_core.model.assumptions import spanning_doubt
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network, check_network
from entnet_core.solver.modulus import mean_modulus
from entnet_core.support.errors import AssumptionWarning, warn


def shear_modulus(network: Network, law: Law, **options: Any) -> float:
    """The shear modulus of a periodic network, in the law's force per area. The options are `relax`'s.

    It is (σ along − the mean σ across)/(λ² − 1/λ) in uniaxial tension at λ = 1.05, averaged over the axes, which
    cancels the sample's own anisotropy. In 2D the divisor is λ² − 1/λ². A network that does not span its
    box in every direction gives an `AssumptionWarning`.
    """
    proof = Proof()
    modulus = checked_modulus(network, law, proof, options)
    proof.warn_unless_converged()
    return modulus


def checked_modulus(network: Network, law: Law, proof: Proof, options: dict[str, Any]) -> float:
    check_network(network)
    if network.box is None:
        raise ValueError("network: a shear modulus needs a periodic box, and this network has none.")
    if doubt := spanning_doubt(network):
        warn(AssumptionWarning(doubt), stacklevel=3)
    return mean_modulus(network, law, proof.note, **options)
