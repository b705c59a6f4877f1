"""Import a plugin from a single Python file."""

import sys
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from types import ModuleType


def import_file(path: Path) -> ModuleType:
    """Run `path` as a module that can import the helper modules beside it."""
    loader = SourceFileLoader(f"hfsbench_file_{path.stem}", str(path))
    spec = spec_from_loader(loader.name, loader)
    assert spec is not None
    module = sys.modules[loader.name] = module_from_spec(spec)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    loader.exec_module(module)
    return module
