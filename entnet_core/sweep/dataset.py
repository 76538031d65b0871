"""From a study's journal to its Dataset."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from entnet_core.model.caveats import BELOW_MEASURED, PLACEHOLDER, SMALL_STRIP, caveat, strip_caveat
from entnet_core.plans.plan import Plan, describe
from entnet_core.plans.study import Open
from entnet_core.plans.variables import BOTH_AXES, COORDINATES, IN_EVERY_STORE, Variable, in_si
from entnet_core.stores.chunks import EVERY_CHUNK
from entnet_core.stores.journal import read_records
from entnet_core.stores.layout import Layout
from entnet_core.stores.zarr_store import write_store
from entnet_core.support.arrays import Floats
from entnet_core.sweep.sample_warnings import warning_lines
from entnet_core.version import __version__

FORMAT_VERSION = 1
_SET_BY_THE_BOND = ("gamma0", "gamma0_whole", "gamma", "first_break", "strength", "work")


def aggregate(plan: Plan, layout: Layout) -> tuple[xr.Dataset, list[str]]:
    """Write the study's store, and the list of its failed samples if it has any."""
    dataset, failed = gather(plan, layout.journal)
    if failed:
        layout.logs.mkdir(parents=True, exist_ok=True)
        layout.failures.write_text("\n".join(failed) + "\n", encoding="utf-8")
    write_store(dataset, layout.store, layout.work)
    if not failed:
        layout.failures.unlink(missing_ok=True)
    return dataset, failed


def gather(plan: Plan, journal: Path) -> tuple[xr.Dataset, list[str]]:
    """The study's results, and a line for each sample that has none."""
    study = plan.study
    inner = study.inner_axes()
    places = defaultdict(list)
    for sample in plan.samples():
        places[sample.key].append(sample.place)
    lengths = {name: 1 if isinstance(axis, Open) else len(axis) for name, axis in inner.items()}
    variables = study.stored_variables()
    data = {name: np.full((study.count, *(lengths[d] for d in one.over)), np.nan) for name, one in variables.items()}
    gap, seconds, finished, stages_done = np.zeros((4, study.count))
    errors = {}
    warnings = []
    for position, stage in enumerate(study.stages):
        for key, record in read_records(journal, stage, places):
            if record.error:
                errors[key] = record.error
                continue
            warnings += [(key, message) for message in record.warnings]
            for place in places[key]:
                if stages_done[place] != position:
                    continue
                stages_done[place] += 1
                gap[place] = np.maximum(gap[place], record.gap)
                finished[place] = record.finished_at
                seconds[place] += record.seconds
                for name in record.values.keys() & data.keys():
                    # A small sample has fewer layers than a large one, and one crack stops before another.
                    value = np.asarray(record.values[name])
                    for dimension, length in zip(variables[name].over, value.shape, strict=True):
                        lengths[dimension] = max(lengths[dimension], length)
                    data[name] = _at_least(data[name], value.shape)
                    data[name][place, ...][tuple(map(slice, value.shape))] = value

    for name, variable in variables.items():
        shape = [lengths[dimension] for dimension in variable.over]
        data[name] = _at_least(data[name], shape)[:, *map(slice, shape)]
    converged = stages_done == len(study.stages)
    data |= {"gap": gap, "seconds": seconds, "finished_at": (1000 * finished).astype("datetime64[ms]")}
    for name, array in data.items():
        array[~converged] = np.datetime64("NaT", "ms") if name == "finished_at" else np.nan
    data |= {"converged": converged, "certified": converged & (study.solver != "descent")}
    failed = () if converged.all() else (sample for sample in plan.samples() if not converged[sample.place])
    counted = {name: axis.first + np.arange(lengths[name]) for name, axis in inner.items() if isinstance(axis, Open)}
    dataset = _dataset(plan, data, inner | counted)
    if lines := warning_lines(plan, warnings):
        dataset.attrs["warnings"] = "\n".join(lines)
    return dataset, [f"{describe(s.cell)}: {errors.get(s.key, 'it has no record')}" for s in failed]


