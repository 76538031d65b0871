"""Thresholds and materials through the real workflow, with their figures, their viewer and the hydrogels' claims."""

import pandas as pd
import pytest
import xarray as xr
import yaml

from entnet_core.studies.claims.table import check_claims
from entnet_core.studies.config.settings import load_config
from tests.support.networks import ROOT
from tests.support.runs import run

GEL = {"polymer": "polyacrylamide", "linking": "radical", "concentration": "25 wt%", "solvent": "water", "strands": 200}
STUDIES = {
    "hydrogel_threshold": {"kind": "threshold", "resolution": 5, "path": 5, "seeds": 2},
    "hydrogel_material": {"kind": "material"},
}


def test_they_run_and_are_drawn(tmp_path):
    studies = {name: keys | GEL | {"monomers_per_crosslinker": [100, 200]} for name, keys in STUDIES.items()}
    (tmp_path / "gels.yaml").write_text(yaml.safe_dump({"claims": True, "studies": studies}))
    run(tmp_path, "entnet", "run", "gels.yaml", "--cores", "1", "--strict")
    results = tmp_path / "results"
    drawn = {f"{file.parent.name}/{file.stem}" for file in results.glob("figures/*/*.png")}
    assert drawn >= {f"hydrogel_threshold/{name}" for name in ("summary", "resistance", "crack", "released")}
    assert drawn >= {"hydrogel_material/summary", "hydrogel_material/moduli"}
    assert "advance of the tip" in (results / "viewer.html").read_text(encoding="utf-8")
    ratio = xr.open_zarr(results / "hydrogel_material.zarr").swelling_ratio.values.ravel()
    assert 1 < ratio[0] < ratio[1]
    assert pd.read_csv(results / "claims.csv").found.iloc[-3:].str.endswith("(M = 100, 200)").all()


@pytest.mark.parametrize(("last", "holds"), [(10, "yes"), (19.5, "no"), (30, "no")])
def test_a_hydrogels_claim_needs_a_clear_trend(last, holds):
    moduli = xr.DataArray([[[19, 21], [last - 1, last + 1]]], dims=("law", "monomers_per_crosslinker", "seed"))
    store = xr.Dataset({"shear_modulus": 1e3 * moduli, "converged": True}, {"monomers_per_crosslinker": [500, 5000]})
    assert check_claims({"hydrogel_threshold": store}).holds.tolist() == [holds, "not tested", "not tested"]


def test_the_papers_hydrogels_are_a_valid_configuration():
    assert len(load_config(ROOT / "examples" / "hydrogels.yaml").plans) == 2
