"""Whole studies."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xarray as xr
import yaml

from benchmarks.report import Row, in_new_process, timed

PAPER = {"kind": "fracture", "phi_s": [0.1, 0.3, 0.5, 0.7, 0.9, 0.99], "law": ["linear", "nonlinear"]}


def _run(folder: str, *options: str, **study: Any) -> float:
    Path(folder, "config.yaml").write_text(yaml.safe_dump({"studies": {"s": PAPER | study | {"figures": "none"}}}))
    command = [Path(sys.executable).with_name("entnet"), "run", "config.yaml", "--cores", "2", *options]
    return timed(subprocess.run, command, cwd=folder, capture_output=True, check=True, repeats=1)[0]


def sweep() -> Iterator[Row]:
    """The wall time is the whole command's, with Snakemake, the workers' starts and the store."""
    with tempfile.TemporaryDirectory() as folder:
        wall = _run(folder, N_y=[20, 60, 100], seeds=4)
        seconds = xr.open_zarr(Path(folder, "results/s.zarr")).seconds.load()
    share = seconds.sum().item() / (2 * wall)
    yield Row(f"Samples' share of 2 cores, {seconds.size} samples in {wall:.0f} s", f"{share:.1%}")
    minutes = 100 * seconds.sel(seed=0).sum().item() / (2 * share) / 60
    yield Row("The paper's 3,600 samples on 2 cores, from one seed", f"{minutes:.0f} min")


def overhead() -> Iterator[Row]:
    """Samples of 64 nodes, whose cost is mostly the engine's."""
    with tempfile.TemporaryDirectory() as folder:
        wall = _run(folder, N_y=4, seeds=1000)
        seconds = xr.open_zarr(Path(folder, "results/s.zarr")).seconds.load()
    spare = (2 * wall - seconds.sum().item()) / seconds.size
    yield Row(f"The engine's overhead, {seconds.size:,} tiny samples", f"{1000 * spare:.1f} ms of one core each")


_PLAN = """
from pathlib import Path
from entnet_core.studies.config.settings import load_config
print(len(list(load_config(Path("config.yaml")).plans["s"].samples())), peak())
"""


def planning() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        dry = _run(folder, "-n", N_y=100, phi_s=[0.1, 0.3, 0.5, 0.7, 0.9], seeds=10_000)
        listing, (count, peak) = timed(in_new_process, _PLAN, cwd=folder, repeats=1)
    text = f"{dry:.1f} s for `-n`; {listing:.1f} s and {peak / 1e6:.0f} MB to list them"
    yield Row(f"Planning {count:,.0f} samples of 400 × 100", text)
