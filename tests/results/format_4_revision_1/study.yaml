format: 4
name: old-front
seed: 3
runs: 2
instances:
- instances/gonzalez-3x2-71a82b49.json
pareto:
- makespan
- mean_tardiness
max: componentwise
due_dates: total-work
stop:
  generations: 5
algorithms:
- name: pareto-memetic
  label: pareto-memetic
  population: 8
  archive: 100
