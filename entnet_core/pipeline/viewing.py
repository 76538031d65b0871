"""`entnet view`: one HTML file for a results folder, a store or a network's file."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from entnet_core.formats.simulation_files import is_trajectory
from entnet_core.run.stores.keeping import check_is_our_page
from entnet_core.samples.files import as_network, read_saved
from entnet_core.support.errors import UserError, errors_after
from entnet_core.viewer.explorer import explore


def write_viewer(path: Path, output: Path | None, samples: Sequence[str] = ()) -> Path:
    """Each of the `samples` is as in "phi_s=0.9, seed=9"."""
    is_folder = path.is_dir() and not _is_store(path)
    output = output or (path / "viewer.html" if is_folder else path.with_suffix(".html"))
    if output.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"-o: {output} does not end in .html, and might be a file of yours. Name an HTML file.")
    check_is_our_page(output)
    with errors_after("", UserError):
        thing: Any = _stores(path) if path.is_dir() else _of_file(path)
        explorer = explore(thing, title=path.resolve().name, samples=[_cell(text) for text in samples])
    for note in explorer.notes:
        print(f"entnet: {note}", file=sys.stderr)
    output.parent.mkdir(parents=True, exist_ok=True)
    explorer.write_html(output)
    return output


def _cell(text: str) -> dict[str, str]:
    """A comma inside brackets belongs to a law's label."""
    pairs = [part.partition("=") for part in re.split(r",(?![^(]*\))(?=\s*\w+\s*=)", text)]
    if not all(sign for _, sign, _ in pairs):
        raise ValueError(f"--sample: {text!r} is not as in phi_s=0.9,seed=9.")
    return {axis.strip(): value.strip() for axis, _, value in pairs}


def _of_file(path: Path) -> Any:
    """A network; or the beads of a melt or a trajectory, which are shown with their primitive paths."""
    saved = read_saved(path)
    network = as_network(saved)
    is_for_paths = network.positions.shape[1] == 3 and (network.spanning == 0 or is_trajectory(path))
    return saved if is_for_paths else network


def _is_store(path: Path) -> bool:
    return (path / ".zgroup").exists() or (path / "zarr.json").exists()


def _stores(path: Path) -> dict[str, xr.Dataset]:
    stores = [path] if _is_store(path) else sorted(filter(_is_store, path.glob("*.zarr")))
    if not stores:
        raise ValueError(f"{path}: it holds no store. Give a run's output folder, a .zarr in it, or a network's file.")
    return {store.stem: xr.open_zarr(store, chunks=None).load() for store in stores}
