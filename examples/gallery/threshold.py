"""
The fracture energy of a gel
============================

Tetra-PEG with its own covalent bonds. The specimen is far higher than a coil, yet every strand by the crack is there.
"""

import matplotlib.pyplot as plt

import entnet_core as en

gel = en.Recipe("PEG", star_mass="20 kg/mol", concentration="60 g/L", conversion=0.9)
crack = en.fracture_threshold(gel, progress=False)

figure, axes = plt.subplots(1, 3, figsize=(13, 3.8), layout="constrained")
en.plots.plot_crack_resistance(crack, axes[0])
en.plots.plot_crack_damage(crack, axes[1])
en.plots.plot_released_energy(crack, axes[2])
figure.suptitle(f"Γ0 = {crack.gamma0:.1f} ± {crack.error:.1f} J/m²; Lake and Thomas estimate {crack.lake_thomas:.1f}")
plt.show()
