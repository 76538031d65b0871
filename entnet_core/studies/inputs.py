"""The files of networks that a configuration names."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from entnet_core.formats.compression import decompressed, read_bytes
from entnet_core.formats.lammps.data_file import MAX_BYTES
from entnet_core.formats.simulation_files import is_trajectory
from entnet_core.formats.text import decode
from entnet_core.model.network import Network
from entnet_core.samples.files import Saved, as_network, read_saved
from entnet_core.support.errors import UserError, errors_after, gathered_warnings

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
    facts: Facts = {"path": str(path), "sha256": _digest(path, edges, reading.get("topology"))}
    facts |= {"nodes": max(nodes, len(network.chains.tail) // 2), "dimensions": dimensions}
    facts |= {"has_box": network.box is not None, "is_gel": network.is_coiled}
    facts |= {"folder": str(Path.cwd()), "reading": reading}
    if not isinstance(saved, Network):
        facts |= {"strands": len(network.chains), "beads": len(saved.bonds)}
    if network.tube:
        facts["has_tube"] = True
    if network.units:
        facts["units"] = network.units
    if edges is not None:
        facts["edges"] = str(edges)
    return facts, saved


def load_described(facts: Facts, frame: int | None = None) -> Saved:
    """A relative path counts from the folder in which it was planned, or if that has moved, from this one."""
    reading = facts.get("reading", {}) | ({} if frame is None else {"frame": frame})
    with errors_after("", UserError):
        for folder in (Path(facts.get("folder", ".")), Path()):
            path = folder / facts["path"]
            edges, topology = (name and folder / name for name in (facts.get("edges"), reading.get("topology")))
            if (path.exists() or folder == Path()) and _digest(path, edges, topology) == facts["sha256"]:
                beside = {"topology": str(topology)} if topology else {}
                return _loaded(facts["sha256"], path, edges, json.dumps(reading | beside))
        raise ValueError(f"{path}: the file has changed since the study was planned. Run the workflow again.")


@lru_cache(maxsize=4)
def _loaded(digest: str, path: Path, edges: Path | None, reading: str) -> Saved:
    """Beads keep the entanglements that were found in them, so all of a run's laws, stages and studies share those."""
    with gathered_warnings():  # the plan has told of them
        return read_saved(path, edges, **json.loads(reading))


def _digest(*paths: Path | str | None) -> str:
    """Of the text, so that saving a file in another encoding computes nothing again. A trajectory only streams by."""
    digest = hashlib.sha256()
    for path in map(Path, filter(None, paths)):
        if is_trajectory(path):
            digest.update(_digest_of_stream(path.resolve(), path.stat().st_mtime_ns, path.stat().st_size))
            continue
        data = read_bytes(path, MAX_BYTES)
        with suppress(ValueError):  # a workbook
            data = decode(data, path).encode()
        digest.update(data)
    return digest.hexdigest()


@lru_cache(maxsize=64)
def _digest_of_stream(path: Path, changed_at: int, size: int) -> bytes:
    with decompressed(path) as stream:
        return hashlib.file_digest(stream, "sha256").digest()  # type: ignore[call-overload]
