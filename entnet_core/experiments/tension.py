"""Uniaxial tension of an unnotched lattice, or of any network."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from entnet_core.experiments import regions
from entnet_core.experiments.proof import Proof
from entnet_core.model.lattice import Lattice
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.solver.critical import find_critical
from entnet_core.solver.relaxation import make_solver
from entnet_core.solver.state import State, UnbreakableError

MODULUS_STRAIN = 0.01


class LatticeTension(NamedTuple):
    modulus: float
    lambda_f: float
    strength: float
    stress: list[float]
    energy: list[float]
    band_energy: list[float]
    locked_fraction: list[float]
    proof: Proof


class NetworkTension(NamedTuple):
    lambda_f: float
    energy: list[float]
    force: list[float]
    max_stretch: list[float]
    proof: Proof


def stretch_lattice(
    sample: Lattice, law: Law, stretches: Sequence[float], search: str, tolerance: float, **options: Any
) -> LatticeTension:
    solver, proof = make_solver(sample.network(), law, **options), Proof()
    entanglements = max(1, solver.network.entangled.sum())
    failure = proof.note(find_critical(solver, search, tolerance))
    modulus = regions.stress(sample, proof.note(solver.solve(1 + MODULUS_STRAIN))) / MODULUS_STRAIN
    result = LatticeTension(modulus, failure.stretch, regions.stress(sample, failure), [], [], [], [], proof)
    for stretch in stretches:
        state = proof.note(solver.solve(stretch))
        result.stress.append(regions.stress(sample, state))
        result.energy.append(state.energy)
        result.band_energy.append(regions.band_energy(sample, state))
        result.locked_fraction.append(state.locked.sum() / entanglements)
    return result


def stretch_network(
    network: Network, law: Law, stretches: Sequence[float], search: str, tolerance: float, **options: Any
) -> NetworkTension:
    solver, proof = make_solver(network, law, **options), Proof()
    try:
        lambda_f = proof.note(find_critical(solver, search, tolerance)).stretch
    except UnbreakableError:
        lambda_f = math.nan
    result = NetworkTension(lambda_f, [], [], [], proof)
    for stretch in stretches:
        state = proof.note(solver.solve(stretch))
        result.energy.append(state.energy)
        result.force.append(grip_force(state))
        result.max_stretch.append(state.max_stretch)
    return result


def grip_force(state: State) -> float:
    """dU/dλ over the distance by which the grips part per unit of λ."""
    fixed, pull = state.network.fixed, state.network.pull
    parting = np.linalg.norm([np.ptp(axis[held]) for axis, held in zip(pull.T, fixed.T, strict=True) if held.any()])
    return float(0 - (state.node_force * pull)[fixed].sum() / parting) if parting else 0.0
