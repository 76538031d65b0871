"""From a recipe to a network: masses, refusals, the tree-like theories, and double networks."""

import numpy as np
import pytest

import entnet_core as en
from entnet_core.gels.amounts import molar_mass
from entnet_core.gels.polymers import BOLTZMANN
from tests.support.networks import assert_same_network, has_a_free_end
from validation import trees

GAUSSIAN, PDMS = en.GaussianLaw(), en.Polymer.named("PDMS")


def volume(network):
    return np.linalg.det(network.box)


@pytest.mark.parametrize(
    "typed", [12000, 12e3, "12000", "12 kg/mol", "12kDa", "12k", "12,000 g/mol", "12 000 Da", "1.2e4", "12,0 kg mol⁻¹"]
)
def test_masses_as_people_type_them(typed):
    assert molar_mass("mass", typed) == 12_000


@pytest.mark.parametrize(
    ("polymer", "mass", "options", "cause"),
    [
        ("PDMS", 12, {}, 'two Kuhn lengths.*"12 kg/mol"'),
        ("PDMS", "12 kg", {}, "not a molar mass"),
        ("PDMS", "12,000 kDa", {}, "comma"),
        ("PDSM", 12e3, {}, "PDMS"),
        ("PDMS", 12e3, {"conversion": 95}, "conversion"),
        ("PDMS", 12e3, {"conversion": 0.9, "sol_fraction": 0.1}, "one of the two"),
        ("PDMS", 12e3, {"linking": "random"}, "chain_mass"),
        ("PDMS", 12e3, {"chain_mass": 1e5, "linking": "ends"}, "no meaning"),
        ("PDMS", 12e3, {"strands": 10**9}, "limits"),
        ("PDMS", 12e3, {"within": "first"}, "within"),
        ("PDMS", 12e3, {"conversion": 0.5, "strands": 500}, "does not gel.*0.577"),
        ("PDMS", 12e3, {"stoichiometry": 4, "strands": 500}, "does not gel.*past a full cure"),
    ],
)
def test_refusals_name_their_cause(polymer, mass, options, cause):
    with pytest.raises(ValueError, match=cause):
        en.cure(polymer, mass, **options)


def test_peg_is_peo():
    assert en.Polymer.named("peg") == en.Polymer.named("PEO")


def test_long_strands_meet_the_tree_like_theories(monkeypatch):
    random, _ = trees.RECIPES["Random, 2.5 units a chain"]
    for key in ("strand_mass", "chain_mass"):  # Random linking lays out every bead, so it gets shorter strands.
        monkeypatch.setitem(random, key, random.get(key, trees.MASS) / 5)
    checks = trees.run().checks
    assert len(checks) == 8
    assert [check for check in checks if check.fails] == []


def test_the_network_has_the_strands_that_hold_and_their_entanglements():
    rubber = en.cure(PDMS, 12e3, strands=2000, conversion=0.8)
    held = rubber.lengths.sum() / PDMS.kuhn_length * PDMS.kuhn_volume / volume(rubber)
    assert held == pytest.approx(1 - rubber.composition.sol_fraction - rubber.composition.dangling_fraction)
    wanted = PDMS.entanglement_modulus / (BOLTZMANN * 298) * held**2 * volume(rubber)
    assert rubber.entangled.sum() == pytest.approx(wanted, abs=1)
    assert not has_a_free_end(rubber).any()


def test_one_seed_gives_nested_networks():
    less, more = (en.cure(trees.PHANTOM, 12e3, strands=500, conversion=p) for p in (0.8, 0.9))
    spans = [{tuple(span) for span in np.abs(one.segment_vector / 1e-9).round(6)} for one in (less, more)]
    assert spans[0] < spans[1]


def test_a_cure_to_a_sol_fraction_stops_there():
    found = en.cure(PDMS, 12e3, strands=2000, sol_fraction=0.05).composition
    assert found.sol_fraction == pytest.approx(0.05, abs=0.003)


def test_dispersity_is_mw_over_mn():
    lengths = en.cure(trees.PHANTOM, 30e3, strands=10_000, dispersity=1.5).chain_length
    assert np.mean(lengths**2) / lengths.mean() ** 2 == pytest.approx(1.5, 0.04)


def test_chains_with_one_end_dangle():
    rubber = en.cure(trees.PHANTOM, 12e3, strands=4000, mono_fraction=0.2, mono_mass=24e3)
    assert rubber.composition.dangling_fraction + rubber.composition.sol_fraction == pytest.approx(1 / 3, abs=0.02)


def test_the_tube_makes_up_for_sliding_and_is_saved(tmp_path):
    rubber = en.cure(PDMS, "12 kg/mol", strands=600)
    rubber.save(tmp_path / "rubber.json")
    loaded = en.Network.load(tmp_path / "rubber.json")
    assert_same_network(loaded, rubber)
    assert (loaded.units, loaded.composition, loaded.tube_modulus) == ("SI", rubber.composition, rubber.tube_modulus)
    assert 0.1 < rubber.tube_modulus / PDMS.entanglement_modulus < 1
    fixed = en.shear_modulus(rubber.spring_reference(), GAUSSIAN)
    assert en.shear_modulus(loaded, GAUSSIAN) == pytest.approx(fixed, 1e-4)
    phantom = 0.5 * PDMS.density * 8.314 * PDMS.temperature / 12
    assert fixed == pytest.approx(phantom + PDMS.entanglement_modulus, 0.1)


@pytest.mark.parametrize("seed", [0, 1])
def test_thirty_entanglements_on_a_strand_solve_at_the_first_attempt(seed):
    gel = en.cure("PEG", "105 kg/mol", strands=300, concentration=0.2, seed=seed)
    assert 2 * gel.entangled.sum() / len(gel.chains) > 30
    for law, stretch in ((GAUSSIAN, 1.05), (en.FreelyJointedLaw(), 3)):
        state = en.relax(gel, law, stretch)
        assert state.certified
        assert state.iterations < 25


def test_swelling_keeps_the_contours_and_softens_as_the_side():
    dry = en.cure(trees.PHANTOM, 12e3, strands=500)
    wet = dry.swollen(8)
    assert np.array_equal(wet.lengths, dry.lengths)
    assert en.shear_modulus(wet, GAUSSIAN) == pytest.approx(en.shear_modulus(dry, GAUSSIAN) / 2)


def test_a_second_network_fills_the_box_and_entangles_with_the_first():
    first = en.cure("PEO", 3000, strands=300, concentration=0.3).swollen(4)
    both = en.cure("PDMS", 20_000, concentration=0.5, within=first)
    assert np.array_equal(both.box, first.box)
    assert both.chain_length[both.component == 0] == pytest.approx(first.chain_length, abs=0, rel=1e-9)
    assert both.stiffness[both.component == 1] == pytest.approx(PDMS.force, abs=0)
    filled = both.chain_length[both.component == 1].sum() / PDMS.kuhn_length * PDMS.kuhn_volume / volume(both)
    assert filled == pytest.approx(0.5, 0.05)
    one, other = (set(both.chains.tail[both.component[both.chains.owner] == k]) for k in (0, 1))
    assert len(one & other) > 10
    assert en.relax(both, en.FreelyJointedLaw(), 1.5).certified
