# Past the papers: fuzzy durations with alternative machines, which Lei (2010) names as future work.
name: fuzzy-flexible
seed: 2010
runs: 5
instances:
  - name: fuzzy-centres
    generate: fuzzify
    from: {generate: work-centre, jobs: 40, least_factor: 1.2, greatest_factor: 2, count: 5}
stop: {evaluations: 50100}
algorithms: [dispatch, rule-ga, rkga]
blocks:
  - {name: makespan, objective: makespan}
  - {name: agreement, objective: ai_avg}
  - {name: tardiness, objective: mean_tardiness}
