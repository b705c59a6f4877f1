"""A solver's source files, as they were when it was fingerprinted."""

import sys
import tempfile
from dataclasses import dataclass, field
from importlib import invalidate_caches
from pathlib import Path

from hfsbench.plugin.files import import_file, is_file_plugin


@dataclass
class Bundle:
    """For each import root, the content of its files; and the plugin files among them."""

    roots: dict[str, dict[str, bytes]] = field(default_factory=dict)
    plugin_files: dict[str, tuple[str, str]] = field(default_factory=dict)

    def add(self, module: str, root: Path, path: Path, content: bytes) -> None:
        relative = path.relative_to(root).as_posix()
        self.roots.setdefault(str(root), {})[relative] = content
        if is_file_plugin(module):
            self.plugin_files[module] = (str(root), relative)

    def install(self, scratch: Path) -> None:
        """Make the files importable here: where they lie if they are the same, else from a copy.

        A copy serves a machine that lacks them, and a file that was edited in mid-experiment.
        """
        folders = {root: _place(root, files, scratch) for root, files in self.roots.items()}
        invalidate_caches()
        for module, (root, relative) in self.plugin_files.items():
            if module not in sys.modules:
                import_file(folders[root] / relative, module)


def _place(root: str, files: dict[str, bytes], scratch: Path) -> Path:
    for folder in (root, *sys.path):
        if all(_holds(Path(folder, name), content) for name, content in files.items()):
            if folder not in sys.path:
                sys.path.append(folder)
            return Path(folder)
    copy = Path(tempfile.mkdtemp(dir=scratch))
    for name, content in files.items():
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        (copy / name).write_bytes(content)
    sys.path.insert(0, str(copy))
    return copy


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False
