import math
import re
import sys

import pytest
import yaml

from entnet_core.cli import main
from entnet_core.studies.config.settings import check_config, load_config
from entnet_core.support.errors import UserError
from tests.support.networks import ROOT

CLEAN = """# Réseau
studies:
  s:
    kind: fracture
    phi_s: [0.5]
    N_y: 8
    law: linear
    seeds: 2
"""
BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(60))


def load(tmp_path, content):
    (tmp_path / "c.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
    return load_config(tmp_path / "c.yaml")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("seeds: 2", "sedes: 2", "studies.s.sedes: this key (set to 2) is unknown"),
        ("seeds: 2", "N_y: 4", 'line 8: this is not valid YAML: found duplicate key "N_y"'),
        ("    seeds", "\tseeds", "line 8: this is not valid YAML"),
        ("law: linear", "law: linaer", "studies.s.law: 'linaer' is unknown"),
        ("kind: fracture", "kind: fractur", "studies.s.kind: 'fractur' is unknown"),
        ("[0.5]", "50", "studies.s.phi_s: 50 is not a fraction"),
        ("[0.5]", ".nan", "studies.s.phi_s: NaN is not"),
        ("[0.5]", "0.3\n    pattern: periodic", "studies.s.phi_s: 0.3 has no periodic pattern"),
        ("[0.5]", "[]", "studies.s.phi_s: the list is empty"),
        ("[0.5]", "[0.5, 5e-1]", "studies.s.phi_s: 0.5 is repeated"),
        ("N_y: 8", "N_y: 9", "studies.s.N_y: 9 is odd"),
        ("N_y: 8", "N_y: 100000", "studies.s.N_y: 100000 at aspect_ratio 4 makes 40,000,000,000 nodes, past the limit"),
        ("seeds: 2", "seeds: [-1]", "studies.s.seeds: -1 is not a seed"),
        ("seeds: 2", "seeds: 1e12", "studies.s.seeds: 1000000000000 is not a number of seeds"),
        ("linear\n    seeds: 2", "[linear, nonlinear]\n    seeds: 2e6", "4,000,000 samples, past the limit"),
        ("seeds: 2", "push_back: true", "studies.s.push_back: true makes the energy non-convex"),
        ("  s:", "  ../s:", "'../s' cannot be a name"),
        ("[0.5]", "[0.5", "line 6: this is not valid YAML"),
        ("fracture", "elasticity\n    stretch: [2, 0.5]", "studies.s.stretch: 0.5 is below 1"),
        ("fracture", "crack_opening\n    stretch: []", "studies.s.stretch: the list is empty"),
        ("# Réseau", "laws: {a: {kind: power, exponent: -1}}", "laws.a: exponent: -1"),
        ("# Réseau", "laws: {a: {kind: table, file: absent.csv}}", "laws.a: absent.csv: cannot read"),
        ("# Réseau", "output:", "output: it has no value"),
        ("# Réseau", "dask: {scheduler: nowhere}", "dask.scheduler: 'nowhere' is not an address"),
        pytest.param("# Réseau", BOMB, "with its aliases expanded, it is past the limit", id="aliases"),
        pytest.param("# Réseau", "#" * 2_000_000, "larger than the limit", id="size"),
    ],
)
def test_a_fault_is_named_before_anything_runs(tmp_path, monkeypatch, old, new, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.yaml").write_text(CLEAN.replace(old, new), encoding="utf-8")
    with pytest.raises(SystemExit, match=re.escape(words)):
        main(["run", "c.yaml"])
    assert [path.name for path in tmp_path.iterdir()] == ["c.yaml"]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("[0.5]", "5e-1"),
        CLEAN.replace("linear", "[linear]"),
        CLEAN.replace("Réseau", "网络的韧性").encode("gb18030"),
    ],
    ids=range(7),
)
def test_every_way_of_saving_gives_the_same_plan(tmp_path, content):
    assert load(tmp_path, content).plans["s"].to_json() == load(tmp_path, CLEAN).plans["s"].to_json()


PEG = {"polymer": "PEG", "linking": "stars", "star_mass": 10_000, "concentration": 0.06}
OWN_POLYMER = {"kuhn_length": 1e-9, "kuhn_mass": 300, "density": 1000, "entanglement_modulus": 2e5}
BLEND = {1100: 0.9, 18_500: 0.1}


@pytest.mark.parametrize(
    "study",
    [
        PEG | {"kind": "threshold", "resolution": math.inf, "height": 1e-6, "path": 5, "thickness": 9},
        PEG | {"kind": "threshold", "weak_fraction": [0, 0.5], "weak_force": [1e-9, 2e-9], "temperature": [298, 310]},
        PEG | {"kind": "material", "solvent": ["water", {"chi": 0.4, "molar_volume": 1.8e-5}]},
        PEG | {"kind": "material", "concentration": ["60 kg m-3", "6 wt%", 0.1]},
        {"kind": "material", "polymer": "PDMS", "strand_mass": [BLEND, 6000]},
        {"kind": "material", "polymer": OWN_POLYMER | {"break_force": 3e-9, "backbone": 3e-8}, "strand_mass": 6000},
        {
            "kind": "material",
            "polymer": "PAAm",
            "concentration": "10 wt%",
            "linking": "radical",
            "monomers_per_crosslinker": 500,
            "efficiency": 0.5,
        },
        PEG | {"kind": "bulk", "sample": "recipe", "within": {"polymer": "PDMS", "strand_mass": BLEND, "swelling": 3}},
    ],
)
def test_a_gels_keys_mean_the_same_in_a_file_as_in_python(tmp_path, study):
    """A file's numbers arrive as text, even those inside a blend or a solvent."""
    content = {"studies": {"s": study}}
    assert load(tmp_path, yaml.safe_dump(content)).plans["s"].to_json() == check_config(content).plans["s"].to_json()


def test_an_empty_file_is_refused(tmp_path):
    with pytest.raises(UserError, match="holds no keys"):
        load(tmp_path, "")


def test_the_papers_random_study_is_whole():
    assert load_config(ROOT / "config" / "paper.yaml").plans["random_fracture"].study.count == 3600


def test_a_missing_extra_gets_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "snakemake_executor_plugin_slurm", None)
    with pytest.raises(SystemExit, match=r"pip install .*\[slurm\]"):
        main(["run", str(ROOT / "config" / "config.yaml"), "--profile", "slurm"])
