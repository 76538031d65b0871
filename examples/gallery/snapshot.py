"""
A snapshot's stress
===================

The entanglements in one snapshot of a bead-spring network predict the stress that molecular dynamics measures.
"""

import matplotlib.pyplot as plt
import numpy as np

import entnet_core as en

beads, kuhn_length = en.read_beads("../kremer_grest/network.data.xz"), 2.8
network = beads.network(entanglements="found")
stretches = np.geomspace(0.35, 2.4, 20)
states = [en.relax(network, en.FreelyJointedLaw(), stretch) for stretch in stretches]
difference = np.array([1, -0.5, -0.5]) / kuhn_length
whole = [state.stress.diagonal() @ difference for state in states]
tube = [state.tube_stress.diagonal() @ difference for state in states]

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
en.plots.plot_paths(en.primitive_paths(beads, progress=False), left).set_title("the strands, pulled tight")
left.set_axis_off()
right.plot(stretches, whole, label="predicted")
right.plot(stretches, tube, ":", label="the tube's part")
right.plot([0.4, 2], [-0.106, 0.090], "ko", label="molecular dynamics")  # from ../kremer_grest/stress.in
right.set(xlabel="stretch", ylabel=r"true stress ($kT/\sigma^3$)", title="the stress that they predict")
right.legend(frameon=False)
plt.show()
