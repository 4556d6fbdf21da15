# Kaweegitbundit (2019), Fig. 3.7: a key for each machine against Norman and Bean's machine numbers, with no rules.
name: thesis-coding
seed: 2019
runs: 1
objective: mean_tardiness
tracking: summaries
instances:
  - {generate: work-centre, condition: moderate, count: 30}
algorithms:
  - {name: rule-ga, job_rule: none, machine_rule: none, grid: {machine_coding: [keys, numbers]}}
