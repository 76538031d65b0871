"""A study from one call."""

import tempfile
import warnings
from collections.abc import Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import xarray as xr

from entnet_core.gels.key_checks import IN_PLACE_OF
from entnet_core.gels.recipe import Recipe
from entnet_core.model.laws.base import Law
from entnet_core.model.laws.tabulated import TabulatedLaw
from entnet_core.run.cluster.memory import available_bytes
from entnet_core.run.dataset import aggregate, gather
from entnet_core.run.progress import Progress
from entnet_core.run.stage import Stage
from entnet_core.run.status import check_memory, failure_lines, study_status
from entnet_core.run.stores.keeping import check_is_ours
from entnet_core.run.stores.layout import Layout
from entnet_core.run.stores.locking import claimed
from entnet_core.run.workers import Workers
from entnet_core.studies.config.settings import check_config
from entnet_core.support.checks import instance, whole
from entnet_core.support.cores import usable_cores
from entnet_core.support.errors import AssumptionWarning, ConvergenceWarning, UserError
from entnet_core.support.keys import as_list


def run_study(
    *,
    cores: int | None = None,
    output: str | Path | None = None,
    name: str = "study",
    client: Any = None,
    recipe: Recipe | None = None,
    laws: Mapping[str, Any] | None = None,
    memory: int | str | None = None,
    strict: bool = False,
    progress: bool = True,
    **keys: Any,
) -> xr.Dataset:
    """Run a study from Python, and return the Dataset that the workflow would store.

    Parameters
    ----------
    cores
        By default all.
    output
        A folder that keeps the journal and `<name>.zarr`, so that the same call goes on after an interruption. A path
        that ends in .zarr names the store itself. By default nothing is kept.
    name
        Of the study.
    client
        A Dask client of yours, which is left running.
    recipe
        Its keys stand for those that are not given.
    laws
        A configuration's section of that name.
    memory
        The most to use, in bytes or as in "8GB".
    strict
        Raise an error if a sample fails. Otherwise it holds NaN, and gives a `ConvergenceWarning`.
    progress
        Show a bar.
    **keys
        Those of a study in a configuration: `kind`, `sample`, `law`, `seeds`, and those of that kind and that sample.
        Any number may be a list. `law` takes names and `Law` objects, or a mapping from labels to them.

    Returns
    -------
    xarray.Dataset
        With a dimension for each key that has a list, and `units` on every variable.

    Examples
    --------
    >>> study = en.run_study(kind="fracture", phi_s=[0, 0.5], N_y=8, seeds=3, progress=False)
    >>> study.gamma0.dims
    ('phi_s', 'N_y', 'law', 'seed')
    """
    cores = usable_cores() if cores is None else whole("cores", cores, 1)
    if output is not None and Path(output).suffix == ".zarr":
        output, name = Path(output).parent, Path(output).stem
    named = _named_laws(keys.get("law"))
    if recipe is not None:
        keys = _with_recipe(recipe, keys)
    if keys.get("law") is not None:
        keys["law"] = [label for label, _ in named]
    objects = {label: law for label, law in named if not isinstance(law, str)}
    content = {"laws": dict(laws or {}) | objects, "memory": memory, "output": str(output or ".")}
    try:
        config = check_config(content | {"studies": {name: keys}})
    except UserError as error:
        raise ValueError(str(error).replace(f"studies.{name}.", "").replace(f"studies.{name}: ", "")) from None
    for warning in config.warnings:
        warnings.warn(warning, stacklevel=2)

    plan = config.plans[name]
    with ExitStack() as stack:
        if output is None:
            layout = Layout(Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="entnet-"))), name)
        else:
            layout = Layout(config.output, name)
            check_is_ours(layout.store)
            stack.enter_context(claimed(config.output))
        if client is None:
            check_memory(plan, layout.journal, available_bytes(config.settings.memory))
        status = study_status(plan, layout.journal)
        workers = stack.enter_context(closing(Workers(config.settings, client)))
        with closing(Progress(plan.study.kind, status.steps, status.expected_seconds, None, progress)) as bar:
            for stage in plan.study.stages:
                Stage(plan, stage, None, layout).run(workers, cores, bar)
        dataset, failed = gather(plan, layout.journal) if output is None else aggregate(plan, layout)
    for line in dataset.attrs.get("warnings", "").splitlines():
        warnings.warn(line, AssumptionWarning, stacklevel=2)
    if failed:
        message = "\n".join(failure_lines(name, failed))
        if strict:
            raise RuntimeError(message)
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return dataset


def _with_recipe(recipe: Recipe, keys: dict[str, Any]) -> dict[str, Any]:
    """A key that is given also displaces those of the recipe in whose place it stands."""
    instance("recipe", recipe, Recipe)
    alternatives = (*IN_PLACE_OF, ("solvent", "swelling"))
    displaced = {other for pair in alternatives for key, other in (pair, pair[::-1]) if key in keys}
    return {"sample": "recipe"} | {key: one for key, one in recipe.to_dict().items() if key not in displaced} | keys


def _named_laws(given: Any) -> list[tuple[str, Any]]:
    """Each law with its label. An object's is its repr if that is short and lasting, and otherwise its class's name."""
    if isinstance(given, Mapping) and "kind" not in given:
        return [(law if isinstance(law, str) else str(label), law) for label, law in given.items()]
    named: list[tuple[str, Any]] = []
    for law in as_list(given):
        if isinstance(law, Law):
            label = type(law).__name__ if isinstance(law, TabulatedLaw) or "0x" in repr(law) else repr(law)
        else:
            label = str(law.get("kind")) if isinstance(law, Mapping) else str(law)
        is_taken = not isinstance(law, str) and label in dict(named)
        named.append((f"{label} {len(named)}" if is_taken else label, law))
    return named
