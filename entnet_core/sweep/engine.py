"""Farming samples out to a pool, and bringing every one back as a record."""

import queue
import time
from collections import deque
from collections.abc import Callable, Iterator

from distributed import Future, KilledWorker

from entnet_core.sweep import cost
from entnet_core.sweep.cluster import Pool
from entnet_core.sweep.errors import UserError
from entnet_core.sweep.journal import Record
from entnet_core.sweep.locking import run_was_killed
from entnet_core.sweep.plan import Sample
from entnet_core.sweep.worker import Batch, VersionMismatch, failure, run_batch

# Small samples share a task of about this length, beside which the scheduler's few milliseconds vanish.
BATCH_SECONDS = 0.3
TRIES_ALONE = 2


def farm(pool: Pool, samples: list[Sample], pack: Callable[[list[Sample]], Batch]) -> Iterator[tuple[Sample, Record]]:
    """Each sample with its record, as it finishes.

    A dying worker takes along the tasks that wait for it. So a lost sample is tried again with the others, and
    then alone, where only it can be to blame.
    """
    lost: list[Sample] = []
    yield from _run(pool, _batches(samples, pool.slots, pack), pack, lost)
    suspects, lost = lost, []
    yield from _run(pool, deque([sample] for sample in suspects), pack, lost)
    for _ in range(TRIES_ALONE):
        suspects, lost = lost, []
        yield from _run(pool, deque([sample] for sample in suspects), pack, lost, alone=True)
    for sample in lost:
        yield sample, failure("its worker died every time, perhaps for lack of memory")


def _batches(samples: list[Sample], slots: int, pack: Callable[[list[Sample]], Batch]) -> deque[list[Sample]]:
    batches: deque[list[Sample]] = deque()
    most = 0
    for sample in samples:
        if not batches or batches[-1][0].size != sample.size:
            most = min(int(BATCH_SECONDS / pack([sample]).expected_seconds), len(samples) // (4 * slots))
        elif len(batches[-1]) < most:
            batches[-1].append(sample)
            continue
        batches.append([sample])
    return batches


def _run(
    pool: Pool,
    waiting: deque[list[Sample]],
    pack: Callable[[list[Sample]], Batch],
    lost: list[Sample],
    alone: bool = False,
) -> Iterator[tuple[Sample, Record]]:
    """Keep a task running and one queued for each slot, as far as the memory allows."""
    flying: dict[Future, list[Sample]] = {}
    landed: queue.Queue[Future] = queue.Queue()
    watch = _Watch(pool)
    while waiting or flying:
        while waiting and len(flying) < (1 if alone else 2 * watch.slots):
            sizes = sorted((cost.peak_bytes(batch[0].size) for batch in (*flying.values(), waiting[0])), reverse=True)
            if flying and sum(sizes[: watch.slots]) > pool.memory:
                break
            future = pool.client.submit(run_batch, pack(waiting[0]), pure=False, priority=len(waiting))
            flying[future] = waiting.popleft()
            future.add_done_callback(landed.put)
        watch.check()
        try:
            future = landed.get(timeout=1)
        except queue.Empty:
            continue
        batch = flying.pop(future)
        try:
            records = future.result()
        except KilledWorker:
            lost.extend(batch)
            continue
        except VersionMismatch as error:
            raise UserError(f"dask: {error} Install the same version everywhere.") from None
        except BaseException as error:
            if isinstance(error, KeyboardInterrupt):
                raise
            raise UserError(
                f"dask: the cluster failed ({type(error).__name__}: {error}). Finished samples are kept; run again."
            ) from None
        finally:
            future.release()
        yield from zip(batch, records, strict=True)


class _Watch:
    """Looks, every few seconds, at whether the run and the workers are still there."""

    def __init__(self, pool: Pool) -> None:
        self._pool, self.slots = pool, pool.slots
        self._looked = self._had_workers = time.monotonic()

    def check(self) -> None:
        now = time.monotonic()
        if run_was_killed():
            raise UserError("the run that started this job has ended, so the job stops too.")
        if now - self._looked < 3:
            return
        self._looked = now
        try:
            threads = sum(self._pool.client.nthreads().values())
        except Exception as error:  # a lost connection shows as errors of many kinds
            raise UserError(f"dask: lost the scheduler ({error}). Finished samples are kept; run again.") from None
        self.slots = max(self._pool.slots, threads)
        if threads:
            self._had_workers = now
        elif now - self._had_workers > self._pool.patience:
            raise UserError(
                f"dask: the scheduler has had no workers for {self._pool.patience:g} s. Start some, and run again."
            )
