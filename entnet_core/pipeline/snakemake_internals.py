"""All that we ask of Snakemake beyond its documented interface.

Each function fails soft: if a release has changed what it reaches for, it gives an answer with which the workflow still
runs. docs/architecture.md says what is then lost. Only `force` stops the run, since a stale result would be served.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

_CHANGED = (AttributeError, ImportError, KeyError, TypeError)


def _attribute(workflow: Any, path: str, default: Any) -> Any:
    with suppress(*_CHANGED):
        for name in path.split("."):
            workflow = getattr(workflow, name)
        return workflow
    return default


def module_name(workflow: Any) -> str:
    """Empty for the main workflow. One workflow may hold entnet several times, under different names."""
    names = (_attribute(modifier, "namespace", None) for modifier in _attribute(workflow, "modifier_stack", ()))
    return "/".join(str(name) for name in names if name)


def is_main_process(workflow: Any) -> bool:
    """False in a job that has a process of its own."""
    return _attribute(workflow, "is_main_process", True)


def runs_jobs_here(workflow: Any) -> bool:
    """False if they go to a cluster."""
    return _attribute(workflow, "local_exec", True)


def will_run_jobs(workflow: Any) -> bool:
    """False in a dry run, and for --dag, --report and their like."""
    return _attribute(workflow, "execution_settings", None) is not None and not _attribute(workflow, "dryrun", True)


def is_forced(workflow: Any) -> bool:
    return any(_attribute(workflow, f"dag_settings.{name}", None) for name in ("forceall", "forcetargets", "forcerun"))


def given_configuration(workflow: Any, merged: Any) -> tuple[list[Any], Any]:
    """The files of --configfile and the keys of --config, apart."""
    files = _attribute(workflow, "overwrite_configfiles", None) or ()
    return list(files), _attribute(workflow, "config_settings.config", merged) or {}


def prefixed(workflow: Any, folder: str) -> str:
    """With a module's `prefix`."""
    return _attribute(workflow, "modifier.path_modifier.replace_prefix", lambda path, _: path)(folder, "output")


def as_prefixed(path: Path) -> str:
    """A path that has the prefix already, so that Snakemake does not add it again."""
    with suppress(*_CHANGED):
        from snakemake.io import flag
        from snakemake.path_modifier import PATH_MODIFIER_FLAG

        return flag(str(path), PATH_MODIFIER_FLAG)
    return str(path)


def run_local_jobs_in_threads(workflow: Any) -> None:
    """As --force-use-threads does. They then share this process's imports and its workers."""
    with suppress(*_CHANGED):
        workflow.execution_settings.use_threads = True


def force(workflow: Any, file: str) -> None:
    """As --forcerun does. A job's own process leaves that to the run."""
    if not is_main_process(workflow):
        return
    if (forced := _attribute(workflow, "dag.forcefiles", None)) is None:
        sys.exit(
            f"entnet: {file} is stale, but this Snakemake cannot be told to make it again. Install an earlier one."
        )
    forced.add(file)


@contextmanager
def configfiles_copied_to(workflow: Any, folder: Path) -> Iterator[None]:
    """Snakemake parses each --configfile again in every job, so the jobs get copies that nobody edits."""
    named = _attribute(workflow, "config_settings.configfiles", ())
    copies = [folder / f"{k}-{Path(path).name}" for k, path in enumerate(named)]
    for path, copy in zip(named, copies, strict=True):
        copy.write_bytes(Path(path).read_bytes())
    with suppress(*_CHANGED):
        workflow.config_settings.configfiles = copies
    try:
        yield
    finally:
        with suppress(*_CHANGED):
            workflow.config_settings.configfiles = named
