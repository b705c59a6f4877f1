"""hfsbench list"""

from hfsbench.cli.options import Plugins
from hfsbench.text import printable, tell


def command(plugin: Plugins = None) -> None:
    """Show the solvers, readers, metrics, instance sets and configs."""
    from hfsbench.authoring.inventory import inventory
    from hfsbench.plugin.registry import Registry

    registry = Registry(plugin or ())
    print(printable(inventory(registry)))
    registry.ready(tell)  # Last, since the list helps to mend whatever it has to say.
