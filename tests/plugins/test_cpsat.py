import sys
from importlib.util import find_spec
from itertools import permutations, product

import hfsbench_cpsat as cpsat
import numpy as np
import pytest
from hypothesis import given

import hfsbench as hb
from tests.kernels import plain_stages as plain
from tests.plugins.solving import context_for
from tests.shops import shops

needs_ortools = pytest.mark.skipif(not find_spec("ortools"), reason="OR-Tools is not installed")

BALANCED = hb.Instance(times=np.random.default_rng(1).integers(1, 100, (20, 5)), machines=[3] * 5)


def solve(shop, given=None, **settings):
    params = cpsat.Params(initial=given and "other")
    context = context_for(shop, params, given=given, **settings)
    return cpsat.solve(shop, context), context


def brute_force(shop):
    """Try every order of the jobs at every stage, each dealt to the machines as they free up."""

    def deal(times, machines, release, order):
        queues = [[] for _ in range(machines)]
        for job in order:
            end = plain.ends(times, release, queues)
            min(queues, key=lambda queue: end[queue[-1]] if queue else 0).append(job)
        return tuple(plain.ends(times, release, queues))

    releases = {(0,) * shop.n_jobs}
    for times, machines in zip(shop.times.T, shop.machines, strict=True):
        choices = product(releases, permutations(range(shop.n_jobs)))
        releases = {deal(times, machines, release, order) for release, order in choices}
    return min(map(max, releases))


@needs_ortools
@given(shops(max_jobs=4, max_stages=3, max_machines=2))
def test_it_finds_and_proves_the_optimum(shop):
    schedule, context = solve(shop, hb.decode(shop, range(shop.n_jobs)), seconds=60)
    assert hb.verify(shop, schedule) == context._claimed_bound == brute_force(shop)


@needs_ortools
@pytest.mark.parametrize("machines", [1, 2])
def test_an_operation_of_no_length_waits_for_a_machine(machines):
    # The long jobs fill the middle stage from 0 to 10; slipping through at 5 would give 10.
    times = [[0, 10, 0]] * machines + [[5, 0, 5]] * 2
    shop = hb.Instance(times=times, machines=[4, machines, 4])
    schedule, context = solve(shop, seconds=60)
    assert hb.verify(shop, schedule) == context._claimed_bound == 15


@needs_ortools
def test_the_worked_example(example):
    solution = hb.solve(example, "cpsat", params={"initial": "palmer"})
    assert solution.makespan == solution.lower_bound == 122


@needs_ortools
def test_a_tabled_bound_is_not_passed_off_as_proved(example):
    shop = hb.Instance(times=example.times, machines=example.machines, bounds=hb.Bounds(lower=125))
    assert solve(shop, seconds=60)[1]._claimed_bound == 122


@needs_ortools
@pytest.mark.parametrize("budget", [{"seconds": 1e-9}, {"seconds": 0.02}, {"iterations": 1}])
def test_a_tiny_budget_still_gives_at_least_neh(budget):
    schedule, context = solve(BALANCED, **budget)
    assert (
        context._claimed_bound < hb.verify(BALANCED, schedule) <= hb.solve(BALANCED, "neh").makespan
    )


@needs_ortools
@pytest.mark.parametrize("threads", [1, 2])
def test_an_iteration_budget_is_repeatable(threads):
    poor = hb.decode(BALANCED, range(20))
    one, other = (solve(BALANCED, poor, iterations=10, threads=threads)[0] for _ in range(2))
    assert one.start.tolist() == other.start.tolist()
    assert hb.verify(BALANCED, one) < hb.verify(BALANCED, poor)


@needs_ortools
def test_times_near_the_limit_still_give_a_schedule():
    shop = hb.Instance(times=BALANCED.times * 2**40, machines=BALANCED.machines)
    assert hb.verify(shop, solve(shop, iterations=1)[0]) <= hb.solve(shop, "neh").makespan


def test_without_ortools_it_says_what_to_install(example, monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model", None)
    with pytest.raises(hb.SolverError, match="pip install ortools"):
        solve(example, seconds=1)
