"""The arguments of a network as a JSON file. Each version adds keys to the one before, and all read as they stand."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from entnet_core.formats.text import folded, read_text
from entnet_core.support.checks import shown, suggestion
from entnet_core.support.files import written_whole
from entnet_core.version import __version__

FORMAT_VERSION = 5
MAX_BYTES = 500_000_000

_REQUIRED = ("positions", "chains")
_OPTIONAL = ("fixed", "pull", "watched", "box", "images", "lengths", "stiffness", "break_stretch", "loading")
_OF_A_GEL = ("tube_modulus", "tube", "units", "composition", "component", "volume_fraction", "weak_force")
_KEYS = (*_REQUIRED, *_OPTIONAL, *_OF_A_GEL, "law", "recipe_keys")


def write_network(arguments: dict[str, Any], path: Path) -> None:
    if callable(arguments["loading"]):
        raise ValueError(
            "loading: a function cannot be saved. Save network.with_loading('uniaxial'), and set it again."
        )
    content = {"format_version": FORMAT_VERSION, "entnet_version": __version__} | arguments
    content["chains"] = [chain.tolist() for chain in arguments["chains"]]
    if arguments["box"] is None:
        del content["loading"]
    plain = {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in content.items()}
    lines = ",\n".join(f'"{key}": {json.dumps(value)}' for key, value in plain.items() if value is not None)
    with written_whole(path) as draft:
        draft.write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")


def read_network(path: Path, encoding: str | None = None) -> dict[str, Any]:
    text = read_text(path, MAX_BYTES, encoding)
    try:
        return _arguments(json.loads(text, object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as error:
        raise ValueError(f"{path}, line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise ValueError(f"{path}: the lists are nested too deeply.") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _arguments(content: Any) -> dict[str, Any]:
    if not isinstance(content, dict):
        raise ValueError(f"the file must hold one object, with the keys {', '.join(_REQUIRED)}.")
    content.pop("entnet_version", None)
    version = content.pop("format_version", FORMAT_VERSION)
    if version not in range(1, FORMAT_VERSION + 1):
        raise ValueError(f"format_version: {shown(version)} is not 1 to {FORMAT_VERSION}. It may need a newer entnet.")
    if unknown := [key for key in content if key not in _KEYS]:
        raise ValueError(f"the key {unknown[0]!r} is unknown. {suggestion(unknown[0], _KEYS)}")
    if missing := [key for key in _REQUIRED if content.get(key) is None]:
        raise ValueError(f"the key {missing[0]!r} is missing.")
    if ("fixed" in content) != ("pull" in content) and "box" not in content:
        raise ValueError(f"the key {'pull' if 'fixed' in content else 'fixed'!r} is missing. Give both, or neither.")
    if isinstance(content.get("loading"), str):
        content["loading"] = folded(content["loading"]).rstrip(".")
    return {key: value for key, value in content.items() if value is not None}


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if repeated := [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]:
        raise ValueError(f"the key {repeated[0]!r} is repeated.")
    return dict(pairs)
