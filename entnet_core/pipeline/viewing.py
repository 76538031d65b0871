"""`entnet view`: one HTML file for a results folder, a store or a network's file."""

import sys
from pathlib import Path
from typing import Any

import xarray as xr

from entnet_core.errors import UserError
from entnet_core.plots.viewer.explorer import explore
from entnet_core.samples.files import as_network, read_saved


def write_viewer(path: Path, output: Path | None) -> Path:
    is_folder = path.is_dir() and not _is_store(path)
    output = output or (path / "viewer.html" if is_folder else path.with_suffix(".html"))
    if output.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"-o: {output} does not end in .html, and might be a file of yours. Name an HTML file.")
    try:
        thing: Any = _stores(path) if path.is_dir() else as_network(read_saved(path))
        explorer = explore(thing, title=path.resolve().name)
    except ValueError as error:
        raise UserError(str(error)) from None
    for note in explorer.notes:
        print(f"entnet: {note}", file=sys.stderr)
    output.parent.mkdir(parents=True, exist_ok=True)
    explorer.write_html(output)
    return output


def _is_store(path: Path) -> bool:
    return (path / ".zgroup").exists() or (path / "zarr.json").exists()


def _stores(path: Path) -> dict[str, xr.Dataset]:
    stores = [path] if _is_store(path) else sorted(filter(_is_store, path.glob("*.zarr")))
    if not stores:
        raise ValueError(f"{path}: it holds no store. Give a run's output folder, a .zarr in it, or a network's file.")
    return {store.stem: xr.open_zarr(store, chunks=None).load() for store in stores}
