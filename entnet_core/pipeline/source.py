"""Which configuration a run of the workflow means."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from entnet_core.formats.yaml_file import read_yaml
from entnet_core.pipeline import snakemake_internals as internals
from entnet_core.pipeline.bundle import CONFIG_VARIABLE, DEFAULT_CONFIG
from entnet_core.pipeline.frozen import thawed
from entnet_core.studies.config.settings import Config, check_config

# What this process has checked, with the content that it came from, so that large files are read only once.
_checked: list[tuple[dict[str, Any], Config]] = []


def remember(file: Path) -> Config:
    content = read_yaml(file)
    _checked.append((content, check_config(content, file)))
    return _checked[-1][1]


def in_force() -> Config | None:
    """The last that was checked, with any overrides from Snakemake's options."""
    return _checked[-1][1] if _checked else None


def workflow_config(workflow: Any, config: Mapping[str, Any]) -> Config:
    """A module takes the `config` that it is given. The main workflow reads its files again, and more strictly."""
    module = internals.module_name(workflow)
    if not internals.is_main_process(workflow) and (frozen := thawed(module)):
        return frozen
    files = []
    overrides = config
    if not module:
        given, overrides = internals.given_configuration(workflow, config)
        named = [os.environ[CONFIG_VARIABLE]] if CONFIG_VARIABLE in os.environ else []
        files = [Path(file) for file in (*named, *given)]
    if not files and "studies" not in overrides:
        own = Path("config/config.yaml")
        files = [own if own.exists() and not module else DEFAULT_CONFIG]
    content: dict[str, Any] = {}
    for layer in (*map(read_yaml, files), overrides):
        # Studies replace each other whole. Other sections merge key by key, as they do in Snakemake.
        for key, value in layer.items():
            merges = key != "studies" and isinstance(value, dict) and isinstance(content.get(key), dict)
            content[key] = content[key] | value if merges else value
    if "studies" not in content and CONFIG_VARIABLE not in os.environ:
        content["studies"] = read_yaml(DEFAULT_CONFIG)["studies"]
    if not (CONFIG_VARIABLE in os.environ and _checked and _checked[-1][0] == content):
        _checked.append((content, check_config(content, files[-1] if files else None, _started_in())))
    checked = _checked[-1][1]
    output = internals.prefixed(workflow, f"{checked.output}/")
    return replace(checked, settings=checked.settings.model_copy(update={"output": output}))


def _started_in() -> Path:
    """By now --directory has changed the working directory, but the shell's own record of it stands."""
    return Path(os.environ.get("PWD", os.curdir))
