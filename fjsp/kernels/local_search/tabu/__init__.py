"""The tabu search, and the population around it that makes `tabu-memetic`."""
