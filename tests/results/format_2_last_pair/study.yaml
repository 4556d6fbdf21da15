format: 1
name: format-2-last-pair
seed: 7
runs: 2
instances:
- instances/shop-0c228d75.json
objective: ai_avg
max: rank
due_dates: doublet
stop:
  generations: 12
algorithms:
- name: rkga
  label: rkga
  population: 100
  crossover: dx
  crossover_probability: 0.8
  mutation_probability: 0.1
