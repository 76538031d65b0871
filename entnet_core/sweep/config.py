"""A configuration, checked whole before anything runs."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationError

from entnet_core.checks import shown, suggestion
from entnet_core.sweep.cluster_specs import Computing
from entnet_core.sweep.errors import UserError
from entnet_core.sweep.fields import OR_EMPTY, Count, KeyProblem, Name, Section, unless
from entnet_core.sweep.inputs import describe_network, find_file
from entnet_core.sweep.law_specs import BUILT_IN, LAW_KINDS, build_law
from entnet_core.sweep.plan import Plan
from entnet_core.sweep.studies import STUDY_KINDS
from entnet_core.sweep.yaml_file import read_yaml


def _of_its_kind(kinds: Mapping[str, type[Section]]) -> PlainValidator:
    def validate(content: Any) -> Section:
        if not isinstance(content, dict):
            raise ValueError(f"{shown(content)} is not a mapping with a `kind`.")
        if "kind" not in content:
            raise KeyProblem("kind", f"this key is missing. Choose from {', '.join(kinds)}.")
        if not isinstance(content["kind"], str) or content["kind"] not in kinds:
            raise KeyProblem("kind", f"{shown(content['kind'])} is unknown. {suggestion(content['kind'], kinds)}")
        return kinds[content["kind"]].model_validate(content)

    return PlainValidator(validate)


def _output_problem(output: str) -> str | None:
    if not output or set(output) & set("{}\0\n"):
        return f"{shown(output)} cannot be a folder's name here. It must not be empty or hold braces."
    existing = next(path for path in (Path(output).expanduser(), *Path(output).expanduser().parents) if path.exists())
    return None if existing.is_dir() else f"{existing} is a file, not a folder."


def _studies_problem(studies: dict[str, Any]) -> str | None:
    if len({name.lower() for name in studies}) < len(studies):
        return f"two of {', '.join(studies)} differ only in letter case, which some file systems ignore."
    return None if studies else "it is empty. Give at least one study."


class Settings(Computing):
    output: Annotated[str, unless(_output_problem)] = "results"
    laws: Annotated[dict[Name, Annotated[Any, _of_its_kind(LAW_KINDS)]], OR_EMPTY] = {}  # noqa: RUF012
    studies: Annotated[dict[Name, Annotated[Any, _of_its_kind(STUDY_KINDS)]], OR_EMPTY, unless(_studies_problem)]
    claims: bool = False
    shards: Count | None = None


@dataclass(frozen=True)
class Config:
    """The settings, and a plan for each study."""

    settings: Settings
    plans: dict[str, Plan]

    @property
    def output(self) -> Path:
        return Path(os.path.normpath(Path(self.settings.output).expanduser()))


def load_config(path: Path) -> Config:
    return check_config(read_yaml(path), path)


def check_config(content: Mapping[str, Any], path: Path | None = None) -> Config:
    """`path` is the file that the content came from, if any."""
    source, beside = f"{path}: " if path else "", path.parent if path else None
    try:
        settings = Settings.model_validate(dict(content))
        laws = {}
        for name, spec in (BUILT_IN | settings.laws).items():
            laws[name] = _at(f"laws.{name}", spec.content, beside)
            _at(f"laws.{name}", build_law, laws[name])
        plans = {name: _plan(name, settings, laws, beside) for name in settings.studies}
    except ValidationError as error:
        raise UserError(source + "\n".join(_describe(problem) for problem in error.errors()[:10])) from None
    except UserError as error:
        raise UserError(f"{source}{error}") from None
    return Config(settings, plans)


def _plan(name: str, settings: Settings, laws: dict[str, Any], beside: Path | None) -> Plan:
    study = settings.studies[name]
    for law in study.law:
        if law not in laws:
            raise UserError(f"studies.{name}.law: {shown(law)} is unknown. {suggestion(law, laws)}")
    files = {
        file: _at(f"studies.{name}.file", describe_network, find_file(file, beside))
        for file in study.axes().get("file", [])
    }
    # A cluster of Dask's own spreads the samples by itself.
    shards = settings.shards or (None if settings.dask.is_local else 1)
    return Plan.sharded(name, study, {law: laws[law] for law in study.law}, files, shards)


def _at(key: str, function: Any, argument: Any) -> Any:
    try:
        return function(argument)
    except ValueError as error:
        raise UserError(f"{key}: {error}") from None


def _describe(problem: Any) -> str:
    keys = [part for part in problem["loc"] if isinstance(part, str) and part != "[key]"]
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, KeyProblem):
        keys.append(str(cause.key))
    if isinstance(cause, Exception):
        message = str(cause)
    elif problem["type"] == "missing":
        message = "this key is missing."
    elif problem["input"] is None:
        message = "it has no value. Give one, or remove the key."
    else:
        message = f"{shown(problem['input'])} will not do: {problem['msg'][0].lower()}{problem['msg'][1:]}."
    return f"{'.'.join(keys)}: {message}"
