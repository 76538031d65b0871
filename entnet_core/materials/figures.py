"""A material's stress curves, alone or over the measurements that it was fitted to."""

import numpy as np
from matplotlib.axes import Axes

from entnet_core.drawing.style import LABELS, PALETTE, axes_or_new
from entnet_core.drawing.units import multiple_for
from entnet_core.materials.fitting import MaterialFit
from entnet_core.materials.material import Material
from entnet_core.materials.resting_box import POWERS
from entnet_core.support.arrays import Floats

_BEFORE_LOCKING = 0.6  # of the way to the first break. From there the stress soars, and would hide all else.


def plot_material(material: Material, ax: Axes | None = None) -> Axes:
    ax = axes_or_new(ax)
    _draw_curves(material, np.linspace(1, 1 + _BEFORE_LOCKING * (material.limit("biaxial") - 1), 100), ax)
    ax.legend()
    return ax


def plot_fit(fit: MaterialFit, ax: Axes | None = None) -> Axes:
    ax = axes_or_new(ax)
    dataset = fit.to_dataset()
    stretch, stress = dataset.measured_stretch.values, dataset.measured_stress.values
    size = _draw_curves(fit.material, np.linspace(min(stretch.min(), 1), max(stretch.max(), 1), 100), ax, stress)
    ax.plot(stretch, stress / size, "ko", markersize=2.5, label="measured")
    ax.set(ylim=1.4 * np.array([min(stress.min(), 0), max(stress.max(), 0)]) / size)
    ax.legend(title=f"residual {fit.residual:.1%}")
    return ax


def _draw_curves(material: Material, stretch: Floats, ax: Axes, measured: Floats | None = None) -> float:
    """Returns the size of the axis's unit."""
    curves = {loading: material.curve(loading, stretch) for loading in POWERS}
    largest = np.nanmax(np.abs(curves["uniaxial"] if measured is None else measured))
    unit, size = multiple_for("Pa" if material.network.units else None, largest)
    for (loading, stress), colour in zip(curves.items(), PALETTE, strict=False):
        ax.plot(stretch, stress / size, color=colour, label=loading)
    ax.set(xlabel=LABELS["stretch"], ylabel=f"nominal stress{unit}")
    return size
