"""One stage of one shard: compute whatever the journal lacks."""

from contextlib import closing
from functools import lru_cache
from pathlib import Path

from entnet_core.model.network import Network
from entnet_core.sweep import cost
from entnet_core.sweep.cluster_specs import Computing
from entnet_core.sweep.inputs import load_described
from entnet_core.sweep.journal import JournalWriter, read_records
from entnet_core.sweep.layout import Layout
from entnet_core.sweep.plan import Plan, Sample, describe
from entnet_core.sweep.progress import Progress
from entnet_core.sweep.studies.base import Case, Values
from entnet_core.sweep.worker import Batch, warm_up


def run_stage(plan: Plan, stage: str, shard: int, layout: Layout, settings: Computing, cores: int, log: Path) -> None:
    samples = list(plan.samples(shard))
    pending, earlier = _left_to_do(plan, stage, samples, layout)
    title = f"{plan.name}, {stage}" + f" {shard + 1}/{plan.shards}" * (plan.shards > 1)
    seconds = sum(plan.seconds(stage, sample.size) for sample in pending)

    @lru_cache(maxsize=1)
    def saved(file: str | None) -> Network | None:
        return None if file is None else load_described(plan.files[file])

    def pack(batch: list[Sample]) -> Batch:
        cases = [
            Case(s.cell, plan.built_laws[s.cell["law"]], saved(s.cell.get("file")), earlier.get(s.key, {}))
            for s in batch
        ]
        size = batch[0].size
        return Batch(plan.study.for_workers(), stage, cases, plan.seconds(stage, size), cost.peak_bytes(size))

    with closing(Progress(title, len(pending), seconds, log)) as progress:
        progress.say(f"{len(pending)} of {len(samples)} samples to compute", routine=bool(pending))
        if not pending:
            return
        # Dask takes a second to import, which a finished stage need not pay.
        from entnet_core.sweep.cluster import open_pool
        from entnet_core.sweep.engine import farm

        if settings.dask.is_local:
            warm_up(plan.study.solver, *plan.built_laws.values())  # once, and not on every worker
        with (
            open_pool(settings, plan, pending[0].size, min(cores, len(pending)), layout.logs) as pool,
            closing(JournalWriter(layout.journal, stage, shard)) as journal,
        ):
            for sample, record in farm(pool, pending, pack):
                journal.write(sample.key, record)
                progress.advance(plan.seconds(stage, sample.size))
                if record.error:
                    progress.say(f"{describe(sample.cell)} failed: {record.error}")


def _left_to_do(
    plan: Plan, stage: str, samples: list[Sample], layout: Layout
) -> tuple[list[Sample], dict[str, Values]]:
    """The samples that lack this stage and have the one before, and what that one gave."""
    keys = {sample.key for sample in samples}
    keys -= {key for key, record in read_records(layout.journal, stage, keys) if not record.error}
    earlier = {}
    if position := plan.study.stages.index(stage):
        records = read_records(layout.journal, plan.study.stages[position - 1], keys)
        earlier = {key: record.values for key, record in records if not record.error}
        keys = set(earlier)
    # Two laws with the same content give two samples one key.
    pending = {sample.key: sample for sample in samples if sample.key in keys}.values()
    # Within a size, the keys' order mixes cheap and dear samples, which keeps the estimate of the time left true.
    return sorted(pending, key=lambda s: (-cost.solve_seconds(s.size), s.cell.get("file", ""), s.key)), earlier
