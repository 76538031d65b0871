"""From a store back to what it was computed from."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.solver.relaxation import relax
from entnet_core.solver.state import State
from entnet_core.studies.amount_axes import amount_axes
from entnet_core.studies.case import Case, Values, Witness
from entnet_core.studies.laws import content_of
from entnet_core.studies.plan import Plan, describe
from entnet_core.studies.study import Study
from entnet_core.support.checks import number

if TYPE_CHECKING:
    import xarray as xr

_SAME, _SAME_BY_DESCENT = 1e-4, 1e-2  # how well a witness agrees
_parsed = lru_cache(maxsize=8)(Plan.from_json)


def plan_of(dataset: "xr.Dataset") -> Plan:
    if "configuration" not in getattr(dataset, "attrs", {}):
        raise ValueError("dataset: this is not a Dataset from one of entnet's stores, with its attributes.")
    return _parsed(dataset.attrs["configuration"])


def restore(dataset: "xr.Dataset", **cell: Any) -> tuple[Network, State]:
    """The network behind one cell of a store, and its state, solved again.

    Parameters
    ----------
    dataset
        A store, or a selection from it.
    **cell
        A value for each dimension that still has several. `law` may be the law's object. `stretch` asks for any other
        stretch than the stored one.

    Returns
    -------
    network
        Network: A fracture sample comes notched.
    state
        State: A fracture sample's is at λc.

    Raises
    ------
    ValueError
        If the sample's seed gives another network than it did when the store was written.
    """
    study = plan_of(dataset).study
    stretch = cell.pop("stretch", None)
    case = case_of(dataset, **cell)
    network, stored = study.restore(case)
    if stretch is None and stored != stored:
        raise ValueError(f"{_name(study, case)} failed, or its study has no one stretch. Give stretch=.")
    stretch = number("stretch", stored if stretch is None else stretch)
    solved = cache(lambda at: relax(network, case.law, at, **study.options()))
    check_same_sample(dataset, case, network, solved)
    return network, solved(stretch)


def check_same_sample(dataset: "xr.Dataset", case: Case, network: Network, solved: Callable[[float], State]) -> None:
    """A seed may give another network in another release. A stored number tells whether this one is the same."""
    plan = plan_of(dataset)
    study = plan.study
    witness = study.witness(case, network, solved)
    if witness is None and dataset.attrs.get("code_digest") != plan.code and case.cell.get("converged", True):
        witness = _computed_again(study, case)
    tolerance = _SAME_BY_DESCENT if study.solver == "descent" else _SAME
    if witness and not math.isclose(
        *witness, rel_tol=tolerance, abs_tol=1e-7 * network.stiffness.min() * network.lengths.min()
    ):
        raise ValueError(
            f"{_name(study, case)}: the network that its seed gives today is not the stored sample. entnet "
            f"{dataset.attrs.get('entnet_version')} wrote this store, with other code. Its numbers stand. To restore "
            "a sample, run its study again."
        )


def _computed_again(study: Study, case: Case) -> Witness:
    """For a store by other code, whose study has no cheaper witness."""
    values: Values = {}
    for stage in study.stages:
        values |= study.compute(stage, case._replace(earlier=values))[0]
    for name in (name for name in study.variables if name in case.earlier and name in values):
        found, stored = np.asarray(values[name], float), case.earlier[name]
        if found.shape == stored.shape and np.nansum(np.abs(stored)):
            return Witness(np.nansum(np.abs(found)), np.nansum(np.abs(stored)))
    raise ValueError(f"{_name(study, case)}: other code wrote this store, so restoring needs all of its variables.")


def _name(study: Study, case: Case) -> str:
    return describe({axis: case.cell[axis] for axis in study.axes() if axis in case.cell})


def case_of(dataset: "xr.Dataset", **cell: Any) -> Case:
    """One sample of a store. Its `cell` holds its coordinates and single values, and `earlier` its arrays."""
    plan = plan_of(dataset)
    if isinstance(cell.get("law"), Law):
        content = content_of(cell["law"])
        cell["law"] = next((name for name, known in plan.laws.items() if known == content), repr(cell["law"]))
    amounts = {name: axis for name, axis in amount_axes(plan.study).items() if _is_numeric(dataset, name)}
    cell |= {name: axis.number(cell[name]) for name, axis in amounts.items() if name in cell}
    try:
        chosen = dataset.sel(cell)
    except (KeyError, ValueError) as error:
        raise ValueError(f"the store has no cell {describe(cell)} ({error}).") from None
    for name in plan.study.axes():
        if name in chosen.coords and chosen[name].size > 1:
            raise ValueError(
                f"{name}: choose one of its {chosen[name].size} values, such as {name}={chosen[name].values[0]}."
            )
    arrays = {str(name): variable.values for name, variable in chosen.variables.items()}
    values = {name: array.item() for name, array in arrays.items() if array.size == 1}
    values |= {name: axis.written(values[name]) for name, axis in amounts.items() if name in values}
    for name, axis in plan.study.axes().items():
        if name not in values and len(axis) > 1:
            raise ValueError(
                f"{name}: the Dataset has lost this coordinate, so the sample is unknown. Select without drop."
            )
        values.setdefault(name, axis[0])
    family = plan.family(values, plan.saved(plan.origin(values)))
    law = plan.law(values)
    return Case(values, law, family, arrays)


def _is_numeric(dataset: "xr.Dataset", name: str) -> bool:
    """Some stores hold an amount as the text that was written."""
    return name in dataset.coords and dataset[name].dtype.kind == "f"
