"""How long a newcomer waits: `--help`, and the quickstart with and without compiled kernels."""

import statistics
import tempfile
from pathlib import Path

from measuring import at_most, cost_of


def main() -> None:
    at_most(
        "--help, median of 5",
        statistics.median(cost_of("--help").wall_s for _ in range(5)),
        0.3,
        "s",
    )
    with tempfile.TemporaryDirectory() as folder:
        empty_cache = {"NUMBA_CACHE_DIR": str(Path(folder, "cache"))}
        first, *later = (
            cost_of("run", "quickstart", "--out", Path(folder, str(run)), env=empty_cache)
            for run in range(4)
        )
    at_most("quickstart, compiling", first.wall_s, 30, "s")
    at_most("quickstart, compiled, median of 3", statistics.median(c.wall_s for c in later), 5, "s")
    at_most("quickstart, largest process", max(c.largest_mb for c in (first, *later)), 400, "MB")


if __name__ == "__main__":
    main()
