# All four example plugins in one comparison: hfsbench run examples/examples.yaml
plugins: [dispatching_rule.py, genetic.py, waiting_metric.py, toml_reader.py]
instances:
  - path: print-shop.toml
  - {set: cn-like, match: "synth-15x5d*"}
solvers:
  - neh
  - mwr
  - {name: ga, grid: {population: [16, 64]}}
metrics: [deviation, waiting, time]
seeds: 3
budget: {iterations: 200}
