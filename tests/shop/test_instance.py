import copy
import pickle

import numpy as np
import pytest

import hfsbench as hb


def test_identity_is_the_content_not_the_name(example):
    renamed = hb.Instance(name="other", times=example.times.tolist(), machines=[3, 3, 1, 3, 3])
    assert renamed == example
    assert hash(renamed) == hash(example)
    assert hb.Instance(times=example.times, machines=[3, 3, 2, 3, 3]) != example
    assert hb.Instance(times=example.times, machines=example.machines, time_scale=10) != example


def test_the_digest_never_changes_since_stores_and_random_streams_rest_on_it(example):
    assert example.digest == "07c7c5c5cb98e3b044892ed93eb634b1"


@pytest.mark.parametrize(
    "clone", [lambda x: x, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_times_cannot_be_made_writable(example, clone):
    with pytest.raises(ValueError, match="WRITEABLE"):
        clone(example).times.setflags(write=True)


def test_the_callers_array_is_copied():
    times = np.array([[1, 2]])
    instance = hb.Instance(times=times, machines=[1, 1])
    times[0, 0] = 9
    assert instance.times[0, 0] == 1


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"times": [[1, 2], [3]]}, "rows of one length"),
        ({"times": [1, 2]}, "one row per job"),
        ({"times": [[1.5, 2]]}, "whole numbers"),
        ({"times": [[np.nan, 2]]}, "whole numbers"),
        ({"times": [[1, -2]]}, "job 1 has a negative time at stage 2"),
        ({"times": [[0, 0]]}, "nothing to schedule"),
        ({"times": [[2**62, 2**62]]}, "limit"),
        ({"machines": [1]}, "expected 2 machine counts"),
        ({"machines": [1, 0]}, "stage 2 has no machine"),
        ({"job_names": ["a", "b"]}, "expected 1 job name, found 2"),
        ({"time_scale": 60}, "time_scale"),
    ],
)
def test_a_bad_shop_is_refused_with_its_cause(fields, cause):
    with pytest.raises(hb.InputError, match=cause):
        hb.Instance(**{"times": [[1, 2]], "machines": [1, 1]} | fields)
