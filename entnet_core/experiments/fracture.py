"""The pure shear test: λc from a notched sample, and Γ0 from its unnotched twin at λc."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from entnet_core.experiments import measures
from entnet_core.experiments.proof import Proof
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.model.results import NetworkResult, Origin
from entnet_core.model.subjects import law_of
from entnet_core.samples.sample import Sample
from entnet_core.samples.strip import as_sample
from entnet_core.solver.base import Solver
from entnet_core.solver.critical import check_search, first_break
from entnet_core.solver.relaxation import make_solver
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats
from entnet_core.support.team import Team
from entnet_core.support.variables import Variable


@dataclass(frozen=True, eq=False, repr=False)
class PureShear(NetworkResult):
    """The paper's pure-shear test, at its first break. It is in the network's units.

    Attributes
    ----------
    lambda_c
        The critical stretch λc of the notched sample.
    gamma0
        Γ0: the energy that the unnotched twin has gained in its band at λc, per width in 2D and per area in 3D. For a
        polymer this is far below the material's fracture energy, which `fracture_threshold` gives.
    gamma0_whole
        The same from the whole twin, with its sides.
    l_tip
        How many segments the chain at the notch's tip has.
    tip_stretch
        That chain's stretch Λ.
    break_layer
        The lowest layer of the chain that breaks; 1 is the tip.
    layer_energy
        Uₙ/U∞: the energy per rest length in each layer round the tip, from layer 1, over that in the twin's band.
    notched, unnotched
        The two states at λc.
    """

    lambda_c: float
    gamma0: float
    gamma0_whole: float
    l_tip: int
    tip_stretch: float
    break_layer: int
    layer_energy: Floats
    notched: State
    unnotched: State

    drawn_by = "experiments.strip_figures:plot_first_break"
    variables = {
        "lambda_c": Variable("critical stretch λc"),
        "gamma0": Variable("fracture energy Γ0, from the band", "energy / section"),
        "gamma0_whole": Variable("fracture energy from the whole twin", "energy / section"),
        "l_tip": Variable("segments in the tip chain"),
        "tip_stretch": Variable("stretch of the tip chain"),
        "break_layer": Variable("lowest layer of the breaking chain"),
        "layer_energy": Variable("energy concentration Uₙ/U∞", over=("layer",)),
    }

    def _origin(self) -> Origin:
        return Origin.of(self.notched.network, self.notched.law)

    def __repr__(self) -> str:
        return (
            f"<PureShear: lambda_c {self.lambda_c:.6g}, gamma0 {self.gamma0:.6g}, l_tip {self.l_tip}, "
            f"break_layer {self.break_layer}>"
        )


class Initiation(NamedTuple):
    """What the notched sample tells."""

    lambda_c: float
    l_tip: int
    tip_stretch: float
    break_layer: int
    layer_density: Floats
    state: State


class Twin(NamedTuple):
    """What the unnotched sample tells."""

    gamma0: float
    gamma0_whole: float
    far_density: float
    state: State


def pure_shear(
    sample: Sample | Network,
    law: Law | None = None,
    search: str = "newton",
    *,
    tolerance: float = 1e-6,
    solver: str = "interior_point",
    push_back: bool = False,
    threads: int = 1,
) -> PureShear:
    """The critical stretch λc of a notched sample, and the intrinsic fracture energy Γ0 from its unnotched twin.

    Parameters
    ----------
    sample
        A lattice or a `Strip`. A network with no grips stands for its strip.
    law
        The chains' force law; with None, the network's own.
    search, tolerance
        As in `critical_stretch`.
    solver, push_back, threads
        As in `relax`.

    Returns
    -------
    PureShear

    Examples
    --------
    >>> test = en.pure_shear(en.SquareLattice.periodic(80, 20, phi_s=0), en.LinearLaw())
    >>> round(test.lambda_c, 3), round(test.gamma0, 2)
    (2.476, 20.69)
    """
    sample = as_sample(sample)
    check_search(search, tolerance)
    proof = Proof()
    team = Team(threads)

    def solver_for(notch: bool) -> Solver:
        network = sample.network(notch=notch)
        return make_solver(network, law_of(network, law, breaking=True), solver, push_back, threads)

    # An ordering takes one thread, so two can make both at once. One makes each when it is needed, to spare memory.
    notches = [True, False]
    solvers = iter(team.map(solver_for, notches)) if team.threads > 1 else map(solver_for, notches)
    crack = initiate_crack(sample, next(solvers), search, tolerance)
    twin = relax_twin(sample, next(solvers), crack.lambda_c, proof)
    proof.warn_unless_converged()
    return PureShear(
        lambda_c=crack.lambda_c,
        gamma0=twin.gamma0,
        gamma0_whole=twin.gamma0_whole,
        l_tip=crack.l_tip,
        tip_stretch=crack.tip_stretch,
        break_layer=crack.break_layer,
        layer_energy=crack.layer_density / (twin.far_density or np.nan),
        notched=crack.state,
        unnotched=twin.state,
    )


def initiate_crack(sample: Sample, solver: Solver, search: str, tolerance: float) -> Initiation:
    """The `solver` is that of the notched network."""
    network = solver.network
    critical = first_break(solver, search, tolerance)
    tip = measures.tip_chain(sample, network)
    return Initiation(
        lambda_c=critical.stretch,
        l_tip=int(network.chains.segments[tip]),
        tip_stretch=float(critical.state.chain_stretch[tip]),
        break_layer=int(sample.layers(network)[network.chains.owner == critical.chain].min()),
        layer_density=measures.layer_energy_density(sample, critical.state),
        state=critical.state,
    )


def relax_twin(sample: Sample, solver: Solver, stretch: float, proof: Proof) -> Twin:
    rest = measures.rest_state(solver, proof)
    state = proof.note(solver.solve(stretch))
    return Twin(
        gamma0=measures.fracture_energy(sample, state, rest),
        gamma0_whole=(state.energy - (rest.energy if rest else 0.0)) / sample.band().whole_section,
        far_density=measures.band_energy_density(sample, state),
        state=state,
    )
