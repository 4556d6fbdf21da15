# Palacios et al. (2017), Table 1, which prints 1 - ai_avg. Needs: fjsp instances fetch oviedo
# Its due dates are not those in the files; total-work is a reconstruction.
name: palacios-table1
seed: 2017
runs: 30
instances: [ABZ7_F, ABZ8_F, ABZ9_F, FT10_F, FT20_F, LA21_F, LA24_F, LA25_F, LA27_F, LA29_F, LA38_F, LA40_F]
objective: ai_avg
due_dates: total-work
algorithms: [memetic]
