# Qu's (2012) study of NEH against BFH, with the published figures beside ours
#
# Needs `hfsbench fetch carlier-neron`. qu2012-results.csv restates the makespans and times that
# Qu reports for all 77 instances; the set has 76 of them.
name: qu2012
instances:
  - set: carlier-neron
solvers: [neh, bfh]
published:
  - path: qu2012-results.csv
    column: NEH
    time_column: NEH time
    source: &paper Qu (2012), Information and Control; times are MATLAB on a 3 GHz Pentium 4
  - path: qu2012-results.csv
    column: BFH
    time_column: BFH time
    source: *paper
reference: published
group_by: [type, difficulty, family]
per_instance: true
