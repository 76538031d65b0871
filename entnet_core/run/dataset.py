"""From a study's journal to its Dataset."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from entnet_core.run.sample_warnings import warning_lines
from entnet_core.run.stores.chunks import EVERY_CHUNK
from entnet_core.run.stores.journal import read_records
from entnet_core.run.stores.keeping import keep_unless_replaceable
from entnet_core.run.stores.layout import Layout
from entnet_core.run.stores.zarr_store import write_store
from entnet_core.studies.amount_axes import amount_axes
from entnet_core.studies.plan import Plan, describe
from entnet_core.studies.study import Open
from entnet_core.support.arrays import Floats
from entnet_core.support.variables import COORDINATES, IN_EVERY_STORE, Variable, attributes
from entnet_core.version import __version__

FORMAT_VERSION = 1
_MOST_CAUSES = 1000  # of failed samples, in a store's attributes


def aggregate(plan: Plan, layout: Layout) -> tuple[xr.Dataset, list[str]]:
    """Write the study's store, and the list of its failed samples if it has any."""
    dataset, failed = gather(plan, layout.journal)
    if failed:
        layout.logs.mkdir(parents=True, exist_ok=True)
        layout.failures.write_text("\n".join(failed) + "\n", encoding="utf-8")
    keep_unless_replaceable(layout.store, plan.code)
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
    causes = [f"{describe(s.cell)}: {errors.get(s.key, 'it has no record')}" for s in failed]
    if causes:
        dataset.attrs["failures"] = "\n".join(causes[:_MOST_CAUSES])
    return dataset, causes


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
    depends_on = ("law", "polymer", "temperature") if any(map(plan.takes_its_bond, plan.laws)) else ("law",)
    axes = {name: values for name, values in plan.study.axes().items() if name in depends_on}
    laws = (plan.law(dict(zip(axes, values, strict=True))) for values in itertools.product(*axes.values()))
    return list(axes), np.reshape([law.u_chain for law in laws], list(map(len, axes.values())))


def _dataset(plan: Plan, data: dict[str, Any], inner: dict[str, Any]) -> xr.Dataset:
    study = plan.study
    amounts = amount_axes(study)
    axes = study.axes() | {name: axis.numbers for name, axis in amounts.items()}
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
            "code_digest": plan.code,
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
        variable.attrs.update(attributes(known, dimensions if plan.is_si else None))
        variable.attrs.update(amounts[str(name)].attributes if name in amounts else {})
        if plan.is_si and variable.dtype.kind in "Ub":
            del variable.attrs["units"]  # Pint takes no words or flags
    # xarray keeps the unit of a time in its encoding.
    dataset["finished_at"].encoding.update(units=dataset["finished_at"].attrs.pop("units"), dtype="float64")
    return dataset
