# Palacios et al. (2017), Fig. 2: the memetic algorithm against its two halves. Needs: fjsp instances fetch oviedo
# As in the paper, the GA gets the memetic algorithm's mean time, and the hill climbing its mean number of starts.
name: palacios-fig2
seed: 2017
runs: 30
instances: [ABZ7_F, ABZ8_F, ABZ9_F, FT10_F, FT20_F, LA21_F, LA24_F, LA25_F, LA27_F, LA29_F, LA38_F, LA40_F]
objective: ai_avg
due_dates: total-work
blocks:
  - {name: whole, algorithms: [memetic]}
  - name: halves
    algorithms:
      - {name: memetic, label: ga, local_search: false, stop: {seconds: mean(whole)}}
      - {name: multistart, stop: {evaluations: mean(whole)}}
