format: 1
name: format-1
seed: 7
runs: 1
blocks:
- name: first
  instances:
  - instances/ft06-3479787f.json
  objective: makespan
  max: rank
  due_dates: total-work
  stop:
    generations: 4
  algorithms:
  - name: rkga
    label: rkga
    population: 6
    crossover: dx
    crossover_probability: 0.8
    mutation_probability: 0.1
  - name: opga
    label: opga
    population: 6
    crossover: gox
    crossover_probability: 0.8
    mutation_probability: 0.1
  - name: smga
    label: smga
    population: 6
    mutation_probability: 0.03
    similarity: 0.8
  - name: memetic
    label: memetic
    population: 6
    crossover_probability: 1.0
    mutation_probability: 0.05
    local_search: true
  - name: goal-ga
    label: goal-ga
    population: 6
  - name: multistart
    label: multistart
    local_search: true
  - name: annealing
    label: annealing
    moves: 20
    cooling: 0.97
    first_acceptance: 0.8
  - name: rkga
    label: islands
    islands:
      count: 2
      topology: ring
      interval: 2
      migrants: 2
      emigrants: best
      replacement: worst
    population: 6
    crossover: dx
    crossover_probability: 0.8
    mutation_probability: 0.1
- name: goals
  instances:
  - instances/ft06-3479787f.json
  objective: makespan<=mean(first/rkga),ai_avg
  max: rank
  due_dates: total-work
  stop:
    generations: 4
  algorithms:
  - name: rkga
    label: rkga
    population: 6
    crossover: dx
    crossover_probability: 0.8
    mutation_probability: 0.1
