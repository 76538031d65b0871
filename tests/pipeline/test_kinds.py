"""Every kind of study through the workflow at a tiny size, with its figures and the claims."""

import shutil

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import yaml
from PIL import Image

import entnet_core as en
from entnet_core.studies.claims.table import CLAIMS, check_claims
from entnet_core.studies.figures.catalogue import save_figure, wanted_pages
from entnet_core.studies.restoring import plan_of
from tests.support.networks import ROOT, reference
from tests.support.runs import RUN, run, store

pytestmark = pytest.mark.xdist_group("kinds")


# Those that a claim names, and one past failure.
CLAIMED_STRETCHES = {
    "periodic_elasticity": [1, 2, 3, 4, 9],
    "random_elasticity": [1, 2, 3, 4, 9],
    "crack_opening": [1.01, 1.02, 1.1, 1.2, 1.3, 20, 30, 40],
    "crack_slopes": [2, 40, 50],
}
# The reference values are for 20 rows. Each further size has its own pages of maps, so only some studies have several.
ROWS = {
    "periodic_elasticity": 20,
    "periodic_fracture": [8, 20],
    "size_convergence": [4, 8, 12],
    "aspect_convergence": 20,
    "nonlinearity": 4,
    "random_fracture": 8,
}


def tiny():
    paper = yaml.safe_load((ROOT / "config" / "paper.yaml").read_text(encoding="utf-8"))
    examples = yaml.safe_load((ROOT / "examples" / "config.yaml").read_text(encoding="utf-8"))
    studies = paper["studies"]
    for name, study in studies.items():
        if "N_y" in study:
            study["N_y"] = ROWS.get(name, [4, 8])
        if "seeds" in study:
            study |= {"seeds": 3, "phi_s": [0.1, 0.5, 0.9]}
    studies["descent"] = {"kind": "fracture", "phi_s": 0.5, "N_y": 4, "solver": "descent", "push_back": True}
    studies["unloaded"] = {"kind": "crack_opening", "phi_s": 1, "N_y": 4, "stretch": 1, "figures": "all"}
    for name, stretches in CLAIMED_STRETCHES.items():
        studies[name]["stretch"] = stretches
    studies["aspect_convergence"]["aspect_ratio"] = [1, 3, 4, 8]
    for name, study in examples["studies"].items():
        studies[name] = study | {"figures": "all"} | ({"seeds": 2} if "seeds" in study else {})
    for name in ("turned", "slab"):
        studies[name]["phi_s"] = [0.1, 0.9]
    return {"claims": True, "laws": paper["laws"] | examples["laws"], "studies": studies}


