format: 3
name: format-3
seed: 7
runs: 1
blocks:
- name: doublet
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
- name: one-sided
  instances:
  - instances/shop-0c228d75.json
  objective: ai_avg
  max: rank
  due_dates: one-sided
  stop:
    generations: 12
  algorithms:
  - name: rkga
    label: rkga
    population: 100
    crossover: dx
    crossover_probability: 0.8
    mutation_probability: 0.1
