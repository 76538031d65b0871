"""The order of elimination where strands overlap, which METIS finds."""

import numpy as np
import pytest

import entnet_core as en
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.linear.direct import Direct
from entnet_core.solver.linear.iterative import Iterative
from entnet_core.solver.linear.schedule import costs

GEL = en.cure("PDMS", "40 kg/mol", strands=400)


def test_a_gels_factorisation_gives_what_conjugate_gradients_do():
    direct, iterative = (CertifiedSolver(GEL, GEL.law, linear=one).solve(2) for one in (Direct, Iterative))
    assert direct.converged
    assert direct.energy == pytest.approx(iterative.energy, rel=2e-8)


def test_it_takes_less_arithmetic_than_straight_cuts(monkeypatch):
    def arithmetic():
        return costs(CertifiedSolver(GEL, GEL.law, linear=Direct).system.linear.factorisation._fronts).sum()

    by_metis = arithmetic()
    monkeypatch.setattr("entnet_core.solver.linear.ordering._reaches_far", lambda network: False)
    assert by_metis < 0.6 * arithmetic()


def test_free_nodes_that_share_no_strand():
    """Each lies between two grips of its own, and one pair of those is far apart."""
    heights = np.append(np.ones(39), 20)
    positions = np.array([(x, y * height) for x, height in enumerate(heights) for y in (-1, 0.5, 1)])
    springs = [(3 * x + k, 3 * x + k + 1) for x in range(40) for k in (0, 1)]
    is_grip = np.tile([True, False, True], 40)
    network = en.Network(positions, springs, fixed=np.column_stack([is_grip] * 2), pull=positions * (0, 1))
    state = CertifiedSolver(network, en.LinearLaw(), linear=Direct).solve(2)
    assert state.chain_stretch == pytest.approx(2)
