"""Options that several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hfsbench.cli.messages import tell

if TYPE_CHECKING:
    from hfsbench.plugin.registry import Registry

Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE", help="A plugin file to load; may be repeated."),
]


def load_registry(plugins: list[Path] | None) -> Registry:
    """The installed plugins and `plugins`, with a warning for each that failed to load."""
    from hfsbench.plugin.registry import Registry

    registry = Registry(plugins or ())
    for failure in registry.failures:
        tell(f"warning: {failure}")
    return registry
