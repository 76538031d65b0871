"""A study's Zarr store: writing it whole, and reading what it says of itself."""

import hashlib
import json
import os
import shutil
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray as xr


def write_store(dataset: "xr.Dataset", path: Path, scratch: Path) -> None:
    """Write in `scratch`, on the same file system, and swap it in whole. Until then the earlier store stays."""
    scratch.mkdir(parents=True, exist_ok=True)
    for abandoned in scratch.glob("draft-*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix="draft-", dir=scratch, ignore_cleanup_errors=True) as folder:
        draft = Path(folder) / "store"
        # Format 2 has strings and consolidated metadata that every reader takes without a warning. Its compressors
        # would travel with the Dataset, and keep xarray from saving a subset in format 3.
        encoding = {name: variable.encoding | {"compressors": None} for name, variable in dataset.variables.items()}
        # A chunk of zeros would be left out, and with no fill value zarr-python 2 reads garbage in its place.
        dataset.to_zarr(draft, zarr_format=2, consolidated=True, encoding=encoding, write_empty_chunks=True)
        for file in filter(Path.is_file, draft.rglob("*")):
            with file.open("r+b") as written:
                os.fsync(written.fileno())
        if path.exists():
            path.rename(Path(folder) / "earlier")
        draft.rename(path)


def read_attributes(store: Path) -> dict[str, Any]:
    """Without xarray, which is slow to import. A store that is missing or damaged has none."""
    try:
        return json.loads((store / ".zattrs").read_bytes())
    except (OSError, ValueError):
        return {}


def failed_samples(store: Path) -> int:
    return int(read_attributes(store).get("failed_samples", 0))


def stamp_of(stores: list[Path]) -> str:
    """A hash of what these stores say of themselves, which a figure keeps to show what it was drawn from."""
    described = [store / ".zattrs" for store in stores]
    return hashlib.sha256(b"".join(file.read_bytes() for file in described if file.exists())).hexdigest()
