import numpy as np
import pytest
from hypothesis import given

import entnet_core as en
from tests.support.networks import lattices, segments


def turns(network):
    """For each entanglement, the pairs of neighbours that its chains join."""
    return {(c[k], frozenset(c[[k - 1, k + 1]])) for c in network.chains for k in range(1, len(c) - 1)}


@given(lattices)
def test_every_bond_is_in_one_chain_and_the_notch_cuts_half_a_row(sample):
    bonds = 2 * sample.n_x * sample.n_y - sample.n_x - sample.n_y
    for notch in (False, True):
        pairs = np.sort(segments(sample.network(notch))[:2], axis=0)
        assert pairs.shape[1] == np.unique(pairs, axis=1).shape[1] == bonds - notch * sample.n_x // 2


@pytest.mark.parametrize(("orientation", "pairs"), [("aligned", [(3, 1), (5, 7)]), ("mirrored", [(3, 7), (5, 1)])])
def test_an_entanglement_joins_the_documented_neighbours(orientation, pairs):
    network = en.SquareLattice.random(3, 3, 1, 0, orientation=orientation).network()
    assert turns(network) == {(4, frozenset(pair)) for pair in pairs}


def test_a_random_orientation_leaves_the_patterns_draws():
    sample = en.SquareLattice.random(40, 20, 0.5, 7, orientation="random")
    assert np.array_equal(sample.slidable, np.random.default_rng(7).random((20, 40)) < 0.5)
    assert 0.4 < sample.mirrored[sample.slidable].mean() < 0.6


def test_a_random_orientation_makes_rings_and_chains_that_cross_themselves():
    network = en.SquareLattice.random(40, 20, 0.95, 0, orientation="random").network()
    assert any(c[0] == c[-1] and network.entangled[c[0]] for c in network.chains)
    assert any(len(set(c[1:-1])) < len(c) - 2 for c in network.chains)
    assert en.critical_stretch(network, en.LangevinLaw()).state.gap <= 1e-8


def test_the_diamond_lattice_is_tetrahedral():
    network = en.DiamondLattice.random(6, 8, 5, 0, 0).network()
    tail, head, _ = segments(network)
    arms = network.positions[np.r_[head, tail]] - network.positions[np.r_[tail, head]]
    assert np.linalg.norm(arms, axis=1) == pytest.approx(1)
    inner = np.flatnonzero(~network.fixed.any(axis=1))
    assert len(inner) > 100
    for node in inner:
        own = arms[np.r_[tail, head] == node]
        assert own @ own.T == pytest.approx(np.eye(4) * 4 / 3 - 1 / 3)


def test_the_diamond_lattices_fracture_energy_is_per_unit_area():
    test = en.pure_shear(en.DiamondLattice.periodic(32, 8, 5, 0), en.LinearLaw())
    # Each of the seven layers of bonds has two in every cell of area 8/3, and the twin deforms affinely.
    energy = en.LinearLaw().energy(np.sqrt(2 / 3 + test.lambda_c**2 / 3))
    assert test.gamma0 == pytest.approx(7 * 2 * energy / (8 / 3), rel=0.07)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: en.SquareLattice.random(8, 4, 50, 0), "phi_s: 50"),
        (lambda: en.SquareLattice.random(8, 4, 0.5, -1), "seed: -1"),
        (lambda: en.SquareLattice.periodic(8, 4, 0.3), "0.3 has no periodic pattern"),
        (lambda: en.SquareLattice.random(8, 5, 0.5, 0).network(notch=True), "n_y: 5 is odd"),
        (lambda: en.SquareLattice.random(10**6, 10**6, 0.5, 0), "limit"),
        (lambda: en.SquareLattice.random(8, 4, 0.5, 0, orientation="mirror"), "mirrored"),
        (lambda: en.SquareLattice(np.zeros(5)), "slidable: the shape"),
    ],
)
def test_bad_arguments_are_named(make, words):
    with pytest.raises(ValueError, match=words):
        make()
