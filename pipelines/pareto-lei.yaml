# Past the papers: the makespan against the total workload on Lei's fuzzy flexible shops, compared by hypervolume.
# It needs their files: fjsp instances fetch lei
name: pareto-lei
seed: 2010
runs: 10
instances: [LD1, LD2, LD3, LD4, LD5, LD6]
pareto: [makespan, total_workload]
max: rank
stop: {seconds: 10}
algorithms: [pareto-memetic, nsga2, moead]
