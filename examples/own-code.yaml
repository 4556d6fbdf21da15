seed: 1
runs: 10
instances: [lei01, lei02]
objective: total_completion.py:TotalCompletion
stop: {evaluations: 10000}
algorithms:
  - rkga
  - {name: differential_evolution.py:DifferentialEvolution, label: DE, grid: {weight: [0.3, 0.6]}}
  - {name: differential_evolution.py:DifferentialEvolution, label: DE islands, population: 20, islands: 2}
