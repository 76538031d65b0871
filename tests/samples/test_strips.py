import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import entnet_core as en
from entnet_core.samples.lattices.cells import all_cells, family_of_shifts
from entnet_core.samples.tiling import tiled
from tests.support.networks import arguments_of, case, reference, seeds


def square(n_x, n_y):
    return tiled(case("cell_square"), (n_x, n_y))


@pytest.mark.parametrize("row", reference("strips"), ids=lambda row: "-".join(map(str, row[1:5])))
def test_reference_strips(row):
    repeats = row.repeats_x, row.repeats_y
    built = square(*repeats) if row.cell == "square" else getattr(en, row.cell)(*repeats)
    for strip in (en.Strip(case(f"cell_{row.cell}"), repeats), en.Strip(built)):
        test = en.pure_shear(strip, en.LinearLaw(row.break_stretch))
        assert (test.lambda_c, test.gamma0) == (pytest.approx(row.lambda_c, 1e-5), pytest.approx(row.gamma0, 1e-4))


def test_a_strip_of_the_square_cell_is_the_square_lattice():
    samples, law = (en.Strip(case("cell_square"), (32, 8)), en.SquareLattice.periodic(32, 8, 0)), en.LangevinLaw()
    for experiment, names in (
        (lambda s: en.pure_shear(s, law), "lambda_c gamma0 gamma0_whole l_tip tip_stretch break_layer layer_energy"),
        (lambda s: en.elasticity(s, law, [2, 3]), "modulus lambda_f strength stress energy band_energy"),
        (lambda s: en.crack_opening(s, law, [2, 3]), "alpha tip_stretch far_stretch layer_energy"),
    ):
        strip, lattice = map(experiment, samples)
        for name in names.split():
            assert getattr(strip, name) == pytest.approx(getattr(lattice, name), rel=1e-4), name


@pytest.mark.parametrize(
    ("network", "nodes", "arms"),
    [(en.triangular(5, 3), 30, 6), (en.honeycomb(5, 3), 60, 3), (en.kagome(5, 3), 90, 4), (en.voronoi(9, 2, 1), 36, 3)],
    ids=repr,
)
def test_every_node_has_its_arms(network, nodes, arms):
    assert np.bincount(network.chains.nodes).tolist() == [arms] * nodes
    assert network.segment_length.max() < 3


@given(
    st.sampled_from([square(8, 6), en.triangular(6, 3), en.kagome(4, 2), case("gel_phantom")]), seeds, st.floats(0, 0.9)
)
def test_entangling_keeps_the_segments_and_is_nested(network, seed, phi_s):
    fewer, more = network.entangle(phi_s, seed), network.entangle(phi_s + 0.1, seed)
    assert np.sort(fewer.segment_extent) == pytest.approx(np.sort(network.segment_extent))
    assert not (fewer.entangled & ~more.entangled).any()
    assert not more.entangled[more.chains.ends].any()


def test_the_square_lattice_entangles_as_in_the_paper():
    network = square(10, 10).entangle(0.3, 0)
    assert network.entangled.sum() == 30
    inner = np.flatnonzero(network.chains.is_inner)
    # A chain that comes from the left turns down, and so on: it never goes on in the same sense.
    assert (network.segment_vector[inner].sum(axis=1) == -network.segment_vector[inner - 1].sum(axis=1)).all()


def test_dilution_removes_its_share():
    assert len(en.triangular(10, 5).dilute(0.2, 0).chains) == 240
    assert len(en.SquareLattice.random(11, 10, 0.5, 0).dilute(0.1, 0).network().chains.tail) == round(0.9 * 199)


def test_a_network_with_no_box_is_gripped_within_its_margin():
    lattice = en.SquareLattice.random(32, 8, 0.5, 0).network()
    strip = en.Strip(en.Network(lattice.positions + 100, lattice.chains), margin=0.5)
    assert np.array_equal(strip.network().fixed, lattice.fixed)
    assert en.Strip(en.Network(lattice.positions, lattice.chains)).network().fixed[:, 1].sum() == 4 * 32
    assert en.pure_shear(strip, en.LinearLaw()).lambda_c == pytest.approx(
        en.pure_shear(en.SquareLattice.random(32, 8, 0.5, 0), en.LinearLaw()).lambda_c, rel=1e-5
    )


def test_moving_the_origin_along_z_or_renumbering_changes_nothing():
    gel, law = en.end_linked(400, entanglements=1, seed=3), en.FreelyJointedLaw()
    order = np.random.default_rng(0).permutation(len(gel.positions))
    moved = {
        "positions": (gel.positions + np.array([0, 0, 7.3]))[order],
        "chains": [np.argsort(order)[c] for c in gel.chains],
    }
    first, second = en.Strip(gel), en.Strip(en.Network(**arguments_of(gel) | moved))
    assert en.pure_shear(second, law).gamma0 == pytest.approx(en.pure_shear(first, law).gamma0, rel=1e-5)
    one, other = (en.crack_growth(strip, law, None, progress=False) for strip in (first, second))
    assert one.chain.tolist() == other.chain.tolist()
    assert (other.strength, other.work) == pytest.approx((one.strength, one.work), rel=1e-5)


def test_a_gels_fracture_energy_leaves_out_the_energy_at_rest():
    strip, law = en.Strip(case("gel_entangled"), (2, 1, 1)), en.GaussianLaw(3)
    test = en.pure_shear(strip, law)
    stored = test.unnotched.energy - en.relax(strip.network(), law, 1).energy
    assert test.gamma0_whole == pytest.approx(stored / strip.sides[0] / strip.sides[2])


def in_two_pieces():
    network = square(16, 8)
    keep = ~((network.positions[network.chains.tail, 1] == 1.5) & (network.segment_vector[:, 1] != 0))
    return en.Network(network.positions, np.array(list(network.chains))[keep], box=network.box)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: en.pure_shear(en.Strip(case("cell_square")), en.LinearLaw()), "too small|two pieces"),
        (lambda: en.pure_shear(en.Strip(case("cell_square"), (8, 2)), en.LinearLaw()), "too small for a notch"),
        (lambda: en.pure_shear(en.Strip(in_two_pieces()), en.LinearLaw()), "two pieces"),
        (lambda: en.crack_growth(en.Strip(in_two_pieces()), en.LinearLaw(), None), "two pieces"),
        (lambda: en.Strip(en.Network([[0, 0], [0.4, 0]], [[0, 1]], box=[[1, 0], [0.3, 1]])), "tilted"),
        (lambda: en.Strip(square(2, 2), (2, 2, 2)), "repeats"),
        (lambda: en.Strip(square(2, 2), 10**5), "the limits are"),
        (lambda: en.honeycomb(4, 2).entangle(0.5, 0), "no node is eligible"),
    ],
)
def test_a_sample_that_cannot_be_torn_says_why(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_the_cells_fall_into_their_families_of_shifts():
    # Burnside's lemma: (512 + 8·8)/9.
    assert (len(all_cells([3, 3])), len(set(map(family_of_shifts, all_cells([3, 3]))))) == (512, 64)
