"""From a study's journal to its Zarr store."""

import ctypes
import os
import shutil
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from entnet_core.sweep.journal import read_records
from entnet_core.sweep.plan import Plan, describe
from entnet_core.sweep.variables import VARIABLES
from entnet_core.version import __version__

FORMAT_VERSION = 1


def gather(plan: Plan, journal: Path) -> tuple[xr.Dataset, list[str]]:
    """The study's results, and a line for each sample that has none."""
    study, inner = plan.study, plan.study.inner_axes()
    places = defaultdict(list)
    for sample in plan.samples():
        places[sample.key].append(sample.place)
    data = {
        name: np.full((study.count, *(len(inner[d]) for d in dims)), np.nan) for name, dims in study.variables.items()
    }
    gap, seconds, finished, stages_done = np.zeros((4, study.count))
    errors = {}
    for position, stage in enumerate(study.stages):
        for key, record in read_records(journal, stage, places):
            if record.error:
                errors[key] = record.error
                continue
            for place in places[key]:
                if stages_done[place] != position:
                    continue
                stages_done[place] += 1
                gap[place], finished[place] = np.maximum(gap[place], record.gap), record.finished_at
                seconds[place] += record.seconds
                for name in record.values.keys() & data.keys():
                    value = np.asarray(record.values[name])
                    # A small sample has fewer layers than a large one, and a crack may stop early.
                    data[name][place, ...][tuple(map(slice, value.shape))] = value

    converged = stages_done == len(study.stages)
    data |= {"gap": gap, "seconds": seconds, "finished_at": (1000 * finished).astype("datetime64[ms]")}
    for name, array in data.items():
        array[~converged] = np.datetime64("NaT", "ms") if name == "finished_at" else np.nan
    data |= {"converged": converged, "certified": converged & (study.solver != "descent")}
    failed = () if converged.all() else (sample for sample in plan.samples() if not converged[sample.place])
    return _dataset(plan, data), [f"{describe(s.cell)}: {errors.get(s.key, 'it has no record')}" for s in failed]


def _dataset(plan: Plan, data: dict[str, Any]) -> xr.Dataset:
    axes = plan.study.axes()
    shape = tuple(map(len, axes.values()))
    dataset = xr.Dataset(
        {
            name: ((*axes, *plan.study.variables.get(name, ())), array.reshape(shape + array.shape[1:]))
            for name, array in data.items()
        },
        coords={name: np.array(values) for name, values in (axes | plan.study.inner_axes()).items()},
        attrs={
            "study": plan.name,
            "kind": plan.study.kind,
            "solver": plan.study.solver,
            "configuration": plan.to_json(),
            "entnet_version": __version__,
            "format_version": FORMAT_VERSION,
        },
    )
    dataset["u_chain"] = "law", [law.u_chain for law in plan.built_laws.values()]
    if dataset.sizes.get("aspect_ratio") == 1:
        dataset = dataset.squeeze("aspect_ratio", drop=True)
    for name, variable in dataset.variables.items():
        variable.attrs.update(VARIABLES[str(name)]._asdict())
    # xarray keeps the unit of a time in its encoding.
    dataset["finished_at"].encoding.update(units=dataset["finished_at"].attrs.pop("units"), dtype="float64")
    return dataset


def write_store(dataset: xr.Dataset, path: Path, scratch: Path) -> None:
    """Write in `scratch`, on the same file system, and swap it in whole. Until then the earlier store stays."""
    scratch.mkdir(parents=True, exist_ok=True)
    for abandoned in scratch.glob("draft-*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix="draft-", dir=scratch, ignore_cleanup_errors=True) as folder:
        draft = Path(folder) / "store"
        # Format 2 has strings and consolidated metadata that every reader takes without a warning.
        dataset.to_zarr(draft, zarr_format=2, consolidated=True)
        for file in filter(Path.is_file, draft.rglob("*")):
            with file.open("rb") as written:
                os.fsync(written.fileno())
        if path.exists() and not _exchange(draft, path):
            path.rename(Path(folder) / "earlier")
        if not path.exists():
            draft.rename(path)


def _exchange(a: Path, b: Path) -> bool:
    """Swap two folders in one step, where the system can."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None)
    here, exchange = -100, 2  # AT_FDCWD and RENAME_EXCHANGE
    return rename is not None and rename(here, os.fsencode(a), here, os.fsencode(b), exchange) == 0
