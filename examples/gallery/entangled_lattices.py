"""
Do entanglements help a lattice?
================================

Left: the mean Γ0 of four lattices of linear chains, in 95% confidence bands. Right: every unit cell of 2 × 3 nodes. A
crack starts at the worst of a cell's shifts, and a running one would stop at the best.
"""

from functools import partial

import matplotlib.pyplot as plt
import xarray as xr

import entnet_core as en

run = partial(en.run_study, kind="fracture", N_y=12, progress=False)
lattices = ["square", "triangular", "kagome", "diamond"]
studies = [run(sample=name, phi_s=[0, 0.2, 0.4, 0.6, 0.8], seeds=10) for name in lattices]
together = xr.concat([study[["gamma0", "u_chain"]] for study in studies], xr.DataArray(lattices, dims="lattice"))

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
en.plots.plot_curves(together, "gamma0", "phi_s", left)
en.plots.plot_cell_ranking(run(cell={"all": [2, 3]}), ax=right)
plt.show()
