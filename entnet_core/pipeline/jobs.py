"""The work of each rule. Each function takes the `snakemake` object of its script, and imports only what it needs."""

import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from entnet_core.sweep.errors import plain_errors
from entnet_core.sweep.layout import Layout
from entnet_core.sweep.plan import Plan


def run(job: Callable[[Any], str | None], snakemake: Any) -> None:
    """Run a job, and log what it says or why it failed."""
    with plain_errors():
        try:
            outcome = job(snakemake) or "done"
        except Exception:
            with suppress(OSError):
                _log(snakemake, traceback.format_exc())
            raise
        _log(snakemake, outcome)


def generate_networks(snakemake: Any) -> str:
    path, plan = Path(snakemake.output.plan), Plan.from_json(snakemake.params.plan)
    # With only one plan left, going back to an earlier configuration also rebuilds the store.
    for earlier in (*path.parent.glob("plan-*.json"), *Path(snakemake.log[0]).parent.glob("generate_networks-*.log")):
        earlier.unlink()
    path.write_text(snakemake.params.plan, encoding="utf-8")
    return f"{plan.study.count} samples of up to {plan.sizes[0][0].nodes} nodes, in {plan.shards} shards"


def run_stage(snakemake: Any) -> None:
    from entnet_core.sweep import stage
    from entnet_core.sweep.cluster_specs import Computing

    plan, layout = _read_plan(snakemake)
    computing = Computing.model_validate_json(snakemake.params.settings)
    shard, log = int(snakemake.wildcards.shard), Path(snakemake.log[0])
    stage.run_stage(plan, snakemake.params.stage, shard, layout, computing, snakemake.threads, log)


def aggregate(snakemake: Any) -> str:
    from entnet_core.sweep.status import failure_lines
    from entnet_core.sweep.store import gather, write_store

    plan, layout = _read_plan(snakemake)
    dataset, failed = gather(plan, layout.journal)
    if failed:
        layout.retry.touch()
        layout.failures.write_text("\n".join(failed) + "\n", encoding="utf-8")
        print("\n".join(failure_lines(plan.name, failed)), file=sys.stderr)
    write_store(dataset, layout.store, layout.work)
    if not failed:
        layout.failures.unlink(missing_ok=True)
    return f"wrote {plan.study.count} samples to {layout.store}, of which {len(failed)} failed"


def figure(snakemake: Any) -> None:
    import xarray as xr

    from entnet_core.plots.catalogue import save_figure

    dataset = xr.open_zarr(snakemake.input.store, chunks=None).load()
    save_figure(dataset, snakemake.wildcards.figure, [Path(file) for file in snakemake.output])


def claims(snakemake: Any) -> None:
    import xarray as xr

    from entnet_core.claims.table import check_claims, write_claims

    paths = [Path(file) for file in snakemake.input.stores if file.endswith(".zarr")]
    table = check_claims({path.stem: xr.open_zarr(path, chunks=None).load() for path in paths})
    write_claims(table, *(Path(snakemake.output[name]) for name in ("csv", "markdown", "html")))


def _read_plan(snakemake: Any) -> tuple[Plan, Layout]:
    return Plan.from_json(Path(snakemake.input.plan).read_text(encoding="utf-8")), Layout.around(snakemake.input.plan)


def _log(snakemake: Any, message: str) -> None:
    with Path(snakemake.log[0]).open("a", encoding="utf-8") as file:
        print(time.strftime("%Y-%m-%d %H:%M:%S"), message, file=file)
