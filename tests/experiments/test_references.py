import numpy as np
import pytest

import entnet_core as en
from entnet_core.experiments.measures import tip_chain
from entnet_core.experiments.proof import Proof
from entnet_core.experiments.tension import elasticity
from entnet_core.experiments.two_chain import locking_delta, pull_two_chains, two_chain_network
from entnet_core.solver.relaxation import make_solver
from tests.support.networks import LAWS, lattice_of, reference


@pytest.mark.parametrize("row", reference("fracture"))
def test_fracture(row):
    test = en.pure_shear(lattice_of(row), LAWS[row.law])
    assert test.lambda_c == pytest.approx(row.lambda_c, rel=1e-5)
    assert (test.gamma0, test.gamma0_whole) == pytest.approx((row.gamma0, row.gamma0_whole), rel=1e-4)
    assert (test.l_tip, test.tip_stretch) == (row.l_tip, pytest.approx(row.tip_stretch, abs=1e-4))
    assert max(test.notched.gap, test.unnotched.gap) <= 1e-8


@pytest.mark.parametrize("row", reference("equilibrium"))
def test_equilibrium(row):
    sample = lattice_of(row)
    state = en.relax(sample.network(notch=row.notch), LAWS[row.law], row.stretch)
    assert state.energy == pytest.approx(row.energy, rel=1e-6)
    assert state.max_stretch == pytest.approx(row.max_watched_stretch, abs=1e-4)
    if row.notch:
        assert state.chain_stretch[tip_chain(sample, state.network)] == pytest.approx(row.tip_stretch, abs=1e-4)


@pytest.mark.parametrize("row", reference("elasticity"))
def test_elasticity(row):
    found = elasticity(lattice_of(row), LAWS[row.law], [4])
    expected = row.modulus, row.lambda_f, row.strength, row.stress_at_4
    assert (found.modulus, found.lambda_f, found.strength, *found.stress) == pytest.approx(expected, abs=1e-3)
    assert found.locked_fraction == pytest.approx([row.locked_fraction_at_4], abs=0.01)


@pytest.mark.parametrize("row", reference("two_chain"))
def test_two_chains(row):
    solver = make_solver(two_chain_network(row.network == "entangled"), LAWS[row.law])
    found = pull_two_chains(solver, [row.delta], Proof())
    assert found["energy"] == pytest.approx([row.energy], rel=1e-6)
    assert found["x"] + found["y"] == pytest.approx([row.x, row.y], abs=1e-3)


@pytest.mark.parametrize(("exponent", "delta"), [(1, 6.139315), (2, 3.989586), (3, 3.385160)])
def test_locking_displacement(exponent, delta):
    assert locking_delta(en.PowerLaw(exponent)) == pytest.approx(delta, abs=1e-6)


def test_springs_that_break_late():
    law = en.LinearLaw(1e4)
    assert en.pure_shear(en.SquareLattice.periodic(80, 20, 0), law).gamma0 / law.u_chain == pytest.approx(2.31635, 1e-5)


def test_a_spring_lattice_tears_straight_ahead():
    growth = en.crack_growth(en.SquareLattice.periodic(80, 20, 0).network(notch=True), en.LinearLaw(), 3)
    assert growth.stretch == pytest.approx([2.4759, 2.4759, 2.4758], abs=1e-4)
    assert growth.place.tolist() == [[40, 9.5], [41, 9.5], [42, 9.5]]


def test_a_random_lattice_tears():
    growth = en.crack_growth(en.SquareLattice.random(80, 20, 0.5, 0).network(notch=True), en.LinearLaw(), 4)
    assert growth.stretch == pytest.approx([4.3816, 3.4720, 4.0275, 3.9691], abs=1e-4)


def test_a_crack_stops_when_the_sample_parts():
    whole = en.SquareLattice.periodic(8, 4, 0).network(notch=True)
    growth = en.crack_growth(en.Network(whole.positions, whole.chains, whole.fixed, whole.pull), en.LinearLaw(), 50)
    assert growth.place.tolist() == [[x, 1.5] for x in (4, 5, 6, 7)]


def test_a_crack_stops_when_no_watched_chain_can_break():
    network = en.SquareLattice.random(16, 8, 0.5, 0).network(notch=True)
    growth = en.crack_growth(network, en.LinearLaw(), 10_000)
    assert growth.converged
    assert 3 < len(set(growth.chain)) == len(growth.chain) < network.watched.sum()
    assert np.isfinite(growth.stretch).all()
