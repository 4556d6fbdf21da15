# Kaweegitbundit (2019), Figs. 3.20 and 3.21: which choice to evolve in a small shop, and in one with bottlenecks.
name: thesis-choices
seed: 2019
runs: 1
objective: mean_tardiness
tracking: summaries
instances:
  - {generate: work-centre, condition: small, count: 30}
  - {generate: work-centre, condition: imbalanced, count: 30}
algorithms:
  - {name: rule-ga, grid: {evolve: [both, job, machine]}}
