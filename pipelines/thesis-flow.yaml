# Kaweegitbundit (2019), Figs. 2.3 to 2.8: three genetic algorithms on flexible flow shops of three sizes.
name: thesis-flow
seed: 2019
runs: 1
objective: mean_tardiness
tracking: summaries
instances:
  - {generate: flow-shop, size: small, count: 30}
  - {generate: flow-shop, size: medium, count: 30}
  - {generate: flow-shop, size: large, count: 30}
algorithms: [flow-ga, flow-memetic, flow-rkga]
