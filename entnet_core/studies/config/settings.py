"""A configuration, checked whole before anything runs."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, PlainValidator, ValidationError

from entnet_core.formats.yaml_file import read_yaml
from entnet_core.studies.config.computing import Computing
from entnet_core.studies.config.planning import Planner
from entnet_core.studies.laws import parse_law
from entnet_core.studies.parsing import parse_study
from entnet_core.studies.plan import Plan
from entnet_core.support.checks import shown
from entnet_core.support.errors import UserError, gathered_warnings
from entnet_core.support.keys import OR_EMPTY, Count, Name, unless
from entnet_core.support.sections import describe_problem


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
    output: Annotated[str, unless(_output_problem)] = Field("results", description="The output folder.")
    laws: Annotated[dict[str, Annotated[Any, PlainValidator(parse_law)]], OR_EMPTY] = Field({}, description="By name.")
    studies: Annotated[dict[Name, Annotated[Any, PlainValidator(parse_study)]], OR_EMPTY, unless(_studies_problem)]
    claims: bool = Field(False, description="Also write the table of the paper's claims.")
    strict: bool = Field(False, description="End with an error if any sample failed.")
    shards: Count | None = Field(None, description="Jobs for each stage of a study.")


@dataclass(frozen=True)
class Config:
    """The settings, a plan for each study, and what the user should hear of the files that were read."""

    settings: Settings
    plans: dict[str, Plan]
    readings: list[str]
    warnings: list[Warning]

    @property
    def output(self) -> Path:
        return Path(os.path.normpath(Path(self.settings.output).expanduser()))

    def notes(self) -> list[str]:
        return [*self.readings, *(f"entnet: warning: {warning}" for warning in self.warnings)]


def load_config(path: Path) -> Config:
    return check_config(read_yaml(path), path)


def check_config(content: Mapping[str, Any], path: Path | None = None, started_in: Path | None = None) -> Config:
    """`path` is the file that the content came from. Its files may lie beside it, or where the run was `started_in`."""
    source = f"{path}: " if path else ""
    try:
        with gathered_warnings() as caught:
            settings = Settings.model_validate(dict(content))
            planner = Planner(settings.laws, [folder for folder in (started_in, path and path.parent) if folder])
            # A cluster of Dask's own spreads the samples by itself.
            shards = settings.shards or (None if settings.dask.is_local else 1)
            plans = {name: planner.plan(name, study).sharded(shards) for name, study in settings.studies.items()}
    except ValidationError as error:
        problems = map(describe_problem, error.errors()[:10])
        raise UserError(source + "\n".join(f"{'.'.join(keys)}: {message}" for keys, message in problems)) from None
    except UserError as error:
        raise UserError(f"{source}{error}") from None
    warnings = {str(warning): warning for warning in caught}
    return Config(settings, plans, planner.readings, list(warnings.values()))
