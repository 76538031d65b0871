"""The files of networks that a configuration names."""

import hashlib
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from entnet_core.errors import AssumptionWarning, UserError
from entnet_core.formats.lammps import MAX_BYTES
from entnet_core.formats.text import decode, read_bytes
from entnet_core.model.network import Network
from entnet_core.samples.files import Saved, as_network, read_saved

Facts = dict[str, Any]


def find_file(name: str, beside: Path | None) -> Path:
    """A relative name is looked for in the working directory, and then `beside` the configuration."""
    path = Path(name).expanduser()
    return beside / path if beside and not path.exists() and (beside / path).exists() else path


def describe_file(path: Path, edges: Path | None) -> tuple[Facts, Saved]:
    """Check a file, and note what a plan needs to know of it."""
    saved = read_saved(path, edges)
    network = as_network(saved)
    nodes, dimensions = network.positions.shape
    facts = {"path": str(path), "sha256": _digest(path, edges), "nodes": max(nodes, len(network.chains.tail) // 2)}
    facts |= {"dimensions": dimensions, "has_box": network.box is not None, "is_gel": network.is_coiled}
    if not isinstance(saved, Network):
        facts["strands"] = len(saved.bonds)
    if edges is not None:
        facts["edges"] = str(edges)
    return facts, saved


def load_described(facts: Facts) -> Saved:
    path, edges = Path(facts["path"]), Path(facts["edges"]) if "edges" in facts else None
    try:
        if _digest(path, edges) != facts["sha256"]:
            raise ValueError(f"{path}: the file has changed since the study was planned. Run the workflow again.")
        with warnings.catch_warnings(action="ignore", category=AssumptionWarning):  # the plan has told of them
            return read_saved(path, edges)
    except ValueError as error:
        raise UserError(str(error)) from None


def _digest(*paths: Path | None) -> str:
    """Of the text, so that saving a file in another encoding computes nothing again."""
    digest = hashlib.sha256()
    for path in filter(None, paths):
        data = read_bytes(path, MAX_BYTES)
        with suppress(ValueError):  # a workbook
            data = decode(data, path).encode()
        digest.update(data)
    return digest.hexdigest()
