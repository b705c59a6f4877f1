"""The command line. Each command imports what it needs when it runs, so `--help` is instant."""

from hfsbench.cli.app import main

__all__ = ["main"]
