"""Find the source files of a solver's own modules, as opposed to the libraries that it uses."""

import ast
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.machinery import all_suffixes
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path

from hfsbench.plugin import hooks


@dataclass(frozen=True)
class Module:
    """A top-level module or package, whose `files` lie below the import root `root`."""

    name: str
    root: Path
    files: tuple[Path, ...]


def is_standard(name: str) -> bool:
    """Whether `name` comes with Python or with hfsbench's core."""
    return name in sys.stdlib_module_names or name in ("hfsbench", "__main__")


def own_module(name: str) -> Module | None:
    """The top-level module `name`; None if it is an installed library, or cannot be found."""
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):
        return None
    if spec is None:
        return None
    folders = [Path(folder) for folder in spec.submodule_search_locations or ()]
    location = folders[0] if folders else Path(spec.origin or "")
    if not location.is_absolute() or (_is_installed(location) and name not in _plugin_modules()):
        return None
    if not folders:
        return Module(name, location.parent, (location,))
    code = [path for path in location.rglob("*") if path.name.endswith(_CODE_SUFFIXES)]
    return Module(name, location.parent, tuple(sorted(code)))


def imported_names(source: str) -> Iterator[str]:
    """The top-level modules that `source` imports anywhere, inside functions too."""
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module.partition(".")[0]
            elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module"):
                literals = [item.value for item in node.args if isinstance(item, ast.Constant)]
                yield from (str(literal).partition(".")[0] for literal in literals[:1])


@cache
def shipped_modules() -> frozenset[str]:
    """The plugins that come in hfsbench's own distribution."""
    points = entry_points(group=hooks.PROJECT)
    return frozenset(p.module for p in points if p.dist and p.dist.name == hooks.PROJECT)


@cache
def _plugin_modules() -> frozenset[str]:
    """The top-level modules of every installed distribution that provides a plugin."""
    names = set()
    for point in entry_points(group=hooks.PROJECT):
        names.add(point.module.partition(".")[0])
        if point.dist and point.dist.name != hooks.PROJECT:
            names.update(file.parts[0].partition(".")[0] for file in point.dist.files or ())
    return frozenset(names)


def _is_installed(location: Path) -> bool:
    folders = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]
    return "site-packages" in location.parts or any(map(location.is_relative_to, folders))


_CODE_SUFFIXES = tuple(suffix for suffix in all_suffixes() if suffix != ".pyc")
