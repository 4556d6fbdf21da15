format: 3
name: revision-2
seed: 3
runs: 1
instances:
- instances/lei01-808330a7.json
objective: makespan
max: rank
due_dates: given
stop:
  generations: 4
algorithms:
- name: tabu-memetic
  label: tabu-memetic
  population: 8
- name: tabu-memetic
  label: islands
  islands:
    count: 2
    topology: ring
    interval: 2
    migrants: 2
    emigrants: best
    replacement: worst
  population: 8
- name: rkga
  label: rkga
  population: 10
  crossover: dx
  crossover_probability: 0.8
  mutation_probability: 0.1
revisions:
  tabu-memetic: 2
