# Palacios et al. (2017), section 4: on FT06 and La11 to La14 the memetic algorithm meets every due date in full,
# whether it maximises the least or the mean agreement index. Needs: fjsp instances fetch oviedo
name: palacios-full-satisfaction
seed: 2017
runs: 30
instances: [FT06_F, LA11_F, LA12_F, LA13_F, LA14_F]
algorithms: [memetic]
blocks:
  - {name: least, objective: ai_min}
  - {name: mean, objective: ai_avg}
