"""Whether a store still has all of its files. Zarr reads a lost chunk as zeros or NaN, without a word."""

import itertools
import json
import math
from pathlib import Path
from typing import Any

import numpy as np

# The attribute of a store in which every chunk was written. Stores without it left out those that held nothing.
EVERY_CHUNK = "has_every_chunk"
_NEVER_EMPTY = ("converged", "seconds", "finished_at", "law", "u_chain", "lambda_c", "gamma0", "shear_modulus")


def is_whole(store: Path) -> bool:
    try:
        listed = json.loads((store / ".zmetadata").read_bytes())["metadata"]
        attributes = listed[".zattrs"]
        never_empty = () if attributes.get("failed_samples") else _NEVER_EMPTY
        arrays = {key.removesuffix("/.zarray"): entry for key, entry in listed.items() if key.endswith("/.zarray")}
        return all((store / key).is_file() for key in listed) and all(
            _has_chunks(store / name, array, EVERY_CHUNK in attributes or name in never_empty)
            for name, array in arrays.items()
        )
    except (OSError, ValueError, KeyError):
        return False


def _has_chunks(folder: Path, array: dict[str, Any], needs_all: bool) -> bool:
    """A chunk that is not compressed must have its full size too. One that is needed and lost raises an OSError."""
    is_raw = not array["compressor"] and not array["filters"]
    least_bytes = math.prod(array["chunks"]) * np.dtype(array["dtype"]).itemsize if is_raw else 1
    counts = [math.ceil(size / max(chunk, 1)) for size, chunk in zip(array["shape"], array["chunks"], strict=True)]
    for index in itertools.product(*map(range, counts)):
        file = folder / (".".join(map(str, index)) or "0")
        if (needs_all or file.exists()) and file.stat().st_size < least_bytes:
            return False
    return True
