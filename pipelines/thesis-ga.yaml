# Kaweegitbundit (2019), Figs. 3.8 to 3.19: the GA with each pair of rules, on either choice or on both.
# It is a study for a cluster; see what it costs with --dry-run.
name: thesis-ga
seed: 2019
runs: 1
objective: mean_tardiness
tracking: summaries
instances:
  - {generate: work-centre, condition: moderate, count: 30}
  - {generate: work-centre, condition: low-utilisation, count: 30}
  - {generate: work-centre, condition: tight, count: 30}
  - {generate: random-shop, count: 30}
# A block for each choice, since the thesis measures from the best pair of each figure.
blocks:
  - name: both
    algorithms:
      - name: rule-ga
        evolve: both
        grid: &pairs
          job_rule: [atc, cr+spt, slrpn+spt, slack, edd]
          machine_rule: [pt, ninq, winq, winq+rpt+pt, (winq+rpt+pt)*pt]
  - {name: job, algorithms: [{name: rule-ga, evolve: job, grid: *pairs}]}
  - {name: machine, algorithms: [{name: rule-ga, evolve: machine, grid: *pairs}]}
