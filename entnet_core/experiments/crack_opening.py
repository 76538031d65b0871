"""A notched sample and its twin, side by side along the loading."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from entnet_core.experiments import measures
from entnet_core.experiments.path import along, checked_stretches
from entnet_core.experiments.proof import Proof
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.model.results import NetworkResult, Origin
from entnet_core.model.subjects import law_of
from entnet_core.samples.sample import Sample
from entnet_core.samples.strip import as_sample
from entnet_core.solver.critical import check_search, find_critical
from entnet_core.solver.relaxation import make_solver
from entnet_core.support.arrays import Floats
from entnet_core.support.variables import Variable


@dataclass(frozen=True, eq=False)
class CrackOpening(NetworkResult):
    """The tip of a notch as it opens. Each array has an entry for each stretch.

    Attributes
    ----------
    alpha
        Γ0/(f(Λf)·(Λf − 1)), the constant in the paper's slopes at large stretch.
    tip_stretch
        The stretch Λ of the chain at the tip.
    far_stretch
        Λ∞, the mean stretch in the twin's band, weighted by rest length times tension.
    layer_energy
        Uₙ/U∞, with shape (stretches, layers).
    proof
        The worst gap, and whether every solve converged.
    """

    alpha: float
    tip_stretch: Floats
    far_stretch: Floats
    layer_energy: Floats
    proof: Proof
    _from: Origin = field(repr=False)

    drawn_by = "experiments.strip_figures:plot_opening"
    variables = {
        "alpha": Variable("α = Γ0/(f(Λf)·(Λf − 1))", "length / section"),
        "tip_stretch": Variable("stretch of the tip chain", over=("stretch",)),
        "far_stretch": Variable("far-field chain stretch Λ∞", over=("stretch",)),
        "layer_energy": Variable("energy concentration Uₙ/U∞", over=("stretch", "layer")),
    }

    def _origin(self) -> Origin:
        return self._from

    def _coordinates(self) -> dict[str, Any]:
        return {"stretch": self._from.arguments["stretches"]}


def crack_opening(
    sample: Sample | Network,
    law: Law | None,
    stretches: Sequence[float],
    search: str = "newton",
    *,
    tolerance: float = 1e-6,
    solver: str = "interior_point",
    push_back: bool = False,
    threads: int = 1,
) -> CrackOpening:
    """A notched sample beside its twin, at each of some stretches. No chain breaks.

    Parameters
    ----------
    sample
        A lattice or a `Strip`. A network with no grips stands for its strip.
    law
        The chains' force law; with None, the network's own.
    stretches
        The values of λ.
    search, tolerance
        As in `critical_stretch`.
    solver, push_back, threads
        As in `relax`.

    Returns
    -------
    CrackOpening
    """
    sample = as_sample(sample)
    check_search(search, tolerance)
    stretches = checked_stretches(stretches)
    notched, twin = (make_solver(sample.network(notch), law, solver, push_back, threads) for notch in (True, False))
    law = law_of(notched.network, law, breaking=True)
    tip = measures.tip_chain(sample, notched.network)
    proof = Proof()
    critical = proof.note(find_critical(notched, search, tolerance))
    twin_at_critical = proof.note(twin.solve(critical.stretch))
    gamma0 = measures.fracture_energy(sample, twin_at_critical, measures.rest_state(twin, proof))
    rows = []
    for state, far in zip(along(notched, stretches, proof), along(twin, stretches, proof), strict=True):
        layers = measures.layer_energy_density(sample, state) / (measures.band_energy_density(sample, far) or np.nan)
        rows.append((state.chain_stretch[tip], measures.far_stretch(sample, far), layers))
    tip_stretch, far_stretch, layer_energy = map(np.array, zip(*rows, strict=True))
    proof.warn_unless_converged()
    alpha = gamma0 / (notched.network.stiffness[tip] * law.break_force * (law.break_stretch - law.taut_from))
    origin = Origin.of(notched.network, law, stretches=stretches, search=search, solver=solver)
    return CrackOpening(alpha, tip_stretch, far_stretch, layer_energy, proof, origin)
