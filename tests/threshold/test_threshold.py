"""The threshold of a recipe. Most specimens are the smallest that are allowed, so that they are quick."""

import dataclasses
import math

import numpy as np
import pytest

import entnet_core as en
from entnet_core.gels.shortening import affordable_box
from entnet_core.threshold.design import Sizes, design, modulus_of, shape_for
from entnet_core.threshold.similarity import similar_gel
from entnet_core.threshold.specimen import coil_size
from entnet_core.viewer.studies import _extremes

PEO = dataclasses.replace(en.Polymer.named("PEO"), entanglement_modulus=0)
GEL = en.Recipe(PEO, 25 * PEO.kuhn_mass, linking="stars", concentration=0.12, conversion=0.9)
PAPERS = en.Recipe("PAAm", concentration="56.8 wt%", swelling=4.2, monomers_per_crosslinker=50_000, efficiency=1)
SMALL = {"resolution": 5, "path": 5, "progress": False}
pytestmark = pytest.mark.xdist_group("threshold")


def alpha(found):
    """Γ0 over M·f·L."""
    recipe = found.recipe
    crossing = 0.46 * coil_size(recipe) / recipe.volume_per_strand / recipe.swelling
    return found.gamma0 / (crossing * recipe.polymer.break_force * recipe.kuhn_lengths * recipe.polymer.kuhn_length)


@pytest.fixture(scope="module")
def crack():
    return en.fracture_threshold(GEL, seeds=4, **SMALL)


def test_the_default_specimen_of_a_study(monkeypatch):
    monkeypatch.setattr("entnet_core.run.workers.OWN_SECONDS", math.inf)  # so that the sample runs in this process
    gel = {"polymer": "PEG", "star_mass": "20 kg/mol", "concentration": "60 g/L", "conversion": 0.9}
    found = en.run_study(kind="threshold", cores=1, progress=False, **gel)
    assert found.lake_thomas.item() == pytest.approx(8.0, rel=0.03)
    assert found.gamma0.item() == pytest.approx(5.4, rel=0.33)  # the mean of 24 seeds, and twice their scatter
    assert (found.resolution.item(), found.path.item()) == (8, 10)
    notes = []
    assert (len(_extremes(found, ["gamma0"], notes)), notes) == (1, []), "the viewer must open a default specimen"


def test_the_crack_has_run_and_its_states_are_proven(crack):
    assert crack.converged
    assert crack.error == pytest.approx(crack.values.std(ddof=1) / 2)
    for run in crack.cracks:
        assert run.gap <= 1e-8
        assert run.first_break <= run.gamma0
        assert run.advance[-1] >= 5 * coil_size(GEL) > run.advance[-2]
        assert run.released[0] < 0.3


def test_a_seed_gives_the_same_alone_as_beside_others(crack):
    assert en.fracture_threshold(GEL, seeds=[2], threads=1, **SMALL).gamma0 == pytest.approx(crack.values[2], rel=1e-9)


@pytest.mark.parametrize(
    "keys",
    [
        {"linking": "ends", "dispersity": 1.5, "conversion": 0.95},
        {"linking": "random", "chain_mass": 500 * PEO.kuhn_mass, "conversion": 1},
        {"swelling": 3},
        {"polymer": "PEO"},
    ],
    ids=["ends", "random", "swollen", "entangled"],
)
def test_any_recipe_has_a_threshold_near_its_force_times_its_contour(keys):
    found = en.fracture_threshold(GEL.replace(**keys), seeds=2, **SMALL)
    assert found.converged
    assert 0.5 < alpha(found) < 1.6


def test_past_the_caps_the_gel_that_is_computed_stays_the_same():
    long, short = PAPERS, PAPERS.replace(monomers_per_crosslinker=5000)
    first, second = en.fracture_threshold(long, seeds=1, **SMALL), similar_gel(short, sliding=True).recipe
    assert long.entanglements_per_strand > 600
    assert (first.computed.entanglements_per_strand, first.recipe) == (pytest.approx(2), long)
    assert (first.computed.kuhn_lengths, first.computed.overlap) == pytest.approx((second.kuhn_lengths, second.overlap))
    assert alpha(first) == pytest.approx(1.7, rel=0.4)
    assert first.shear_modulus == pytest.approx(108e3, rel=0.1)
    assert first.coil_size == pytest.approx(coil_size(long))
    assert first.cracks[0].advance[-1] == pytest.approx(5.5 * coil_size(long), rel=0.4)


def test_weak_links_lower_it_in_proportion(crack):
    weak = en.fracture_threshold(GEL.replace(weak_fraction=1, weak_force=PEO.break_force / 4), seeds=4, **SMALL)
    assert weak.first_break == pytest.approx(crack.first_break / 4, rel=0.4)
    assert weak.gamma0 == pytest.approx(crack.gamma0 / 4, rel=0.4)


def test_a_law_that_states_no_bond_takes_the_recipes(crack):
    found = en.fracture_threshold(GEL, en.FreelyJointedLaw(), seeds=1, **SMALL)
    assert found.gamma0 == pytest.approx(crack.values[0], rel=1e-6)


def test_a_hundred_times_the_height_gives_the_same(crack):
    high = en.fracture_threshold(GEL, seeds=4, height=100 * crack.height, **SMALL)
    assert high.gamma0 == pytest.approx(crack.gamma0, rel=0.25)


def test_a_gel_near_its_gel_point_gets_a_larger_specimen():
    sound, sparse = (design(one, GEL.law(), Sizes(), True, True).shape for one in (GEL, GEL.replace(conversion=0.5)))
    assert sound.thickness * GEL.overlap == pytest.approx(24, rel=0.05)
    assert (np.array(sparse) > sound).all()


