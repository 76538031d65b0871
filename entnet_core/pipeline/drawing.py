"""What is made from finished stores, here or on a worker."""

import threading
from pathlib import Path

from entnet_core.support.errors import ConvergenceWarning, gathered_warnings, warn

# Matplotlib's settings are shared by all of a process's threads.
ONE_AT_A_TIME = threading.Lock()


def draw(kind: str, stores: list[Path], files: list[Path]) -> None:
    """The `kind` is "claims", "viewer", or "figure" for the one that its first file is named after."""
    with ONE_AT_A_TIME, gathered_warnings() as warnings:
        import xarray as xr

        datasets = {store.stem: xr.open_zarr(store, chunks=None).load() for store in stores}
        if kind == "claims":
            from entnet_core.studies.claims.table import check_claims, write_claims

            html, csv, markdown = files
            write_claims(check_claims(datasets), csv, markdown, html)
        elif kind == "viewer":
            from entnet_core.viewer.explorer import explore

            explore(datasets).write_html(files[0])
        else:
            from entnet_core.studies.figures.catalogue import save_figure

            save_figure(datasets[stores[0].stem], files[0].stem, files)
    # A figure builds its samples again, and the user has had their warnings. Only its own solves are news.
    for warning in warnings:
        if isinstance(warning, ConvergenceWarning):
            warn(warning)
