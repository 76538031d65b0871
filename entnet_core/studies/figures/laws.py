"""Force laws, and the measurements behind them."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from entnet_core.drawing.style import LABELS, axes_or_new, colours, value_label
from entnet_core.model.laws.base import Law
from entnet_core.model.laws.tabulated import TabulatedLaw
from entnet_core.studies.restoring import plan_of


def plot_laws(laws: xr.Dataset | Law | Mapping[str, Law], ax: Axes | None = None) -> Axes:
    """One law, several by name, or those of a store, up to breaking. A fitted law is drawn over its points.

    Parameters
    ----------
    laws
        A law, a mapping from names to laws, or a store.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    named = plan_of(laws).built_laws if isinstance(laws, xr.Dataset) else laws
    named = {"law": named} if isinstance(named, Law) else named
    # Laws may be in any unit of force, so several share an axis only as fractions of their breaking force.
    is_relative = len(named) > 1
    for (name, law), colour in zip(named.items(), colours(len(named)), strict=True):
        unit = law.break_force if is_relative else 1
        text = value_label("law", name)
        if isinstance(law, TabulatedLaw):
            points = law.measured_stretch, law.measured_force / unit
            ax.plot(*points, "o", color="0.55", markerfacecolor="none", markeredgewidth=0.4, label=f"{text}: points")
            text += ": fit"
        stretch = np.linspace(law.taut_from, law.break_stretch, 200)
        ax.plot(stretch, law.force(stretch) / unit, color=colour, label=text)
        ax.plot(law.break_stretch, law.break_force / unit, "x", color=colour, markersize=5)
    ax.set(xlabel=LABELS["chain_stretch"], ylabel="tension $f/f_f$" if is_relative else "tension $f$")
    ax.legend()
    return ax
