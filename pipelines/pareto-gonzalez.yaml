# Past the papers: the whole front of the three measures of González-Rodríguez et al. (2010), on the first random
# version of each of their five classics. The solutions of their single objectives and goals are drawn on the fronts.
name: pareto-gonzalez
seed: 2010
runs: 10
instances:
  - {name: ft06-fuzzy, generate: due-dates, from: {generate: fuzzify, from: ft06}}
  - {name: la11-fuzzy, generate: due-dates, from: {generate: fuzzify, from: la11}}
  - {name: la12-fuzzy, generate: due-dates, from: {generate: fuzzify, from: la12}}
  - {name: la13-fuzzy, generate: due-dates, from: {generate: fuzzify, from: la13}}
  - {name: la14-fuzzy, generate: due-dates, from: {generate: fuzzify, from: la14}}
algorithms: [goal-ga]
blocks:
  - name: front
    pareto: [makespan, max_tardiness, max_idleness]
    stop: {seconds: 10}
    algorithms: [pareto-memetic, nsga2, moead]
  - {name: f1, objective: makespan}
  - {name: f2, objective: max_tardiness}
  - {name: f3, objective: max_idleness}
  - {name: l123, objective: "makespan<=mean(f1), max_tardiness<=0, max_idleness<=0"}
  - {name: l213, objective: "max_tardiness<=0, makespan<=mean(f1), max_idleness<=0"}
