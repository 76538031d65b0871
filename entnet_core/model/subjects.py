"""What an experiment is given: a network or something that builds one, and a law or None."""

import math
from typing import Any, Protocol, runtime_checkable

from entnet_core.model.laws.base import Law, check_law
from entnet_core.model.laws.polymer import ExtensibleLaw, GaussianLaw
from entnet_core.model.network import Network
from entnet_core.support.checks import shown


@runtime_checkable
class BuildsNetwork(Protocol):
    """A lattice or a `Strip`."""

    def network(self, notch: bool = False) -> Network: ...


def network_of(given: Network | BuildsNetwork, notch: bool = False) -> Network:
    return given.network(notch) if isinstance(given, BuildsNetwork) else given


def check_network(network: Any) -> None:
    if not isinstance(network, Network):
        raise ValueError(f"network: {shown(network)} is not a Network, a lattice or a Strip.")


def law_of(network: Network, law: Law | None, breaking: bool = False) -> Law:
    """The law to solve this network with. What a polymer law leaves unsaid of its bond, the network's own law says.

    `breaking` is for an experiment in which strands break. In SI units that needs a real bond.
    """
    check_network(network)
    law = network.law if law is None else law
    if law is None:
        raise ValueError("law: this network has none of its own, so give one, such as LinearLaw() or GaussianLaw().")
    check_law(law)
    if isinstance(law, ExtensibleLaw) and law.unstated and network.law:
        return law.with_bond_of(network.law)
    if breaking and network.units == "SI" and network.break_stretch is None and (problem := bond_problem(law)):
        raise ValueError(f"law: {problem}")
    return law


def bond_problem(law: Law) -> str | None:
    """Why strands in SI units cannot be broken with this law, if they cannot."""
    if isinstance(law, GaussianLaw) and math.isclose(law.break_stretch, 1):
        return "a Gaussian strand has no bond, so it gives no real strength. Use the polymer's own law."
    if isinstance(law, ExtensibleLaw) and law.unstated:
        missing = " and ".join(f"`{name}`" for name in law.unstated)
        return f"this network is in SI units and has no bond of its own. Give {missing}, in kT over the Kuhn length."
    return None
