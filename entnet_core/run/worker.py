"""What computes samples, on a Dask worker or in the run's own process. It reads and writes no files."""

import pickle
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from entnet_core.experiments.proof import Proof
from entnet_core.gels.curing import NoGelError
from entnet_core.model.laws.base import Law
from entnet_core.run.stores.journal import Record
from entnet_core.studies.case import Case, Values
from entnet_core.studies.study import Open, Study
from entnet_core.support.compiling import seconds_compiling
from entnet_core.support.cores import WORKER_BYTES
from entnet_core.support.errors import ImpossibleError, gathered_warnings
from entnet_core.version import __version__


class Batch(NamedTuple):
    """Samples of one size, which one task computes in turn."""

    study: Study
    stage: str
    cases: list[Case]  # with each law pickled, so that a worker compiles a user's law only once
    expected_seconds: float  # of each
    peak_bytes: float
    version: str = __version__


class VersionMismatch(RuntimeError):
    """A worker has another version of the package."""


def run_on_worker(batch: Batch) -> list[Record]:
    from distributed import get_worker

    if batch.version != __version__:
        raise VersionMismatch(f"the worker at {get_worker().address} has entnet {__version__}, not {batch.version}.")
    with _room_for(batch.peak_bytes, get_worker().memory_manager.memory_limit or np.inf):
        return run_batch(batch._replace(cases=[case._replace(law=_unpickled(case.law)) for case in batch.cases]))


def run_batch(batch: Batch) -> list[Record]:
    return [_run_case(batch, case) for case in batch.cases]


@lru_cache(maxsize=64)
def _unpickled(law: Any) -> Law:
    return pickle.loads(law)


def failure(error: str, seconds: float = 0.0, gap: float = np.nan) -> Record:
    return Record({}, error, gap, seconds, 0.0, time.time())


def _clock() -> float:
    """It stands still while kernels are compiled or loaded, which is no part of a sample's cost."""
    return time.perf_counter() - seconds_compiling()


def _run_case(batch: Batch, case: Case) -> Record:
    start = _clock()
    try:
        # Warnings go into the record, since here they would only come between the lines of progress.
        with gathered_warnings() as warnings, np.errstate(all="ignore"):
            values, proof = _computed(batch, case)
        plain = _plain(batch.study, values)
    except ImpossibleError as error:
        return failure(str(error), _clock() - start)
    except Exception as error:  # one sample's fault must not stop the others
        return failure(f"{type(error).__name__}: {error}", _clock() - start)
    seconds = _clock() - start
    if not proof.converged:
        return failure(f"a solve did not converge; the worst gap is {proof.gap:.1e}", seconds, proof.gap)
    messages = list(dict.fromkeys(map(str, warnings)))
    return Record(plain, None, proof.gap, seconds, batch.expected_seconds, time.time(), messages)


def _computed(batch: Batch, case: Case) -> tuple[Values, Proof]:
    try:
        return batch.study.compute(batch.stage, case)
    except NoGelError as error:
        return batch.study.of_a_liquid(error.composition), Proof()


def _plain(study: Study, values: Values) -> Values:
    """As lists of numbers, after checking that each fits its variable."""
    arrays = {name: np.asarray(value, dtype=float) for name, value in values.items()}
    inner = study.inner_axes()
    for name in arrays.keys() & study.variables.keys():
        axes = [inner[dimension] for dimension in study.variables[name].over]
        shape = arrays[name].shape
        is_too_long = any(not isinstance(axis, Open) and n > len(axis) for axis, n in zip(axes, shape, strict=False))
        if len(shape) != len(axes) or is_too_long:
            raise ValueError(f"{name} has the shape {shape}, but it lies over {study.variables[name].over}.")
    return {name: array.tolist() for name, array in arrays.items()}


_turn = threading.Condition()
_in_use: list[float] = []


@contextmanager
def _room_for(size: float, limit: float) -> Iterator[None]:
    """On a worker of several threads, wait until the samples in hand leave room for this one."""
    with _turn:
        _turn.wait_for(lambda: not _in_use or WORKER_BYTES + sum(_in_use) + size <= 0.8 * limit)
        _in_use.append(size)
    try:
        yield
    finally:
        with _turn:
            _in_use.remove(size)
            _turn.notify_all()
