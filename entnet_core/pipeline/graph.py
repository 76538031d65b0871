"""The files, parameters and resources of the workflow's rules."""

import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from entnet_core.pipeline import snakemake_internals as internals
from entnet_core.pipeline.freshness import Freshness
from entnet_core.pipeline.jobs import Jobs
from entnet_core.pipeline.requests import Request, job_request
from entnet_core.pipeline.source import workflow_config
from entnet_core.run.status import pace
from entnet_core.run.stores.layout import Layout
from entnet_core.studies.config.settings import Config
from entnet_core.support.cores import usable_cores, visible_cores
from entnet_core.support.errors import plain_errors


class Graph:
    """Methods that take `wildcards` are Snakemake's input and parameter functions."""

    def __init__(self, workflow: Any, config: Config) -> None:
        self._workflow, self._config = workflow, config
        self._module = internals.module_name(workflow)
        self._any_study = Layout(config.output, "{study}")
        self._pace = cache(lambda study: pace(config.plans[study], self._layout(study).journal))
        self._freshness = Freshness(workflow, config)
        self.jobs = Jobs(workflow, self._module, config, self._freshness)
        own_stages = (stage for plan in config.plans.values() for stage in plan.study.stages)
        self.stages = tuple(dict.fromkeys(("critical_stretch", "relax_twin", "simulate", *own_stages)))
        self.study_pattern = "|".join(map(re.escape, config.plans))
        self.store = internals.as_prefixed(self._any_study.store)
        self.dask_is_remote = not config.settings.dask.is_local

    @classmethod
    def of(cls, workflow: Any, config: Mapping[str, Any]) -> "Graph":
        with plain_errors():
            return cls(workflow, workflow_config(workflow, config))

    def in_output(self, name: str) -> str:
        return internals.as_prefixed(self._config.output / name)

    def work(self, name: str) -> str:
        return internals.as_prefixed(self._any_study.work / name)

    def log(self, name: str) -> str:
        return internals.as_prefixed(self._any_study.logs / name)

    def figure(self, ending: str) -> str:
        return internals.as_prefixed(self._any_study.figures / f"{{figure}}.{ending}")

    def stores(self) -> list[str]:
        return [internals.as_prefixed(self._layout(study).store) for study in self._config.plans]

    def everything(self, wildcards: Any) -> list[str]:
        figures = [
            internals.as_prefixed(self._layout(study).figures / f"{name}.{ending}")
            for study in self._config.plans
            for name, page in self._pages(study).items()
            for ending in page.endings
        ]
        viewer = [self.in_output("viewer.html")] if figures else []
        claims = [self.in_output("claims.html")] if self._config.settings.claims else []
        return self.stores() + figures + viewer + claims

    def before_plan(self, wildcards: Any) -> list[str]:
        """No file. Every target leads here while Snakemake builds its graph, which is the time to steer that."""
        self._freshness.renew_stale_store(wildcards.study, self.plan_file(wildcards))
        if not self._module:
            internals.run_local_jobs_in_threads(self._workflow)
        elif internals.is_main_process(self._workflow) and internals.will_run_jobs(self._workflow):
            self.jobs.start()  # since Snakemake calls only the main workflow's `onstart`
        return []

    def labels(self, name: str, **labels: str) -> Callable[[Any], dict[str, str]]:
        """Of a drawing in the report. Snakemake asks for them only as it packs one, which is the time to check it."""

        def checked_labels(wildcards: Any) -> dict[str, str]:
            known = dict(wildcards.items())
            studies = [known["study"]] if "study" in known else list(self._config.plans)
            folder = self._layout(known["study"]).figures if "study" in known else self._config.output
            self._freshness.refuse_if_stale(folder / name.format(**known), studies)
            return {key: text.format(**known) for key, text in labels.items()}

        return checked_labels

    def store_for(self, ending: str) -> Callable[[Any], str]:
        def store(wildcards: Any) -> str:
            layout = self._layout(wildcards.study)
            self._freshness.renew_stale_drawing(layout.figures / f"{wildcards.figure}.{ending}", [layout.store])
            return internals.as_prefixed(layout.store)

        return store

    def stores_for(self, name: str) -> Callable[[Any], list[str]]:
        def stores(wildcards: Any) -> list[str]:
            self._freshness.renew_stale_drawing(self._config.output / name, list(map(Path, self.stores())))
            return self.stores()

        return stores

    def plan_file(self, wildcards: Any) -> str:
        plan = self._config.plans[wildcards.study]
        return internals.as_prefixed(self._layout(wildcards.study).work / f"plan-{plan.digest}-{plan.shards}.json")

    def caption(self, wildcards: Any) -> str:
        from entnet_core.studies.figures.catalogue import all_pages

        return all_pages(self._config.plans[wildcards.study])[wildcards.figure].caption

    def earlier_stage(self, stage: str) -> Callable[[Any], list[str]]:
        def marks(wildcards: Any) -> list[str]:
            stages = self._config.plans[wildcards.study].study.stages
            position = stages.index(stage)
            return [self._mark(wildcards.study, stages[position - 1], wildcards.shard)] if position else []

        return marks

    def every_stage(self, wildcards: Any) -> list[str]:
        plan = self._config.plans[wildcards.study]
        return [self._mark(plan.name, stage, shard) for stage in plan.study.stages for shard in range(plan.shards)]

    def threads(self, stage: str) -> Callable[..., int]:
        def count(wildcards: Any, attempt: int) -> int:
            if not internals.is_main_process(self._workflow) and "SLURM_CPUS_PER_TASK" in os.environ:
                return int(os.environ["SLURM_CPUS_PER_TASK"])
            if internals.runs_jobs_here(self._workflow) or self.dask_is_remote:
                cores = _cores_of(self._workflow)
                return usable_cores() if cores == visible_cores() else cores
            return self._request(stage, wildcards, attempt).threads

        return count

    def resources(self, stage: str) -> dict[str, Any]:
        slurm = self._config.settings.slurm
        named = slurm.model_dump(include={"partition", "account"}, exclude_none=True)
        resources = {f"slurm_{key}": value for key, value in named.items()} | {
            "mem_mb": lambda wildcards, attempt: self._request(stage, wildcards, attempt).megabytes,
            "runtime": lambda wildcards, attempt: self._request(stage, wildcards, attempt).minutes,
        }

        def cpus(wildcards: Any, attempt: int) -> int:
            request = self._request(stage, wildcards, attempt)
            return slurm.cpus_for(request.threads, request.megabytes * 2**20)

        by_cpu = {"mem_mb_per_cpu": slurm.mem_per_cpu // 2**20, "cpus_per_task": cpus} if slurm.mem_per_cpu else {}
        return resources | by_cpu

    def _mark(self, study: str, stage: str, shard: int | str) -> str:
        return internals.as_prefixed(self._layout(study).work / f"{stage}-{shard}.done")

    def _layout(self, study: str) -> Layout:
        return Layout(self._config.output, study)

    def _pages(self, study: str) -> dict[str, Any]:
        if self._config.plans[study].study.figures == "none":
            return {}
        from entnet_core.studies.figures.catalogue import wanted_pages  # which imports Matplotlib

        return wanted_pages(self._config.plans[study])

    def _request(self, stage: str, wildcards: Any, attempt: int) -> Request:
        return job_request(self._config.plans[wildcards.study], stage, self._pace(wildcards.study), attempt)


def _cores_of(workflow: Any) -> int:
    from snakemake.exceptions import WorkflowError

    with suppress(WorkflowError):  # no --cores, as with --dag
        return workflow.cores
    return 1
