# Kaweegitbundit (2019), Figs. 3.3 to 3.6: the 25 pairs of rules alone, under four conditions.
name: thesis-rules
seed: 2019
runs: 1
objective: mean_tardiness
tracking: summaries
instances:
  - {generate: work-centre, condition: moderate, count: 30}
  - {generate: work-centre, condition: low-utilisation, count: 30}
  - {generate: work-centre, condition: tight, count: 30}
  - {generate: random-shop, count: 30}
algorithms:
  - name: dispatch
    grid:
      job_rule: [atc, cr+spt, slrpn+spt, slack, edd]
      machine_rule: [pt, ninq, winq, winq+rpt+pt, (winq+rpt+pt)*pt]
