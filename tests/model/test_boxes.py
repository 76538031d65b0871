"""Periodic boxes, and the laws of polymer strands."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import entnet_core as en
from entnet_core.model.pieces import Pieces
from entnet_core.samples.tiling import tiled
from tests.support.networks import arguments_of, case, reference, seeds

POLYMERS = [en.GaussianLaw(), en.FreelyJointedLaw(), en.WormLikeLaw()]
LOADINGS = ["uniaxial", "biaxial", "planar", "shear"]


@pytest.mark.parametrize("law", [*POLYMERS, en.FreelyJointedLaw(20, 5), en.WormLikeLaw(1e5, 3000)], ids=repr)
def test_the_energy_is_the_integral_of_a_force_that_starts_as_gaussian(law):
    for stretch in (1e-3, 0.02, 0.5, law.break_stretch, 1.5):
        integral = quad(law.force, 0, stretch, points=[min(stretch, 0.97)], limit=400, epsrel=1e-11, epsabs=0)[0]
        assert law.energy(stretch) == pytest.approx(integral, rel=1e-8)
    assert law.force(1e-7) == pytest.approx(1e-7 / (1 / 3 + 1 / getattr(law, "backbone", np.inf)), rel=1e-5)
    assert law.force(law.break_stretch) == pytest.approx(law.break_force)


def test_the_laws_are_as_defined():
    force, span = np.geomspace(0.01, 3000, 50), np.linspace(0.01, 0.99, 50)
    assert en.FreelyJointedLaw(500).force(1 / np.tanh(force) - 1 / force + force / 500) == pytest.approx(
        force, rel=1e-8
    )
    force = 2 * span + 0.5 / (1 - span) ** 2 - 0.5
    assert en.WormLikeLaw(500).force(span + force / 500) == pytest.approx(force, rel=1e-9)


@pytest.mark.parametrize("row", reference("polymers"), ids=lambda row: "-".join(map(str, row[1:5])))
def test_reference_energy_and_stress(row):
    network = case(row.network).with_loading(row.loading)
    state = en.relax(network if row.sliding else network.spring_reference(), en.GaussianLaw(), row.stretch)
    expected = np.array([row.stress_xx, row.stress_yy, row.stress_zz, row.stress_xy])
    assert state.certified
    assert state.energy == pytest.approx(row.energy, rel=1e-6)
    assert [*np.diag(state.stress), state.stress[0, 1]] == pytest.approx(expected, abs=1e-4 * expected.max())


@pytest.mark.parametrize("law", POLYMERS, ids=repr)
@pytest.mark.parametrize("loading", LOADINGS)
@pytest.mark.parametrize("flat", [False, True])
def test_stress_is_the_slope_of_the_energy(flat, loading, law):
    network = en.kagome(4, 2).entangle(0.6, 0) if flat else case("gel_entangled")
    network = en.Network(
        **arguments_of(network) | {"lengths": network.lengths * (3 if flat else 1), "loading": loading}
    )
    below, at, above = (en.relax(network, law, stretch) for stretch in (1.69, 1.7, 1.71))
    load_cells = 2 if loading == "biaxial" else 1
    assert load_cells * at.nominal_stress == pytest.approx(
        (above.energy - below.energy) / 0.02 / np.linalg.det(network.box), rel=2e-4
    )
    # dU = V·σ : (dF·F⁻¹), and the box is the rest box times Fᵀ.
    rate = np.linalg.solve(at.box, (above.box - below.box) / 0.02).T
    assert np.linalg.det(at.box) * np.sum(at.stress * rate) == pytest.approx(at.energy_slope, rel=2e-4)


@pytest.mark.parametrize("law", POLYMERS[:2], ids=repr)
def test_a_box_repeated_twice_along_each_axis_has_the_same_stress(law):
    one, eight = (en.relax(tiled(case("gel_entangled"), (n, n, n)), law, 2) for n in (1, 2))
    assert eight.energy == pytest.approx(8 * one.energy, rel=1e-7)
    assert eight.stress == pytest.approx(one.stress, abs=1e-4 * one.stress.max())


def test_the_phantom_modulus_is_exact():
    gel = case("gel_phantom")
    spans = en.relax(gel, en.GaussianLaw(), 1).segment_vector
    exact = np.sum((spans**2).sum(axis=1) / gel.lengths) / np.linalg.det(gel.box)
    assert en.shear_modulus(gel, en.GaussianLaw()) == pytest.approx(exact, rel=1e-7)


def test_a_function_loads_as_its_name_does():
    gel, law = case("gel_entangled"), en.FreelyJointedLaw()
    own = gel.with_loading(lambda stretch: np.diag([stretch, 1, 1 / stretch]))
    found, named = (en.critical_stretch(network, law) for network in (own, gel.with_loading("planar")))
    assert (found.stretch, found.state.nominal_stress) == pytest.approx(
        (named.stretch, named.state.nominal_stress), rel=1e-5
    )


def test_each_chain_has_its_own_stiffness_and_break_stretch():
    pair = en.Network(
        [[0, 0], [1, 0]],
        [[0, 1], [1, 0]],
        box=[2, 1],
        images=[[0, 0], [1, 0]],
        stiffness=[3, 1],
        break_stretch=[1.2, 9],
    )
    # In series, the stiff chain takes a quarter of the extension.
    critical = en.critical_stretch(pair, en.LinearLaw())
    assert (critical.stretch, critical.chain, *critical.state.tension) == pytest.approx((1.4, 0, 0.6, 0.6), rel=1e-5)


def test_a_strand_that_is_broken_at_rest_says_so():
    with pytest.warns(en.AssumptionWarning, match="past breaking at rest"):
        assert en.critical_stretch(case("gel_entangled"), en.GaussianLaw(0.05)).stretch == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"box": [1, 0]}, "box: side 1"),
        ({"box": [[1, 1], [2, 2]]}, "no volume"),
        ({"box": [1, 1, 1]}, "box: the shape"),
        ({"images": [[0.5, 0]]}, "images: segment 0"),
        ({"box": None, "images": [[1, 0]]}, "give the box too"),
        ({"lengths": [-1]}, "lengths: segment 0"),
        ({"stiffness": [0]}, "stiffness: chain 0"),
        ({"loading": "sheer"}, "Did you mean shear"),
        ({"loading": lambda stretch: [stretch]}, "not a 2 × 2 matrix"),
    ],
)
def test_a_bad_argument_is_named(change, words):
    with pytest.raises(ValueError, match=words):
        en.Network([[0, 0], [0.4, 0]], [[0, 1]], **{"box": [1, 1]} | change)


@given(seeds, st.floats(0.2, 0.8))
def test_a_box_has_parted_just_when_it_bears_no_load(seed, fraction):
    network = en.triangular(4, 2).dilute(fraction, seed)
    assert Pieces(network).has_parted(None) == (en.relax(network, en.LinearLaw(), 50).energy < 1e-6)
