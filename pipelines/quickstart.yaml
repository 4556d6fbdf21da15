# Lei (2010), Table 5, problems 9 and 10: RKGA on the fuzzy makespan, as in the paper and on islands,
# and our own method beside it.
name: quickstart
seed: 2010
runs: 20
instances: [lei01, lei02]
objective: makespan
max: rank
# The paper's 100 random individuals and 500 generations. The islands share the same budget: 300 and 166.
stop: {evaluations: 50100}
algorithms:
  - {name: rkga, crossover: dx, population: 100}
  - name: rkga
    label: islands
    crossover: dx
    population: 75 # on each island; much smaller ones lose their variety early
    islands: {count: 4, topology: ring, interval: 25, migrants: 2}
  - tabu-memetic
