"""What a command says besides its results."""

import sys

from hfsbench.text import printable


def tell(message: str) -> None:
    """Write a line of progress, a warning or an error to standard error."""
    print(printable(message), file=sys.stderr)
