# yaml-language-server: $schema=entnet.schema.json
# An entnet configuration. Run it with `entnet run FILE`; `entnet status FILE` says what it will cost.
# Edit it freely: a later run computes only the samples that are new.

output: results                   # relative to the working directory

# linear, nonlinear, gaussian, freely_jointed and worm_like are built in. Name more laws here:
# laws:
#   steep: {kind: langevin, beta: [0.6, 0.8]}   # a list gives a law for each value
#   cubic: {kind: power, exponent: 3}
#   fibre: {kind: table, file: fibre.csv}

studies:
  periodic:                       # writes results/periodic.zarr
    kind: fracture                # or elasticity, crack_opening, crack_growth, bulk, tensile_test, topology, network, two_chain
    sample: square                # or diamond, triangular, honeycomb, kagome, voronoi, end_linked, recipe, file
    pattern: periodic
    phi_s: [0, 0.25, 0.5, 0.75]   # the fraction of nodes that are entanglements
    N_y: 20                       # rows of nodes, an even number; there are 4 times as many columns
    law: [linear, nonlinear]
    search: bisection             # the paper's search; newton, the default, is faster

  random:
    kind: fracture
    pattern: random
    phi_s: [0.1, 0.5, 0.9]
    N_y: 20
    law: [linear, nonlinear]
    seeds: 10                     # seeds 0 to 9, or a list
    figures: summary              # or all, or none

  rubber:                         # a chemist's recipe, in pascals
    kind: bulk
    sample: recipe
    polymer: PDMS
    strand_mass: 12 kg/mol
    conversion: [0.85, 0.95]
    strands: 500                  # few, so that it is quick; the default is 10,000
    stretch: [1, 1.5, 2, 3]
