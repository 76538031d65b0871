"""The main figure of each experiment on one strip."""

from matplotlib.axes import Axes

from entnet_core.drawing.curves import plot_curves
from entnet_core.drawing.states import plot_state
from entnet_core.experiments.crack_opening import CrackOpening
from entnet_core.experiments.fracture import PureShear
from entnet_core.experiments.tension import Elasticity


def plot_stress_curve(result: Elasticity, ax: Axes | None = None) -> Axes:
    ax = plot_curves(result.to_dataset(), "stress", "stretch", ax)
    ax.axvline(result.lambda_f, color="0.5", linestyle=":", label="first break")
    ax.legend()
    return ax


def plot_opening(result: CrackOpening, ax: Axes | None = None) -> Axes:
    return plot_curves(result.to_dataset(), "tip_stretch", "stretch", ax)


def plot_first_break(result: PureShear, ax: Axes | None = None) -> Axes:
    return plot_state(result.notched, ax, deformed=False)
