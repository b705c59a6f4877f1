"""Shops for tests."""

import numpy as np
from hypothesis import strategies as st

import hfsbench as hb


def worked_example():
    """j10c5a5, whose optimum is 122."""
    by_stage = [
        [12, 14, 6, 3, 3, 6, 11, 6, 8, 3],
        [3, 12, 13, 12, 6, 15, 15, 6, 11, 8],
        [14, 13, 6, 13, 11, 11, 10, 11, 5, 8],
        [14, 14, 6, 4, 14, 7, 8, 10, 10, 13],
        [10, 10, 10, 7, 7, 14, 7, 7, 4, 15],
    ]
    return hb.Instance(name="j10c5a5", times=np.transpose(by_stage), machines=[3, 3, 1, 3, 3])


@st.composite
def shops(draw, max_jobs=8, max_stages=4, max_machines=4):
    """Small shops rich in ties, zeros, spare machines and makespans above 2**31."""
    jobs = draw(st.integers(1, max_jobs))
    stages = draw(st.integers(1, max_stages))
    shortest, longest = draw(st.sampled_from([(0, 2), (1, 3), (0, 9), (1, 99), (2**30, 2**33)]))
    rng = np.random.default_rng(draw(st.integers(0, 2**16)))
    times = rng.integers(shortest, longest + 1, (jobs, stages))
    times[0, 0] += not times.any()
    return hb.Instance(times=times, machines=rng.integers(1, max_machines + 1, stages))
