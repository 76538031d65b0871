"""
A melt's primitive paths
========================

Eighty stiff random walks stand in for a simulation's melt. ``read_beads`` would give a real one.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.ndimage import gaussian_filter1d

import entnet_core as en

chains, length, rng = 80, 100, np.random.default_rng(0)
side = (chains * length / 0.4) ** (1 / 3)
steps = gaussian_filter1d(rng.normal(size=(chains, length, 3)), sigma=0.7, axis=1)
steps /= np.linalg.norm(steps, axis=2, keepdims=True)
walks = side * rng.random((chains, 1, 3)) + steps.cumsum(axis=1)
bead = np.arange(chains * length).reshape(chains, length)
bonds = np.column_stack([bead[:, :-1].ravel(), bead[:, 1:].ravel()])

paths = en.primitive_paths(en.Beads(walks.reshape(-1, 3), bonds, box=[side] * 3), progress=False)

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4.2), layout="constrained")
en.plots.plot_paths(paths, left).set_title(f"$N_e$ = {paths.entanglement_length:.0f} bonds")
en.plots.plot_path_distribution(paths, "length", right)
plt.show()
