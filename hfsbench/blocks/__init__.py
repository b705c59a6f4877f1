"""Building blocks for solvers: the kernels, in terms of instances and schedules."""
