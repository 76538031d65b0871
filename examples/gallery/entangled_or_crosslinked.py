"""
Entanglements or crosslinks?
============================

Along each line, more bis stiffens a polyacrylamide gel, at the cost of its threshold. The dense gel has more
entanglements, which stiffen it and cost it nothing. Bars are standard errors.
"""

import matplotlib.pyplot as plt

import entnet_core as en

figure, ax = plt.subplots(figsize=(6.5, 4.4), layout="constrained")
for acrylamide, amounts in {"10 %w/v": (0.2, 1, 5), "20 %w/v": (0.02, 0.2, 2)}.items():
    gels = [en.Recipe("PAAm", concentration=acrylamide, crosslinker=f"{bis} %C") for bis in amounts]
    cracks = [en.fracture_threshold(gel, seeds=2, resolution=6, path=6, progress=False) for gel in gels]
    moduli, thresholds = [3e-3 * crack.shear_modulus for crack in cracks], [crack.gamma0 for crack in cracks]
    ax.errorbar(moduli, thresholds, [crack.error for crack in cracks], fmt="o-", capsize=3, label=acrylamide)
    for bis, *point in zip(amounts, moduli, thresholds, strict=True):
        ax.annotate(f"{bis} %C", (point[0], point[1]), (6, 4), textcoords="offset points")
ax.set(xscale="log", yscale="log", xlabel="Young's modulus (kPa)", ylabel="threshold Γ0 (J/m²)")
ax.margins(0.15)
ax.legend(title="acrylamide", frameon=False)
plt.show()
