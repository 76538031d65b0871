"""Any experiment on any sample for which it means something."""

import re

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import entnet_core as en
from entnet_core.drawing.style import value_label
from entnet_core.studies.figures.catalogue import all_pages, save_figure
from entnet_core.studies.figures.pages.parts import one_sample
from entnet_core.studies.restoring import plan_of
from tests.support.networks import DATA, ROOT

pytestmark = pytest.mark.usefixtures("draft_figures")

LAMMPS = str(DATA / "lammps" / "plain.data")
SAMPLES = {
    "square": {"cell": ["x./.x", "xx/.x"], "N_y": 8},
    "diamond": {"phi_s": 0.5, "N_y": 4, "thickness": [2, 3]},
    "triangular": {"phi_s": [0, 0.5], "N_y": 6, "sliding": [True, False]},
    "honeycomb": {"N_y": 8, "dilution": [0, 0.02]},
    "kagome": {"phi_s": 0.5, "N_y": 8, "seeds": 2},
    "voronoi": {"N_y": [5, 6]},
    "end_linked": {"strands": 200, "entanglements": [0, 1], "law": "gaussian"},
    "file": {"file": str(DATA / "networks" / "gel_entangled.json"), "law": "freely_jointed"},
}
KINDS = {
    "fracture": {},
    "elasticity": {"stretch": [1, 2]},
    "crack_opening": {"stretch": [1.5, 2]},
    "crack_growth": {"breaks": "all"},
    "bulk": {"stretch": [0.8, 1, 2]},
    "network": {"stretch": [1, 2]},
}


def study(**keys):
    return en.run_study(progress=False, cores=1, **keys)


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("kind", KINDS)
def test_a_pair_runs_restores_and_draws_or_is_refused(tmp_path, kind, sample):
    keys = {"kind": kind, "sample": sample} | KINDS[kind] | SAMPLES[sample]
    if kind == "bulk" and sample in ("square", "diamond"):
        with pytest.raises(ValueError, match=r"needs a periodic box.*Run bulk on triangular.*run fracture"):
            study(**keys)
        return
    dataset = study(**keys)
    assert dataset.certified.all()
    assert {key for key, value in SAMPLES[sample].items() if isinstance(value, list)} <= set(dataset.dims)
    assert en.restore(dataset.isel(dict.fromkeys(dataset.converged.dims, -1)))[1].certified
    if sample in ("square", "triangular", "end_linked"):
        for name, page in all_pages(plan_of(dataset)).items():
            if "png" in page.endings and name != "laws":
                save_figure(dataset, name, [tmp_path / "figure.png"])
                with Image.open(tmp_path / "figure.png") as image:
                    assert np.std(image.convert("L")) > 10, name


RECIPE_KINDS = {
    "bulk": KINDS["bulk"],
    "tensile_test": {"stretch": [1, 2]},
    "material": {},
    "threshold": {},
}


@pytest.mark.parametrize("kind", RECIPE_KINDS)
def test_a_liquid_stops_no_figure(tmp_path, kind):
    keys = {"kind": kind, "sample": "recipe", "polymer": "PDMS", "strand_mass": 1500, "strands": 300, "conversion": 0.2}
    dataset = study(**keys | RECIPE_KINDS[kind])
    for name, page in all_pages(plan_of(dataset)).items():
        save_figure(dataset, name, [file := tmp_path / f"{name}.{page.endings[0]}"])
        assert file.stat().st_size > 1000


def test_a_figure_of_one_sample_passes_over_a_liquid():
    keys = {"sample": "recipe", "polymer": "PDMS", "strand_mass": 1500, "strands": 100, "stretch": 2}
    assert one_sample(study(kind="bulk", conversion=[0.2, 0.3, 0.9, 1], **keys)).conversion == 0.9


@pytest.mark.parametrize(
    ("axis", "value", "label"),
    [
        ("strand_mass", '{"1100": 0.9, "18500": 0.1}', "90% of 1.1 + 10% of 18.5 kg/mol"),
        ("strand_mass", "6000", "strand mass 6 kg/mol"),
        ("solvent", '{"chi": 0.7, "molar_volume": 0.0001}', "χ = 0.7, 100 cm³/mol"),
    ],
)
def test_a_blend_and_a_solvent_are_labelled_as_chemists_read_them(axis, value, label):
    assert value_label(axis, value) == label


def test_a_bulk_study_holds_what_the_api_gives():
    found = study(
        kind="bulk",
        file=LAMMPS,
        bond_length=1,
        entanglements=[0, 2],
        sliding=[True, False],
        loading=["shear", "planar"],
        law="gaussian",
        stretch=1.5,
        seeds=[3],
    )
    assert found.stress.dims == ("file", "law", "seed", "entanglements", "sliding", "loading", "stretch", "i", "j")
    assert found.shear_modulus.sel(entanglements=0).values == pytest.approx(0.04591467, rel=1e-5)
    gel = en.read_lammps(LAMMPS, 1, 2, 3).spring_reference().with_loading("shear")
    cell = found.sel(entanglements=2, sliding=False, loading="shear").squeeze()
    assert np.array_equal(cell.stress, en.relax(gel, en.GaussianLaw(), 1.5).stress)


