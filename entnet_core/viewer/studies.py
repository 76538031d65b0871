"""A study's Dataset for the page: means and spreads over the seeds, the failed samples, and a few samples to open."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from entnet_core.drawing.statistics import mean_and_deviation
from entnet_core.drawing.units import readable
from entnet_core.studies import cost
from entnet_core.studies.plan import describe
from entnet_core.studies.restoring import case_of, plan_of
from entnet_core.studies.sample_keys import Cell
from entnet_core.support.variables import IN_EVERY_STORE
from entnet_core.viewer.stored_scenes import stored_scene
from entnet_core.viewer.view import encoded

MAX_VALUES = 500_000  # of one variable, once the seeds are averaged
MAX_FAILED = 200
_OF_ONE_BREAK = "broken_chain", "broken_at", "break_x", "break_y", "break_z", "avalanche"
# Samples are solved again for the page, so only those that take at most this long for one equilibrium are opened.
# A threshold's specimen is always large, but its scene costs only a fraction of what its crack did.
MAX_SOLVE_SECONDS, MAX_GRADED_SECONDS = 0.3, 3.0


def study_payload(name: str, dataset: xr.Dataset, samples: Sequence[Cell] | None = None) -> dict[str, Any]:
    """`samples` get a scene, whatever their size. By default those with the least and the greatest result do."""
    dataset = dataset.compute()
    variables = []
    notes = []
    results = _results(dataset)
    for key in [*results, *(key for key in ("gap", "seconds") if key in dataset)]:
        values = dataset[key]
        if values.size / (1 if _is_by_seed(values) else values.sizes.get("seed", 1)) > MAX_VALUES:
            notes.append(f"{key} is left out: it has more values than the limit of {MAX_VALUES:,}.")
        elif values.dtype.kind in "biuf" and values.size:
            variables.append(_variable(values.astype(float)))
    if not variables:
        raise ValueError(f"{name}: the Dataset has no numbers that the page can show. Select a part of it.")
    try:
        chosen = {describe(cell): cell for cell in samples} if samples else _extremes(dataset, results, notes)
        scenes = [scene for title, cell in chosen.items() if (scene := stored_scene(title, dataset, cell))]
    except (ValueError, KeyError) as error:  # its file has moved, say, or its law was the user's own
        scenes = []
        notes.append(f"No sample can be opened: {error}")
    axes = {str(axis): dataset[axis] for axis in dataset.dims}
    if "step" in axes and "stretch" in dataset.coords:
        axes["step"] = dataset.stretch  # a tensile test is drawn against its stretch, in the order of its steps
    return _proof(dataset) | {
        "name": name,
        "axes": {key: _axis(one) for key, one in axes.items()},
        "variables": variables,
        "scenes": scenes,
        "isSceneFirst": bool(scenes) and (dataset.sizes.get("file") == 1 or dataset["converged"].size == 1),
        "notes": notes,
    }


def _axis(values: xr.DataArray) -> dict[str, Any]:
    numbers, unit = readable(values)
    written = re.search(r" \((.*)\)$", _label(values))  # an amount's name ends in its unit
    unit = unit or (written[0] if written and values.name in ("concentration", "crosslinker") else "")
    axis = {"values": numbers.values.tolist(), "label": _label(values), "unit": unit.strip(" ()")}
    return axis | {"isLogarithmic": values.name == "distance"}


def _results(dataset: xr.Dataset) -> list[str]:
    """The result that the study is for comes first, so the page opens on it. A store itself lists them by alphabet."""
    names = [str(key) for key in dataset.data_vars if key not in IN_EVERY_STORE]
    try:
        study = plan_of(dataset).study
    except ValueError:
        return names
    return [name for name in dict.fromkeys([study.main, *study.variables, *names]) if name in names]


def _variable(values: xr.DataArray) -> dict[str, Any]:
    """Its mean and its standard error over the seeds; or each seed's own values, where a mean would mislead."""
    label = _label(values)
    values, _ = readable(values)
    if "seed" in values.dims and not _is_by_seed(values):
        mean, deviation = mean_and_deviation(values)
        error = deviation / np.sqrt(values.count("seed"))
    else:
        mean, error = values, values * np.nan
    return {"name": values.name, "label": label, "dims": mean.dims, "mean": encoded(mean), "spread": encoded(error)}


