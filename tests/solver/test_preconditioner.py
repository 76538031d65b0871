"""The preconditioner of conjugate gradients, against its matrix written out."""

from unittest.mock import Mock

import numpy as np
import pytest

import entnet_core as en
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.critical import breaking_chain, find_critical
from entnet_core.solver.linear import clusters, iterative, preconditioner
from entnet_core.solver.linear.direct import Direct
from entnet_core.solver.linear.iterative import Iterative
from tests.support.solving import under_way


def plain_preconditioner(graph, matrix, bond):
    """Whole springs for the stiff segments, their two diagonal blocks for the others, and u·uᵀ/pivot for each run."""
    size = graph.free.size
    plain, unknowns = np.zeros((size, size)), np.arange(size).reshape(-1, 3)
    for chain, weight in enumerate(matrix.inverse_pivot):
        runs = [np.zeros(size)]
        for s in range(*graph.first_segment[chain : chain + 2]):
            (tail, head), values = unknowns[graph.ends[s]], matrix.values[s]
            stiffness = values[[[0, 1, 3], [1, 2, 4], [3, 4, 5]]]
            for a, b in ((tail, head), (head, tail)):
                plain[np.ix_(a, a)] += stiffness
                plain[np.ix_(a, b)] -= stiffness * (bond[s] != clusters.LOOSE)
            runs[-1][tail] -= values[6:]
            if bond[s] != clusters.TIED:
                runs.append(np.zeros(size))
            runs[-1][head] += values[6:]
        for run in runs:
            at = np.flatnonzero(run)
            plain[np.ix_(at, at)] += weight * np.outer(run[at], run[at])
    return plain


@pytest.mark.parametrize(
    "network",
    [
        en.end_linked(150, entanglements=2),
        en.end_linked(60, entanglements=10, conversion=0.9),
        en.Strip(en.end_linked(200, entanglements=2)).network(notch=True),
    ],
    ids=repr,
)
def test_it_inverts_its_matrix(network):
    linear = under_way(network, en.GaussianLaw(), Iterative)._system.linear
    own, work = linear._preconditioner, linear._vectors
    graph, found = own.ordered, own.clusters
    assert {clusters.LOOSE, clusters.TIED} <= set(found.bond)
    free = graph.free.ravel()
    forces = free * (plain_preconditioner(graph, linear._matrix, found.bond) @ (free * np.cos(np.arange(len(free)))))
    work.residual[:], parts = forces, len(found.parts) - 1
    iterative._descend(graph, found, own.blocks, work, 0.0, 0.0, np.zeros((3, parts)), (0, parts))
    again = free * (plain_preconditioner(graph, linear._matrix, found.bond) @ work.better)
    assert again == pytest.approx(forces, abs=1e-7)


def test_a_long_row_of_stiff_segments_is_cut_into_runs():
    graph = CertifiedSolver(
        en.end_linked(60, entanglements=10), en.GaussianLaw(), linear=Iterative
    ).system.linear._graph
    bond = np.empty(len(graph.owner), np.uint8)
    clusters._tie(graph, np.ones(len(bond), bool), bond)
    along_chain = np.arange(len(bond)) - graph.first_segment[graph.owner]
    assert np.array_equal(bond, np.where(along_chain % 6 == 5, clusters.STIFF, clusters.TIED))
    assert clusters.STIFF in bond


def test_sliding_clusters_do_not_slow_conjugate_gradients(monkeypatch):
    solver = CertifiedSolver(en.end_linked(8000, entanglements=2), en.GaussianLaw())
    multiply = Mock(wraps=solver.system.linear._multiply)
    monkeypatch.setattr(solver.system.linear, "_multiply", multiply)
    state = solver.solve(2.0)
    assert state.certified
    assert 0 < multiply.call_count < 50 * state.iterations


def test_a_tearing_keeps_its_clusters_and_breaks_what_the_factorisation_does(monkeypatch):
    network, law, found = en.end_linked(300, entanglements=2, seed=5), en.GaussianLaw(), []
    find = preconditioner.find_clusters
    monkeypatch.setattr(preconditioner, "find_clusters", lambda *arguments: found.append(1) or find(*arguments))
    solvers = [CertifiedSolver(network, law, linear=linear) for linear in (Iterative, Direct)]
    near, iterations = None, 0
    for _ in range(4):
        ours, exact = (find_critical(solver, "newton", 1e-6, near) for solver in solvers)
        assert ours.certified
        assert ours.stretch == pytest.approx(exact.stretch, rel=1e-5)
        chain, near, iterations = breaking_chain(solvers[1], exact), exact.stretch, iterations + ours.iterations
        assert breaking_chain(solvers[0], ours) == chain
        for solver in solvers:
            solver.remove(chain)
    assert 0 < len(found) < 0.75 * iterations
