"""The files, parameters and resources of the workflow's rules."""

import logging
import os
import re
import sys
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from entnet_core.pipeline import announce
from entnet_core.pipeline.source import workflow_config
from entnet_core.plots.catalogue import Entry, figures_of
from entnet_core.sweep.config import Config
from entnet_core.sweep.errors import plain_errors
from entnet_core.sweep.extras import require_slurm_extra
from entnet_core.sweep.layout import Layout
from entnet_core.sweep.locking import claim_output
from entnet_core.sweep.memory import available_bytes, check_fits, needed_bytes
from entnet_core.sweep.requests import Request, job_request
from entnet_core.sweep.status import pace, study_status
from entnet_core.sweep.studies import STUDY_KINDS


class Graph:
    """Methods that take `wildcards` are Snakemake's input and parameter functions."""

    stages = tuple(dict.fromkeys(stage for kind in STUDY_KINDS.values() for stage in kind.stages))

    def __init__(self, workflow: Any, config: Config) -> None:
        self._workflow, self._config = workflow, config
        self._any_study = Layout(config.output, "{study}")
        self._pace = cache(lambda study: pace(config.plans[study], self._layout(study).journal))
        self.study_pattern = "|".join(map(re.escape, config.plans))
        self.store = str(self._any_study.store)
        self.dask_is_remote = not config.settings.dask.is_local

    @classmethod
    def of(cls, workflow: Any, config: Mapping[str, Any]) -> "Graph":
        # `aggregate` writes the output of `store` on purpose, which Snakemake would warn of.
        logging.getLogger("snakemake.logging").addFilter(lambda line: "of rule store were not" not in str(line.msg))
        with plain_errors():
            return cls(workflow, workflow_config(workflow, config))

    def in_output(self, name: str) -> str:
        return str(self._config.output / name)

    def work(self, name: str) -> str:
        return str(self._any_study.work / name)

    def log(self, name: str) -> str:
        return str(self._any_study.logs / name)

    def figure(self, ending: str) -> str:
        return str(self._any_study.figures / f"{{figure}}.{ending}")

    def stores(self) -> list[str]:
        """With their plans, whose names change with their content: a store can then never pass for up to date."""
        return [file for study in self._config.plans for file in (str(self._layout(study).store), self._plan(study))]

    def everything(self) -> list[str]:
        figures = [
            str(self._layout(study).figures / f"{name}.{ending}")
            for study in self._config.plans
            for name, entry in self._figures(study).items()
            for ending in entry.endings
        ]
        return self.stores() + figures + [self.in_output("claims.html")] * self._config.settings.claims

    def plan_file(self, wildcards: Any) -> str:
        return self._plan(wildcards.study)

    def plan_json(self, wildcards: Any) -> str:
        return self._config.plans[wildcards.study].to_json()

    def settings_json(self, wildcards: Any) -> str:
        return self._config.settings.model_dump_json(include={"memory", "dask", "slurm"}, exclude_defaults=True)

    def caption(self, wildcards: Any) -> str:
        return self._figures(wildcards.study)[wildcards.figure].caption

    def retry(self, wildcards: Any) -> list[str]:
        path = self._layout(wildcards.study).retry
        return [str(path)] * path.exists()

    def earlier_stage(self, stage: str) -> Callable[[Any], list[str]]:
        def marks(wildcards: Any) -> list[str]:
            stages, work = self._config.plans[wildcards.study].study.stages, self._layout(wildcards.study).work
            return [str(work / f"{earlier}-{wildcards.shard}.done") for earlier in stages[: stages.index(stage)][-1:]]

        return marks

    def last_stage(self, wildcards: Any) -> list[str]:
        plan, work = self._config.plans[wildcards.study], self._layout(wildcards.study).work
        return [str(work / f"{stage}-{shard}.done") for stage in plan.study.stages for shard in range(plan.shards)]

    def threads(self, stage: str) -> Callable[..., int]:
        def count(wildcards: Any, attempt: int) -> int:
            if not self._workflow.is_main_process and "SLURM_CPUS_PER_TASK" in os.environ:
                return int(os.environ["SLURM_CPUS_PER_TASK"])
            if self._workflow.local_exec or self.dask_is_remote:
                return self._workflow._cores or 1
            return self._request(stage, wildcards, attempt).threads

        return count

    def resources(self, stage: str) -> dict[str, Any]:
        slurm = self._config.settings.slurm.model_dump(exclude_none=True)
        return {f"slurm_{key}": value for key, value in slurm.items()} | {
            "mem_mb": lambda wildcards, attempt: self._request(stage, wildcards, attempt).megabytes,
            "runtime": lambda wildcards, attempt: self._request(stage, wildcards, attempt).minutes,
        }

    def start(self) -> None:
        """Refuse, before any job, a run that cannot succeed or that another is in the way of."""
        settings = self._config.settings
        with plain_errors():
            if settings.dask.slurm:
                require_slurm_extra("dask_jobqueue", "cryptography")
            available = available_bytes(settings.memory)
            for study, plan in self._config.plans.items():
                size = plan.sizes[0][0]
                if self._workflow.local_exec and settings.dask.is_local and needed_bytes(size) > available:
                    # The large samples may have been computed elsewhere.
                    needed = study_status(plan, self._layout(study).journal).memory
                    check_fits(plan, size, needed, available, "this machine")
                for facts in plan.files.values():
                    for departure in facts["departures"]:
                        print(f"entnet: warning: {facts['path']}: {departure}", file=sys.stderr)
            claim_output(self._config.output)

    def finish(self) -> None:
        announce.results(self._config)

    def _layout(self, study: str) -> Layout:
        return Layout(self._config.output, study)

    def _plan(self, study: str) -> str:
        return str(self._layout(study).work / f"plan-{self._config.plans[study].digest}.json")

    def _figures(self, study: str) -> dict[str, Entry]:
        return figures_of(self._config.plans[study])

    def _request(self, stage: str, wildcards: Any, attempt: int) -> Request:
        return job_request(self._config.plans[wildcards.study], stage, self._pace(wildcards.study), attempt)
