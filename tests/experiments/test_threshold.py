"""The threshold of a recipe. Most specimens are small and coarse, so that they are quick."""

import dataclasses
import math

import numpy as np
import pytest

import entnet_core as en
from entnet_core.threshold.design import checked_shape, design
from entnet_core.threshold.specimen import Shape, coil_size, cure_specimen, lake_thomas
from entnet_core.viewer.studies import _extremes

PEO = dataclasses.replace(en.Polymer.named("PEO"), entanglement_modulus=0)
GEL = en.Recipe(PEO, 25 * PEO.kuhn_mass, linking="stars", concentration=0.12, conversion=0.9)
SMALL = {"resolution": 4, "path": 4, "thickness": 2, "progress": False}


def crossing_force_contour(recipe):
    """M·f·L, in J/m²."""
    crossing = 0.46 * coil_size(recipe) / recipe.volume_per_strand / recipe.swelling
    return crossing * recipe.polymer.break_force * recipe.kuhn_lengths * recipe.polymer.kuhn_length


@pytest.fixture(scope="module")
def crack():
    return en.fracture_threshold(GEL, seeds=4, **SMALL)


@pytest.mark.xdist_group("docs")
@pytest.mark.usefixtures("cracks_run_once")
def test_tetra_peg_is_near_lake_and_thomas(monkeypatch):
    monkeypatch.setattr("entnet_core.run.workers.OWN_SECONDS", math.inf)  # so that the sample runs in this process
    gel = {"polymer": "PEG", "star_mass": "20 kg/mol", "linking": "stars", "conversion": 0.9, "temperature": 298}
    assert lake_thomas(en.Recipe(concentration=0.06, **gel)) == pytest.approx(8.6, rel=0.03)
    found = en.run_study(kind="threshold", concentration="60 g/L", cores=1, progress=False, **gel)
    assert found.lake_thomas.item() == pytest.approx(lake_thomas(en.Recipe(concentration="60 g/L", **gel)))
    assert 0.6 < found.gamma0.item() / found.lake_thomas.item() < 6
    assert 1.2 < found.applied_stretch.max() < 3
    notes = []
    assert (len(_extremes(found, ["gamma0"], notes)), notes) == (1, []), "the viewer must open a default specimen"


def test_every_state_is_proven_and_the_crack_has_run(crack):
    assert crack.converged
    assert crack.error == pytest.approx(crack.values.std(ddof=1) / 2)
    for run in crack.cracks:
        assert run.gap <= 1e-8
        assert (np.diff(run.gamma) > 0).all()
        assert run.first_break <= run.gamma0
        assert run.gamma[-2] < run.gamma0 <= run.gamma[-1]
        assert run.advance[-1] >= max(run.advance[-2], 4 * coil_size(GEL))
        assert run.released[0] < 0.3
        assert run.released[-1] == pytest.approx(1)


def test_a_seed_gives_the_same_alone_as_beside_others(crack):
    assert en.fracture_threshold(GEL, seeds=[2], threads=1, **SMALL).gamma0 == pytest.approx(crack.values[2], rel=1e-9)


def test_a_graded_specimen_holds_a_real_boxs_energy():
    specimen, law = cure_specimen(GEL, Shape(3000, 6, 10, 4), seed=0), en.GaussianLaw()
    fallen, pulled = (en.relax(specimen.twin, law, stretch) for stretch in (1e-6, 2))
    energy = (pulled.chain_energy - fallen.chain_energy) @ specimen.far_weight
    # The gripped nodes lie a little beyond the height, so the far field stretches a little more than λ.
    far = np.unique(specimen.twin.chains.ends[specimen.far_weight > 0])
    stretch = np.polyfit(specimen.twin.positions[far, 1], pulled.positions[far, 1], 1)[0]
    assert energy == pytest.approx(en.shear_modulus(GEL.cure(), law) * stretch**2 / 2, rel=0.15)


