format: 4
name: format-4
seed: 0
runs: 1
instances:
- instances/shop-ae2f3749.json
pareto:
- makespan
- energy
max: componentwise
due_dates: given
stop:
  generations: 3
algorithms:
- name: nsga2
  label: nsga2
  population: 6
  archive: 100
  crossover_probability: 0.9
  crossover_index: 20.0
  mutated_keys: 1.0
  mutation_index: 20.0
  tournament: dominance
- name: moead
  label: moead
  population: 6
  archive: 100
  crossover_probability: 1.0
  crossover_index: 20.0
  mutated_keys: 1.0
  mutation_index: 20.0
  neighbours: 20
