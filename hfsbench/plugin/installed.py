"""The plugins that installed distributions declare."""

import sys
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import NamedTuple

from hfsbench.plugin.hooks import PROJECT


class InstalledPlugin(NamedTuple):
    """`shipped` plugins come in hfsbench's own distribution."""

    point: EntryPoint
    origin: str
    shipped: bool


def installed_plugins() -> list[InstalledPlugin]:
    return _found_on(tuple(sys.path))


@cache  # Reading every distribution's metadata takes longer than most runs.
def _found_on(import_path: tuple[str, ...]) -> list[InstalledPlugin]:
    plugins = []
    for point in sorted(entry_points(group=PROJECT), key=lambda point: point.name):
        assert point.dist is not None
        metadata = point.dist.metadata
        origin = f"{point.value} ({metadata['Name']} {metadata['Version']})"
        plugins.append(InstalledPlugin(point, origin, shipped=metadata["Name"] == PROJECT))
    return plugins
