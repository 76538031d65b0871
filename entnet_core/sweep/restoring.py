"""From a store back to what it was computed from."""

from typing import TYPE_CHECKING, Any

from entnet_core.checks import number
from entnet_core.model.network import Network
from entnet_core.solver.relaxation import relax
from entnet_core.solver.state import State
from entnet_core.sweep.inputs import load_described
from entnet_core.sweep.plan import Plan, describe
from entnet_core.sweep.studies.base import Case

if TYPE_CHECKING:
    import xarray as xr


def plan_of(dataset: "xr.Dataset") -> Plan:
    if "configuration" not in getattr(dataset, "attrs", {}):
        raise ValueError("dataset: this is not a Dataset from one of entnet's stores, with its attributes.")
    return Plan.from_json(dataset.attrs["configuration"])


def restore(dataset: "xr.Dataset", **cell: Any) -> tuple[Network, State]:
    """The network behind one cell of a store, and its state, solved again.

    Choose the cell with keywords, or with `dataset.sel(...)` beforehand; a dimension of length 1 needs no choice.
    A fracture sample comes notched and at λc. `stretch=` asks for any other stretch.
    """
    plan, stretch = plan_of(dataset), cell.pop("stretch", None)
    try:
        chosen = dataset.sel(cell)
    except (KeyError, ValueError) as error:
        raise ValueError(f"the store has no cell {describe(cell)} ({error}).") from None
    axes = [name for name in plan.study.axes() if name in chosen.coords]
    for name in axes:
        if chosen[name].size > 1:
            raise ValueError(
                f"{name}: choose one of its {chosen[name].size} values, such as {name}={chosen[name].values[0]}."
            )
    values = {str(name): variable.values.item() for name, variable in chosen.variables.items() if variable.size == 1}
    saved = load_described(plan.files[values["file"]]) if "file" in values else None
    law = plan.built_laws[values["law"]]
    network, stored = plan.study.restore(Case(values, law, saved, {}))
    if stretch is None and stored != stored:
        raise ValueError(
            f"{describe({name: values[name] for name in axes})} failed, so it has no stretch. Give stretch=."
        )
    return network, relax(
        network, law, number("stretch", stored if stretch is None else stretch), **plan.study.options()
    )