def _is_by_seed(values: xr.DataArray) -> bool:
    """Each seed has its own breaks, and its own steps if they end when its crack has run. A mean over those is none."""
    return values.name in _OF_ONE_BREAK or ("step" in values.dims and "stretch" not in values.coords)


def _label(values: xr.DataArray) -> str:
    name = str(values.attrs.get("long_name", values.name))
    return name + readable(values)[1]


def _proof(dataset: xr.Dataset) -> dict[str, Any]:
    converged = dataset.get("converged", xr.DataArray(True)).astype(bool)
    failed = [describe(_cell_at(converged, place)) for place in np.flatnonzero(~converged.values)[:MAX_FAILED]]
    gaps = np.ravel(dataset.get("gap", np.nan))
    worst = float(np.nanmax(gaps)) if np.isfinite(gaps).any() else None
    return {"samples": converged.size, "failedCount": int((~converged).sum()), "failed": failed, "worstGap": worst}


def _cell_at(values: xr.DataArray, place: Any) -> dict[str, Any]:
    indices = np.unravel_index(place, values.shape)
    return {str(axis): values[axis].values[k].item() for axis, k in zip(values.dims, indices, strict=True)}


def whole_cell(dataset: xr.Dataset, asked: Mapping[str, Any]) -> Cell | None:
    """With the first value of each axis that is not asked for; None if the store has no such sample."""
    axes = {str(axis): dataset[axis].values.tolist() for axis in dataset.get("converged", xr.DataArray()).dims}
    cell = {axis: values[0] for axis, values in axes.items()}
    for axis, wanted in asked.items():
        found = [value for value in axes.get(axis, []) if _is_same(value, wanted)]
        if not found:
            return None
        cell[axis] = found[0]
    return cell


def _is_same(value: Any, wanted: Any) -> bool:
    if isinstance(value, str | bool):
        return str(wanted) == str(value) or (isinstance(value, bool) and str(wanted).lower() == str(value).lower())
    try:
        return math.isclose(value, float(wanted), rel_tol=1e-9)
    except (TypeError, ValueError):
        return False


def _extremes(dataset: xr.Dataset, results: list[str], notes: list[str]) -> dict[str, Cell]:
    """By their titles, the samples with the least and the greatest of the study's main result, at its smallest size."""
    plan = plan_of(dataset)
    chosen = {}
    small = dataset.sel({axis: [dataset[axis].min().item()] for axis in ("N_y", "strands") if axis in dataset.dims})
    single = [key for key in results if small[key].dims == small["converged"].dims and small[key].count()]
    main = next((key for key in ("gamma0", "work", "shear_modulus", *single) if key in single), "seconds")
    # A recipe that has not gelled has no network to show.
    values = small[main].where(small[main] != 0) if plan.study.keys.family.is_cured else small[main]
    if not values.count():
        return {}
    extremes = {int(np.nanargmin(values.values)): "least", int(np.nanargmax(values.values)): "greatest"}
    for place, rank in extremes.items():
        cell = _cell_at(values, place)
        title = f"{describe(cell)} ({rank} {main})" if len(extremes) > 1 else describe(cell)
        size = plan.study.size(case_of(small, **cell).family)
        if cost.solve_seconds(size) > (MAX_GRADED_SECONDS if size.is_graded else MAX_SOLVE_SECONDS):
            notes.append(f"The sample {title} is large, so it opens only if you ask for it: entnet view --sample.")
        else:
            chosen[title] = cell
    return chosen
