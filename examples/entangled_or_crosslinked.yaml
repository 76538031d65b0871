# At one modulus, does a gel with many entanglements beat one with many crosslinks?
# entnet run examples/entangled_or_crosslinked.yaml
output: results/question

studies:
  entangled_modulus: &entangled
    kind: bulk
    sample: recipe
    polymer: PEO
    strand_mass: 30 kg/mol
    concentration: 0.3
    strands: 300
    seeds: 4
  entangled_pulled: {<<: *entangled, kind: tensile_test, peaks: [2, 3, 4, 6, 10, 25], step: 0.05}
  entangled_torn: {<<: *entangled, kind: fracture, strands: [150, 1200], repeats: 3x1x1}

  # Cured dilute, so that it traps few entanglements. Eight times the strands fill the same box.
  crosslinked_modulus: &crosslinked {<<: *entangled, strand_mass: 2 kg/mol, concentration: 0.16, strands: 2400}
  crosslinked_pulled: {<<: *crosslinked, kind: tensile_test, peaks: [2, 3, 4, 6, 10, 25], step: 0.05}
  crosslinked_torn: {<<: *crosslinked, kind: fracture, strands: [1200, 9600], repeats: 3x1x1}