STUDIES = tiny()["studies"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kinds")
    for name in ("fibre.csv", "fabric.json"):
        shutil.copy(ROOT / "examples" / name, folder)
    (folder / "config.yaml").write_text(yaml.safe_dump(tiny(), sort_keys=False))
    run(folder, *RUN, "results/claims.html", "results/figures/fabric/stretching.gif")
    return folder


@pytest.mark.parametrize("name", STUDIES)
def test_a_store_describes_itself(folder, name):
    dataset = store(folder, name)
    assert dataset.converged.all()
    assert (dataset.gap <= 1e-8).all() == dataset.certified.all() == (name != "descent")
    assert (dataset.kind, dataset.format_version, dataset.entnet_version) == (STUDIES[name]["kind"], 1, en.__version__)
    assert dataset.finished_at.dtype.kind == "M"
    for variable in dataset.variables.values():
        assert {"long_name", "units"} <= {*variable.attrs, *variable.encoding}


def test_the_stores_hold_the_reference_values(folder):
    for row in reference("two_chain"):
        found = store(folder, "two_chains").sel(network=row.network, law=row.law, delta=row.delta)
        assert found.energy == pytest.approx(row.energy, rel=1e-6)
    for kind, names in {"elasticity": ["modulus", "lambda_f", "strength"], "fracture": ["lambda_c", "gamma0"]}.items():
        rows = [row for row in reference(kind) if (row.pattern, row.N_y) == ("periodic", 20)]
        assert rows
        for row in rows:
            found = store(folder, f"periodic_{kind}").sel(phi_s=row.phi_s, N_y=20, law=row.law, seed=0)
            assert [found[name] for name in names] == pytest.approx([getattr(row, name) for name in names], abs=1e-3)


@pytest.mark.parametrize("name", ["random_fracture", "turned", "slab", "measured"])
def test_a_cell_turns_back_into_its_state(folder, name):
    cell = store(folder, name).isel(phi_s=-1, N_y=-1, law=-1, seed=-1)
    network, state = en.restore(cell)
    assert state.max_stretch == pytest.approx(plan_of(cell).built_laws[cell.law.item()].break_stretch, rel=1e-5)
    assert network.positions.shape[1] == (3 if name == "slab" else 2)
    with pytest.raises(ValueError, match="phi_s: choose one"):
        en.restore(store(folder, name))


def test_the_other_kinds_agree_with_the_api(folder, monkeypatch):
    monkeypatch.chdir(folder)
    growth = en.crack_growth(en.SquareLattice.random(48, 12, 0.5, 1).network(notch=True), en.LinearLaw(), 8)
    cell = store(folder, "tearing").sel(phi_s=0.5, seed=1).squeeze()
    assert np.array_equal([cell.lambda_c, cell.break_x, cell.break_y], [growth.stretch, *growth.place.T])
    assert cell.gamma0[0] == pytest.approx(
        en.pure_shear(en.SquareLattice.random(48, 12, 0.5, 1), en.LinearLaw()).gamma0
    )
    fabric, fibre = en.Network.load("fabric.json"), en.TabulatedLaw.from_file("fibre.csv")
    below, at, above = (en.relax(fabric, fibre, stretch).energy for stretch in (1.99, 2, 2.01))
    cell = store(folder, "fabric").sel(stretch=2).squeeze()
    assert (cell.energy, cell.lambda_f) == (at, en.critical_stretch(fabric, fibre).stretch)
    assert cell.force == pytest.approx((above - below) / 0.02 / np.ptp(fabric.positions[:, 1]), rel=1e-3)


@pytest.mark.usefixtures("draft_figures")
@pytest.mark.parametrize("name", STUDIES)
def test_every_figure_is_drawn(folder, name, monkeypatch):
    monkeypatch.chdir(folder)
    dataset = store(folder, name)
    for figure, entry in wanted_pages(plan_of(dataset)).items():
        if "png" in entry.endings:
            save_figure(dataset, figure, [folder / "figure.png"])
            with Image.open(folder / "figure.png") as image:
                assert np.std(image.convert("L")) > 10, figure


@pytest.mark.parametrize("name", ["random_fracture", "random_elasticity", "crack_slopes", "tearing", "two_chains"])
def test_a_study_whose_samples_all_failed_still_gets_its_figures(folder, name):
    dataset = store(folder, name)
    failed = dataset.where(False).assign(converged=dataset.converged & False, u_chain=dataset.u_chain)
    for figure, entry in wanted_pages(plan_of(dataset)).items():
        if "png" in entry.endings:
            assert entry.draw(failed).axes, figure


def test_the_animation_moves(folder):
    with Image.open(folder / "results/figures/fabric/stretching.gif") as image:
        assert image.n_frames == 24


def test_a_plotting_function_draws_on_the_axes_given(folder):
    figure, ax = plt.subplots()
    plt.close(figure)
    dataset = store(folder, "periodic_fracture").sel(N_y=20, law="linear")
    assert en.plots.plot_curves(dataset, "lambda_c", "phi_s", ax=ax) is ax
    assert ax.lines[0].get_ydata().tolist() == dataset.lambda_c.values.ravel().tolist()


def test_the_claims_follow_the_stores(folder):
    table = pd.read_csv(folder / "results" / "claims.csv", index_col="claim").holds
    assert len(table) == len(CLAIMS)
    # These need sizes and chains that only the full study has.
    assert (table == "not tested").sum() == 5
    assert (table["Γ0 rises with φs."], table["A steeper law locks earlier."]) == ("yes", "yes")
    dataset = store(folder, "periodic_fracture")
    flipped = check_claims({"periodic_fracture": dataset.assign(gamma0=1 / dataset.gamma0)}).set_index("claim").holds
    assert (flipped["Γ0 rises with φs."], flipped["A steeper law locks earlier."]) == ("no", "not tested")
