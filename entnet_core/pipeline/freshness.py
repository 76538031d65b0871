"""Judging stores and figures by their content. Snakemake compares file times, which a copy or a `touch` can fool."""

import hashlib
import shutil
import sys
from pathlib import Path
from typing import Any

from entnet_core.pipeline import snakemake_internals as internals
from entnet_core.run.status import is_stored_in
from entnet_core.run.stores.keeping import check_is_our_page, check_is_ours, free_place
from entnet_core.run.stores.layout import Layout
from entnet_core.run.stores.zarr_store import failed_samples, stamp_of
from entnet_core.studies.config.settings import Config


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

    def note_drawn(self, files: list[Path], stores: list[Path]) -> None:
        self._mark(files[0]).parent.mkdir(parents=True, exist_ok=True)
        self._mark(files[0]).write_text(stamp_of(stores))
        for file in files:
            self._seal(file).touch()

    def protect_users_files(self) -> None:
        """Snakemake deletes a rule's outputs first. So refuse a user's store or page, and copy their figures aside."""
        output, plans = self._config.output, self._config.plans
        for study in plans:
            check_is_ours(Layout(output, study).store)
        if any(plan.study.figures != "none" for plan in plans.values()):
            check_is_our_page(output / "viewer.html")
        files = [output / f"claims.{ending}" for ending in ("csv", "md", "html") if self._config.settings.claims]
        for study, plan in plans.items():
            if (folder := Layout(output, study).figures).exists():
                from entnet_core.studies.figures.catalogue import all_pages

                files += [folder / f"{name}.{end}" for name, page in all_pages(plan).items() for end in page.endings]
        for file in files:
            if file.is_file() and not self._seal(file).exists():
                shutil.copy2(file, aside := free_place(output, "-".join(file.relative_to(output).parts)))
                print(f"entnet: {file} is not as entnet drew it, so a copy is kept as {aside}.", file=sys.stderr)
                self._seal(file).parent.mkdir(parents=True, exist_ok=True)
                self._seal(file).touch()

    def _seal(self, file: Path) -> Path:
        """It exists if a file with this content may be replaced."""
        return self._mark(file).with_name(hashlib.sha256(file.read_bytes()).hexdigest()[:24])

    def _mark(self, file: Path) -> Path:
        name = file.relative_to(self._config.output).as_posix()
        return self._config.output / ".work" / ".drawn" / hashlib.sha256(name.encode()).hexdigest()[:16]

    def _is_stale_store(self, study: str) -> bool:
        store = Layout(self._config.output, study).store
        return store.exists() and not is_stored_in(self._config.plans[study], store)

    def _is_stale_drawing(self, file: Path, stores: list[Path]) -> bool:
        mark = self._mark(file)
        return file.exists() and not (mark.exists() and mark.read_text() == stamp_of(stores))
