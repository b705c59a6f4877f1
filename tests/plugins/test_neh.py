import hfsbench_neh as neh
import pytest
from hypothesis import given

import hfsbench as hb
from tests.plugins.solving import expected_makespans, makespans, sequence_of
from tests.shops import shops


def test_the_worked_example(example):
    assert [job + 1 for job in sequence_of(neh, example)] == [4, 8, 5, 3, 10, 6, 1, 2, 7, 9]
    assert hb.solve(example, "neh").makespan == 125


@pytest.mark.parametrize(
    ("name", "makespan"),
    [("ta001", 1286), ("ta002", 1365), ("ta003", 1159), ("ta011", 1680), ("ta021", 2410)],
)
def test_taillards_flow_shops(name, makespan):
    assert hb.solve(name, "neh").makespan == makespan


def test_carlier_neron(data):
    expected = expected_makespans(data, "neh")
    assert makespans(expected, "neh") == expected


@given(shops())
def test_ties_go_to_the_lower_job_and_the_earliest_position(shop):
    sequence = []
    for job in sorted(range(shop.n_jobs), key=lambda job: -shop.times[job].sum()):
        trials = [[*sequence[:at], job, *sequence[at:]] for at in range(len(sequence) + 1)]
        sequence = min(
            trials, key=lambda trial: hb.kernels.makespan(shop.times, shop.machines, trial)
        )
    assert sequence_of(neh, shop) == sequence
