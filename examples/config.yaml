# Beyond the paper. In a clone: snakemake --cores 2 --configfile examples/config.yaml
output: results/examples

laws:
  fibre: {kind: table, file: fibre.csv}   # a synthetic curve

studies:
  measured:
    kind: fracture
    pattern: periodic
    phi_s: [0, 0.5]
    N_y: 12
    law: fibre

  fabric:
    kind: network
    file: fabric.json
    law: fibre
    stretch: [1, 1.5, 2, 2.5, 3, 3.5, 4]

  turned:
    kind: fracture
    orientation: random
    phi_s: [0.1, 0.5, 0.9]
    N_y: 12
    seeds: 10

  slab:
    kind: fracture
    sample: diamond
    thickness: 4
    phi_s: [0.1, 0.5, 0.9]
    N_y: 8
    seeds: 5

  tearing:
    kind: crack_growth
    phi_s: [0, 0.5]
    N_y: 12
    seeds: 5
    breaks: 8
