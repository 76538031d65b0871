"""The shear modulus of a periodic box."""

from typing import Any

from entnet_core.experiments.proof import Proof
from entnet_core.gels.recipe import Recipe
from entnet_core.gels.shortening import NODES_IN_A_BOX, affordable_box
from entnet_core.model.assumptions import spanning_problem
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.model.subjects import law_of
from entnet_core.solver.base import is_past_breaking
from entnet_core.solver.modulus import mean_modulus
from entnet_core.solver.relaxation import warn_if_slack
from entnet_core.solver.state import State
from entnet_core.support.errors import ImpossibleError, warn_of_assumption


def shear_modulus(
    network: Network | Recipe,
    law: Law | None = None,
    *,
    solver: str = "interior_point",
    push_back: bool = False,
    threads: int = 1,
) -> float:
    """The shear modulus of a periodic network.

    It is (σ along − the mean σ across)/(λ² − 1/λ) in uniaxial tension at λ = 1.05. That is averaged over the axes,
    which cancels the sample's own anisotropy. In 2D the divisor is λ² − 1/λ².

    Parameters
    ----------
    network
        With a box. One that it does not span in every direction gives an `AssumptionWarning`. Or a `Recipe`, which is
        cured with seed 0: in a smaller box if its own would have over 20,000 nodes, and as a similar gel if its
        strands are highly entangled.
    law
        The chains' force law; with None, the network's own.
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
    if isinstance(network, Recipe):
        law = law or network.usual_law
        network = affordable_box(network, NODES_IN_A_BOX).cure()
    proof = Proof()
    modulus = checked_modulus(network, law, proof, {"solver": solver, "push_back": push_back, "threads": threads})
    proof.warn_unless_converged()
    return modulus


def checked_modulus(network: Network, law: Law | None, proof: Proof, options: dict[str, Any]) -> float:
    law = law_of(network, law)
    if network.box is None:
        raise ValueError("network: a shear modulus needs a periodic box, and this network has none.")
    if problem := spanning_problem(network):
        warn_of_assumption(problem)

    def note(state: State) -> State:
        if is_past_breaking(state):
            raise ImpossibleError(
                "network: its strands are past breaking at rest, so it has no modulus. Is it too swollen?"
            )
        return proof.note(state)

    modulus, state = mean_modulus(network, law, note, **options)
    warn_if_slack(state)
    return modulus
