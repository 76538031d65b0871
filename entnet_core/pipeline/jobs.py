"""The work of each rule. Local jobs run as threads of Snakemake's process, and import only what they need."""

import atexit
import logging
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from entnet_core.pipeline import announce, drawing
from entnet_core.pipeline import snakemake_internals as internals
from entnet_core.pipeline.freshness import Freshness
from entnet_core.pipeline.frozen import frozen_for_jobs
from entnet_core.run.cluster.extras import import_jobqueue, require_slurm_extra
from entnet_core.run.cluster.memory import available_bytes
from entnet_core.run.progress import LINE_SECONDS, Progress, add_to_log
from entnet_core.run.stage import Stage
from entnet_core.run.status import check_memory
from entnet_core.run.stores.layout import Layout
from entnet_core.run.stores.locking import claimed, own_later_jobs
from entnet_core.run.workers import Workers
from entnet_core.studies.config.settings import Config
from entnet_core.studies.plan import Plan
from entnet_core.support.errors import plain_errors

_SECONDS_TO_STOP = 5


class ToldAlready(Exception):
    """Fails a job whose fault the user has been told in plain words."""


class Jobs:
    def __init__(self, workflow: Any, module: str, config: Config, freshness: Freshness) -> None:
        self._workflow = workflow
        self._module = module
        self._config = config
        self._freshness = freshness
        self._is_main_process = internals.is_main_process(workflow)
        self._workers = Workers(config.settings)
        self._run = ExitStack()
        self._has_started = False
        logging.getLogger("snakemake.logging").addFilter(_is_worth_telling)
        if config.settings.dask.slurm and not self._is_main_process:
            import_jobqueue()

    def start(self) -> None:
        """Refuse, before any job, a run that cannot succeed or that another is in the way of."""
        if self._has_started:
            return
        config, settings = self._config, self._config.settings
        with plain_errors():
            if settings.dask.slurm:
                require_slurm_extra("dask_jobqueue", "cryptography")
                import_jobqueue()
            if internals.runs_jobs_here(self._workflow) and settings.dask.is_local:
                for study, plan in config.plans.items():
                    check_memory(plan, Layout(config.output, study).journal, available_bytes(settings.memory))
            for note in config.notes():
                print(note, file=sys.stderr)
            if self._is_main_process:
                self._run.enter_context(claimed(config.output))
                self._freshness.protect_users_files()
                self._run.enter_context(frozen_for_jobs(self._workflow, self._module, config))
                own_later_jobs()
                self._explain_forcing()
        self._run.callback(self._workers.close)
        atexit.register(self.stop)
        if self._module:
            atexit.register(announce.results, config)
        self._has_started = True
        with suppress(ValueError):  # Snakemake may run in another thread, as a library
            if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
                signal.signal(signal.SIGINT, self._interrupt)
            signal.signal(signal.SIGTERM, self._terminate)

    def stop(self) -> None:
        self._run.close()

    def finish(self) -> None:
        self.stop()
        announce.fail_if_strict(announce.results(self._config), self._config.settings.strict)

    def generate_networks(self, study: str, output: str, log: str) -> None:
        with _job(log) as say:
            path = Path(output)
            plan = self._config.plans[study]
            for earlier in (*path.parent.glob("plan-*.json"), *Path(log).parent.glob("generate_networks-*.log")):
                earlier.unlink()
            path.write_text(plan.to_json(), encoding="utf-8")
            say(f"{plan.study.count} samples of up to {plan.sizes[0][0].nodes} nodes, in {plan.shards} shards")

    def run_stage(self, plan_file: str, name: str, shard: int, cores: int, log: str) -> None:
        with _job(log), ExitStack() as stack:
            if not self._has_started:  # a job in a process of its own
                stack.callback(self._workers.close)
            plan = _read_plan(plan_file)
            stage = Stage(plan, name, shard, Layout.around(plan_file))
            title = f"{plan.name}, {name} {shard + 1}/{plan.shards}" if plan.shards > 1 else f"{plan.name}, {name}"
            progress = stack.enter_context(closing(Progress(title, len(stage.pending), stage.seconds, Path(log))))
            counted = f"{len(stage.pending)} of {stage.count} samples"
            tell = progress.say if stage.seconds > LINE_SECONDS else progress.log
            tell(f"{counted} to compute")
            stage.run(self._workers, cores, progress)
            progress.say(f"{counted} computed in {progress.elapsed}")

    def aggregate(self, plan_file: str, log: str) -> None:
        from entnet_core.run.dataset import aggregate

        with _job(log) as say, drawing.ONE_AT_A_TIME:
            plan = _read_plan(plan_file)
            layout = Layout.around(plan_file)
            _, failed = aggregate(plan, layout)
            say(f"wrote {plan.study.count} samples to {layout.store}, of which {len(failed)} failed")
            if self._module:  # whose `onsuccess` is never called
                announce.fail_if_strict(bool(failed), self._config.settings.strict)

    def draw(self, kind: str, stores: list[str], files: list[str], log: str) -> None:
        with _job(log) as say:
            sources, targets = [Path(store) for store in stores], [Path(file) for file in files]
            self._workers.check_wanted()
            self._workers.call(drawing.draw, kind, sources, targets)
            self._freshness.note_drawn(targets, sources)
            say("done")

    def _explain_forcing(self) -> None:
        journal = self._config.output / "journal"
        if internals.is_forced(self._workflow) and journal.exists():
            print(
                "entnet: forced rules run again, but finished samples are not computed again: they come from the "
                f"journal. To compute a study anew, first delete its folder in {journal}.",
                file=sys.stderr,
            )

    def _interrupt(self, number: int, frame: Any) -> None:
        """Only the main thread hears Ctrl-C, so the jobs are told."""
        self._workers.interrupted.set()
        signal.default_int_handler(number, frame)

    def _terminate(self, number: int, frame: Any) -> None:
        """As Ctrl-C, but with no wait for a sample in hand. The journal has the finished ones. Workers end with us."""
        deadline = threading.Timer(_SECONDS_TO_STOP, os._exit, [128 + number])
        deadline.daemon = True
        deadline.start()
        self._interrupt(number, frame)


@contextmanager
def _job(log: str) -> Iterator[Callable[[str], None]]:
    """Gives a way to write to the job's log, and logs why the job failed if it does."""
    say = partial(add_to_log, log)

    try:
        with plain_errors():
            try:
                yield say
            except Exception:
                with suppress(OSError):
                    say(traceback.format_exc())
                raise
    except SystemExit as end:  # which would end only this thread, and leave Snakemake waiting
        if isinstance(end.code, str):
            print(end.code, file=sys.stderr)
        raise ToldAlready from None


def _read_plan(plan_file: str) -> Plan:
    return Plan.from_json(Path(plan_file).read_text(encoding="utf-8"))


def _is_worth_telling(line: logging.LogRecord) -> bool:
    """`aggregate` writes the output of `store` on purpose, which Snakemake would warn of."""
    return "of rule store were not" not in str(line.msg) and ToldAlready.__name__ not in str(line.msg)