@pytest.mark.filterwarnings("ignore:height. the crack runs only at")
def test_a_graded_specimen_meets_a_plain_one_with_a_weak_bond():
    sizes = {"seeds": 8, "height": 48 * coil_size(GEL), "path": 5, "thickness": 2, "threads": 1, "progress": False}
    plain, graded = (en.fracture_threshold(GEL, GEL.law(20 * PEO.force), resolution=r, **sizes) for r in (math.inf, 6))
    assert abs(graded.gamma0 - plain.gamma0) < 2 * math.hypot(graded.error, plain.error) < 0.5 * plain.gamma0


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
    recipe = GEL.replace(**keys)
    found = en.fracture_threshold(recipe, seeds=1, path=5, resolution=5, progress=False)
    assert found.converged
    assert 0.5 < found.gamma0 / crossing_force_contour(recipe) < 6


def test_weak_links_lower_it_in_proportion(crack):
    weak = en.fracture_threshold(GEL.replace(weak_fraction=1, weak_force=PEO.break_force / 4), seeds=4, **SMALL)
    assert weak.first_break == pytest.approx(crack.first_break / 4, rel=0.4)
    assert weak.gamma0 < crack.gamma0 / 2


def test_a_placeholder_says_so():
    assert "not the material's" in repr(en.fracture_threshold(GEL, en.FreelyJointedLaw(), seeds=1, **SMALL))
    box = GEL.replace(strands=100).cure()
    assert "not the material's" in repr(en.tensile_test(box, en.FreelyJointedLaw(), [1, 2]))
    assert "not the material's" not in repr(en.tensile_test(box, GEL.law(), [1, 2]))


def test_a_real_bonds_threshold_says_that_gels_are_tougher(crack):
    assert "measured gels" in repr(crack)
    assert "measured gels" in en.plots.plot_crack_resistance(crack).get_title("right")


def test_a_strips_energy_in_si_units_says_that_it_is_no_threshold():
    strip = en.Strip(GEL.replace(strands=300).cure(), (2, 1, 1))
    assert "far below" in repr(en.pure_shear(strip, GEL.law()))
    assert "placeholder" in repr(en.pure_shear(strip, en.FreelyJointedLaw()))

    polymer = {name: value for name, value in dataclasses.asdict(PEO).items() if name != "name"}
    keys = {"sample": "recipe", "polymer": polymer, "strand_mass": 3000, "concentration": 0.2, "progress": False}
    store = en.run_study(kind="crack_growth", breaks=2, strands=300, repeats="2x1x1", law="covalent", **keys)
    label = en.plots.plot_resistance(store).get_ylabel()
    assert "J/m²" in label
    assert "far below" in label
    assert "chain" not in label


def test_a_tearing_in_si_units_shows_its_unit_and_its_placeholder():
    torn = en.crack_growth(GEL.replace(strands=100).cure(), en.FreelyJointedLaw(), breaks=3)
    ax = en.plots.plot_tearing(torn)
    assert ax.get_ylabel() == "nominal stress (MPa)"
    assert ax.lines[1].get_ydata() == pytest.approx(torn.force / 1e6)
    assert "placeholder" in ax.get_title("right")


def test_a_hundred_times_the_height_gives_about_the_same(crack):
    high = en.fracture_threshold(GEL, seeds=4, height=100 * crack.height, **SMALL)
    assert high.converged
    assert 0.5 < high.gamma0 / crack.gamma0 < 2


def test_a_dilute_gel_gets_a_thicker_specimen_unless_one_is_given():
    dilute = GEL.replace(concentration=0.05)
    assert checked_shape(GEL, None, None, None, None).thickness == 4
    assert checked_shape(dilute, None, None, None, None).thickness * dilute.overlap == pytest.approx(10)
    sparse = GEL.replace(conversion=0.55)
    shape = checked_shape(sparse, None, None, None, 4)
    chosen, given = (design(sparse, GEL.law(), shape, True, True, is_open).shape for is_open in (True, False))
    assert chosen.thickness > given.thickness == 4


def test_a_slice_whose_load_misses_the_tip_warns():
    thin = en.Recipe("PEG", star_mass=5000, linking="stars", concentration="100 g/L", conversion=0.9, temperature=298)
    with pytest.warns(en.AssumptionWarning, match="coarse ones"):
        assert en.fracture_threshold(thin, seeds=[0], **SMALL).gamma0 > 3 * crossing_force_contour(thin)


