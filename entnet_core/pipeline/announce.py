"""The last words of a run."""

import sys
from pathlib import Path

from entnet_core.run.status import failure_lines, is_stored_in, stale_line
from entnet_core.run.stores.layout import Layout
from entnet_core.run.stores.zarr_store import failed_samples, read_attributes
from entnet_core.studies.config.settings import Config

_announced: set[Path] = set()


def results(config: Config) -> bool:
    """Say where the results are, and name the samples that failed. A process says it once. Returns whether any did."""
    lines = ["", f"The results are in {config.output.resolve()}"]
    faults = []
    has_failed = False
    for study, plan in config.plans.items():
        layout = Layout(config.output, study)
        if is_stored_in(plan, layout.store):
            figures = f", with figures in {layout.figures}" if layout.figures.exists() else ""
            lines.append(f"  {layout.store}{figures}")
            has_failed |= failed_samples(layout.store) > 0 or layout.failures.exists()
            warnings = read_attributes(layout.store).get("warnings", "").splitlines()
            faults += [f"entnet: warning: {study}, {line}" for line in warnings]
            if layout.failures.exists():
                faults += failure_lines(study, layout.failures.read_text(encoding="utf-8").splitlines())
        elif layout.store.exists():
            faults.append(stale_line(layout))
    if config.settings.claims and (config.output / "claims.md").exists():
        lines.append(f"  {config.output / 'claims.md'}")
    viewer = config.output / "viewer.html"
    lines.append("Open a store with xarray.open_zarr" + (f", or {viewer} in a browser." if viewer.exists() else "."))
    if config.output.resolve() not in _announced:
        _announced.add(config.output.resolve())
        print("\n".join([*lines, *faults]), file=sys.stderr)
    return has_failed


def fail_if_strict(has_failed: bool, strict: bool) -> None:
    if has_failed and strict:
        sys.exit("entnet: some samples failed, and the run is strict.")
