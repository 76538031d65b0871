"""The compiled kernels against plain NumPy and SciPy."""

import os
import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import spsolve

import entnet_core as en
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.conic import steps
from entnet_core.solver.conic.interior_point import MEHROTRA
from entnet_core.solver.linear.direct import Direct
from entnet_core.solver.linear.entries import matrix_entries
from entnet_core.solver.linear.interface import Accuracy
from entnet_core.solver.linear.iterative import Iterative
from tests.support.networks import tangle
from tests.support.solving import under_way

NETWORKS = {
    "square": en.SquareLattice.random(16, 6, 0.6, 0).network(notch=True),
    "diamond": en.DiamondLattice.random(6, 6, 3, 0.6, 0).network(notch=True),
    "tangle": tangle(0, nodes=30),
}


def plain_matrix(method):
    """The Newton system, written out from the values of its segments and chains."""
    system = method._system
    problem, n = system.problem, system.problem.unknowns
    entries, long = matrix_entries(problem, [0, n]), problem.tension < n
    values = entries.of(system.values.ravel())
    upper = sp.csc_array((values, (entries.row, entries.column)), shape=(n, n))
    pivots = sp.csc_array((method._newton.scaling.pivot[long], (problem.tension[long],) * 2), shape=(n, n))
    return (upper + sp.triu(upper, 1).T - pivots).tocsc()


def scaling_matrices(solver):
    """Each segment's W, written out."""
    for w, eta in zip(solver._newton.scaling.w.T, solver._newton.scaling.eta, strict=True):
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
@pytest.mark.parametrize("threads", [1, 3])
def test_the_factorisation_solves_as_scipy_does(network, threads):
    method = under_way(network, threads=threads)
    matrix = plain_matrix(method)
    vectors = np.random.default_rng(0).normal(size=(2, matrix.shape[0] + 1))
    expected = spsolve(matrix, vectors[:, :-1].T).T
    method._system.linear.solve(list(vectors), [Accuracy()] * 2)
    assert vectors[:, :-1] == pytest.approx(expected, abs=1e-8 * np.abs(expected).max())

    linear, again = method._system.linear, np.random.default_rng(0).normal(size=vectors.shape)
    linear.factorisation.factor(method._system.values.ravel(), linear.diagonal, single=True)
    linear.solve(list(again), [Accuracy()] * 2)
    assert 1e-10 < np.abs(again[:, :-1] - expected).max() / np.abs(expected).max() < 1e-3


@pytest.mark.parametrize(
    "network",
    [
        en.end_linked(400, entanglements=4, conversion=0.9),
        en.Strip(en.end_linked(300, entanglements=2)).network(notch=True),
        en.triangular(8, 4).entangle(0.5, 0),
    ],
    ids=repr,
)
def test_conjugate_gradients_solve_the_plain_matrix(network):
    method = under_way(network, en.GaussianLaw(), Iterative)
    matrix = plain_matrix(method)
    wanted = matrix @ np.random.default_rng(0).normal(size=matrix.shape[0])
    vector = np.append(wanted, 0)
    method._system.linear.solve([vector], [Accuracy(largest=1e-9)])
    assert matrix @ vector[:-1] == pytest.approx(wanted, abs=1e-8)


@pytest.mark.parametrize("linear", [Direct, Iterative])
@pytest.mark.parametrize(
    "network", [en.end_linked(400, conversion=0.9), en.Strip(en.voronoi(16, 6, 0)).network()], ids=repr
)
def test_plain_springs_are_balanced(network, linear):
    system, rng, chains = (
        CertifiedSolver(network, en.GaussianLaw(), linear=linear).system,
        np.random.default_rng(0),
        network.chains,
    )
    stiffness, coordinate = (
        rng.uniform(0.1, 10, len(system.problem.joins)) * system.problem.joins,
        system.linear.numbering.coordinate,
    )

    def forces_of(vector):
        pull, forces = (
            (vector[coordinate[chains.head]] - vector[coordinate[chains.tail]]) * stiffness[: len(chains), None],
            0 * vector,
        )
        np.add.at(forces, coordinate[chains.head], pull)
        np.add.at(forces, coordinate[chains.tail], -pull)
        return np.append(forces[:-1], 0)

    wanted = forces_of(np.append(rng.normal(size=system.problem.unknowns), 0))
    vector = wanted.copy()
    system.linear.solve_isotropic(stiffness, vector, 1e-10)
    assert forces_of(vector) == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize("name", NETWORKS)