def test_too_low_a_specimen_warns():
    with pytest.warns(en.AssumptionWarning, match="near locking"):
        en.fracture_threshold(GEL, seeds=1, height=100 * coil_size(GEL), **SMALL)


@pytest.mark.parametrize(
    ("recipe", "keys", "message"),
    [
        (en.Recipe("PDMS", "5000 kg/mol", strands=100), {}, "too large.*would fit"),
        (GEL, {"resolution": math.inf, "height": "1 mm"}, "too large.*resolution of 24 would fit"),
        (GEL, {"height": 100}, "height: 100 m is not from"),
        (GEL, {"law": en.LinearLaw()}, "needs a polymer's law"),
        (GEL, {"seeds": [1, 1]}, "seeds: 1 is repeated"),
        (GEL, {"seeds": frozenset([-1])}, "seeds: -1 is not a seed"),
        (GEL, {"seeds": 10**9}, "seeds: .* to the limit"),
        (GEL, {"resolution": 0}, "in coil sizes"),
        ("PEG", {}, "not a Recipe"),
    ],
)
def test_refusals(recipe, keys, message):
    with pytest.raises(ValueError, match=message):
        en.fracture_threshold(recipe, **keys)


def test_a_study_of_plain_specimens_needs_their_height():
    with pytest.raises(ValueError, match="height: a plain specimen"):
        en.run_study(kind="threshold", polymer="PEG", strand_mass=5000, resolution=math.inf)


def test_a_double_network_and_a_liquid_are_refused():
    with pytest.raises(ValueError, match="double network"):
        en.fracture_threshold(GEL.replace(within=GEL.replace(strands=100).cure()))
    with pytest.raises(en.NoGelError):
        en.fracture_threshold(GEL.replace(conversion=0.2))


def test_a_study_gives_the_same_and_restores_it(crack):
    polymer = {name: value for name, value in dataclasses.asdict(PEO).items() if name != "name"}
    recipe = {"polymer": polymer, "strand_mass": GEL.strand_mass, "linking": "stars", "concentration": 0.12}
    store = en.run_study(kind="threshold", conversion=[0.2, 0.9], seeds=2, **recipe, **SMALL)
    assert store.gamma0.sel(conversion=0.9).values.ravel() == pytest.approx(crack.values[:2], rel=1e-6)
    assert (store.gamma0.sel(conversion=0.2) == 0).all()
    assert store.gamma0.attrs == {
        "long_name": "fracture energy Γ0, at which the crack runs",
        "units": "J/m**2",
        "comment": "measured gels are a few times tougher than this model",
    }

    run = crack.cracks[1]
    network, state = en.restore(store, conversion=0.9, seed=1)
    assert state.stretch == pytest.approx(run.stretch[-2])
    assert state.converged
    assert 0.5 < state.max_stretch / GEL.law().break_stretch <= 1
    assert (
        len(network.chains) == len(crack._design.specimen(1).notched.chains) - (run.broken_at < run.broken_at[-1]).sum()
    )

    ax = en.plots.plot_threshold(store, "conversion")
    assert ax.lines[0].get_ydata()[-1] == pytest.approx(crack.values[:2].mean(), rel=1e-6)
    for shown in (crack, store):  # the store's first sample is a liquid
        assert len(en.plots.plot_crack_damage(shown).collections[0].get_offsets()) == len(crack.cracks[0].chain)


def test_covalent_is_each_polymers_own_law():
    keys = {"kind": "bulk", "sample": "recipe", "strand_mass": 3000, "strands": 100, "stretch": 2, "progress": False}
    store = en.run_study(polymer=["PDMS", "PEO"], law="covalent", **keys)
    for polymer in ("PDMS", "PEO"):
        law = en.Recipe(polymer, 3000).law()
        assert en.restore(store, polymer=polymer, stretch=2)[1].law == law
        assert store.u_chain.sel(polymer=polymer).item() == pytest.approx(law.u_chain)
    with pytest.raises(ValueError, match="needs `sample: recipe`"):
        en.run_study(kind="fracture", phi_s=0, N_y=4, law="covalent")
