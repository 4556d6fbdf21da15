# After Lei (2010) on availability constraints: the least agreement index under periodic maintenance.
# The paper's instances are not at hand, so the windows are ours: 5 in every 100, on each machine in turn.
# Non-resumable work takes a third longer, and would leave ai_min at 0 without due dates that are later too.
# For its comparison of the two maximum rules: fjsp compare-max lei01
name: lei-maintenance
seed: 2010
runs: 20
instances:
  - lei01
  - {name: lei01-resumable, generate: maintenance, from: lei01, period: 100, duration: 5, resumable: true}
  - {name: lei01-non-resumable, generate: maintenance, from: lei01, period: 100, duration: 5, due_date_factor: 1.35}
  - lei02
  - {name: lei02-resumable, generate: maintenance, from: lei02, period: 100, duration: 5, resumable: true}
  - {name: lei02-non-resumable, generate: maintenance, from: lei02, period: 100, duration: 5, due_date_factor: 1.35}
max: rank
algorithms: [rkga, opga, smga]
blocks:
  - {name: trapezoid, objective: ai_min}
  - {name: makespan, objective: makespan}
