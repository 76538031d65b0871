# What entanglements add to a gel's modulus and stress. entnet run examples/gel.yaml
output: results/gel

studies:
  gel:
    kind: bulk
    sample: end_linked
    strands: 2000
    bonds: 50
    entanglements: [0, 1, 2, 4]
    sliding: [true, false]
    law: [gaussian, freely_jointed]
    stretch: [1, 1.5, 2, 3, 4, 5]
    seeds: 3
