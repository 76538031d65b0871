# Does a double network beat its two parts? entnet run examples/double_network.yaml
output: results/double

studies:
  first: &test
    kind: tensile_test
    sample: recipe
    polymer: PEO
    strand_mass: 3 kg/mol
    concentration: 0.2
    strands: 500
    swelling: 8
    peaks: [1.5, 2, 2.5, 3, 4, 6, 10, 45]
    step: 0.05
    seeds: 4

  # As many strands as fill the first network's box.
  second: {<<: *test, strand_mass: 60 kg/mol, strands: 200, swelling: 1}

  double:
    <<: *test
    strand_mass: 60 kg/mol
    swelling: 1
    within: {polymer: PEO, strand_mass: 3 kg/mol, concentration: 0.2, strands: 500, swelling: 8}
