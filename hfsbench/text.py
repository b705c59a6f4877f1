"""Small pieces of wording that every layer needs."""

import re
import sys

# C0 and C1 controls but tab and line feed, direction overrides, and lone surrogates.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey instead of showing."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def tell(message: str) -> None:
    """Write a line of progress, a warning or an error to standard error."""
    print(printable(message), file=sys.stderr)


def counted(count: int, noun: str, plural: str = "") -> str:
    """Give "1 run" or "1,200 runs"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
