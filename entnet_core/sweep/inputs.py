"""The files that a configuration names."""

import hashlib
from pathlib import Path
from typing import Any

from entnet_core.model.network import Network
from entnet_core.model.network_file import MAX_BYTES, departures, parse_network
from entnet_core.sweep.errors import UserError
from entnet_core.text import read_text


def find_file(name: str, beside: Path | None) -> Path:
    """A relative name is looked for in the working directory, and then `beside` the configuration."""
    path = Path(name).expanduser()
    return beside / path if beside and not path.exists() and (beside / path).exists() else path


def describe_network(path: Path) -> dict[str, Any]:
    """Check a saved network, and note what a plan needs to know of it."""
    text = read_text(path, MAX_BYTES)
    network = parse_network(text, str(path))
    nodes, dimensions = network.positions.shape
    size = max(nodes, len(network.chains.tail) // 2)
    facts = {"path": str(path), "sha256": _digest(text), "nodes": size, "dimensions": dimensions}
    return facts | {"departures": departures(network)}


def load_described(facts: dict[str, Any]) -> Network:
    try:
        text = read_text(facts["path"], MAX_BYTES)
    except ValueError as error:
        raise UserError(str(error)) from None
    if _digest(text) != facts["sha256"]:
        raise UserError(f"{facts['path']}: the file has changed since the study was planned. Run the workflow again.")
    return parse_network(text, facts["path"])


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
