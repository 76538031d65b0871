"""Uniaxial tension of an unnotched sample."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from entnet_core.experiments import measures
from entnet_core.experiments.path import along, checked_stretches
from entnet_core.experiments.proof import Proof
from entnet_core.model.laws.base import Law
from entnet_core.samples.sample import Sample, check_sample
from entnet_core.solver.critical import check_search, find_critical
from entnet_core.solver.relaxation import make_solver
from entnet_core.support.arrays import Floats

MODULUS_STRAIN = 0.01


class Elasticity(NamedTuple):
    """`lambda_f` and `strength` are the stretch and the stress at the first break. The arrays follow the stretches."""

    modulus: float
    lambda_f: float
    strength: float
    stress: Floats
    energy: Floats
    band_energy: Floats
    locked_fraction: Floats
    proof: Proof


def elasticity(
    sample: Sample,
    law: Law,
    stretches: Sequence[float],
    search: str = "newton",
    *,
    tolerance: float = 1e-6,
    **options: Any,
) -> Elasticity:
    """An unnotched lattice or `Strip` at each stretch. No chain is removed. The options are `critical_stretch`'s."""
    check_sample(sample)
    check_search(search, tolerance)
    stretches = checked_stretches(stretches)
    solver, proof = make_solver(sample.network(), law, **options), Proof()
    failure = proof.note(find_critical(solver, search, tolerance))
    rest, strained = measures.rest_state(solver, proof), proof.note(solver.solve(1 + MODULUS_STRAIN))
    modulus = (measures.stress(sample, strained) - (measures.stress(sample, rest) if rest else 0.0)) / MODULUS_STRAIN
    rows = [
        (measures.stress(sample, state), state.energy, measures.band_energy(sample, state), state.locked_fraction)
        for state in along(solver, stretches, proof)
    ]
    stress, energy, band_energy, locked = np.array(rows).T
    proof.warn_unless_converged()
    strength = measures.stress(sample, failure)
    return Elasticity(modulus, failure.stretch, strength, stress, energy, band_energy, locked, proof)
