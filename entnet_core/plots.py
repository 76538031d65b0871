"""A Dataset or a state in, a figure out. Each `plot_` function draws on `ax`, or on a new one, and returns it."""

from entnet_core.drawing.animation import animate_stretching
from entnet_core.drawing.curves import plot_boxes, plot_curves, plot_map
from entnet_core.drawing.paths import plot_path_distribution, plot_paths
from entnet_core.drawing.states import plot_length_histogram, plot_state, plot_stretch_histogram
from entnet_core.experiments.bulk_figures import plot_mooney_rivlin, plot_stress_parts
from entnet_core.experiments.growth_figures import plot_avalanches, plot_tearing
from entnet_core.experiments.tensile_figures import plot_breaks, plot_broken_share, plot_cycle_loss, plot_tensile_test
from entnet_core.studies.figures.crack import plot_crack_path, plot_resistance, plot_slopes, plot_tip_stretch
from entnet_core.studies.figures.design import plot_cell_ranking, rank_cells
from entnet_core.studies.figures.elasticity import plot_chain_paths, plot_elasticity
from entnet_core.studies.figures.fracture import (
    plot_break_away,
    plot_gamma0_against_tip,
    plot_layer_energy,
    plot_tip_length,
)
from entnet_core.studies.figures.laws import plot_laws
from entnet_core.studies.figures.two_chain import plot_chain_shares, plot_landscape, plot_search, plot_slice
from entnet_core.threshold.figures import (
    plot_crack_damage,
    plot_crack_resistance,
    plot_released_energy,
    plot_stiffness_threshold,
    plot_threshold,
)
from entnet_core.viewer.explorer import Explorer, explore

__all__ = [name for name, value in list(globals().items()) if callable(value)]
