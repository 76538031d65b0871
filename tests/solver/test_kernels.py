"""The compiled kernels against plain NumPy and SciPy."""

import os
import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import spsolve

import entnet_core as en
from entnet_core.solver import directions, newton_system
from entnet_core.solver.interior_point import InteriorPoint
from tests.support.networks import tangle

NETWORKS = {
    "square": en.SquareLattice.random(16, 6, 0.6, 0).network(notch=True),
    "diamond": en.DiamondLattice.random(6, 6, 3, 0.6, 0).network(notch=True),
    "tangle": tangle(0, nodes=30),
}


def under_way(network):
    """A solver after three steps, with its matrix factored."""
    solver = InteriorPoint(network, en.LangevinLaw())
    solver._critical = solver._settle = False
    iterates = solver._iterates(3.0, 0.0, 1e-4)
    for _ in range(4):
        next(iterates)
    newton_system.assemble(solver._scaling, solver._values)
    solver._factorisation.factor(solver._values.ravel())
    return solver


def scaling_matrices(solver):
    """Each segment's W, written out."""
    for w, eta in zip(solver._scaling.w.T, solver._scaling.eta, strict=True):
        lower = np.eye(len(w) - 1) + np.outer(w[1:], w[1:]) / (1 + w[0])
        yield eta * np.block([[w[:1], w[1:]], [w[1:, None], lower]])


@pytest.mark.parametrize(
    "network",
    [
        *NETWORKS.values(),
        en.SquareLattice.random(120, 60, 0.9, 1).network(),
        en.DiamondLattice.random(12, 16, 8, 0.5, 1).network(),
    ],
    ids=repr,
)
def test_the_factorisation_solves_as_scipy_does(network):
    solver = under_way(network)
    entries, n = newton_system.matrix_entries(solver._problem), solver._problem.unknowns
    upper = sp.csc_array((solver._values.ravel()[entries.source], (entries.row, entries.column)), shape=(n, n))
    vectors = np.random.default_rng(0).normal(size=(2, n + 1))
    expected = spsolve((upper + sp.triu(upper, 1).T).tocsc(), vectors[:, :n].T).T
    solver._factorisation.solve(vectors)
    assert vectors[:, :n] == pytest.approx(expected, abs=1e-8 * np.abs(expected).max())


@pytest.mark.parametrize("name", NETWORKS)
def test_the_scaling_maps_both_points_to_one(name):
    solver = under_way(NETWORKS[name])
    for w, s, z in zip(scaling_matrices(solver), solver._iterate.primal.T, solver._iterate.dual.T, strict=True):
        assert w @ z == pytest.approx(np.linalg.solve(w, s), abs=1e-9)


@pytest.mark.parametrize("name", NETWORKS)
def test_a_direction_solves_the_uncondensed_newton_equations(name):
    solver = under_way(NETWORKS[name])
    problem, now, response, step = solver._problem, solver._iterate, solver._response, solver._direction
    step.goal[:] = np.random.default_rng(0).normal(size=step.goal.shape)
    reach, _ = solver._find_direction(rows=1)

    centring = [ds + w @ w @ dz for w, ds, dz in zip(scaling_matrices(solver), step.primal.T, step.dual.T, strict=True)]
    assert np.transpose(centring) == pytest.approx(step.goal, abs=1e-8)
    net, forces = np.zeros(problem.unknowns + 1), (now.dual + step.dual)[1:]
    np.add.at(net, problem.head, forces)
    np.add.at(net, problem.tail, -forces)
    assert net[:-1] == pytest.approx(0, abs=1e-8)
    length = np.bincount(problem.owner, (now.primal + step.primal)[0]) / problem.length
    by_law = (1 + response.law_strain)[problem.owner] + response.compliance[problem.owner] * step.dual[0]
    assert length[problem.owner] == pytest.approx(by_law, abs=1e-8)
    moved = np.hstack([now.primal + reach * step.primal, now.dual + reach * step.dual])
    assert (moved[0] - np.linalg.norm(moved[1:], axis=0)).min() == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("name", NETWORKS)
def test_the_corrector_aims_at_the_centre(name):
    def product(u, v):
        return np.r_[u @ v, u[0] * v[1:] + v[0] * u[1:]]

    solver = under_way(NETWORKS[name])
    now, step = solver._iterate, solver._direction
    directions.aim(now, solver._scaling, step, 0.3)
    for w, z, ds, dz, goal in zip(scaling_matrices(solver), now.dual.T, step.primal.T, step.dual.T, step.goal.T):  # noqa: B905
        total = product(w @ z, w @ z + np.linalg.solve(w, goal)) + product(np.linalg.solve(w, ds), w @ dz)
        assert total == pytest.approx(0.3 * np.eye(len(z))[0], abs=1e-8)


def test_a_processor_without_wide_vectors_gives_the_same_answer(tmp_path):
    code = "from entnet_core import *; print(pure_shear(SquareLattice.random(80, 20, 0.5, 0), LangevinLaw()).lambda_c)"
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    found = subprocess.run([sys.executable, "-c", code], env=generic, capture_output=True, check=True)
    assert float(found.stdout) == pytest.approx(5.68991, abs=1e-5)
