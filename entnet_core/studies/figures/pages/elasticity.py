"""The figures of an elasticity study, and of a study of saved networks."""

from functools import partial
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from entnet_core.drawing.curves import plot_curves
from entnet_core.drawing.states import plot_length_histogram, plot_stretch_histogram
from entnet_core.drawing.style import cell_label, page, share_legend
from entnet_core.studies.figures.elasticity import plot_chain_paths, plot_elasticity
from entnet_core.studies.figures.page import Page
from entnet_core.studies.figures.pages import parts
from entnet_core.studies.figures.pages.general import BANDS, general_pages, is_papers_grid, map_pages
from entnet_core.studies.plan import Plan

_FIRST = "for the first law and seed at the smallest size"


def elasticity_pages(plan: Plan) -> dict[str, Page]:
    if not is_papers_grid(plan):
        results = "modulus", "strength", "lambda_f", "stress", "band_energy"
        return general_pages(plan, results) | map_pages(plan, "at failure")
    study: Any = plan.study

    def rows(*names: str) -> Any:
        return parts.by_law([parts.panel(plot_elasticity, y) for y in names], 2.2)

    # The paper shows its samples at λ = 4.
    stretch = min(study.stretch, key=lambda value: abs(value - 4))
    energy = parts.by_law([partial(_energy, stretch)])
    locking = rows("locked_fraction")
    at = f"at λ = {stretch:g}"
    return {
        "summary": Page(parts.at_largest(rows("stress", "band_energy")), f"Stress and energy up to failure. {BANDS}"),
        "properties": Page(rows("modulus", "strength", "lambda_f"), f"Modulus, strength and λf against φs. {BANDS}"),
        "energy": Page(parts.at_largest(energy), f"The energy {at} against φs. {BANDS}", False),
        "locking": Page(parts.at_largest(locking), f"The fraction of entanglements that are locked. {BANDS}", False),
        "maps": Page(partial(_maps, stretch), f"The middle of the samples {at}, {_FIRST}.", False),
        "histograms": Page(partial(_histograms, stretch), f"Chain stretch {at}, and length at rest, {_FIRST}.", False),
        "chain_paths": Page(_chain_paths, f"Each watched chain's stretch along the loading, {_FIRST}.", False),
    }


def network_pages(plan: Plan) -> dict[str, Page]:
    panels = [parts.panel(plot_curves, y, "stretch") for y in ("force", "energy", "max_stretch")]
    return {
        "summary": Page(parts.by_law(panels), "Force, energy and the largest watched stretch. No chain is removed."),
        "maps": Page(_network_maps, "The first network at some of its stretches, for the first law."),
    }


def _energy(stretch: float, dataset: xr.Dataset, ax: Any) -> None:
    plot_curves(dataset.sel(stretch=[stretch]), "band_energy", "phi_s", ax)


def _states(stretch: float, dataset: xr.Dataset) -> list[Any]:
    samples = {phi_s: parts.one_sample(dataset, phi_s=phi_s) for phi_s in parts.spread(dataset.phi_s)}
    return [(cell_label(phi_s=phi_s), parts.state_of(sample, stretch=stretch)) for phi_s, sample in samples.items()]


def _maps(stretch: float, dataset: xr.Dataset) -> Figure:
    panels = _states(stretch, dataset)
    return parts.map_page(parts.in_rows(panels, 3), True, stretch, span=6 * stretch)


def _network_maps(dataset: xr.Dataset) -> Figure:
    sample = parts.one_sample(dataset)
    panels = [(cell_label(stretch=s), parts.state_of(sample, stretch=s)) for s in parts.spread(dataset.stretch, 3)]
    return parts.map_page([panels], True, sample.max_stretch.fillna(1).max().item())


def _histograms(stretch: float, dataset: xr.Dataset) -> Figure:
    panels = _states(stretch, dataset)
    figure, axes = page(len(panels), 2, 1.4)
    for (title, state), (left, right) in zip(panels, axes, strict=True):
        if state:
            plot_stretch_histogram(state, left).set_title(title)
            plot_length_histogram(state, right).set_title(title)
    return figure


def _chain_paths(dataset: xr.Dataset) -> Figure:
    fractions = parts.spread(dataset.phi_s, 4)
    figure, axes = page(1, len(fractions), 2.3, sharey=True)
    for phi_s, ax in zip(fractions, axes.flat, strict=True):
        if (sample := parts.one_sample(dataset, phi_s=phi_s)).converged:
            plot_chain_paths(sample, ax).label_outer()
        ax.set_title(cell_label(phi_s=phi_s))
    return share_legend(figure)
