"""
A double network
================

A swollen network of short strands breaks first, while the long strands that were cured within it hold the gel together.
"""

import matplotlib.pyplot as plt
import numpy as np

import entnet_core as en

first = en.cure("PEO", "3 kg/mol", strands=200, concentration=0.2).swollen(8)
both = en.cure("PEO", "60 kg/mol", concentration=0.2, within=first)
stretches = np.geomspace(1, 30, 60)
alone, double = (en.tensile_test(gel, en.FreelyJointedLaw(), stretches, progress=False) for gel in (first, both))

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
left.plot(stretches, alone.nominal_stress / 1e6, label="the first network alone")
left.plot(stretches, double.nominal_stress / 1e6, label="the double network")
left.set(xlabel="stretch", ylabel="nominal stress (MPa)")
left.legend(frameon=False)
en.plots.plot_broken_share(double, right)
plt.show()
