# Past the papers: the makespan against the total workload on Li and Gong's fuzzy versions of Brandimarte's shops.
# fjsp cannot fetch them. Unpack the archive in github.com/CUGLiRui/BFFJSP, put the ten shops in a folder of their own
# as FMk01.txt to FMk10.txt, and run: fjsp instances add FOLDER
name: pareto-fmk
seed: 2010
runs: 10
instances: [FMk01, FMk02, FMk03, FMk04, FMk05, FMk06, FMk07, FMk08, FMk09, FMk10]
pareto: [makespan, total_workload]
max: rank
stop: {seconds: 10}
algorithms: [pareto-memetic, nsga2, moead]
