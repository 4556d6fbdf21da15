# What do K cores buy? Every island does the same work, so K islands on K cores take the time of one population.
# They are compared with K islands that exchange nothing, and with one population that does all of their work.
name: islands
seed: 2010
runs: 5
instances: [abz8, abz9, la29]
stop: {generations: 200}
blocks:
  - name: tabu-memetic
    algorithms:
      - {name: tabu-memetic, label: islands, grid: {islands.count: [2, 4, 8, 16, 32]}}
      - {name: tabu-memetic, label: isolated, islands: {migrants: 0}, grid: {islands.count: [2, 8, 32]}}
      - {name: tabu-memetic, label: one population, grid: {stop.generations: [200, 400, 1600, 6400]}}
  - name: rkga
    stop: {generations: 500}
    algorithms:
      - {name: rkga, label: islands, grid: {islands.count: [2, 4, 8, 16, 32]}}
      - {name: rkga, label: isolated, islands: {migrants: 0}, grid: {islands.count: [2, 8, 32]}}
      - {name: rkga, label: one population, grid: {population: [100, 200, 800, 3200]}}
  # The default migration against others, on eight islands.
  - name: migration
    algorithms:
      - {name: tabu-memetic, label: default, islands: 8}
      - {name: tabu-memetic, label: topology, islands: 8, grid: {islands.topology: [torus, complete]}}
      - {name: tabu-memetic, label: interval, islands: 8, grid: {islands.interval: [5, 100]}}
      - {name: tabu-memetic, label: migrants, islands: 8, grid: {islands.migrants: [1, 4]}}
