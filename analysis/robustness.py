"""Does a short fuzzy makespan survive real durations? python analysis/robustness.py results/quickstart"""

import sys

import fjsp
from fjsp import analysis

results = analysis.load(sys.argv[1] if len(sys.argv) > 1 else "results/quickstart").only(objective="makespan")

table = analysis.robustness_table(results, samples=1000).set_index(["instance", "algorithm"])
# The expected value of a maximum is above the maximum of expected values, so the fuzzy makespan is hopeful.
table["surprise %"] = 100 * (table.makespan / table.expected_makespan - 1)
print(table[["expected_makespan", "makespan", "surprise %", "me_percent", "f_percent"]].round(2).to_string())

best = results.best(results.instances[0])
simulated = fjsp.simulate(best, samples=5000)
print(f"\nThe best schedule promises {best.value:.2f}, and takes {simulated.makespan:.2f} on average.")
analysis.plot_simulation(best, samples=5000).savefig("robustness.svg")
print("Its makespans are drawn in robustness.svg")
