"""Where a run's samples are computed. One set of local workers serves all its stages and studies."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from entnet_core.run.cluster.local import LocalWorkers
from entnet_core.run.cluster.memory import WORKER_BYTES, Demand, available_bytes
from entnet_core.run.stores.locking import run_was_killed
from entnet_core.studies.config.computing import Computing
from entnet_core.support.errors import UserError

if TYPE_CHECKING:
    from entnet_core.run.cluster.pool import Pool

# Starting workers takes about as much processor time as this. So a run does that much in its own process first.
OWN_SECONDS = 6.0


class Workers:
    """Dask is imported, and workers are started, only for work that is worth it. `client` is the user's own."""

    def __init__(self, settings: Computing, client: Any = None) -> None:
        self._settings, self._users_client = settings, client
        self.is_local = client is None and settings.dask.is_local
        # Whoever has Dask load code into its workers expects the samples to run there.
        has_preload = "DASK_DISTRIBUTED__WORKER__PRELOAD" in os.environ
        self.own_seconds = OWN_SECONDS if self.is_local and not has_preload else 0.0
        self.interrupted = threading.Event()
        self._stack = ExitStack()
        self._local: LocalWorkers | None = None
        self._available = available_bytes(settings.memory)

    def check_wanted(self) -> None:
        if self.interrupted.is_set():
            raise KeyboardInterrupt
        if run_was_killed():
            raise UserError("the run that started this job has ended, so the job stops too.")

    @contextmanager
    def pool(self, largest: Demand, cores: int, samples: int, folder: Path) -> Iterator["Pool"]:
        """For one stage. `folder` is shared with any SLURM jobs."""
        if self.is_local:
            yield self._local_pool(largest, min(cores, samples))
            return
        from entnet_core.run.cluster.existing import connect_to, existing_pool
        from entnet_core.run.cluster.pool import closing_quietly, quiet_dask
        from entnet_core.run.cluster.slurm import slurm_pool

        if self._users_client is not None:
            yield existing_pool(self._users_client, largest)
        else:
            with quiet_dask(), ExitStack() as stack:
                if self._settings.dask.slurm:
                    yield slurm_pool(stack, self._settings, largest, folder)
                else:
                    yield existing_pool(closing_quietly(stack, connect_to(self._settings)), largest)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """On a local worker if some are running, so that such calls go side by side; or else here."""
        if self._local is None:
            return function(*arguments)
        future = self._local.client.submit(function, *arguments, pure=False)
        while not future.done():
            self.interrupted.wait(0.02)
            self._local.tend()
            self.check_wanted()
        return future.result()

    def close(self) -> None:
        self._local = None
        self._stack.close()

    def _local_pool(self, largest: Demand, wanted: int) -> "Pool":
        if self._local is None:
            self._available = available_bytes(self._settings.memory)
        largest.check_fits(largest.job_bytes(), self._available, "this machine")
        most = 1 + int((self._available - largest.job_bytes()) // WORKER_BYTES)
        count = min(wanted, most)
        if self._local is None or not count <= self._local.count <= most:
            self.close()
            self._local = LocalWorkers(self._stack, count)
        from entnet_core.run.cluster.pool import Pool

        self.own_seconds = 0.0
        memory = self._available - (1 + self._local.count) * WORKER_BYTES
        return Pool(self._local.client, count, memory, tend=self._local.tend)
