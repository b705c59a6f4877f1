# The classic heuristics on Taillard's 120 flow shops, against the best permutation makespans
name: taillard
instances:
  - set: taillard
solvers:
  - neh
  - palmer
  - cds
  - bfh
metrics: [deviation, time]
reference: published
group_by: [size]