def test_a_trial_step_foretells_the_complementarity(name):
    method = under_way(NETWORKS[name])
    system, known = method._system, (method._move, 1.7, steps.Boldness())
    foretold = sum(system.each_block(steps.complementarity_after, *known, system.work))
    system.each_block(steps.advance, *known)
    assert foretold == pytest.approx((method._move.iterate.primal * method._move.iterate.dual).sum(), rel=1e-10)


@pytest.mark.parametrize("name", NETWORKS)
def test_the_scaling_maps_both_points_to_one(name):
    solver = under_way(NETWORKS[name])
    now = solver._newton.iterate
    for w, s, z in zip(scaling_matrices(solver), now.primal.T, now.dual.T, strict=True):
        assert w @ z == pytest.approx(np.linalg.solve(w, s), abs=1e-9)


@pytest.mark.parametrize("name", NETWORKS)
def test_a_direction_solves_the_uncondensed_newton_equations(name):
    solver = under_way(NETWORKS[name])
    (problem, now, _, step), response = solver._newton, solver._response
    goal = np.random.default_rng(0).normal(size=step.primal.shape)
    reach, _ = solver._find_direction(-goal, None, is_predictor=False)

    centring = [ds + w @ w @ dz for w, ds, dz in zip(scaling_matrices(solver), step.primal.T, step.dual.T, strict=True)]
    assert np.transpose(centring) == pytest.approx(goal, abs=1e-8)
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
@pytest.mark.parametrize("bold", [MEHROTRA, steps.Boldness()], ids=["plain", "bold"])
def test_the_corrector_aims_at_the_centre(name, bold):
    def product(u, v):
        return np.r_[u @ v, u[0] * v[1:] + v[0] * u[1:]]

    def weighted(second, first):
        radius, total = np.linalg.norm(second[1:]), 0
        for sign in (1, -1):
            value = second[0] + sign * radius
            gain = bold.positive_gain if value > 0 else bold.negative_gain
            damping = bold.positive_damping if value > 0 else bold.negative_damping
            value *= (1 + gain) / np.sqrt(1 + damping * abs(value) / first)
            total += value * np.r_[1, sign * second[1:] / (radius or 1)] / 2
        return total

    solver = under_way(NETWORKS[name])
    problem, now, _, step = solver._newton
    excess = np.zeros_like(now.primal)
    solver._system.each_block(steps.aim, solver._newton, steps.Centre(30.0, 0.2), bold, excess)
    centres = 30 * problem.weight + 0.2 * problem.mean_length * now.dual[0]
    rows = zip(scaling_matrices(solver), now.dual.T, step.primal.T, step.dual.T, -excess.T, centres, strict=True)
    for w, z, ds, dz, goal, centre in rows:
        second = weighted(product(np.linalg.solve(w, ds), w @ dz), (w @ z)[0] ** 2)
        total = product(w @ z, w @ z + np.linalg.solve(w, goal)) + second
        assert total == pytest.approx(centre * np.eye(len(z))[0], abs=1e-8)


def test_a_processor_without_wide_vectors_gives_the_same_answer(tmp_path):
    code = "import gc; gc.set_threshold(100_000); from entnet_core import *; "  # the reason is in conftest.py
    code += "print(pure_shear(SquareLattice.random(80, 20, 0.5, 0), LangevinLaw()).lambda_c)"
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    found = subprocess.run([sys.executable, "-c", code], env=generic, capture_output=True, check=True)
    assert float(found.stdout) == pytest.approx(5.68991, abs=1e-5)
