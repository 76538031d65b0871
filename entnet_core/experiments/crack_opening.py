"""A notched lattice and its twin, side by side along the loading."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from entnet_core.arrays import Floats
from entnet_core.experiments import regions
from entnet_core.experiments.proof import Proof
from entnet_core.model.lattice import Lattice
from entnet_core.model.laws.base import Law
from entnet_core.solver.critical import find_critical
from entnet_core.solver.relaxation import make_solver


class CrackOpening(NamedTuple):
    """`alpha` is Γ0/(f(Λf)·(Λf − 1)), the constant in the paper's slopes at large stretch."""

    alpha: float
    tip_stretch: list[float]
    far_stretch: list[float]
    layer_energy: list[Floats]
    proof: Proof


def open_crack(
    sample: Lattice, law: Law, stretches: Sequence[float], search: str, tolerance: float, **options: Any
) -> CrackOpening:
    """Along the loading no chain breaks, however far it is stretched."""
    notched, twin = (make_solver(sample.network(notch), law, **options) for notch in (True, False))
    tip, proof = regions.tip_chain(sample, notched.network), Proof()
    critical = proof.note(find_critical(notched, search, tolerance))
    gamma0 = regions.band_energy(sample, proof.note(twin.solve(critical.stretch)))
    result = CrackOpening(gamma0 / (law.break_force * (law.break_stretch - 1)), [], [], [], proof)
    for stretch in stretches:
        state, far = proof.note(notched.solve(stretch)), proof.note(twin.solve(stretch))
        result.tip_stretch.append(state.chain_stretch[tip])
        result.far_stretch.append(regions.far_stretch(sample, far))
        far_density = regions.band_energy_density(sample, far)
        result.layer_energy.append(regions.layer_energy_density(sample, state) / (far_density or np.nan))
    return result
