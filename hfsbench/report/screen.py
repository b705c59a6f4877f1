"""What standard output can show."""

from dataclasses import dataclass

from rich.console import Console

BOLD, DIM, BOLD_GREEN = "1", "2", "1;32"


@dataclass(frozen=True)
class Screen:
    """Where text goes. Without `styled` it is plain ASCII around the users' own words."""

    width: int = 80
    styled: bool = False

    def paint(self, text: str, style: str) -> str:
        """`style` holds the parameters of an ANSI escape sequence."""
        return f"\x1b[{style}m{text}\x1b[0m" if self.styled and text else text

    def rule(self, length: int) -> str:
        return self.paint(("─" if self.styled else "-") * length, DIM)


def current_screen() -> Screen:
    """Follows the terminal's width and abilities, COLUMNS, FORCE_COLOR and NO_COLOR."""
    console = Console(force_jupyter=False)
    capable = console.color_system is not None and not console.legacy_windows
    styled = capable and not console.no_color and not console.options.ascii_only
    return Screen(console.width, styled)
