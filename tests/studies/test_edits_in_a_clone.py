"""A sample is keyed on all the code that computes it, and on no other."""

import shutil
import sys

import pytest

from tests.support.networks import ROOT
from tests.support.runs import run

KEY = """
from entnet_core.studies.config.settings import check_config
studies = {"a": {"kind": "fracture", "phi_s": 0, "N_y": 4}}
studies["b"] = {"kind": "threshold", "polymer": "PB", "strand_mass": 2000}
print(*(next(plan.samples()).key for plan in check_config({"studies": studies}).plans.values()))
"""


@pytest.fixture
def clone(tmp_path):
    shutil.copytree(ROOT / "entnet_core", tmp_path / "entnet_core")
    return tmp_path


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def test_an_edit_that_computes_gets_new_samples_and_one_that_draws_does_not(clone):
    def key():
        return run(clone, sys.executable, "-c", KEY).splitlines()[-1]

    keys = [key()]
    edit(clone / "entnet_core/model/laws/power.py", "return strain * strain / 2", "return 0.5 * strain * strain")
    keys.append(key())
    edit(clone / "entnet_core/studies/kinds/fracture.py", "0.7 *", "0.8 *")
    keys.append(key())
    edit(clone / "entnet_core/threshold/crack_run.py", "import math", "import math\nimport os")
    keys.append(key())
    assert len(set(keys)) == 4
    for drawing in ("threshold/figures.py", "viewer/scenes.py", "drawing/curves.py"):
        edit(clone / "entnet_core" / drawing, "import numpy", "import os\nimport numpy")
    assert key() == keys[-1]
