"""
A recipe's map
==============

How stiff is end-linked PDMS, and how much of it washes out? With too little crosslinker it stays a liquid.
"""

import matplotlib.pyplot as plt

import entnet_core as en

study = en.run_study(
    kind="bulk",
    sample="recipe",
    polymer="PDMS",
    strand_mass=["3 kg/mol", "6 kg/mol", "12 kg/mol", "24 kg/mol"],
    stoichiometry=[0.3, 0.5, 0.7, 1, 1.4, 2],
    conversion=0.95,
    strands=500,
    law="gaussian",
    stretch=2,
    progress=False,
)

figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
en.plots.plot_map(study, "shear_modulus", "stoichiometry", "strand_mass", left)
en.plots.plot_map(study, "sol_fraction", "stoichiometry", "strand_mass", right)
plt.show()
