# How stiff is end-linked PDMS, and how much of it washes out? entnet run examples/recipes.yaml
output: results/recipes

studies:
  pdms:
    kind: bulk
    sample: recipe
    polymer: PDMS
    strand_mass: [3 kg/mol, 6 kg/mol, 12 kg/mol, 24 kg/mol, 48 kg/mol]
    stoichiometry: [0.3, 0.5, 0.7, 0.85, 1, 1.2, 1.5, 2, 2.5]
    conversion: 0.95
    strands: 2000
    law: gaussian
    stretch: 2
