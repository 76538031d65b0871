"""The figures of a study of periodic boxes."""

from functools import partial
from typing import Any

from entnet_core.drawing.curves import plot_curves, plot_map
from entnet_core.experiments.bulk_figures import plot_mooney_rivlin, plot_stress_parts
from entnet_core.studies.amount_axes import amount_axes
from entnet_core.studies.figures.page import Page
from entnet_core.studies.figures.pages import parts
from entnet_core.studies.figures.pages.general import BANDS, curve_panels, general_pages, varying_axes
from entnet_core.studies.plan import Plan


def bulk_pages(plan: Plan) -> dict[str, Page]:
    study: Any = plan.study
    stress = parts.by_law([parts.panel(plot_curves, "nominal_stress", "stretch")], 2.8)
    moduli = [("shear_modulus", axis) for axis in varying_axes(plan) if axis != "loading"] or [("shear_modulus", "law")]
    pages = {
        "summary": Page(stress, f"The nominal stress against the stretch. No strand is removed. {BANDS}"),
        "modulus": Page(partial(curve_panels, moduli), f"The shear modulus against each axis. {BANDS}"),
    }
    if "uniaxial" in study.keys.values.get("loading", ["uniaxial"]) and set(study.stretch) != {1}:
        caption = f"The Mooney–Rivlin plot: the reduced stress against 1/λ, flat for a neo-Hookean solid. {BANDS}"
        pages["mooney_rivlin"] = Page(parts.by_law([plot_mooney_rivlin], 2.8), caption)
    numbers = [
        axis
        for axis in varying_axes(plan)
        if axis in amount_axes(study) or not isinstance(study.axes()[axis][0], str | bool)
    ]
    if study.keys.family.is_cured and len(numbers) > 1:
        sol = next(name for name in study.stored_variables() if name.endswith("sol_fraction"))
        maps = parts.by_law([parts.panel(plot_map, name, *numbers[:2]) for name in ("shear_modulus", sol)], 2.8)
        pages["map"] = Page(maps, f"The modulus and the sol fraction over {numbers[0]} and {numbers[1]}.")
    if len(study.stretch) == 1:
        return {"summary": pages["modulus"]} | {name: pages[name] for name in pages.keys() & {"map"}}
    if "tube_stress" in study.stored_variables():
        caption = f"The true stress σxx − (σyy + σzz)/2, and its parts in the strands and in the tube. {BANDS}"
        pages["tube"] = Page(parts.by_law([plot_stress_parts], 2.8), caption)
    locking = parts.by_law([parts.panel(plot_curves, "locked_fraction", "stretch")], 2.8)
    return pages | {"locking": Page(locking, f"The fraction of entanglements that are locked. {BANDS}", False)}


def material_pages(plan: Plan) -> dict[str, Page]:
    moduli = general_pages(plan, ("shear_modulus", "limit", "swelling_ratio"))
    curves = general_pages(plan, ("uniaxial", "planar", "biaxial"))
    return {"moduli" if name == "summary" else name: page for name, page in moduli.items()} | curves
