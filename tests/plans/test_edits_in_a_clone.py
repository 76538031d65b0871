"""An edit inside the package is trusted no more than a class from outside it."""

import json
import shutil
import sys

import pytest

from entnet_core.support import sources
from tests.support import pins
from tests.support.networks import DATA, ROOT
from tests.support.runs import run

KEY = """
from entnet_core.studies.config.settings import check_config
plan = check_config({"studies": {"s": {"kind": "fracture", "phi_s": 0, "N_y": 4}}}).plans["s"]
print(next(plan.samples()).key)
"""


def test_the_built_in_classes_are_as_released():
    advice = "If the edit changes results, add to the class's `corrections`. Then run: make released"
    assert json.loads(sources.RELEASED.read_text()) == pins.hashes(), advice


def test_no_default_changes():
    """A sample's key leaves defaults out, so a new default would be served the old one's samples."""
    assert pins.defaults() == json.loads((DATA / "defaults.json").read_text())


@pytest.fixture
def clone(tmp_path):
    shutil.copytree(ROOT / "entnet_core", tmp_path / "entnet_core")
    return tmp_path


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def test_an_edited_law_or_study_gets_new_samples_and_a_wrong_energy_is_refused(clone):
    def key(succeeds=True):
        program = f"try:\n{KEY.replace(chr(10), chr(10) + ' ')}\nexcept ValueError as error: raise SystemExit(error)"
        return run(clone, sys.executable, "-c", program, succeeds=succeeds).strip().splitlines()[-1]

    law, keys = clone / "entnet_core/model/laws/power.py", [key()]
    edit(law, "return strain, 1.0", "return 2 * strain, 2.0")
    assert "not the integral of its force" in key(succeeds=False)
    edit(law, "return strain * strain / 2", "return strain * strain")
    keys.append(key())
    edit(clone / "entnet_core/studies/kinds/fracture.py", "0.7 *", "0.8 *")
    assert len({*keys, key()}) == 3
