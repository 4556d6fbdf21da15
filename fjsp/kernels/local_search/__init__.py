"""Hill climbing, annealing and tabu search on the graph of a schedule."""
