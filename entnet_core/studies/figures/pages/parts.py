"""What the pages are made of."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from entnet_core.drawing.states import node_legend, plot_state
from entnet_core.drawing.statistics import first_nonzero
from entnet_core.drawing.style import LABELS, PAGE_WIDTH, cell_label, page, share_legend
from entnet_core.gels.curing import NoGelError
from entnet_core.solver.state import State
from entnet_core.studies.restoring import plan_of, restore

MAX_PANELS = 6  # along one side of a page; further values are left to the plotting functions
MAX_MAPPED_NODES = 50_000

Panel = Callable[[xr.Dataset, Axes], Any]


def spread(values: Any, most: int = MAX_PANELS) -> list[Any]:
    """At most so many of the values, evenly chosen."""
    places = np.linspace(0, len(values) - 1, min(most, len(values)))
    return np.asarray(values)[places.round().astype(int)].tolist()


def in_rows(panels: list[Any], most: int) -> list[list[Any]]:
    """In equal rows, as long as can be up to `most`."""
    columns = next(n for n in range(most, 0, -1) if len(panels) % n == 0)
    return [panels[k : k + columns] for k in range(0, len(panels), columns)]


def panel(plot: Callable[..., Axes], *arguments: Any) -> Panel:
    """A plotting function with the arguments between its dataset and its axes filled in."""
    return lambda dataset, ax: plot(dataset, *arguments, ax)


def by_law(panels: Sequence[Panel], height: float = 2.3) -> Callable[[xr.Dataset], Figure]:
    """A row for each panel and a column for each law; or, for one law, the panels side by side."""

    def draw(dataset: xr.Dataset) -> Figure:
        laws = spread(dataset.law, 4)
        figure, axes = page(*((len(panels), len(laws)) if len(laws) > 1 else (1, len(panels))), height)
        for law, column in zip(laws, axes.reshape(len(panels), -1).T, strict=True):
            for plot, ax in zip(panels, column, strict=True):
                plot(dataset.sel(law=[law]), ax)
            if len(laws) > 1:
                column[0].set_title(cell_label(law=law))
        if len(laws) == 1:
            figure.suptitle(cell_label(law=laws[0]), fontsize="medium")
        return share_legend(figure)

    return draw


def side_by_side(panels: Sequence[Panel], height: float = 2.5) -> Callable[[xr.Dataset], Figure]:
    def draw(dataset: xr.Dataset) -> Figure:
        figure, axes = page(1, len(panels), height)
        for plot, ax in zip(panels, axes.flat, strict=True):
            plot(dataset, ax)
        return share_legend(figure)

    return draw


def one_for_each(plot: Panel, datasets: dict[str, xr.Dataset], height: float) -> Figure:
    """A row of panels, each with its dataset's title."""
    figure, axes = page(1, len(datasets), height)
    for (title, dataset), ax in zip(datasets.items(), axes.flat, strict=True):
        plot(dataset, ax).set_title(title)
    return figure


def at_largest(draw: Callable[[xr.Dataset], Figure]) -> Callable[[xr.Dataset], Figure]:
    """For the largest size alone, which the title names."""

    def titled(dataset: xr.Dataset) -> Figure:
        largest = {name: [dataset[name].max().item()] for name in ("N_y", "aspect_ratio") if name in dataset.dims}
        figure = draw(dataset.sel(largest))
        titles = figure.get_suptitle(), cell_label(N_y=dataset.N_y.max().item())
        figure.suptitle(", ".join(filter(None, titles)), fontsize="medium")
        return figure

    return titled


def one_sample(dataset: xr.Dataset, **cell: Any) -> xr.Dataset:
    """This cell, at the smallest size. What else it leaves open is as in the first sample that is no liquid."""
    study = plan_of(dataset).study
    axes = [name for name in study.axes() if name in dataset.dims]
    first = {name: dataset[name].values[0] for name in axes}
    if study.keys.family.is_cured and study.main:
        first = first_nonzero(dataset[study.main], axes)
    smallest = {"N_y": dataset.N_y.min().item()} if "N_y" in dataset.dims else {}
    return dataset.sel(first | smallest | cell)


def state_of(cell: xr.Dataset, **options: Any) -> State | None:
    """None for a sample that failed, or whose recipe does not gel."""
    with suppress(NoGelError):
        return restore(cell, **options)[1] if cell.converged else None
    return None


def map_page(
    grid: list[list[tuple[str, State | None]]], deformed: bool, max_stretch: float, span: float = np.inf
) -> Figure:
    """Maps of titled states, with one colour bar and one legend. They show at most `span` around the middle."""
    left, right, bottom, top = window = _window([state for row in grid for _, state in row if state], deformed, span)
    ratio = np.clip((top - bottom) / (right - left), 0.15, 1.6)
    width = (min(PAGE_WIDTH, 3.6 * len(grid[0])) - 1.1) / len(grid[0])
    figure, axes = page(len(grid), len(grid[0]), width * ratio + 0.4, sharex=True, sharey=True)
    figure.set_figheight(figure.get_figheight() + 0.35)
    drawn = None
    for ax, (title, state) in zip(axes.flat, (entry for row in grid for entry in row), strict=True):
        ax.set_title(title if state else f"{title}: failed, or no gel", fontsize=7, pad=5)
        if state:
            drawn = plot_state(state, ax, deformed=deformed, max_stretch=max_stretch, window=window, key=False)
            ax.label_outer()
    if drawn:
        bar = {"label": LABELS["chain_stretch"], "extend": "max", "shrink": min(1, 3 / figure.get_figheight())}
        figure.colorbar(drawn.collections[0], ax=axes, aspect=30, **bar)
        if len(drawn.collections) > 1:
            node_legend(figure, drawn, loc="outside lower center")
    return figure


def _window(states: list[State], deformed: bool, span: float) -> tuple[float, float, float, float]:
    if not states:
        return 0, 3, 0, 1
    places = np.concatenate([(s.positions if deformed else s.network.positions)[:, :2] for s in states])
    margin = np.ptp(places, axis=0).max() * (0.01 if len(places) > 500 else 0.06)
    half = np.minimum(np.ptp(places, axis=0) / 2 + margin, span / 2)
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    (left, bottom), (right, top) = middle - half, middle + half
    return left, right, bottom, top


def break_stretch(dataset: xr.Dataset) -> float:
    return max(law.break_stretch for law in plan_of(dataset).built_laws.values())
