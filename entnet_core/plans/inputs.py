"""The files of networks that a configuration names."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from entnet_core.errors import UserError, gathered_warnings
from entnet_core.formats.lammps.data_file import MAX_BYTES
from entnet_core.formats.packing import read_bytes
from entnet_core.formats.text import decode
from entnet_core.model.network import Network
from entnet_core.samples.files import Saved, as_network, read_saved

Facts = dict[str, Any]


def find_file(name: str, folders: Sequence[Path]) -> Path:
    """A relative name is looked for in the working directory, and then in these folders."""
    path = Path(name).expanduser()
    return next((place for place in (path, *(folder / path for folder in folders)) if place.exists()), path)


def describe_file(path: Path, edges: Path | None, reading: dict[str, Any]) -> tuple[Facts, Saved]:
    """Check a file, and note what a plan needs to know of it. `reading` are the arguments of its reader."""
    saved = read_saved(path, edges, **reading)
    network = as_network(saved)
    nodes, dimensions = network.positions.shape
    facts = {"path": str(path), "sha256": _digest(path, edges), "nodes": max(nodes, len(network.chains.tail) // 2)}
    facts |= {"dimensions": dimensions, "has_box": network.box is not None, "is_gel": network.is_coiled}
    facts |= {"folder": str(Path.cwd()), "reading": reading}
    if not isinstance(saved, Network):
        facts["strands"] = len(saved.bonds)
    if edges is not None:
        facts["edges"] = str(edges)
    return facts, saved


def load_described(facts: Facts) -> Saved:
    """A relative path counts from the folder in which it was planned, or if that has moved, from this one."""
    try:
        for folder in (Path(facts.get("folder", ".")), Path()):
            path, edges = folder / facts["path"], folder / facts["edges"] if "edges" in facts else None
            if (path.exists() or folder == Path()) and _digest(path, edges) == facts["sha256"]:
                with gathered_warnings():  # the plan has told of them
                    return read_saved(path, edges, **facts.get("reading", {}))
        raise ValueError(f"{path}: the file has changed since the study was planned. Run the workflow again.")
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
