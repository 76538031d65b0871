"""
A sweep on Dask
===============

Dask's workers share 120 random lattices. ``client=`` would take a cluster of yours.
"""

import matplotlib.pyplot as plt

import entnet_core as en

study = en.run_study(kind="fracture", phi_s=[0.1, 0.3, 0.5, 0.7, 0.9], N_y=30, seeds=24, cores=2, progress=False)

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
en.plots.plot_boxes(study, "lambda_c", left)
en.plots.plot_boxes(study, "gamma0", right)
plt.show()
