"""A Dataset or a state in, a figure out. Each `plot_` function draws on `ax`, or on a new one, and returns it."""

from entnet_core.threshold.figures import plot_stiffness_threshold

__all__ = [name for name, value in list(globals().items()) if callable(value)]
