# The classic heuristics on generated shops of up to 1,000 jobs and 20 stages
name: large
instances:
  - generate:
      jobs: [200, 500, 1000]
      stages: [5, 10, 20]
      machines: [4, 2-6]   # four at every stage, or two to six drawn for each
      times: 1-99
solvers:
  - neh
  - palmer
  - cds
  - bfh
metrics: [deviation, time]
group_by: [jobs, stages, machines]
