format: 2
name: format-2-own-code
seed: 3
runs: 1
instances:
- instances/gonzalez-3x2-71a82b49.json
objective: code/02a6e959bde3/weighted_tardiness.py:WeightedTardiness
max: rank
due_dates: given
stop:
  generations: 3
algorithms:
- name: rkga
  label: rkga
  population: 4
  crossover: dx
  crossover_probability: 0.8
  mutation_probability: 0.1
- name: code/d4a5ddc9ebb4/differential_evolution.py:DifferentialEvolution
  islands:
    count: 2
    topology: ring
    interval: 2
    migrants: 2
    emigrants: best
    replacement: worst
  label: DifferentialEvolution
  population: 4
  weight: 0.3
  crossover_probability: 0.1
recorded:
  code/02a6e959bde3/weighted_tardiness.py:WeightedTardiness:
    revision: 02a6e959bde3
    maximised: false
    needs_due_dates: true
  code/d4a5ddc9ebb4/differential_evolution.py:DifferentialEvolution:
    revision: d4a5ddc9ebb4
