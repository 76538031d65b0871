"""A study's Dataset for the page: means and spreads over the seeds, the failed samples, and a few samples to open."""

from typing import Any

import numpy as np
import xarray as xr

from entnet_core.plans import cost
from entnet_core.plans.plan import describe
from entnet_core.plans.restoring import case_of, plan_of, restore
from entnet_core.plans.variables import IN_EVERY_STORE
from entnet_core.plots.statistics import mean_and_deviation
from entnet_core.plots.units import readable
from entnet_core.plots.viewer.encoding import encoded
from entnet_core.plots.viewer.scenes import Scene, loading_scene, paths_scene, tearing_scene, tensile_scene

MAX_VALUES = 500_000  # of one variable, once the seeds are averaged
MAX_FAILED = 200
# Samples are solved again for the page, so only those that take at most this long for one equilibrium are opened.
MAX_SOLVE_SECONDS = 0.3


def study_payload(name: str, dataset: xr.Dataset) -> dict[str, Any]:
    dataset, variables, notes = dataset.compute(), [], []
    results = _results(dataset)
    for key in [*results, *(key for key in ("gap", "seconds") if key in dataset)]:
        values = dataset[key]
        if values.size / values.sizes.get("seed", 1) > MAX_VALUES:
            notes.append(f"{key} is left out: it has more values than the limit of {MAX_VALUES:,}.")
        elif values.dtype.kind in "biuf" and values.size:
            variables.append(_variable(values.astype(float)))
    if not variables:
        raise ValueError(f"{name}: the Dataset has no numbers that the page can show. Select a part of it.")
    try:
        scenes = _scenes(dataset, results, notes)
    except (ValueError, KeyError) as error:  # its file has moved, say, or its law was the user's own
        scenes = []
        notes.append(f"No sample can be opened: {error}")
    axes = {str(axis): dataset[axis] for axis in dataset.dims}
    if "step" in axes and "stretch" in dataset.coords:
        axes["step"] = dataset.stretch  # a tensile test is drawn against its stretch, in the order of its steps
    return _proof(dataset) | {
        "name": name,
        "axes": {key: {"values": readable(one)[0].values.tolist(), "label": _label(one)} for key, one in axes.items()},
        "variables": variables,
        "scenes": scenes,
        "notes": notes,
    }


def _results(dataset: xr.Dataset) -> list[str]:
    """The result that the study is for comes first, so the page opens on it. A store itself lists them by alphabet."""
    names = [str(key) for key in dataset.data_vars if key not in IN_EVERY_STORE]
    try:
        study = plan_of(dataset).study
    except ValueError:
        return names
    return [name for name in dict.fromkeys([study.main, *study.variables, *names]) if name in names]


def _variable(values: xr.DataArray) -> dict[str, Any]:
    label, (values, _) = _label(values), readable(values)
    seeded = values if "seed" in values.dims else values.expand_dims("seed")
    mean, spread = mean_and_deviation(seeded)
    return {"name": values.name, "label": label, "dims": mean.dims, "mean": encoded(mean), "spread": encoded(spread)}


def _label(values: xr.DataArray) -> str:
    return str(values.attrs.get("long_name", values.name)) + readable(values)[1]


def _proof(dataset: xr.Dataset) -> dict[str, Any]:
    converged = dataset.get("converged", xr.DataArray(True)).astype(bool)
    failed = [describe(_cell_at(converged, place)) for place in np.flatnonzero(~converged.values)[:MAX_FAILED]]
    gaps = np.ravel(dataset.get("gap", np.nan))
    worst = float(np.nanmax(gaps)) if np.isfinite(gaps).any() else None
    return {"samples": converged.size, "failedCount": int((~converged).sum()), "failed": failed, "worstGap": worst}


def _cell_at(values: xr.DataArray, place: Any) -> dict[str, Any]:
    indices = np.unravel_index(place, values.shape)
    return {str(axis): values[axis].values[k].item() for axis, k in zip(values.dims, indices, strict=True)}


def _scenes(dataset: xr.Dataset, results: list[str], notes: list[str]) -> list[Scene]:
    """The samples with the least and the greatest of the study's main result, at its smallest size."""
    plan = plan_of(dataset)
    small = dataset.sel({axis: [dataset[axis].min().item()] for axis in ("N_y", "strands") if axis in dataset.dims})
    single = [key for key in results if small[key].dims == small["converged"].dims and small[key].count()]
    main = next((key for key in ("gamma0", "work", "shear_modulus", *single) if key in single), "seconds")
    # A recipe that has not gelled has no network to show.
    values = small[main].where(small[main] != 0) if plan.study.sample == "recipe" else small[main]
    scenes: list[Scene] = []
    if not values.count():
        return scenes
    extremes = {int(np.nanargmin(values.values)): "least", int(np.nanargmax(values.values)): "greatest"}
    for place, rank in extremes.items():
        cell = _cell_at(values, place)
        case = case_of(small, **cell)
        title = f"{describe(cell)} ({rank} {main})" if len(extremes) > 1 else describe(cell)
        if cost.solve_seconds(case.family.size()) > MAX_SOLVE_SECONDS:
            notes.append(f"The sample {title} is too large to open here. Use explore(restore(...)[1]).")
        elif hasattr(plan.study, "paths"):
            scenes.append(paths_scene(title, plan.study.paths(case)))
        elif hasattr(plan.study, "broken_at"):
            study: Any = plan.study
            network = study.intact_network(case)
            scenes.append(tensile_scene(title, network, case.law, study.path, study.broken_at(case, network), 24))
        elif "broken_chain" in case.earlier and "event" in small.dims and small.event[0] == 0:
            stretch, chain = (case.earlier[key][np.isfinite(case.earlier[key])] for key in ("lambda_c", "broken_chain"))
            network = plan.study.intact_network(case)  # type: ignore[attr-defined]
            scenes += [tearing_scene(title, network, case.law, stretch, chain.astype(int), 30)] if len(chain) else []
        else:
            scenes.append(loading_scene(title, restore(small, **cell)[1], 9))
    return scenes
