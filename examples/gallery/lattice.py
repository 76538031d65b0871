"""
The paper's lattice
===================

A notched lattice, at the stretch where its first chain breaks. Entanglements spread the tip's load along whole chains.
"""

import matplotlib.pyplot as plt

import entnet_core as en

law = en.LinearLaw()
figure, axes = plt.subplots(1, 3, figsize=(9, 4), layout="constrained", sharey=True)
for ax, phi_s in zip(axes, (0, 0.5, 0.9), strict=True):
    test = en.pure_shear(en.SquareLattice.random(40, 10, phi_s, seed=0), law)
    en.plots.plot_state(test.notched, ax, max_stretch=law.break_stretch, key=False)
    ax.set_title(f"$\\varphi_s$ = {phi_s}, $\\lambda_c$ = {test.lambda_c:.2f}")
figure.colorbar(plt.cm.ScalarMappable(plt.Normalize(1, law.break_stretch)), ax=axes, label="chain stretch")
plt.show()
