format: 1
name: format-3
seed: 0
runs: 1
instances:
- instances/shop-ae2f3749.json
objective: weighted_tardiness,energy
max: componentwise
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
