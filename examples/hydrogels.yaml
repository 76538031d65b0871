# The polyacrylamide gels of Huang, Liu and Lin: entnet run examples/hydrogels.yaml
# As the crosslinker thins out, they find that the modulus falls, while the strength and Γ0 rise.
output: results/hydrogels
claims: true # the table of claims finds the studies below by their names

studies:
  hydrogel_modulus: &gel
    kind: bulk
    sample: recipe
    polymer: polyacrylamide
    linking: radical
    concentration: 56.8 wt% # 7.1 g of acrylamide in 5.4 mL of water
    swelling: 4.2 # to the 15% of polymer, by mass, at which they were tested
    monomers_per_crosslinker: [500, 1500, 5000, 50000]
    strands: 100
    law: covalent
    seeds: 3
    stretch: 1.5

  # A strand has an entanglement for every 76 monomers per crosslinker, so the cost rises steeply along that axis.
  hydrogel_strength:
    kind: tensile_test
    sample: recipe
    polymer: polyacrylamide
    linking: radical
    concentration: 56.8 wt%
    swelling: 4.2
    monomers_per_crosslinker: [500, 1500]
    strands: 60
    law: covalent
    seeds: 3
    peaks: [25]
    step: 0.05

  # These gels have over 20 strands in a coil's volume. So the specimen is thin and coarse, and its Γ0 only a comparison.
  hydrogel_threshold:
    kind: threshold
    polymer: polyacrylamide
    linking: radical
    concentration: 56.8 wt%
    swelling: 4.2
    monomers_per_crosslinker: [500, 1000]
    thickness: 0.5
    path: 2.5
    resolution: 3
    seeds: 4
