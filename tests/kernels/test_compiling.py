import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hfsbench

KERNEL = "from hfsbench.kernels import compiled\n{}\n@compiled\ndef {}():\n    return {}\n"
REPORT = "from mine.outer import outer; print(outer(), sum(outer.stats.cache_hits.values()))"


@pytest.fixture
def package(tmp_path):
    """A plugin whose kernel calls one in another file."""
    folder = tmp_path / "mine"
    folder.mkdir()
    (folder / "__init__.py").touch()
    (folder / "inner.py").write_text(KERNEL.format("", "inner", "1"))
    (folder / "outer.py").write_text(
        KERNEL.format("from mine.inner import inner", "outer", "inner()")
    )
    return folder


def result_and_cache_hits(package, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-B", "-c", REPORT]
    output = subprocess.check_output(command, cwd=package.parent, env=environment | variables)
    return tuple(map(int, output.split()))


def test_the_cache_notices_a_change_in_another_file(package):
    assert result_and_cache_hits(package) == (1, 0)
    assert result_and_cache_hits(package) == (1, 1)
    (package / "inner.py").write_text(KERNEL.format("", "inner", "2"))
    assert result_and_cache_hits(package) == (2, 0)


def test_the_cache_notices_a_change_in_the_core(package):
    core = package.parent / "hfsbench"
    shutil.copytree(
        Path(hfsbench.__file__).parent, core, ignore=shutil.ignore_patterns("__pycache__")
    )
    (core / "kernels/extra.py").write_text(KERNEL.format("", "inner", "1"))
    (package / "inner.py").write_text("from hfsbench.kernels.extra import inner")
    assert result_and_cache_hits(package) == (1, 0)
    (core / "kernels/extra.py").write_text(KERNEL.format("", "inner", "2"))
    assert result_and_cache_hits(package) == (2, 0)


@pytest.mark.parametrize("has_home", [True, False])
def test_an_install_that_cannot_be_written_to(package, tmp_path, has_home):
    # A file in a folder's place stops even root, whom permissions do not.
    (package / "__pycache__").touch()
    home = tmp_path / "home"
    if not has_home:
        home.touch()
    variables = {"HOME": str(home), "XDG_CACHE_HOME": str(home)}
    assert result_and_cache_hits(package, **variables) == (1, 0)
    assert result_and_cache_hits(package, **variables) == (1, has_home)
