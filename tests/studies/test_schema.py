import json

import jsonschema
import pytest
import yaml

from entnet_core.cli import main
from entnet_core.studies.config.schema import schema_text
from tests.support.networks import ROOT

VALIDATOR = jsonschema.Draft7Validator(json.loads(schema_text()))
GOOD = {"kind": "fracture", "phi_s": [0.5], "N_y": 8}


def test_init_points_to_a_schema_beside_it_and_the_clones_is_current(tmp_path):
    main(["init", str(tmp_path / "new" / "c.yaml")])
    name = (tmp_path / "new" / "c.yaml").read_text(encoding="utf-8").split("\n")[0].split("$schema=")[1]
    written = json.loads((tmp_path / "new" / name).read_bytes())
    jsonschema.Draft7Validator.check_schema(written)
    shipped = jsonschema.Draft7Validator(json.loads((ROOT / "config" / name).read_bytes()))
    assert written["definitions"].keys() == shipped.schema["definitions"].keys()
    assert set(json.dumps(written).split('"')[1::2]) == set(json.dumps(shipped.schema).split('"')[1::2]), (
        "run: make docs"
    )


@pytest.mark.parametrize("path", sorted(ROOT.glob("[bce]*/*.yaml")), ids=lambda path: path.name)
def test_every_shipped_configuration_fits(path):
    VALIDATOR.validate(yaml.safe_load(path.read_bytes()))


@pytest.mark.parametrize(
    "content",
    [
        {"studies": {"s": GOOD | {"sedes": 2}}},
        {"studies": {"s": GOOD | {"phi_s": [50]}}},
        {"studies": {"s": GOOD | {"kind": "fractur"}}},
        {"studies": {"s": GOOD | {"strands": 100}}},
        {"studies": {"s": GOOD | {"search": "secant"}}},
        {"studies": {"s": {"kind": "bulk", "bonds": 20}}},
        {"laws": {"a": {"kind": "power"}}},
        {"dask": {"slurm": {"core": 2}}},
    ],
)
def test_it_finds_faults(content):
    assert VALIDATOR.is_valid({"studies": {"s": GOOD}})
    assert not VALIDATOR.is_valid(content)
