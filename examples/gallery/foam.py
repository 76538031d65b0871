"""
A foam's crack
==============

A notched Voronoi foam is torn to the end. The crack advances in avalanches.
"""

import matplotlib.pyplot as plt

import entnet_core as en

torn = en.crack_growth(en.Strip(en.voronoi(40, 12, seed=1)), en.LinearLaw(break_stretch=2), breaks=None, progress=False)

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 3.2), width_ratios=[2.4, 1], layout="constrained")
en.plots.plot_crack_path(torn, left)
en.plots.plot_tearing(torn, right)
plt.show()
