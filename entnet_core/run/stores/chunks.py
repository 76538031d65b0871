"""Whether a store still has all of its files. Zarr reads a lost chunk as zeros or NaN, without a word."""

import itertools
import json
import math
from pathlib import Path
from typing import Any

import numpy as np

# The attribute of a store in which every chunk was written. Stores without it left out those that held nothing.
EVERY_CHUNK = "has_every_chunk"


def is_whole(store: Path) -> bool:
    try:
        listed = json.loads((store / ".zmetadata").read_bytes())["metadata"]
        arrays = {key.removesuffix("/.zarray"): entry for key, entry in listed.items() if key.endswith("/.zarray")}
        return all((store / key).is_file() for key in listed) and all(
            _has_chunks(store / name, array) for name, array in arrays.items()
        )
    except (OSError, ValueError, KeyError):
        return False


def _has_chunks(folder: Path, array: dict[str, Any]) -> bool:
    """A chunk that is not compressed must have its full size too. One that is lost raises an OSError."""
    is_raw = not array["compressor"] and not array["filters"]
    least_bytes = math.prod(array["chunks"]) * np.dtype(array["dtype"]).itemsize if is_raw else 1
    counts = [math.ceil(size / max(chunk, 1)) for size, chunk in zip(array["shape"], array["chunks"], strict=True)]
    for index in itertools.product(*map(range, counts)):
        file = folder / (".".join(map(str, index)) or "0")
        if file.stat().st_size < least_bytes:
            return False
    return True
