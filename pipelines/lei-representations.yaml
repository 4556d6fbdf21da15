# Lei (2010), Tables 2 and 3: random keys against permutations, on problems 5 to 8.
# Table 3 gives times: see `cpu_seconds` in report/summary.csv. Needs: fjsp instances fetch oviedo
name: lei-representations
seed: 2010
runs: 20
instances: [S10.1, S10.2, S10.3, S10.4]
max: rank
algorithms:
  - {name: rkga, grid: {crossover: [tpx, dx]}}
  - {name: opga, grid: {crossover: [gox, ppx]}}
blocks:
  - {name: doublet, objective: ai_min, due_dates: doublet}
  # That Lei's index for trapezoids is one-sided is inferred from his figures. The exact one gives others.
  - {name: trapezoid, objective: ai_min, due_dates: one-sided}
  - {name: makespan, objective: makespan}
