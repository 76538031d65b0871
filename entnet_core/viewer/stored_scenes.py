"""A sample of a store as a scene. It is built again from its seed, and shown beside the store's own numbers."""

from functools import cache
from typing import Any

import numpy as np
import xarray as xr

from entnet_core.model.network import Network
from entnet_core.solver.relaxation import relax
from entnet_core.studies.case import Case
from entnet_core.studies.restoring import case_of, check_same_sample, plan_of, restore
from entnet_core.studies.sample_keys import Cell
from entnet_core.support.arrays import Floats
from entnet_core.viewer import scenes
from entnet_core.viewer.view import Scene


def stored_scene(title: str, dataset: xr.Dataset, cell: Cell) -> Scene | None:
    """A user's study may make its own scene. By default a sample is shown from rest to its restored state."""
    study = plan_of(dataset).study
    case = case_of(dataset, **cell)
    scene = _BY_KIND[study.kind](title, dataset, study, case) if study.kind in _BY_KIND else study.scene(title, case)
    return scenes.loading_scene(title, restore(dataset, **cell)[1], 9) if scene is None else scene


def _tearing(title: str, dataset: xr.Dataset, study: Any, case: Case) -> Scene | None:
    stored = case.earlier
    if "broken_chain" not in stored or not np.ndim(stored["event"]) or stored["event"][0] != 0:
        return None
    if not (is_break := np.isfinite(stored["broken_chain"])).any():
        return {}
    network = _checked(dataset, case, study.intact_network(case))
    stretch, chain = stored["lambda_c"][is_break], stored["broken_chain"][is_break].astype(int)
    force = stored["force"][is_break] if "force" in stored else None
    return scenes.tearing_scene(title, network, case.law, stretch, chain, force, _places(case, network), 30)


def _tensile_test(title: str, dataset: xr.Dataset, study: Any, case: Case) -> Scene:
    network = _checked(dataset, case, study.intact_network(case))
    stress = case.earlier["nominal_stress"]
    if np.shape(stress) != study.path.shape:
        raise ValueError("dataset: it needs all of its steps.")
    breaks = case.steps_of_breaking(network), _places(case, network)
    return scenes.tensile_scene(title, network, case.law, study.path, stress, *breaks, 32)


def _threshold(title: str, dataset: xr.Dataset, study: Any, case: Case) -> Scene:
    specimen = study.specimen(case)
    network = _checked(dataset, case, specimen.notched)
    is_step = np.isfinite(case.earlier["gamma"])
    curve = case.earlier["applied_stretch"][is_step], case.earlier["gamma"][is_step], case.earlier["advance"][is_step]
    breaks = case.steps_of_breaking(network), _places(case, network)
    return scenes.threshold_scene(title, specimen, case.law, *curve, *breaks, case.cell["gamma0"])


def _along_stretch(name: str, label: str) -> Any:
    """For a study that stores a curve against the stretch."""

    def scene(title: str, dataset: xr.Dataset, study: Any, case: Case) -> Scene | None:
        if np.ndim(case.earlier.get(name, 0)) != 1 or not (is_known := np.isfinite(case.earlier[name])).any():
            return None
        network = _checked(dataset, case, study.restore(case)[0])
        network = network.with_loading("uniaxial") if name == "uniaxial" else network
        order = np.argsort(case.earlier["stretch"][is_known])
        stretch, stress = (case.earlier[key][is_known][order] for key in ("stretch", name))
        return scenes.curve_scene(title, network, case.law, stretch, stress, label, dataset[name].attrs.get("units"))

    return scene


def _topology(title: str, dataset: xr.Dataset, study: Any, case: Case) -> Scene:
    return scenes.paths_scene(title, study.paths(case))


def _checked(dataset: xr.Dataset, case: Case, network: Network) -> Network:
    check_same_sample(dataset, case, network, cache(lambda stretch: relax(network, case.law, stretch)))
    return network


def _places(case: Case, network: Network) -> Floats:
    """Where each chain broke, at rest, or NaN."""
    stored = case.earlier
    is_break = np.isfinite(stored["broken_chain"])
    places = np.full((len(network.chains), 3), np.nan)
    along = [stored.get(name, 0 * stored["break_x"])[is_break] for name in ("break_x", "break_y", "break_z")]
    places[stored["broken_chain"][is_break].astype(int)] = np.column_stack(along)
    return places


_BY_KIND = {
    "crack_growth": _tearing,
    "tensile_test": _tensile_test,
    "threshold": _threshold,
    "topology": _topology,
    "material": _along_stretch("uniaxial", "uniaxial nominal stress"),
    "bulk": _along_stretch("nominal_stress", "nominal stress"),
}
