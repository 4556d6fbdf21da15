format: 1
name: format-2-record
seed: 7
runs: 1
instances:
- instances/ft06-3479787f.json
objective: makespan
max: rank
due_dates: given
stop:
  generations: 3
algorithms:
- name: rkga
  label: rkga
  population: 6
  crossover: dx
  crossover_probability: 0.8
  mutation_probability: 0.1
- name: rkga
  label: later
  population: 4
  crossover: dx
  crossover_probability: 0.8
  mutation_probability: 0.1
