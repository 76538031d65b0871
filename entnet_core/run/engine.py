"""Farming samples out to a pool, and bringing every one back as a record."""

import queue
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from distributed import Future, KilledWorker

from entnet_core.run.cluster.pool import Pool
from entnet_core.run.stores.journal import Record
from entnet_core.run.worker import Batch, VersionMismatch, failure, run_on_worker
from entnet_core.run.workers import Workers
from entnet_core.studies import cost
from entnet_core.studies.plan import Sample
from entnet_core.support.errors import UserError

# Small samples share a task of about this length, beside which the scheduler's few milliseconds vanish.
BATCH_SECONDS = 0.3
TRIES_ALONE = 2


class Task(NamedTuple):
    samples: list[Sample]  # of one size
    threads: int


class Engine:
    """`batch_of` makes a batch of samples that each get so many threads. Local samples share `cores` between them."""

    def __init__(
        self, pool: Pool, batch_of: Callable[[list[Sample], int], Batch], workers: Workers, cores: int
    ) -> None:
        self._pool, self._batch_of, self._workers, self._cores = pool, batch_of, workers, cores
        self._slots = pool.slots
        self._lost: list[Sample] = []
        self._looked = self._had_workers = time.monotonic()

    def farm(self, samples: list[Sample]) -> Iterator[tuple[Sample, Record]]:
        """Each sample with its record, as it finishes.

        A dying worker takes along the tasks that wait for it. So a lost sample is tried again with the others, and
        then alone, where only it can be to blame.
        """
        yield from self._run(self.tasks(samples))
        for attempt in range(1 + TRIES_ALONE):
            suspects, self._lost = self._lost, []
            yield from self._run(deque(Task([sample], 1) for sample in suspects), alone=attempt > 0)
        for sample in self._lost:
            yield sample, failure("its worker died every time, perhaps for lack of memory")

    def tasks(self, samples: list[Sample]) -> deque[Task]:
        """Where few samples can run at once, for their number or for their memory, they share the spare cores."""
        tasks: deque[Task] = deque()
        most = threads = 1
        for sample in samples:
            if not tasks or tasks[-1].samples[0].size != sample.size:
                seconds = self._batch_of([sample], 1).expected_seconds
                most = min(int(BATCH_SECONDS / seconds), len(samples) // (4 * self._slots))
                at_once = int(max(1, min(self._slots, self._pool.memory / cost.peak_bytes(sample.size))))
                threads = max(1, self._cores // at_once) if self._workers.is_local else 1
            elif len(tasks[-1].samples) < most:
                tasks[-1].samples.append(sample)
                continue
            tasks.append(Task([sample], threads))
        return tasks

    def has_room(self, flying: list[Task], task: Task) -> bool:
        """For a task running and one queued in each slot, as far as the memory and the cores allow."""
        tasks = [*flying, task]
        sizes = sorted((cost.peak_bytes(one.samples[0].size) for one in tasks), reverse=True)
        if sum(sizes[: self._slots]) > self._pool.memory:
            return False
        # Workers that an earlier stage started would take a queued task at once.
        if self._workers.is_local and (self._slots < self._cores or any(one.threads > 1 for one in tasks)):
            return len(tasks) <= self._slots and sum(one.threads for one in tasks) <= self._cores
        return len(tasks) <= 2 * self._slots

    def _run(self, waiting: deque[Task], alone: bool = False) -> Iterator[tuple[Sample, Record]]:
        flying: dict[Future, Task] = {}
        landed: queue.Queue[Future] = queue.Queue()
        try:
            while waiting or flying:
                while waiting and (not flying or (not alone and self.has_room(list(flying.values()), waiting[0]))):
                    batch = self._batch_of(*waiting[0])
                    future = self._pool.client.submit(run_on_worker, batch, pure=False, priority=len(waiting))
                    flying[future] = waiting.popleft()
                    future.add_done_callback(landed.put)
                self._watch()
                try:
                    future = landed.get(timeout=0.5)
                except queue.Empty:
                    continue
                yield from self._results(future, flying.pop(future).samples)
        finally:
            for future in flying:
                future.release()

    def _results(self, future: Future, samples: list[Sample]) -> list[tuple[Sample, Record]]:
        try:
            return list(zip(samples, future.result(), strict=True))
        except KilledWorker:
            self._lost += samples
            return []
        except VersionMismatch as error:
            raise UserError(f"dask: {error} Install the same version everywhere.") from None
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            self._workers.check_wanted()
            raise UserError(
                f"dask: the cluster failed ({type(error).__name__}: {error}). Finished samples are kept; run again."
            ) from None
        finally:
            future.release()

    def _watch(self) -> None:
        """Look, every few seconds, at whether the workers are still there."""
        self._workers.check_wanted()
        now = time.monotonic()
        pool = self._pool
        pool.tend()
        if now - self._looked < 3:
            return
        self._looked = now
        try:
            threads = sum(pool.client.nthreads().values())
        except Exception as error:  # a lost connection shows as errors of many kinds
            raise UserError(f"dask: lost the scheduler ({error}). Finished samples are kept; run again.") from None
        self._slots = pool.slots if self._workers.is_local else max(pool.slots, threads)
        if threads:
            self._had_workers = now
        elif now - self._had_workers > pool.patience:
            raise UserError(
                f"dask: the scheduler has had no workers for {pool.patience:g} s. Start some, and run again."
            )