def test_strands_that_bear_no_load_do_not_make_a_specimen_too_large():
    soft = en.Recipe("PDMS", "20 kg/mol", stoichiometry=0.45)
    planned = design(soft, soft.law(), Sizes(), True, True)
    assert planned.shape.strands(planned.similar.recipe) > 300_000
    planned.check_fits(memory=2e9)
    with pytest.raises(ValueError, match="too large"):
        planned.check_fits(memory=0.3e9)


def test_a_gel_near_its_gel_point_has_the_modulus_of_a_large_box():
    sparse = GEL.replace(conversion=0.5)
    planned = design(sparse, GEL.law(), Sizes(), True, True)
    moduli = [modulus_of(sparse, planned, seed) for seed in range(3)]
    assert np.mean(moduli) == pytest.approx(en.shear_modulus(sparse.replace(strands=100_000).cure(9)), rel=0.15)


@pytest.mark.parametrize(
    ("recipe", "dispersity"),
    [
        (GEL, 1),
        (GEL.replace(linking="ends", dispersity=1.5), 1.5),
        (PAPERS, 2),
        (PAPERS.replace(efficiency=0.5), 1.5),
        (en.Recipe("PDMS", {2000: 0.5, 6000: 0.5}), 1.25),
    ],
)
def test_uneven_strands_get_a_thicker_slice(recipe, dispersity):
    box = affordable_box(recipe.replace(strands=3000), nodes=5000).cure()
    assert box.chain_length.var() / box.chain_length.mean() ** 2 + 1 == pytest.approx(dispersity, rel=0.15)
    assert recipe.strand_dispersity == pytest.approx(dispersity)
    gel = similar_gel(recipe, sliding=True)
    assert shape_for(gel, Sizes()).thickness * gel.recipe.overlap == pytest.approx(24 * math.sqrt(dispersity))


@pytest.mark.parametrize(
    ("recipe", "keys", "message"),
    [
        (PAPERS, {"similar": False}, "too large"),
        (GEL, {"resolution": math.inf, "height": "1 mm"}, "too large"),
        (GEL, {"resolution": 2}, "cannot give the material's"),
        (GEL, {"path": 3}, "cannot give the material's"),
        (GEL, {"thickness": 1}, "has holes"),
        (GEL, {"height": 100}, "height: 100 m cannot"),
        (GEL, {"height": 100 * coil_size(GEL)}, "near locking"),
        (GEL, {"law": en.LinearLaw()}, "needs a polymer's law"),
        (GEL, {"seeds": [1, 1]}, "seeds: 1 is repeated"),
        (GEL, {"seeds": frozenset([-1])}, "seeds: -1 is not a seed"),
        (GEL, {"seeds": 10**9}, "seeds: .* to the limit"),
        (GEL.replace(conversion=0.2), {}, "gel"),
        ("PEG", {}, "not a Recipe"),
    ],
)
def test_refusals(recipe, keys, message):
    with pytest.raises(ValueError, match=message):
        en.fracture_threshold(recipe, **keys)


def test_a_double_network_is_refused():
    with pytest.raises(ValueError, match="double network"):
        en.fracture_threshold(GEL.replace(within=GEL.replace(strands=100).cure()))


def test_a_study_gives_the_same_and_restores_it(crack):
    store = en.run_study(kind="threshold", recipe=GEL, conversion=[0.2, 0.9], seeds=2, **SMALL)
    assert store.gamma0.sel(conversion=0.9).values.ravel() == pytest.approx(crack.values[:2], rel=1e-6)
    assert (store.gamma0.sel(conversion=0.2) == 0).all()
    assert store.gamma0.attrs == crack.to_dataset().gamma0.attrs

    run = crack.cracks[1]
    network, state = en.restore(store, conversion=0.9, seed=1)
    assert state.stretch == pytest.approx(run.stretch[-2])
    assert state.converged
    assert 0.5 < state.max_stretch / GEL.law().break_stretch <= 1
    whole = crack._design.with_shape(run.shape).specimen(1).notched
    assert len(network.chains) == len(whole.chains) - (run.broken_at < run.broken_at[-1]).sum()

    ax = en.plots.plot_threshold(store, "conversion")
    assert ax.lines[0].get_ydata()[-1] == pytest.approx(crack.values[:2].mean(), rel=1e-6)
    for shown in (crack, store):  # the store's first sample is a liquid
        assert len(en.plots.plot_crack_damage(shown).collections[0].get_offsets()) == len(crack.cracks[0].chain)
    assert "J/m²" in crack.plot().get_ylabel()


def test_a_map_over_amounts_has_numbers_with_their_unit():
    keys = {"recipe": GEL, "concentration": ["120 g/L", "90 g/L"], "conversion": [0.2, 0.9]}
    store = en.run_study(kind="threshold", **keys, **SMALL)
    assert (sorted(store.concentration.values), store.concentration.units) == ([90, 120], "g/L")
    assert "g/L" in en.plots.plot_map(store, "gamma0", "concentration", "conversion").get_xlabel()
    assert "J/m²" in en.plots.plot_stiffness_threshold(store).get_ylabel()


def test_covalent_is_each_polymers_own_law():
    keys = {"kind": "bulk", "sample": "recipe", "strand_mass": 3000, "strands": 100, "stretch": 2, "progress": False}
    store = en.run_study(polymer=["PDMS", "PEO"], law="covalent", **keys)
    for polymer in ("PDMS", "PEO"):
        law = en.Recipe(polymer, 3000).law()
        assert en.restore(store, polymer=polymer, stretch=2)[1].law == law
        assert store.u_chain.sel(polymer=polymer).item() == pytest.approx(law.u_chain)
    with pytest.raises(ValueError, match="needs `sample: recipe`"):
        en.run_study(kind="fracture", phi_s=0, N_y=4, law="covalent")
