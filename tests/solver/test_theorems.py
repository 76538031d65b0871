"""The paper's theorems and the certificate, from the public attributes alone."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import simpson

import entnet_core as en
from entnet_core.solver.conic import interior_point
from tests.support.networks import LAWS, lattices, laws, lengths, plain_energy, seeds, segments

stretches = st.floats(1.01, 100)


def shaken(network, stretch, rng, size=1.0):
    noise = rng.normal(0, size, network.positions.shape)
    return network.positions + (stretch - 1) * network.pull + noise * ~network.fixed


@given(lattices, laws, seeds, st.floats(0, 1))
def test_the_energy_is_convex(sample, law, seed, share):
    network, rng = sample.network(notch=True), np.random.default_rng(seed)
    a, b = shaken(network, 2, rng), shaken(network, 2, rng)
    chord = share * plain_energy(network, law, a) + (1 - share) * plain_energy(network, law, b)
    assert plain_energy(network, law, share * a + (1 - share) * b) <= chord * (1 + 1e-12)


@given(lattices, laws, seeds, stretches)
def test_entangled_chains_store_no_more_than_springs(sample, law, seed, stretch):
    entangled = sample.network()
    springs, positions = entangled.spring_reference(), shaken(entangled, stretch, np.random.default_rng(seed))
    assert plain_energy(entangled, law, positions) <= plain_energy(springs, law, positions) * (1 + 1e-12)
    assert en.relax(entangled, law, stretch).energy <= en.relax(springs, law, stretch).energy * (1 + 2e-8)


@given(lattices, st.sampled_from([1, 2, 3]), stretches)
def test_the_forces_prove_the_energy(sample, p, stretch):
    network, law = sample.network(notch=True), en.PowerLaw(p)
    state, (tail, head, chain) = en.relax(network, law, stretch), segments(network)
    assert state.energy == pytest.approx(plain_energy(network, law, state.positions), rel=1e-10, abs=0)
    held = network.positions + (stretch - 1) * network.pull
    assert state.positions[network.fixed] == pytest.approx(held[network.fixed])
    net, tension = np.zeros_like(held), np.zeros(len(network.chains))
    np.add.at(net, tail, state.segment_force)
    np.add.at(net, head, -state.segment_force)
    np.maximum.at(tension, chain, np.linalg.norm(state.segment_force, axis=1))
    assert np.abs(net[~network.fixed]).max() <= 2e-9 * tension.max()
    conjugate = lengths(network, network.positions) @ (tension + tension ** (1 + 1 / p) * p / (p + 1))
    bound = -(net * state.positions).sum() - conjugate
    assert abs(1 - bound / state.energy) <= 1e-8
    assert abs(1 - bound / state.energy) == pytest.approx(state.gap, abs=1e-10)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("phi_s", [0, 0.5, 0.9])
def test_the_energy_is_the_integral_of_the_grip_force(phi_s, law):
    sample = en.SquareLattice.random(32, 8, phi_s, 3)
    test, network = en.pure_shear(sample, LAWS[law]), sample.network()
    path = 1 + (test.lambda_c - 1) * np.linspace(0, 1, 81) ** 2
    stress = [-en.relax(network, LAWS[law], stretch).node_force[-32:, 1].sum() / 32 for stretch in path]
    assert 7 * simpson(stress, x=path) == pytest.approx(test.gamma0_whole, rel=1e-4)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("phi_s", [0, 0.5, 1])
@pytest.mark.parametrize("stretch", [1, 1 + 1e-9, 1.001, 100, 1000])
def test_the_whole_range_solves(stretch, phi_s, law):
    for n_y in (4, 12):
        state = en.relax(en.SquareLattice.random(4 * n_y, n_y, phi_s, 0).network(notch=True), LAWS[law], stretch)
        assert state.certified
        assert state.gap <= 1e-8


def test_a_solve_that_falls_short_warns(monkeypatch):
    monkeypatch.setattr(interior_point, "MAX_ITERATIONS", 3)
    with pytest.warns(en.ConvergenceWarning, match="gap"):
        state = en.relax(en.SquareLattice.random(32, 8, 0.5, 0).network(), en.LinearLaw(), 3)
    assert not state.converged
    assert state.gap > 1e-8
