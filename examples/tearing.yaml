# Do entanglements make a network tougher? entnet run examples/tearing.yaml
output: results/tearing

studies:
  square: &lattice
    kind: fracture
    sample: square
    phi_s: [0, 0.2, 0.4, 0.6, 0.8]
    N_y: 24
    seeds: 20
  triangular: {<<: *lattice, sample: triangular}
  kagome: {<<: *lattice, sample: kagome}
  diamond: {<<: *lattice, sample: diamond, N_y: 16, seeds: 10}

  # Every unit cell of 3 × 3 nodes, and random patterns with as many entanglements.
  cells: {kind: fracture, cell: {all: [3, 3]}, N_y: 18}
  random: {kind: fracture, phi_s: [0, 0.111, 0.222, 0.333, 0.444, 0.556, 0.667, 0.778, 0.889, 1], N_y: 18, seeds: 30}

  gel:
    kind: crack_growth
    breaks: all
    geometry: whole
    sample: end_linked
    strands: 300
    entanglements: [0, 2]
    sliding: [true, false]
    law: freely_jointed
    seeds: 16