def _at_least(array: Floats, shape: Sequence[int]) -> Floats:
    """With room for this shape in each sample. It grows by more than is asked, so that it grows seldom."""
    lacking = [
        (0, wanted - length + length // 4 if wanted > length else 0)
        for wanted, length in zip(shape, array.shape[1:], strict=True)
    ]
    return np.pad(array, [(0, 0), *lacking], constant_values=np.nan) if any(more for _, more in lacking) else array


def _coordinate(values: Sequence[Any]) -> Any:
    """Numbers beside words, as in [0, 2, "found"], become words too."""
    if any(isinstance(value, str) for value in values):
        return np.array([value if isinstance(value, str) else f"{value:.15g}" for value in values])
    return np.array(values)


def _chain_energies(plan: Plan) -> tuple[list[str], Floats]:
    """U_chain along the laws. A covalent one also depends on the polymer and the temperature."""
    depends_on = ("law", "polymer", "temperature") if any(map(plan.is_covalent, plan.laws)) else ("law",)
    axes = {name: values for name, values in plan.study.axes().items() if name in depends_on}
    laws = (plan.law(dict(zip(axes, values, strict=True))) for values in itertools.product(*axes.values()))
    return list(axes), np.reshape([law.u_chain for law in laws], list(map(len, axes.values())))


def _remarks(plan: Plan, name: str) -> dict[str, str]:
    """The attributes of a variable that is known to be far from a real material's value."""
    is_at_a_break = name == "force" and plan.study.breaks_chains
    if name not in _SET_BY_THE_BOND and not is_at_a_break:
        return {}
    placeholders = [label for label, law in plan.built_laws.items() if caveat(law, plan.is_si)]
    if placeholders:
        which = f"{', '.join(placeholders)}: " if len(placeholders) < len(plan.laws) else ""
        return {"caveat": which + PLACEHOLDER}
    if name.startswith("gamma0") and plan.study.needs() == "strip":
        is_polymer = any(strip_caveat(law, plan.is_si) for law in plan.built_laws.values())
        return {"caveat": SMALL_STRIP} if is_polymer else {}
    return {"comment": BELOW_MEASURED} if name == "gamma0" and plan.study.needs() == "recipe" else {}


def _dataset(plan: Plan, data: dict[str, Any], inner: dict[str, Any]) -> xr.Dataset:
    study = plan.study
    axes = study.axes()
    shape = tuple(map(len, axes.values()))
    described = COORDINATES | IN_EVERY_STORE | study.stored_variables()
    along_laws = {key: ("law", np.array(values, float)) for key, values in plan.law_coordinates.items()}
    dataset = xr.Dataset(
        {name: ((*axes, *described[name].over), one.reshape(shape + one.shape[1:])) for name, one in data.items()},
        coords={name: _coordinate(values) for name, values in (axes | inner).items()}
        | along_laws
        | study.keys.family.coordinates(axes)
        | study.coordinates(),
        attrs={
            "study": plan.name,
            "kind": study.kind,
            "solver": study.solver,
            "configuration": plan.to_json(),
            "plan_digest": plan.digest,
            "failed_samples": int((~data["converged"]).sum()),
            "entnet_version": __version__,
            "format_version": FORMAT_VERSION,
            EVERY_CHUNK: 1,
        },
    )
    dataset["u_chain"] = _chain_energies(plan)
    if not study.has_law:
        dataset = dataset.drop_vars("u_chain").squeeze("law", drop=True)
    if dataset.sizes.get("aspect_ratio") == 1:
        dataset = dataset.squeeze("aspect_ratio", drop=True)
    dimensions = min((facts["dimensions"] for facts in plan.files.values()), default=3)
    for name, variable in dataset.variables.items():
        known = described.get(str(name), Variable(str(name).replace("_", " ")))
        units = in_si(known.units, dimensions) if plan.is_si else known.units
        is_summed = known.sums_axes and "biaxial" in study.keys.values.get("loading", [])
        variable.attrs.update(long_name=known.long_name + (f" ({BOTH_AXES})" if is_summed else ""), units=units)
        variable.attrs.update(_remarks(plan, str(name)))
        if plan.is_si and variable.dtype.kind in "Ub":
            del variable.attrs["units"]  # Pint takes no words or flags
    # xarray keeps the unit of a time in its encoding.
    dataset["finished_at"].encoding.update(units=dataset["finished_at"].attrs.pop("units"), dtype="float64")
    return dataset
