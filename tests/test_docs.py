"""The examples in the docs run as they stand. Each page is one script, in a folder with the default results."""

import re
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pandas as pd
import pytest
import yaml
from nbclient import NotebookClient

import entnet_core as en
from docs import variables
from entnet_core.studies.claims.table import CLAIMS
from entnet_core.studies.config.computing import Dask, Slurm, WorkerJobs
from entnet_core.studies.config.settings import Settings, load_config
from entnet_core.studies.laws import TableKeys
from entnet_core.studies.registry import SAMPLES, STUDIES
from tests.support.networks import LAWS, ROOT

pytestmark = pytest.mark.xdist_group("docs")

PAGES = {
    str(path.relative_to(ROOT)): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", ROOT / "config" / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


@pytest.fixture(scope="module")
def folder(tmp_path_factory, default_run):
    folder = tmp_path_factory.mktemp("docs")
    for name in ("examples", "docs"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copytree(default_run[0] / "results" / "random.zarr", folder / "results" / "random.zarr")
    return folder


@pytest.mark.usefixtures("cracks_run_once")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_python_examples_print_what_they_say(folder, page, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    script = "\n".join(blocks(page, "python"))
    exec(script, {})
    plt.close("all")
    expected = re.findall(r"^print\(.*\)  +# (.*)$", script, re.MULTILINE)
    assert capsys.readouterr().out.splitlines() == expected


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "yaml")])
def test_configurations_are_valid(tmp_path, page, monkeypatch):
    monkeypatch.chdir(ROOT)
    for block in blocks(page, "yaml"):
        content = {"studies": {"s": {"kind": "two_chain", "delta": 1}}} | yaml.safe_load(block)
        (tmp_path / "c.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
        assert list(load_config(tmp_path / "c.yaml").plans) == list(content["studies"])


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", PAGES[page])
    assert [target for target in targets if not (ROOT / Path(page).parent / target).exists()] == []


def test_the_tutorial_is_stored_without_outputs_and_runs(folder, monkeypatch):
    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", 4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    monkeypatch.delenv("MPLBACKEND")
    monkeypatch.setenv("DASK_DISTRIBUTED__WORKER__PRELOAD", "[]")  # so that its sweep starts workers under Jupyter
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": folder / "docs"}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("<iframe" in data.get("text/html", "") for data in shown) == 3
    assert sum("image/png" in data for data in shown) == 5


def test_the_reference_is_what_the_code_says():
    assert PAGES["docs/stores.md"] == variables.stores_page(), "run: make docs"


def test_the_docs_list_every_key_and_claim():
    pages = "".join(PAGES[f"docs/{name}.md"] for name in ("configuration", "clusters", "measured-laws"))
    for section in (Settings, Dask, Slurm, WorkerJobs, TableKeys, *STUDIES.values(), *SAMPLES.values()):
        for key in section.model_fields:
            assert f"`{key}`" in pages
    for claim in CLAIMS:
        assert claim.statement in PAGES["docs/paper.md"]


def test_the_published_samples_are_what_the_solver_gives():
    table = pd.read_csv(ROOT / "docs" / "data" / "random_fracture.csv")
    assert len(table.drop_duplicates(["phi_s", "N_y", "law", "seed"])) == len(table) == 3600
    assert (table.gap <= 1e-8).all()
    for row in table[table.N_y < 100].sample(12, random_state=0).itertuples():
        test = en.pure_shear(en.SquareLattice.random(4 * row.N_y, row.N_y, row.phi_s, row.seed), LAWS[row.law])
        assert (test.lambda_c, test.gamma0, test.l_tip) == pytest.approx((row.lambda_c, row.gamma0, row.l_tip), 1e-5)
