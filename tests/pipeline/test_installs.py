"""The workflow from a clone, from a wheel, from a git URL, and as a module."""

import os
import pty
import shutil
import subprocess
import sys
import termios
from contextlib import suppress

import pytest
from PIL import Image

from tests.support.networks import ROOT, reference
from tests.support.runs import (
    INSTALL,
    RUN,
    STUDY,
    assert_undisturbed,
    configure,
    environment,
    run,
    store,
)


@pytest.fixture
def clone(tmp_path):
    """The project's files as they stand, in a repository of their own."""
    folder = tmp_path / "clone"
    for name in ("entnet_core", "workflow", "config"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("Snakefile", "pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"
    for step in (["init"], ["add", "."], ["commit", "-m", "test"]):
        run(folder, *git, *step)
    shutil.rmtree(folder / "entnet_core")
    return folder


def test_a_clone_is_planned_and_linted_without_a_run(clone):
    assert "relax_twin" in run(clone, "snakemake", "-n")
    assert "digraph" in run(clone, "snakemake", "--dag")
    assert "Congratulations" in run(clone, "snakemake", "--lint")
    assert not (clone / "results").exists()


@pytest.mark.xdist_group("docs")
def test_the_default_studies_in_a_clone(default_run):
    clone, output = default_run
    assert f"The results are in {clone / 'results'}" in output
    assert store(clone, "random").converged.sum() >= 60
    rows = [row for row in reference("fracture") if (row.pattern, row.N_y) == ("periodic", 20)]
    found = [store(clone, "periodic").sel(phi_s=row.phi_s, law=row.law).lambda_c.item() for row in rows]
    assert found == pytest.approx([row.lambda_c for row in rows], rel=1e-5)
    assert len(found) == 8
    run(clone, "snakemake", "--report", "report.html")
    assert "Boxes span the quartiles" in (clone / "report.html").read_text()


def test_a_users_studies_replace_the_default_ones(clone):
    configure(clone)
    run(clone, "snakemake", "--cores", "1", "--configfile", "config.yaml")
    assert [path.name for path in (clone / "results").glob("*.zarr")] == ["sweep.zarr"]
    assert_undisturbed(store(clone))
    configure(clone, {"phi_s": 50})
    output = run(clone, "snakemake", "--cores", "1", "--configfile", "config.yaml", succeeds=False)
    assert "studies.sweep.phi_s: 50 is not a fraction" in output


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_runs_in_any_folder(tmp_path, clone, source):
    site, folder, what = tmp_path / "site packages", tmp_path / "Études de gél", f"git+{clone.as_uri()}"
    if source == "wheel":
        run(clone, "git", "checkout", ".")
        run(clone, sys.executable, "-m", "build", "--no-isolation")
        what = next(clone.glob("dist/*.whl"))
    run(tmp_path, *INSTALL, "--target", site, what)
    shutil.rmtree(clone)
    # A compiled kernel is sealed with its source and not its place, so all but the laws' can be taken over.
    for kernel in (ROOT / "entnet_core").rglob("*.nbc"):
        if not kernel.name.startswith("power."):
            cache = site / kernel.parent.relative_to(ROOT)
            cache.mkdir(exist_ok=True)
            shutil.copy(kernel, cache)
    folder.mkdir()
    entnet, env = site / "bin" / "entnet", {"PYTHONPATH": site}
    run(folder, entnet, "init", env=env)
    assert "is left as it is" in run(folder, entnet, "init", env=env, succeeds=False)
    assert "relax_twin" in run(folder, entnet, "run", "config.yaml", "-n", env=env)
    configure(folder, {"figures": "summary"})
    (folder / "config.yaml").write_bytes((folder / "config.yaml").read_text().encode("utf-16"))
    run(folder, entnet, *RUN[1:], env=env)
    assert_undisturbed(store(folder))
    assert list(site.rglob("power.*.nbc")), "the installed package did not do the work"
    with Image.open(folder / "results/figures/sweep/summary.png") as image:
        assert image.info["dpi"] == pytest.approx((250, 250), abs=0.1)
    assert b"/FontFile2" in (folder / "results/figures/sweep/summary.pdf").read_bytes(), "journals ask for TrueType"


def test_as_a_module_of_another_workflow(tmp_path):
    (tmp_path / "Snakefile").write_text(f"""
rule all:
    input: "results/sweep.zarr"
    output: "mean.txt"
    default_target: True
    run:
        import xarray
        print(xarray.open_zarr(input[0]).gamma0.mean().values, file=open(output[0], "w"), flush=True)

module entnet:
    snakefile: {str(ROOT / "workflow" / "Snakefile")!r}
    config: {{"studies": {{"sweep": {STUDY}}}}}

use rule * from entnet as entnet_*
""")
    run(tmp_path, "snakemake", "--cores", "2")
    assert_undisturbed(store(tmp_path))
    assert float((tmp_path / "mean.txt").read_text()) == pytest.approx(store(tmp_path).gamma0.mean())


def test_a_terminal_shows_a_bar_and_the_log_has_plain_lines(tmp_path):
    configure(tmp_path)
    reader, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 120))
    with subprocess.Popen(RUN, cwd=tmp_path, env=environment(), stdout=terminal, stderr=terminal):
        os.close(terminal)
        screen = b""
        with os.fdopen(reader, "rb", buffering=0) as output, suppress(OSError):
            while text := output.read(4096):
                screen += text
    assert b"| 00:00 left, 12/12 samples" in screen
    assert "12 of 12 samples computed in" in (tmp_path / "results/logs/sweep/critical_stretch-0.log").read_text()


@pytest.mark.parametrize("module", ["entnet_core", "entnet_core.pipeline.graph"])
def test_importing_loads_no_heavy_library(tmp_path, module):
    code = f"import sys, {module}; print({{'dask', 'snakemake', 'matplotlib', 'xarray'}} & set(sys.modules))"
    assert run(tmp_path, sys.executable, "-c", code) == "set()\n"
