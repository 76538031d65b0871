"""Judging stores and figures by their content. Snakemake compares file times, which a copy or a `touch` can fool."""

import hashlib
import sys
from pathlib import Path
from typing import Any

from entnet_core.config.settings import Config
from entnet_core.pipeline import snakemake_internals as internals
from entnet_core.stores.layout import Layout
from entnet_core.stores.zarr_store import failed_samples, stamp_of


class Freshness:
    def __init__(self, workflow: Any, config: Config) -> None:
        self._workflow, self._config = workflow, config

    def renew_stale_store(self, study: str, plan_file: str) -> None:
        """Have the study run again from its plan, if its store is of another plan or has failed samples."""
        layout = Layout(self._config.output, study)
        has_failed = failed_samples(layout.store) > 0 or layout.failures.exists()
        if self._is_stale_store(study) or (has_failed and layout.store.exists()):
            internals.force(self._workflow, plan_file)

    def renew_stale_drawing(self, file: Path, stores: list[Path]) -> None:
        """Have a figure or a table made again, unless it was made from these stores as they are."""
        if self._is_stale_drawing(file, stores):
            internals.force(self._workflow, str(file))

    def refuse_if_stale(self, drawing: Path, studies: list[str]) -> None:
        """A report makes nothing again. It packs whatever files are there."""
        stores = {study: Layout(self._config.output, study).store for study in studies}
        stale = [store for study, store in stores.items() if self._is_stale_store(study)]
        if stale or self._is_stale_drawing(drawing, list(stores.values())):
            sys.exit(f"entnet: {[*stale, drawing][0]} is stale, and a report would pack it. Run the workflow first.")

    def note_drawn(self, file: Path, stores: list[Path]) -> None:
        self._mark(file).parent.mkdir(parents=True, exist_ok=True)
        self._mark(file).write_text(stamp_of(stores))

    def _mark(self, file: Path) -> Path:
        name = file.relative_to(self._config.output).as_posix()
        return self._config.output / ".work" / ".drawn" / hashlib.sha256(name.encode()).hexdigest()[:16]

    def _is_stale_store(self, study: str) -> bool:
        store = Layout(self._config.output, study).store
        return store.exists() and not self._config.plans[study].is_stored_in(store)

    def _is_stale_drawing(self, file: Path, stores: list[Path]) -> bool:
        mark = self._mark(file)
        return file.exists() and not (mark.exists() and mark.read_text() == stamp_of(stores))
