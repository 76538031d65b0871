"""
Sliding or fixed?
=================

An end-linked gel of 50 bonds a strand, in units of kT and the bond. Fixed entanglements stiffen it more.
"""

import matplotlib.pyplot as plt

import entnet_core as en

study = en.run_study(
    kind="bulk",
    strands=500,
    bonds=50,
    entanglements=[0, 1, 2, 4],
    sliding=[True, False],
    law="freely_jointed",
    stretch=[1, 1.5, 2, 2.5, 3, 3.5, 4],
    seeds=3,
    progress=False,
)

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
en.plots.plot_curves(study, "shear_modulus", "entanglements", left)
en.plots.plot_curves(study.sel(entanglements=[0, 2]), "nominal_stress", "stretch", right)
plt.show()
