"""Read an instance of a set that comes as files."""

import numpy as np

from hfsbench.instances.sets.known import FileSet
from hfsbench.shop.instance import Instance


def read_member(file_set: FileSet, name: str) -> Instance:
    numbers = np.array(file_set.intact_file(name).read_bytes().split(), np.int64)
    jobs, stages = numbers[:2]
    machines, times = numbers[2 : 2 + stages], numbers[2 + stages :]
    order = "F" if file_set.layout == "stages-by-jobs" else "C"
    return Instance(name=name, times=times.reshape(jobs, stages, order=order), machines=machines)
