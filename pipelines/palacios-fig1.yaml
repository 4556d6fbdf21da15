# Palacios et al. (2017), Fig. 1: the memetic algorithm against RKGA and SMGA. Needs: fjsp instances fetch oviedo
# The figure takes the other two from Lei's paper, whose maximum rule differs. Here each rule has its own table.
name: palacios-fig1
seed: 2017
runs: 30
instances: [S6.1, S6.2, S6.3, S6.4, S10.1, S10.2, S10.3, S10.4, lei01, lei02]
objective: ai_min
due_dates: doublet
blocks:
  - {name: componentwise, max: componentwise, algorithms: [memetic, rkga, smga]}
  - {name: as-lei, max: rank, algorithms: [rkga, smga]}
