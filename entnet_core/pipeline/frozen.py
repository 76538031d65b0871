"""A run's jobs get the configuration as it was when the run began, however its files are edited meanwhile."""

import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from entnet_core.pipeline.snakemake_internals import configfiles_copied_to
from entnet_core.studies.config.settings import Config, Settings
from entnet_core.studies.plan import Plan


@contextmanager
def frozen_for_jobs(workflow: Any, module: str, config: Config) -> Iterator[None]:
    """Each job reads the Snakefile again. It then finds the plans in a file, whose name it inherits."""
    with tempfile.TemporaryDirectory(prefix=".frozen-", dir=(config.output / ".work").resolve()) as folder:
        settings = config.settings.model_dump(exclude={"laws", "studies"}, exclude_unset=True)
        plans = {name: plan.to_json() for name, plan in config.plans.items()}
        file = Path(folder) / "run.json"
        file.write_text(json.dumps({"settings": settings, "plans": plans}), encoding="utf-8")
        os.environ[_variable(module)] = str(file)
        try:
            with configfiles_copied_to(workflow, Path(folder)):
                yield
        finally:
            del os.environ[_variable(module)]


def thawed(module: str) -> Config | None:
    """The configuration of the run that started this job."""
    if _variable(module) not in os.environ:
        return None
    content = json.loads(Path(os.environ[_variable(module)]).read_text(encoding="utf-8"))
    plans = {name: Plan.from_json(text) for name, text in content["plans"].items()}
    studies = {name: plan.study.dump() for name, plan in plans.items()}
    return Config(Settings.model_validate(content["settings"] | {"studies": studies}), plans, [], [])


def _variable(module: str) -> str:
    return f"ENTNET_FROZEN_{module.encode().hex()}"
