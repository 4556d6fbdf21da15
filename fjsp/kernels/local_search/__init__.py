"""Simulated annealing, descent and tabu search, each over a list of neighbourhoods."""
