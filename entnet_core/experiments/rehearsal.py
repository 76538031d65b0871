"""A program that fills the cache of kernels, while the process that started it compiles others.

That process begins with the ordering and the factorisation. So this one begins with the cones, and leaves those out.
"""

from collections.abc import Sequence

import numpy as np

from entnet_core.experiments.fracture import pure_shear
from entnet_core.model.laws.power import LinearLaw
from entnet_core.model.network import Network
from entnet_core.model.pieces import Pieces
from entnet_core.samples.lattices.square import SquareLattice
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.linear.direct import LEAST_FOR_SINGLE
from entnet_core.solver.linear.interface import Accuracy, LinearSolver
from entnet_core.solver.problem import Numbering, pose
from entnet_core.support import processes
from entnet_core.support.arrays import Floats
from entnet_core.support.team import Team


class _Identity(LinearSolver):
    """Its steps lead nowhere, but they need no kernel."""

    is_exact = True

    def __init__(self, network: Network, pieces: Pieces, team: Team) -> None:
        unknowns = network.positions.size
        coordinate = np.arange(unknowns).reshape(network.positions.shape)
        self.numbering = Numbering(coordinate, np.full(len(network.chains), unknowns), unknowns)
        self.problem = pose(network, self.numbering)

    def factor(self, values: Floats, pivots: Floats, usual_stiffness: float, rough: bool = False) -> None:
        pass

    def solve(self, vectors: Sequence[Floats], accuracies: Sequence[Accuracy]) -> None:
        pass

    def solve_isotropic(self, stiffness: Floats, vector: Floats, largest: float) -> None:
        pass


def rehearse_cones() -> None:
    spring = Network([[0, 0], [0, 1]], [[0, 1]], fixed=np.ones((2, 2), bool), pull=[[0, 0], [0, 1]])
    CertifiedSolver(spring, LinearLaw(), linear=_Identity).search(2.0)


def rehearse_both_precisions() -> None:
    for columns in (8, LEAST_FOR_SINGLE // 4):
        pure_shear(SquareLattice.random(columns, 4, 0.5, 0), LinearLaw())


if __name__ == "__main__":
    processes.leave_interrupts_to_the_parent()
    processes.end_with_the_parent()
    rehearse_cones()
    rehearse_both_precisions()
