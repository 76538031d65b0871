"""Uniaxial tension of an unnotched sample."""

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

MODULUS_STRAIN = 0.01


@dataclass(frozen=True, eq=False)
class Elasticity(NetworkResult):
    """An unnotched sample in tension, in the network's units. Each array has an entry for each stretch.

    Attributes
    ----------
    modulus
        The rise of the stress from λ = 1 to 1.01, over 0.01.
    lambda_f
        The stretch at the first break.
    strength
        The stress there.
    stress
        The force on the top grip in the band, per width in 2D and per area in 3D; NaN past `lambda_f`.
    energy
        Of the whole sample.
    band_energy
        That in the band, per width or area.
    locked_fraction
        The fraction of the entanglements that have slid to an end of a chain.
    proof
        The worst gap, and whether every solve converged.
    """

    modulus: float
    lambda_f: float
    strength: float
    stress: Floats
    energy: Floats
    band_energy: Floats
    locked_fraction: Floats
    proof: Proof
    _from: Origin = field(repr=False)

    drawn_by = "experiments.strip_figures:plot_stress_curve"
    variables = {
        "modulus": Variable("modulus S(1.01)/0.01", "force / section"),
        "lambda_f": Variable("stretch at failure λf"),
        "strength": Variable("stress at failure", "force / section"),
        "stress": Variable("nominal stress S", "force / section", ("stretch",)),
        "energy": Variable("total energy U", "energy", ("stretch",)),
        "band_energy": Variable("energy in the band", "energy / section", ("stretch",)),
        "locked_fraction": Variable("fraction of the entanglements that are locked", over=("stretch",)),
    }

    def _origin(self) -> Origin:
        return self._from

    def _coordinates(self) -> dict[str, Any]:
        return {"stretch": self._from.arguments["stretches"]}


def elasticity(
    sample: Sample | Network,
    law: Law | None,
    stretches: Sequence[float],
    search: str = "newton",
    *,
    tolerance: float = 1e-6,
    solver: str = "interior_point",
    push_back: bool = False,
    threads: int = 1,
) -> Elasticity:
    """Pull an unnotched sample to each of some stretches. No chain is removed.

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
    Elasticity
    """
    sample = as_sample(sample)
    check_search(search, tolerance)
    stretches = checked_stretches(stretches)
    network = sample.network()
    law = law_of(network, law, breaking=True)
    pulled = make_solver(network, law, solver, push_back, threads)
    proof = Proof()
    failure = proof.note(find_critical(pulled, search, tolerance))
    rest = measures.rest_state(pulled, proof)
    strained = proof.note(pulled.solve(1 + MODULUS_STRAIN))
    modulus = (measures.stress(sample, strained) - (measures.stress(sample, rest) if rest else 0.0)) / MODULUS_STRAIN
    rows = [
        (measures.stress(sample, state), state.energy, measures.band_energy(sample, state), state.locked_fraction)
        for state in along(pulled, stretches, proof)
    ]
    stress, energy, band_energy, locked = np.array(rows).T
    stress[np.array(stretches) > failure.stretch * (1 + 1e-6)] = np.nan
    proof.warn_unless_converged()
    strength = measures.stress(sample, failure)
    origin = Origin.of(network, law, stretches=stretches, search=search, solver=solver)
    return Elasticity(modulus, failure.stretch, strength, stress, energy, band_energy, locked, proof, origin)