def test_tearing_in_a_study_holds_what_the_api_gives():
    found = study(kind="crack_growth", sample="voronoi", N_y=6, law=en.LinearLaw(2), breaks=None, seeds=2)
    torn = [en.crack_growth(en.Strip(en.voronoi(24, 6, seed)), en.LinearLaw(2), None) for seed in (0, 1)]
    assert found.sizes["event"] == max(len(one.chain) for one in torn)
    cell = found.sel(seed=1).squeeze().dropna("event", subset=["force"])
    assert (cell.strength, cell.work, cell.parted) == (torn[1].strength, torn[1].work, True)
    assert np.array_equal([cell.force, cell.avalanche], [torn[1].force, torn[1].avalanche])
    for chosen in (en.restore(cell, event=3), en.restore(cell.isel(event=slice(4)))):
        assert (len(chosen[0].chains), chosen[1].stretch) == (len(torn[1].network.chains) - 3, torn[1].stretch[3])


def test_two_tables_give_a_fracture_energy(tmp_path):
    web = en.Strip(en.voronoi(24, 8, 0)).network()
    pd.DataFrame(web.positions, columns=["x", "y"]).to_csv(tmp_path / "nodes.csv")
    pd.DataFrame(list(web.chains), columns=["from", "to"]).to_csv(tmp_path / "edges.csv", index=False)
    found = study(kind="fracture", file=tmp_path / "nodes.csv", edges=tmp_path / "edges.csv")
    assert found.gamma0.item() == en.pure_shear(en.Strip(en.Network(web.positions, web.chains)), en.LinearLaw()).gamma0


def test_drawn_cells_and_fixed_entanglements():
    found = study(kind="fracture", cell={"all": [2, 2]}, N_y=8, sliding=[True, False])
    assert (found.sizes["cell"], found.phi_s.sel(cell="xx/.x")) == (16, 0.75)
    drawn = en.SquareLattice(np.tile([[1, 1], [0, 1]], (4, 16)))
    assert found.gamma0.sel(cell="xx/.x", sliding=True).item() == en.pure_shear(drawn, en.LinearLaw()).gamma0
    assert found.gamma0.sel(sliding=False).values == pytest.approx(
        found.gamma0.sel(cell="../..", sliding=True).item(), 1e-5
    )
    ranked = en.plots.rank_cells(found.sel(sliding=True))
    shifts = (found.gamma0 / found.u_chain).sel(cell=["x./.x", ".x/x."], sliding=True)
    assert (ranked.sizes["family"], *ranked.sel(family="x./.x")[["least", "greatest"]].values()) == (
        7,
        shifts.min(),
        shifts.max(),
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"sample": "voronoi", "N_y": 8, "phi_s": 0.5}, "phi_s: 0.5 cannot be, since no node is eligible"),
        ({"sample": "kagome", "N_y": 10}, "Use 8 or 12"),
        ({"sample": "trianglar", "N_y": 8}, "Did you mean triangular"),
        ({"phi_s": 0.5, "N_y": 8, "thickness": 3}, "It belongs to `sample: diamond`"),
        ({"phi_s": 0.5, "cell": "x.", "N_y": 8}, "cannot go with phi_s"),
        ({"cell": "x./x", "N_y": 8}, "rows of one length"),
        ({"cell": {"all": [5, 5]}, "N_y": 8}, "past the limit"),
        ({"sample": "end_linked", "strands": 100, "loading": "shear"}, "between grips"),
        ({"file": str(DATA / "lammps" / "tilted.data.gz")}, "tilted"),
        ({"kind": "bulk", "file": str(ROOT / "examples" / "fabric.json")}, "needs a periodic box"),
        ({"kind": "threshold", "sample": "square"}, "needs `sample: recipe`"),
        ({"kind": "threshold", "polymer": "PEG", "strand_mass": 5000, "law": "linear"}, "needs a polymer's law"),
        ({"kind": "threshold", "polymer": "PEG", "strand_mass": 5e6, "similar": False}, "too large"),
        ({"sample": "recipe", "polymer": "PEG", "strand_mass": 5000}, "fracture_threshold"),
        (
            {"kind": "tensile_test", "sample": "recipe", "polymer": "PEG", "strand_mass": 5000, "concentration": 0.2}
            | {"stretch": 2, "within": {"polymer": "PDMS", "strand_mass": 5000, "strands": 100, "swelling": 4}},
            "needs `backbone` and `break_force`",
        ),
        ({"kind": "material", "sample": "kagome", "N_y": 8}, "needs a 3D box"),
        ({"kind": "material", "polymer": "PEG", "strand_mass": 5000, "loading": "shear"}, "its own loadings"),
        ({"kind": "two_chain", "delta": 1, "sample": "square"}, "a sample of its own"),
    ],
)
def test_a_senseless_study_is_refused_before_it_runs(keys, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        study(**{"kind": "fracture"} | keys)
