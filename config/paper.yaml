# Every simulation of Huang, Liu and Lin, Topological Mechanics of Entangled Networks (arXiv:2509.17813).
output: results/paper
claims: true # the table of claims finds the studies below by their names

laws:
  quadratic: {kind: power, exponent: 2}
  cubic: {kind: power, exponent: 3}
  beta_0.5: {kind: langevin, beta: 0.5}
  beta_0.6: {kind: langevin, beta: 0.6}
  beta_0.7: {kind: langevin, beta: 0.7}
  beta_0.8: {kind: langevin, beta: 0.8}
  # The paper's slopes are for large stretch, so α is measured on chains that break late.
  p_1: {kind: power, exponent: 1, break_stretch: 50}
  p_2: {kind: power, exponent: 2, break_stretch: 50}
  p_3: {kind: power, exponent: 3, break_stretch: 50}
  p_5: {kind: power, exponent: 5, break_stretch: 50}

studies:
  two_chains: # Fig. 2
    kind: two_chain
    law: [linear, quadratic, cubic]
    delta: [0, 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 7.5, 8, 9, 10]
    figures: all

  periodic_elasticity: # Fig. 3 A–D
    kind: elasticity
    pattern: periodic
    phi_s: [0, 0.25, 0.5, 0.75]
    N_y: [20, 60]
    law: [linear, nonlinear]
    stretch: &loading [1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9]
    figures: all

  random_elasticity: # Fig. 3 G–L
    kind: elasticity
    phi_s: [0.1, 0.3, 0.5, 0.7, 0.9, 0.99]
    N_y: 20
    law: [linear, nonlinear]
    seeds: 20
    stretch: *loading
    figures: all

  periodic_fracture: # Fig. 4 A–F
    kind: fracture
    pattern: periodic
    phi_s: [0, 0.25, 0.5, 0.75]
    N_y: [20, 60, 100]
    law: [linear, nonlinear]
    figures: all

  size_convergence:
    kind: fracture
    pattern: periodic
    phi_s: [0, 0.25, 0.5, 0.75]
    N_y: [12, 20, 32, 52, 100, 160, 240]
    law: [linear, nonlinear]

  aspect_convergence:
    kind: fracture
    pattern: periodic
    phi_s: [0, 0.5]
    N_y: 20
    law: [linear, nonlinear]
    aspect_ratio: [1, 2, 3, 4, 6, 8]

  nonlinearity:
    kind: fracture
    pattern: periodic
    phi_s: 0.75
    N_y: [20, 60]
    law: [beta_0.5, beta_0.6, beta_0.7, beta_0.8]
    figures: all

  crack_opening: # Fig. 4 G–I
    kind: crack_opening
    pattern: periodic
    phi_s: [0, 0.5, 0.75]
    N_y: [20, 40, 60]
    law: [linear, nonlinear]
    stretch: [1.01, 1.02, 1.04, 1.07, 1.1, 1.2, 1.3, 1.4, 1.5, 2, 3, 4, 5, 6, 8, 12, 20, 30, 40]
    figures: all

  crack_slopes:
    kind: crack_opening
    pattern: periodic
    phi_s: [0, 0.5]
    N_y: [20, 40]
    law: [p_1, p_2, p_3, p_5]
    stretch: [2, 5, 10, 20, 30, 40, 50]

  random_fracture: # Fig. 5
    kind: fracture
    phi_s: [0.1, 0.3, 0.5, 0.7, 0.9, 0.99]
    N_y: [20, 60, 100]
    law: [linear, nonlinear]
    seeds: 100
    figures: all
