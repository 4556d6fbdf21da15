# Islands against one population, at the same number of evaluations, over topologies and intervals.
# "one 300" has as many individuals as all six islands together, so what differs from it is the structure alone.
name: islands
seed: 2010
runs: 20
instances: [lei01, lei02]
max: rank
stop: {evaluations: 150300}
algorithms:
  - {name: rkga, label: one, grid: {population: [100, 300]}}
  - {name: rkga, label: isolated, population: 50, islands: {count: 6, migrants: 0}}
  - name: rkga
    label: islands
    population: 50
    islands: {count: 6, migrants: 2}
    grid:
      islands.topology: [ring, torus, star, complete, random]
      islands.interval: [5, 25, 100]
