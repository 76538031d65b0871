"""Judging stores and figures by their content. Snakemake compares file times, which a copy or a `touch` can fool."""

import hashlib
import sys
import traceback
from pathlib import Path
from typing import Any

from entnet_core.config.settings import Config
from entnet_core.stores.layout import Layout
from entnet_core.stores.zarr_store import failed_samples, stamp_of


class Freshness:
    def __init__(self, workflow: Any, config: Config) -> None:
        self._workflow, self._config = workflow, config

    def renew_stale_store(self, study: str, plan_file: str) -> None:
        """Have the study run again from its plan, if its store is of another plan or has failed samples."""
        layout = Layout(self._config.output, study)
        has_failed = failed_samples(layout.store) > 0 or layout.failures.exists()
        is_stale = layout.store.exists() and not self._config.plans[study].is_stored_in(layout.store)
        if is_stale:
            self._refuse_a_report(layout.store)
        if is_stale or (has_failed and layout.store.exists()):
            self._force(plan_file)

    def renew_stale_drawing(self, file: Path, stores: list[Path]) -> None:
        """Have a figure or a table made again, unless it was made from these stores as they are."""
        mark = self._mark(file)
        if file.exists() and not (mark.exists() and mark.read_text() == stamp_of(stores)):
            self._force(str(file))
            self._refuse_a_report(file)

    def note_drawn(self, file: Path, stores: list[Path]) -> None:
        self._mark(file).parent.mkdir(parents=True, exist_ok=True)
        self._mark(file).write_text(stamp_of(stores))

    def _mark(self, file: Path) -> Path:
        name = file.relative_to(self._config.output).as_posix()
        return self._config.output / ".work" / ".drawn" / hashlib.sha256(name.encode()).hexdigest()[:16]

    def _refuse_a_report(self, stale: Path) -> None:
        """A report makes nothing again. It packs whatever files are there."""
        if any(frame.f_code.co_name == "create_report" for frame, _ in traceback.walk_stack(None)):
            sys.exit(f"entnet: {stale} is stale, and a report would pack it as it is. Run the workflow first.")

    def _force(self, file: str) -> None:
        if self._workflow.is_main_process and self._workflow.dag is not None:
            self._workflow.dag.forcefiles.add(file)
