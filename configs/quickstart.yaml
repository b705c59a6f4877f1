# The classic heuristics on 77 small generated shops, in seconds and with no download
name: quickstart
instances:
  - set: cn-like
solvers:
  - neh
  - palmer
  - cds
  - bfh
  - {name: bfh, label: bfh+, params: {improve: redispatch}}
group_by: [type, difficulty]
