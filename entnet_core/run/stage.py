"""One stage of one shard: compute whatever the journal lacks."""

from collections.abc import Iterator
from contextlib import closing
from functools import cache, lru_cache
from typing import Any

import cloudpickle
from threadpoolctl import threadpool_limits

from entnet_core.run.cluster.memory import demand
from entnet_core.run.progress import Progress
from entnet_core.run.stores.journal import JournalWriter, Record, read_records
from entnet_core.run.stores.layout import Layout
from entnet_core.run.worker import Batch, run_batch
from entnet_core.run.workers import Workers
from entnet_core.samples.files import FromFile
from entnet_core.studies import cost
from entnet_core.studies.case import Case, Values
from entnet_core.studies.plan import Plan, Sample, describe
from entnet_core.studies.sample_keys import Cell
from entnet_core.support.errors import gathered_warnings


class Stage:
    """`pending` are the samples that lack this stage and have the one before, largest first."""

    def __init__(self, plan: Plan, name: str, shard: int | None, layout: Layout) -> None:
        self._plan = plan
        self._name = name
        self._shard = shard or 0
        self._layout = layout
        samples = list(plan.samples(shard))
        self.count = len(samples)
        keys = {sample.key for sample in samples}
        keys -= {key for key, record in read_records(layout.journal, name, keys) if not record.error}
        self._earlier: dict[str, Values] = {}
        if position := plan.study.stages.index(name):
            records = read_records(layout.journal, plan.study.stages[position - 1], keys)
            self._earlier = {key: record.values for key, record in records if not record.error}
            keys = set(self._earlier)
        # Two laws with the same content give two samples one key.
        pending = {sample.key: sample for sample in samples if sample.key in keys}.values()
        # Within a size, the keys' order mixes cheap and dear samples, which keeps the estimate of the time left true.
        self.pending = sorted(pending, key=lambda s: (-cost.solve_seconds(s.size), plan.origin(s.cell), s.key))
        self.seconds = sum(plan.seconds(name, sample.size) for sample in self.pending)
        self._saved = lru_cache(maxsize=1)(plan.saved)
        self._cores = 1
        self._pickled = cache(lambda law: cloudpickle.dumps(plan.built_laws[law]))  # by its name

    def run(self, workers: Workers, cores: int, progress: Progress) -> None:
        if not self.pending:
            return
        self._cores = cores
        with closing(JournalWriter(self._layout.journal, self._name, self._shard)) as journal:
            for sample, record in self._records(workers, cores):
                journal.write(sample.key, record)
                progress.advance(self._plan.seconds(self._name, sample.size))
                if record.error:
                    progress.log(f"{describe(sample.cell)} failed: {record.error}")

    def _records(self, workers: Workers, cores: int) -> Iterator[tuple[Sample, Record]]:
        done = 0
        if self.seconds <= workers.own_seconds:
            with threadpool_limits(1):
                # If the samples take far longer than expected, workers take over.
                while done < len(self.pending) and workers.own_seconds > 0:
                    workers.check_wanted()
                    sample = self.pending[done]
                    done += 1
                    threads = max(1, cores // len(self.pending))
                    (record,) = run_batch(self._batch([sample], threads, self._plan.law))
                    workers.own_seconds -= record.seconds
                    yield sample, record
        if left := self.pending[done:]:
            from entnet_core.run.engine import Engine  # Dask takes a second to import

            with workers.pool(demand(self._plan, left[0].size), cores, len(left), self._layout.logs) as pool:
                engine = Engine(pool, lambda batch, threads: self._batch(batch, threads, self._sent), workers, cores)
                yield from engine.farm(left)

    def _sent(self, cell: Cell) -> bytes:
        """A sample's law, as it goes to a worker."""
        is_own = self._plan.takes_its_bond(cell["law"])
        return cloudpickle.dumps(self._plan.law(cell)) if is_own else self._pickled(cell["law"])

    def _batch(self, samples: list[Sample], threads: int, law_of: Any) -> Batch:
        plan = self._plan
        cases = []
        size = samples[0].size
        for key, _, cell, _ in samples:
            family = plan.family(cell, self._saved(plan.origin(cell)))
            if isinstance(family, FromFile):
                with gathered_warnings():
                    family.prepare(self._cores)
            cases.append(Case(cell, law_of(cell), family, self._earlier.get(key, {}), threads))
        costs = plan.seconds(self._name, size), cost.peak_bytes(size)
        return Batch(plan.study.for_workers(), self._name, cases, *costs)
