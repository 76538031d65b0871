"""
Mullins loops
=============

Each cycle breaks the strands that are too short for its peak. Reloading then follows the unloading curve.
"""

import matplotlib.pyplot as plt

import entnet_core as en

rubber = en.cure("PDMS", "6 kg/mol", strands=500, dispersity=1.5)
test = en.tensile_test(rubber, rubber.law, en.cycles([4, 5, 6, 7], step=0.03), progress=False)

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
en.plots.plot_tensile_test(test, left)
en.plots.plot_cycle_loss(test, right)
plt.show()
