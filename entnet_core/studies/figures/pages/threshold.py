"""The figures of a study of thresholds."""

from typing import Any

from entnet_core.drawing.curves import plot_map
from entnet_core.studies.figures.page import Page
from entnet_core.studies.figures.pages import parts
from entnet_core.studies.figures.pages.general import varying_axes
from entnet_core.studies.plan import Plan
from entnet_core.threshold.figures import (
    plot_crack_damage,
    plot_crack_resistance,
    plot_released_energy,
    plot_stiffness_threshold,
    plot_threshold,
)


def threshold_pages(plan: Plan) -> dict[str, Page]:
    pages = {}
    for k, axis in enumerate(varying_axes(plan) or ["law"]):
        caption = f"Γ0 against {axis}, with its standard error, beside the estimate of Lake and Thomas."
        draw = parts.side_by_side([parts.panel(plot_threshold, axis)], 3)
        pages[f"against_{axis}" if k else "summary"] = Page(draw, caption)
    numbers = [axis for axis in varying_axes(plan) if axis != "law"]
    if len(numbers) > 1:
        maps = [parts.panel(plot_map, name, *numbers[:2]) for name in ("gamma0", "shear_modulus")]
        pages["map"] = Page(parts.side_by_side(maps, 2.8), f"Γ0 and the modulus over {numbers[0]} and {numbers[1]}.")
    others: dict[str, tuple[Any, str]] = {
        "stiffness": (plot_stiffness_threshold, "Γ0 against Young's modulus, with standard errors."),
        "resistance": (plot_crack_resistance, "The energy release rate against the crack's advance, for each seed."),
        "crack": (plot_crack_damage, "The first gel's crack, with its broken strands."),
        "released": (
            plot_released_energy,
            "Where the energy that the last avalanche released came from.",
        ),
    }
    return pages | {name: Page(parts.side_by_side([plot], 3), caption) for name, (plot, caption) in others.items()}
