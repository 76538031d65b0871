"""Conjugate gradients, the smooth path, their fallbacks, and threads."""

import tracemalloc
import weakref

import numpy as np
import pytest

import entnet_core as en
from benchmarks.conic import solve_conic
from entnet_core.solver import certified, smooth
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.critical import find_critical
from entnet_core.solver.linear import iterative, laplacian
from entnet_core.solver.linear.direct import Direct
from entnet_core.solver.linear.iterative import Iterative
from tests.support.networks import arguments_of, case

LAW = en.GaussianLaw()


def assert_proven(state):
    """The certificate for Gaussian strands, from the public attributes alone."""
    network, chains = state.network, state.network.chains
    stretch = np.bincount(chains.owner, np.linalg.norm(state.segment_vector, axis=1)) / network.chain_length
    assert state.energy == pytest.approx(1.5 * (network.stiffness * network.chain_length) @ stretch**2, rel=1e-10)
    tension = np.zeros(len(chains))
    np.maximum.at(tension, chains.owner, np.linalg.norm(state.segment_force, axis=1))
    assert np.abs(state.node_force[~network.fixed]).max() <= 2e-9 * tension.max()
    bound = (
        np.sum(state.segment_force * state.segment_vector) - (network.chain_length / network.stiffness) @ tension**2 / 6
    )
    assert (state.certified, abs(1 - bound / state.energy) <= 1e-8) == (True, True)


@pytest.mark.parametrize("linear", [Direct, Iterative])
@pytest.mark.parametrize("entanglements", [0, 2, 8])
def test_against_clarabel(entanglements, linear):
    gel = en.end_linked(200, conversion=0.9, entanglements=entanglements, seed=1)
    gel = en.Network(**arguments_of(gel) | {"stiffness": np.random.default_rng(0).uniform(0.5, 2, 200)})
    solver = CertifiedSolver(gel, LAW, linear=linear)
    state = solver.solve(2.0)
    assert isinstance(solver.system.linear, linear)
    assert_proven(state)
    assert state.energy == pytest.approx(solve_conic(gel, 2.0, gaussian=True, tolerance=1e-10).energy, rel=1e-7)


@pytest.mark.parametrize("law", [LAW, en.FreelyJointedLaw(), en.WormLikeLaw()], ids=repr)
@pytest.mark.parametrize("gripped", [False, True])
def test_both_linear_solvers_find_the_same_critical_stretch(gripped, law):
    gel = en.end_linked(500, entanglements=2, seed=2)
    network = en.Strip(gel).network(notch=True) if gripped else gel
    direct, found = (
        find_critical(CertifiedSolver(network, law, linear=one), "newton", 1e-6) for one in (Direct, Iterative)
    )
    assert found.certified
    assert found.stretch == pytest.approx(direct.stretch, rel=1e-5)


@pytest.mark.parametrize("law", [en.FreelyJointedLaw(), en.WormLikeLaw()], ids=repr)
@pytest.mark.parametrize("stretch", [0.3, 2, 7])
def test_the_smooth_path_agrees_with_the_cones(stretch, law):
    solver = CertifiedSolver(case("gel_entangled").spring_reference(), law)
    found, cones = solver._smooth.solve(solver.system, stretch, False), solver.interior_point.solve(stretch)
    assert found.certified
    assert found.energy == pytest.approx(cones.energy, rel=2e-8)


def test_the_choice_follows_the_arithmetic():
    networks = (
        en.end_linked(4000, entanglements=2),
        case("gel_phantom"),
        en.SquareLattice.random(400, 100, 0.5, 0).network(),
    )
    assert [type(CertifiedSolver(network, LAW).system.linear) for network in networks] == [Iterative, Direct, Direct]


def test_a_failure_falls_back_or_says_so(monkeypatch):
    monkeypatch.setattr(iterative, "MAX_PRODUCTS", 2)
    monkeypatch.setattr(laplacian, "MAX_PRODUCTS", 2)
    monkeypatch.setattr(smooth, "MAX_ITERATIONS", 0)
    for name in ("gel_entangled", "gel_phantom"):
        assert_proven(CertifiedSolver(case(name), LAW, linear=Iterative).solve(2.0))
    monkeypatch.setattr(certified, "can_factor", lambda network: False)
    monkeypatch.setattr(certified, "choose_linear_solver", lambda network, law: Iterative)
    with pytest.warns(en.ConvergenceWarning):
        assert not en.relax(case("gel_entangled"), LAW, 2).certified


@pytest.mark.parametrize(
    ("make", "law"),
    [
        (lambda: en.SquareLattice.random(256, 64, 0.5, 0).network(True), en.LangevinLaw()),
        (lambda: en.DiamondLattice.random(24, 12, 6, 0.5, 0).network(True), en.LinearLaw()),
        (lambda: en.end_linked(14_000, entanglements=2), LAW),
    ],
    ids=["square", "diamond", "gel"],
)
def test_threads_change_no_digit(make, law):
    network = make()
    one, *others = (en.relax(network, law, 2.5, threads=threads) for threads in (1, 2, 5))
    for state in others:
        assert (state.energy, state.gap, state.certified) == (one.energy, one.gap, True)
        assert np.array_equal(state.positions, one.positions)
        assert np.array_equal(state.segment_force, one.segment_force)


def test_threads_change_no_digit_of_a_fracture():
    sample, law = en.SquareLattice.random(256, 64, 0.5, 1), en.LinearLaw()
    one, many = (en.pure_shear(sample, law, threads=threads) for threads in (1, 12))
    assert (many.lambda_c, many.gamma0) == (one.lambda_c, one.gamma0)
    one, many = (en.crack_growth(sample, law, 2, threads=threads) for threads in (1, 3))
    assert (many.stretch.tolist(), many.chain.tolist()) == (one.stretch.tolist(), one.chain.tolist())


def test_a_second_thread_adds_little_memory_and_those_past_eight_add_none():
    def peak(count):
        tracemalloc.start()
        try:
            CertifiedSolver(network, LAW, count, Direct)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    network = en.DiamondLattice.random(60, 16, 6, 0.5, 0).network(True)
    CertifiedSolver(network, LAW, 1, Direct)  # loads the kernels
    assert peak(2) < 1.2 * peak(1)
    assert peak(64) < 1.01 * peak(8)


@pytest.mark.parametrize("name", ["gel_entangled", "gel_phantom"])
def test_a_dropped_solver_frees_its_memory_at_once(name):
    solver = CertifiedSolver(case(name), LAW)
    state, system = solver.solve(2.0), weakref.ref(solver.system)
    del solver
    assert (state.certified, system()) == (True, None)
