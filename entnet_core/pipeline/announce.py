"""The last words of a run."""

import sys

from entnet_core.sweep.config import Config
from entnet_core.sweep.layout import Layout
from entnet_core.sweep.status import failure_lines

_announced: list[Config] = []


def results(config: Config) -> None:
    """Say where the results are, and name the samples that failed. A process says it once."""
    if _announced:
        return
    _announced.append(config)
    lines, failures = ["", f"The results are in {config.output.resolve()}"], []
    for layout in (Layout(config.output, study) for study in config.plans):
        if layout.store.exists():
            lines.append(f"  {layout.store}" + f", with figures in {layout.figures}" * layout.figures.exists())
        if layout.failures.exists():
            failures += failure_lines(layout.study, layout.failures.read_text(encoding="utf-8").splitlines())
    if config.settings.claims and (config.output / "claims.md").exists():
        lines.append(f"  {config.output / 'claims.md'}")
    print("\n".join([*lines, "Open a store with xarray.open_zarr.", *failures]), file=sys.stderr)
