# The polyacrylamide gels of Huang, Liu and Lin: entnet run examples/hydrogels.yaml
# As the crosslinker thins out, they find that the modulus falls, while the strength and Γ0 rise.
output: results/hydrogels
claims: true # the table of claims finds the studies below by their names

studies:
  hydrogel_threshold: &gels
    kind: threshold # it stores the modulus too
    polymer: polyacrylamide
    concentration: 56.8 wt% # 7.1 g of acrylamide in 5.4 mL of water
    swelling: 4.2 # to the 15% of polymer, by mass, at which they were tested
    monomers_per_crosslinker: [500, 1500, 5000, 50000]
    seeds: 3

  # With Γ0, its curves give the strength of a specimen with a flaw.
  hydrogel_material:
    <<: *gels
    kind: material
    sample: recipe
    seeds: 1
    stretch: [1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.25, 2.5, 3, 3.5, 4]
