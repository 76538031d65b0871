"""Networks as JSON files."""

import json
import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from entnet_core.checks import shown, suggestion
from entnet_core.model.network import Network
from entnet_core.text import read_text

FORMAT_VERSION = 1
MAX_BYTES = 500_000_000

_REQUIRED = ("positions", "chains", "fixed", "pull")
_KEYS = (*_REQUIRED, "watched", "format_version")


class AssumptionWarning(UserWarning):
    """A network departs from the paper's assumptions. It is solved all the same."""


def save_network(network: Network, path: Path) -> None:
    content: dict[str, Any] = {"format_version": FORMAT_VERSION}
    content |= {key: getattr(network, key).tolist() for key in ("positions", "fixed", "pull", "watched")}
    content["chains"] = [chain.tolist() for chain in network.chains]
    lines = ",\n".join(f'"{key}": {json.dumps(value)}' for key, value in content.items())
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def load_network(path: Path) -> Network:
    network = parse_network(read_text(path, MAX_BYTES), str(path))
    for departure in departures(network):
        warnings.warn(f"{path}: {departure}", AssumptionWarning, stacklevel=3)
    return network


def parse_network(text: str, name: str) -> Network:
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
        if not isinstance(content, dict):
            raise ValueError(f"the file must hold one object, with the keys {', '.join(_REQUIRED)}.")
        version = content.pop("format_version", FORMAT_VERSION)
        if version != FORMAT_VERSION:
            raise ValueError(f"format_version: {shown(version)} is not {FORMAT_VERSION}. It may need a newer entnet.")
        for key in content.keys() - _KEYS:
            raise ValueError(f"the key {key!r} is unknown. {suggestion(key, _KEYS)}")
        if missing := [key for key in _REQUIRED if key not in content]:
            raise ValueError(f"the key {missing[0]!r} is missing.")
        return Network(**content)
    except json.JSONDecodeError as error:
        raise ValueError(f"{name}, line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        raise ValueError(f"{name}: the lists are nested too deeply.") from None
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def departures(network: Network) -> list[str]:
    """A sentence for each of the paper's three assumptions that the network does not meet."""
    chains, nodes = network.chains, len(network.positions)
    first, last = chains.ends.T
    # A ring has no ends: it slides through the node at which its list starts.
    is_ring = (first == last) & network.entangled[first]
    passes = np.bincount(np.concatenate([chains.tail[chains.is_inner], first[is_ring]]), minlength=nodes)
    is_end = np.bincount(chains.ends[~is_ring].ravel(), minlength=nodes) > 0
    pairs = np.sort(np.column_stack([chains.tail, chains.head]), axis=1)
    unique, repeats = np.unique(pairs, axis=0, return_counts=True)
    found = [
        (np.flatnonzero(is_end & (passes > 0)), "node {} is both the end of a chain and an entanglement"),
        (
            np.flatnonzero(~is_end & (passes > 0) & (passes != 2)),
            "the entanglement at node {} does not join two chains",
        ),
        (unique[repeats > 1], "nodes {} are joined by more than one segment"),
    ]
    return [
        f"{text.format(cases[0].tolist())}{f' (and {len(cases) - 1} more alike)' * (len(cases) > 1)}, "
        "which departs from the paper's assumptions."
        for cases, text in found
        if len(cases)
    ]


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise ValueError(f"the key {key!r} is repeated.")
        content[key] = value
    return content
