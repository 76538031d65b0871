# A simulation's own entanglements, and the stress that they predict. entnet run examples/topology.yaml
output: results/topology

studies:
  paths:
    kind: topology
    file: kremer_grest/network.data.xz

  stress:
    kind: bulk
    file: kremer_grest/network.data.xz
    entanglements: found
    law: freely_jointed
    stretch: [0.4, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5]
