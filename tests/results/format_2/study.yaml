format: 1
name: format-2
seed: 7
runs: 1
tracking: summaries
instances:
- instances/flow-small-1-fuzzy1-1d8798cb-flow-small-fuzzy.json
- instances/flow-small-1-fuzzy2-13b0042d-flow-small-fuzzy.json
objective: mean_tardiness
max: rank
due_dates: given
stop:
  generations: 4
algorithms:
- name: flow-ga
  label: flow-ga
  population: 6
  elite: 0.2
  mutation_probability: 0.01
  mutate_elite: false
- name: flow-memetic
  label: flow-memetic
  population: 6
  elite: 0.2
  mutation_probability: 0.01
  mutate_elite: false
- name: flow-rkga
  label: flow-rkga
  population: 6
  elite: 0.2
  mutation_probability: 0.01
  mutate_elite: false
  bias: 0.7
- name: rule-ga
  label: rule-ga
  job_rule: slrpn+spt
  machine_rule: (winq+rpt+pt)*pt
  atc_kappa: 1.5
  atc_b: 1.0
  slack_scale: 100.0
  population: 6
  elite: 0.2
  mutation_probability: 0.01
  mutate_elite: false
  bias: 0.7
  evolve: both
  machine_coding: keys
- name: dispatch
  label: dispatch
  job_rule: slrpn+spt
  machine_rule: (winq+rpt+pt)*pt
  atc_kappa: 1.5
  atc_b: 1.0
  slack_scale: 100.0
- name: rkga
  islands:
    count: 2
    topology: ring
    interval: 2
    migrants: 2
    emigrants: best
    replacement: worst
  label: rkga
  population: 6
  crossover: dx
  crossover_probability: 0.8
  mutation_probability: 0.1
