# Kaweegitbundit (2019), Tables 4.1 and 4.2: machine rules that look at due dates, beside those that do not.
name: thesis-due-rules
seed: 2019
runs: 1
objective: mean_tardiness
tracking: summaries
instances:
  - {generate: work-centre, condition: moderate, count: 30}
  - {generate: work-centre, condition: tight, count: 30}
algorithms:
  - name: dispatch
    grid:
      machine_rule: [pt, ninq, winq, winq+rpt+pt, (winq+rpt+pt)*pt, max-min-slack, max-total-slack,
        min-max-slrpn+spt, min-total-slrpn+spt, min-max-cr+spt, min-total-cr+spt, min-max-atc, min-total-atc,
        max-min-edd, max-total-edd]
