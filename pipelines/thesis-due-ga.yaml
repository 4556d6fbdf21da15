# Kaweegitbundit (2019), Tables 4.3 and 4.4: the GA with six machine rules.
name: thesis-due-ga
seed: 2019
runs: 1
objective: mean_tardiness
tracking: summaries
instances:
  - {generate: work-centre, condition: moderate, count: 30}
  - {generate: work-centre, condition: tight, count: 30}
algorithms:
  - {name: rule-ga, grid: {machine_rule: [pt, ninq, winq, winq+rpt+pt, (winq+rpt+pt)*pt, max-min-slack]}}
