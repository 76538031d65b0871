"""Which configuration a run of the workflow means."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from entnet_core.config.settings import Config, check_config
from entnet_core.formats.yaml_file import read_yaml
from entnet_core.pipeline.bundle import CONFIG_VARIABLE, DEFAULT_CONFIG
from entnet_core.pipeline.frozen import thawed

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
    if not workflow.is_main_process and (frozen := thawed(module_name(workflow))):
        return frozen
    files, overrides = [], config
    if workflow.modifier.is_main_snakefile():
        named = [os.environ[CONFIG_VARIABLE]] if CONFIG_VARIABLE in os.environ else []
        files = [Path(file) for file in (*named, *(workflow.overwrite_configfiles or ()))]
        overrides = workflow.config_settings.config or {}
    if not files and "studies" not in overrides:
        own = Path("config/config.yaml")
        files = [own if own.exists() and workflow.modifier.is_main_snakefile() else DEFAULT_CONFIG]
    content: dict[str, Any] = {}
    for layer in (*map(read_yaml, files), overrides):
        # Studies replace each other whole. Other sections merge key by key, as they do in Snakemake.
        for key, value in layer.items():
            merges = key != "studies" and isinstance(value, dict) and isinstance(content.get(key), dict)
            content[key] = content[key] | value if merges else value
    if "studies" not in content and CONFIG_VARIABLE not in os.environ:
        content["studies"] = read_yaml(DEFAULT_CONFIG)["studies"]
    if not (CONFIG_VARIABLE in os.environ and _checked and _checked[-1][0] == content):
        _checked.append((content, check_config(content, files[-1] if files else None, _started_in(workflow))))
    checked = _checked[-1][1]
    output = workflow.modifier.path_modifier.replace_prefix(f"{checked.output}/", "output")  # a module's `prefix`
    return replace(checked, settings=checked.settings.model_copy(update={"output": output}))


def module_name(workflow: Any) -> str:
    """Empty for the main workflow. One workflow may hold entnet several times, under different names."""
    return "/".join(str(modifier.namespace) for modifier in workflow.modifier_stack if modifier.namespace)


def _started_in(workflow: Any) -> Path:
    """By now --directory has changed the working directory, but the shell's own record of it stands."""
    return Path(os.environ.get("PWD", workflow.workdir_init))
