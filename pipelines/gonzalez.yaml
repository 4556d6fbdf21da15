# González-Rodríguez et al. (2010), Tables 1 to 3: three single objectives and two orders of goals, on ten random
# versions of five classics. Table 2 adds annealing, and Table 3 runs the schedules with sampled durations.
name: gonzalez
seed: 2010
runs: 30
simulate: 1000
instances:
  - {name: ft06-fuzzy, generate: due-dates, from: {generate: fuzzify, from: ft06, count: 10}}
  - {name: la11-fuzzy, generate: due-dates, from: {generate: fuzzify, from: la11, count: 10}}
  - {name: la12-fuzzy, generate: due-dates, from: {generate: fuzzify, from: la12, count: 10}}
  - {name: la13-fuzzy, generate: due-dates, from: {generate: fuzzify, from: la13, count: 10}}
  - {name: la14-fuzzy, generate: due-dates, from: {generate: fuzzify, from: la14, count: 10}}
algorithms: [goal-ga]
blocks:
  - {name: f1, objective: makespan}
  - {name: f2, objective: max_tardiness}
  - {name: f3, objective: max_idleness}
  - {name: l123, objective: "makespan<=mean(f1), max_tardiness<=0, max_idleness<=0"}
  - {name: l213, objective: "max_tardiness<=0, makespan<=mean(f1), max_idleness<=0"}
  - {name: baseline, objective: makespan, algorithms: [annealing]}
