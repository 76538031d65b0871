"""The law, the family and the study of docs/extending.md, as a package of their own, through a real sweep."""

import re

import pytest

from tests.support.networks import ROOT
from tests.support.runs import INSTALL, fault, run, store

PAGE = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")


def test_the_manuals_package_runs_and_an_edit_is_computed_again(tmp_path):
    package, site = tmp_path / "package", tmp_path / "site"
    (package / "mynets").mkdir(parents=True)
    (package / "mynets" / "__init__.py").touch()
    for name, content in re.findall(r'```\w+ title="(.*?)"\n(.*?)```', PAGE, re.DOTALL):
        (tmp_path / name if name == "config.yaml" else package / name).write_text(content, encoding="utf-8")
    run(tmp_path, *INSTALL, "--target", site, package)
    env = {"PYTHONPATH": site}
    run(tmp_path, env=env | fault(tmp_path, "none"))
    walls, torn = store(tmp_path, "walls"), store(tmp_path, "torn")
    assert walls.certified.all() & torn.certified.all()
    assert walls.loaded_share.dims == ("law", "seed", "height", "stretch")
    assert walls.rate.values.tolist() == [1, 2]
    assert ((walls.loaded_share > 0) & (walls.loaded_share <= 1)).all()
    assert (tmp_path / "results/figures/walls/summary.png").stat().st_size > 10_000
    assert '"brick"' in run(tmp_path, "entnet", "schema", env=env)

    source = site / "mynets" / "loaded.py"
    source.write_text(source.read_text().replace("np.mean(", "100 * np.mean("))
    run(tmp_path, env=env)
    assert store(tmp_path, "walls").loaded_share.values == pytest.approx(100 * walls.loaded_share.values)
