"""Recipes as they are weighed in, and as they are kept."""

import dataclasses
import itertools

import pint
import pytest

import entnet_core as en

MIX = en.Recipe("PAAm", concentration="10 %w/v", crosslinker="0.3 %w/v", strands=3000)
OWN_PEG = en.Recipe(
    dataclasses.replace(en.Polymer.named("PEG"), break_force=3e-9), 5000, concentration="10 wt%", strands=200
)


@pytest.mark.parametrize(
    ("concentration", "crosslinker"),
    [
        ("100 g/L", "3 g/L"),
        ("10.3 %T", "2.9126 %C"),
        ("1.4069 M", "19.459 mM"),
        ("10 %w/v", "3 phr"),
        ("10 g/100 mL", "0.3 g / 100 ml"),
        (pint.Quantity(100, "mg/mL"), pint.Quantity(19.459, "mM")),
        ("10 %w/v", "1.3831 mol%"),
    ],
)
def test_each_spelling_is_the_same_mix(concentration, crosslinker):
    same = en.Recipe("PAAm", concentration=concentration, crosslinker=crosslinker)
    assert same.linking == "radical"
    assert (same.concentration, same.kuhn_lengths) == pytest.approx((MIX.concentration, MIX.kuhn_lengths), rel=1e-3)


@pytest.mark.parametrize("amount", [0.3, "0.3 %"])
def test_an_ambiguous_amount_gets_its_spellings(amount):
    with pytest.raises(ValueError, match=r"ambiguous.*0.3 %w/v.*0.3 %C"):
        MIX.replace(crosslinker=amount)


def test_a_ratio_gets_both_of_its_readings():
    with pytest.raises(ValueError, match=r'"3\.33 %C".*"3\.45 mol%"'):
        MIX.replace(crosslinker="29:1")


def test_a_rubber_is_not_taken_for_a_monomer_with_bis():
    with pytest.raises(ValueError, match=r"^chain_mass: a `crosslinker` joins chains"):
        en.Recipe("natural rubber", crosslinker="2 phr")
    assert en.Recipe("SBR", crosslinker="2 phr", crosslinker_mass=130).linking == "radical"


def test_a_peroxide_links_long_chains_at_random():
    rubber = en.Recipe("polyisoprene", chain_mass="193 kg/mol", crosslinker="2 phr")
    assert (rubber.linking, rubber.strand_masses.mean) == ("random", pytest.approx(270.37 / 0.02 / 2))


@pytest.mark.parametrize("acrylamide", [5, 10])
def test_more_bis_stiffens_up_to_five_per_cent(acrylamide):
    mixes = (MIX.replace(concentration=f"{acrylamide} %T", crosslinker=f"{c} %C") for c in (1, 2.5, 5))
    moduli = [en.shear_modulus(mix.cure()) for mix in mixes]
    assert all(softer < stiffer for softer, stiffer in itertools.pairwise(moduli))


@pytest.mark.parametrize(("acrylamide", "bis"), [(3, 0.3), (5, 0.15), (8, 0.48), (10, 0.8)])
def test_standard_mixes_gel(acrylamide, bis):
    mix = MIX.replace(concentration=f"{acrylamide} %w/v", crosslinker=f"{bis} %w/v")
    assert mix.cure().composition.sol_fraction < 0.2


def test_a_peg_hydrogel_is_at_room_temperature():
    assert en.Recipe("PEG", 5000, concentration=0.1).kelvin == pytest.approx(298, abs=0.2)


@pytest.mark.parametrize(
    "recipe", [MIX, OWN_PEG, en.Recipe("PDMS", {1000: 0.9, 9000: 0.1}, conversion=0.95, strands=300)]
)
def test_a_recipe_is_kept_and_passed_on(recipe, tmp_path):
    recipe.save(tmp_path / "recipe.yaml")
    assert en.Recipe.load(tmp_path / "recipe.yaml") == recipe == en.Recipe(**recipe.model_dump())
    assert len({recipe, recipe.replace()}) == 1
    recipe.cure().save(tmp_path / "gel.json")
    loaded = en.Network.load(tmp_path / "gel.json")
    assert loaded.law == recipe.law()
    assert en.tensile_test(loaded, None, [1, 1.1]).recipe == recipe
