"""What is made from finished stores. Each function takes the stores and the files to write, here or on a worker."""

import threading
from pathlib import Path
from typing import Any

# Matplotlib's settings are shared by all of a process's threads.
ONE_AT_A_TIME = threading.Lock()


def figure(stores: list[Path], files: list[Path], name: str) -> None:
    with ONE_AT_A_TIME:
        from entnet_core.plots.catalogue import save_figure

        save_figure(_opened(stores[0]), name, files)


def claims(stores: list[Path], files: list[Path]) -> None:
    with ONE_AT_A_TIME:
        from entnet_core.studies.claims.table import check_claims, write_claims

        html, csv, markdown = files
        write_claims(check_claims({store.stem: _opened(store) for store in stores}), csv, markdown, html)


def viewer(stores: list[Path], files: list[Path]) -> None:
    with ONE_AT_A_TIME:
        from entnet_core.plots.viewer.explorer import explore

        explore({store.stem: _opened(store) for store in stores}).write_html(files[0])


def _opened(store: Path) -> Any:
    import xarray as xr

    return xr.open_zarr(store, chunks=None).load()
