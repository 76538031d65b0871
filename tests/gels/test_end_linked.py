import numpy as np
import pytest

import entnet_core as en
from tests.support.networks import has_a_free_end


@pytest.mark.parametrize(("bonds", "functionality"), [(20, 4), (100, 4), (100, 6)])
def test_spans_loops_and_the_phantom_modulus(bonds, functionality):
    gel = en.end_linked(6000, bonds, functionality)
    per_volume, is_loop = 0.85 / bonds, gel.segment_extent == 0
    arms = np.bincount(gel.chains.nodes)[: 12_000 // functionality]
    assert (arms.max(), arms.mean()) == (functionality, pytest.approx(functionality, rel=0.01))
    assert np.linalg.det(gel.box) == pytest.approx(6000 / per_volume)
    assert np.mean(gel.segment_extent**2) == pytest.approx(bonds, rel=0.12)
    # A strand's own crosslink offers f − 1 sites, against those within its reach.
    within_reach = 2 * per_volume * (2 * np.pi * bonds / 3) ** 1.5
    assert is_loop.mean() == pytest.approx((functionality - 1) / (functionality - 1 + within_reach), rel=0.15)
    # Each loop is a strand that bears nothing. The last factor is that of James and Guth.
    phantom = (1 - 2 / functionality - is_loop.mean()) * np.mean(gel.segment_extent**2) / bonds
    assert en.shear_modulus(gel, en.GaussianLaw()) / per_volume == pytest.approx(phantom, abs=0.03)


def test_conversion_own_lengths_and_entanglements():
    bonds = np.random.default_rng(0).integers(5, 60, 500)
    gel = en.end_linked(500, bonds, conversion=0.8, entanglements=3, seed=2)
    assert gel.chain_length.tolist() == bonds.tolist()
    assert (gel.chains.ends < 250).mean() == pytest.approx(0.8, abs=0.005)
    assert np.bincount(gel.chains.ends.ravel()).max() == 4
    assert 100 < gel.entangled.sum() < 750 * 0.8**4 * 1.3
    assert (gel.chains.segments[has_a_free_end(gel)] == 1).all()
    for node in np.flatnonzero(gel.entangled)[:50]:
        assert len(set(gel.chains.owner[gel.chains.tail == node])) == 2
    assert np.array_equal(gel.positions, en.end_linked(500, bonds, conversion=0.8, entanglements=3, seed=2).positions)


def test_at_full_conversion_few_entanglements_slip_out():
    assert en.end_linked(500, entanglements=3).entangled.sum() == pytest.approx(750, rel=0.1)


def test_entanglements_give_a_sol_no_modulus():
    with pytest.warns(en.AssumptionWarning, match="does not span"):
        assert en.shear_modulus(en.end_linked(1000, conversion=0.4, entanglements=4), en.GaussianLaw()) < 1e-9


def test_sliding_lies_between_no_entanglement_and_fixed_ones():
    gel = en.end_linked(1000, entanglements=2)
    moduli = [en.shear_modulus(n, en.GaussianLaw()) for n in (en.end_linked(1000), gel, gel.spring_reference())]
    assert moduli[0] < moduli[1] < moduli[2]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"strands": 0}, "strands: 0"),
        ({"bonds": [3, 4]}, "bonds"),
        ({"conversion": 80}, "write 0.8"),
        ({"strands": 10**9}, "limit"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        en.end_linked(**{"strands": 10} | arguments)
