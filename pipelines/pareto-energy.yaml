# Past the papers: the makespan, the energy and the least agreement index on Lei's fuzzy flexible shops. The machines'
# powers are our reading of the two lists that end each file. It needs the files: fjsp instances fetch lei
name: pareto-energy
seed: 2010
runs: 10
instances: [LD1, LD2, LD3, LD4, LD5, LD6]
pareto: [makespan, energy, ai_min]
max: rank
stop: {seconds: 10}
algorithms: [pareto-memetic, nsga2, moead]
