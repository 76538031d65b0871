"""YAML 1.2, in which `5e-1` is a number, `010` is ten, `no` is a name, and a repeated key is an error."""

import io
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError

from entnet_core.formats.text import read_text
from entnet_core.support.errors import UserError, errors_after
from entnet_core.support.files import written_whole

MAX_BYTES = 1_000_000
MAX_VALUES = 200_000  # with the aliases expanded


def read_yaml(path: Path, encoding: str | None = None) -> dict[str, Any]:
    with errors_after("", UserError):
        text = read_text(path, MAX_BYTES, encoding)
    try:
        content = YAML(typ="safe", pure=True).load(text)
    except (YAMLError, ValueError, TypeError, RecursionError) as error:
        line = f", line {mark.line + 1}" if (mark := getattr(error, "problem_mark", None)) else ""
        cause = getattr(error, "problem", None) or str(error).partition("\n")[0]
        raise UserError(f"{path}{line}: this is not valid YAML: {cause[:200]}.") from None
    if not isinstance(content, dict):
        raise UserError(f"{path}: it holds no keys such as `studies`. `entnet init` writes a file to start from.")
    values: list[Any] = [content]
    for value in values:
        values += value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
        if len(values) > MAX_VALUES:
            raise UserError(f"{path}: with its aliases expanded, it is past the limit of {MAX_VALUES:,} values.")
    return content


def write_yaml(content: dict[str, Any], path: Path, heading: str) -> None:
    text = io.StringIO()
    YAML().dump(content, text)
    with written_whole(path) as draft:
        draft.write_text(f"# {heading}\n{text.getvalue()}", encoding="utf-8")
