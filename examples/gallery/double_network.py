"""
A double network
================

A swollen network of short strands breaks first, while the long strands that were cured within it hold the gel together.
"""

import matplotlib.pyplot as plt
import numpy as np

import entnet_core as en

brittle = en.Recipe("PEO", "3 kg/mol", strands=200, concentration=0.2, swelling=8)
ductile = en.Recipe("PEO", "60 kg/mol", strands=80, concentration=0.2)  # as many as fill the first one's box
gels = {
    "the first network alone": brittle.cure(),
    "the second alone": ductile.cure(),
    "the double network": ductile.replace(within=brittle.cure()).cure(),
}

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
for name, gel in gels.items():
    test = en.tensile_test(gel, brittle.law(), np.geomspace(1, 45, 130), progress=False)
    left.plot(test.stretch, test.nominal_stress / 1e6, label=f"{name}: {test.work * 1e15:.0f} fJ of work")
left.set(title="boxes with no flaw, so small that single breaks show", ylim=(0, 1.35 * left.get_ylim()[1]))
left.set(xlabel="stretch", ylabel="nominal stress (MPa)")
left.legend(frameon=False)
en.plots.plot_broken_share(test, right)
plt.show()
