# Lei (2010), Tables 4 and 5: RKGA against SMGA, on problems 1 to 10. Needs: fjsp instances fetch oviedo
name: lei-smga
seed: 2010
runs: 20
instances: [S6.1, S6.2, S6.3, S6.4, S10.1, S10.2, S10.3, S10.4, lei01, lei02]
max: rank
algorithms: [rkga, smga]
blocks:
  - {name: doublet, objective: ai_min, due_dates: doublet}
  # That Lei's index for trapezoids is one-sided is inferred from his figures. The exact one gives others.
  - {name: trapezoid, objective: ai_min, due_dates: one-sided}
  - {name: makespan, objective: makespan}
