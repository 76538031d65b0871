"""Which figures the workflow draws for a study."""

from collections.abc import Callable
from pathlib import Path

import matplotlib as mpl
import xarray as xr
from matplotlib.figure import Figure

from entnet_core.plots.animation import animate_stretching
from entnet_core.plots.laws import plot_laws
from entnet_core.plots.pages.crack import growth_figures, opening_figures
from entnet_core.plots.pages.elasticity import elasticity_figures, network_figures
from entnet_core.plots.pages.fracture import fracture_figures
from entnet_core.plots.pages.parts import Entry, one_sample
from entnet_core.plots.pages.two_chain import two_chain_figures
from entnet_core.plots.style import JOURNAL, page
from entnet_core.sweep.plan import Plan
from entnet_core.sweep.restoring import plan_of, restore

_BY_KIND: dict[str, Callable[[Plan], dict[str, Entry]]] = {
    "fracture": fracture_figures,
    "elasticity": elasticity_figures,
    "crack_opening": opening_figures,
    "two_chain": two_chain_figures,
    "crack_growth": growth_figures,
    "network": network_figures,
}


def figures_of(plan: Plan) -> dict[str, Entry]:
    """By name, as the study's `figures` asks."""
    figures = _BY_KIND[plan.study.kind](plan)
    is_measured = any(law["kind"] == "table" for law in plan.laws.values())
    figures["laws"] = Entry(
        _laws, "The force laws up to breaking. A measured law is drawn over its points.", is_measured
    )
    if plan.study.kind != "crack_growth":
        figures["stretching"] = Entry(_animate, "One of the smallest samples, being stretched.", endings=("gif",))
    wanted = plan.study.figures
    return {
        name: entry for name, entry in figures.items() if wanted == "all" or (wanted == "summary" and entry.in_summary)
    }


def save_figure(dataset: xr.Dataset, name: str, paths: list[Path]) -> None:
    entry = figures_of(plan_of(dataset))[name]
    with mpl.rc_context(JOURNAL):
        if entry.endings == ("gif",):
            entry.draw(dataset, paths[0])
            return
        figure = entry.draw(dataset)
        for path in paths:
            figure.savefig(path)


def _laws(dataset: xr.Dataset) -> Figure:
    figure, axes = page(1, 1)
    plot_laws(dataset, axes[0, 0])
    return figure


def _animate(dataset: xr.Dataset, path: Path) -> None:
    middle = {"phi_s": dataset.phi_s.values[dataset.sizes["phi_s"] // 2]} if "phi_s" in dataset.dims else {}
    sample = one_sample(dataset, **middle)
    network, state = restore(sample) if sample.converged else restore(sample, stretch=2)
    animate_stretching(network, plan_of(dataset).built_laws[sample.law.item()], state.stretch, path)
