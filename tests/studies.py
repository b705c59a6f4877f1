"""Write small experiments to disk."""

import textwrap
import time

import yaml

import hfsbench as hb

SHOPS = {"generate": {"jobs": 8, "stages": 3, "machines": 2, "count": 3, "seed": 1}}


def write_plugin(path, source, *solvers):
    """A plugin file of `source`, with a hook that registers the functions named `solvers`."""
    listed = ", ".join(s if "(" in s else f"hb.Solver({s!r}, {s})" for s in solvers)
    hook = f"\n\n@hb.hookimpl\ndef hfsbench_solvers():\n    return [{listed}]\n"
    path.write_text(f"import hfsbench as hb\n{textwrap.dedent(source)}{hook}", encoding="utf-8")
    return path


def write_config(folder, **keys):
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump({"instances": [SHOPS]} | keys), encoding="utf-8")
    return path


def run_study(folder, *, jobs=1, options=None, **keys):
    config = write_config(folder, **keys)
    return hb.run(config, out=folder / "out", jobs=jobs, **options or {})


def makespans(results):
    runs = results.runs
    return sorted(zip(runs.instance, runs.solver, runs.seed, runs.makespan, strict=True))


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value
