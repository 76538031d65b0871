"""
The paper's lattice
===================

A notched lattice, at the stretch where its first chain breaks. Entanglements spread the tip's load along whole chains.
"""

import matplotlib.pyplot as plt

import entnet_core as en

law = en.LinearLaw()
figure, axes = plt.subplots(1, 3, figsize=(10, 4), layout="constrained", sharey=True)
for ax, phi_s in zip(axes, (0, 0.5, 0.9), strict=True):
    test = en.pure_shear(en.SquareLattice.random(40, 10, phi_s, seed=0), law)
    en.plots.plot_state(test.notched, ax, max_stretch=law.break_stretch, key=phi_s == 0.9)
    ax.set_title(f"$\\varphi_s$ = {phi_s}, $\\lambda_c$ = {test.lambda_c:.2f}")
plt.show()
