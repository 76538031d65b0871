"""The shear modulus of a periodic box."""

from typing import Any

from entnet_core.experiments.proof import Proof
from entnet_core.model.assumptions import spanning_warning
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network, check_network
from entnet_core.solver.modulus import mean_modulus
from entnet_core.solver.relaxation import warn_if_slack
from entnet_core.support.errors import warn_of_assumption


def shear_modulus(
    network: Network, law: Law, *, solver: str = "interior_point", push_back: bool = False, threads: int = 1
) -> float:
    """The shear modulus of a periodic network.

    It is (σ along − the mean σ across)/(λ² − 1/λ) in uniaxial tension at λ = 1.05. That is averaged over the axes,
    which cancels the sample's own anisotropy. In 2D the divisor is λ² − 1/λ².

    Parameters
    ----------
    network
        With a box. One that does not span its box in every direction gives an `AssumptionWarning`.
    law
        The chains' force law.
    solver, push_back, threads
        As in `relax`.

    Returns
    -------
    float
        In the network's force per area, which for a recipe is Pa.

    Examples
    --------
    >>> round(en.shear_modulus(en.end_linked(500, bonds=20, density=0.85), en.GaussianLaw()), 2)
    0.02
    """
    proof = Proof()
    modulus = checked_modulus(network, law, proof, {"solver": solver, "push_back": push_back, "threads": threads})
    proof.warn_unless_converged()
    return modulus


def checked_modulus(network: Network, law: Law, proof: Proof, options: dict[str, Any]) -> float:
    check_network(network)
    if network.box is None:
        raise ValueError("network: a shear modulus needs a periodic box, and this network has none.")
    if warning := spanning_warning(network):
        warn_of_assumption(warning)
    modulus, state = mean_modulus(network, law, proof.note, **options)
    warn_if_slack(state)
    return modulus
