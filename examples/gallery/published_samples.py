"""
The paper's random study
========================

The 3,600 samples of ``config/paper.yaml``, from the table that the manual keeps of them.
"""

import matplotlib.pyplot as plt
import pandas as pd

import entnet_core as en

table = pd.read_csv("../../docs/data/random_fracture.csv", index_col=["phi_s", "N_y", "law", "seed"])
study, laws = table.to_xarray(), {"linear": en.LinearLaw(), "nonlinear": en.LangevinLaw()}

figure, axes = plt.subplots(2, 2, figsize=(9, 7), layout="constrained")
for row, (name, law) in zip(axes, laws.items(), strict=True):
    samples = study.sel(law=name).assign(u_chain=law.energy(law.break_stretch))
    for ax, variable in zip(row, ("lambda_c", "gamma0"), strict=True):
        en.plots.plot_boxes(samples, variable, ax).set_title(f"{name} law")
plt.show()
