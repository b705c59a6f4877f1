"""The look of every figure, and turning one into a file."""

import io
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from hfsbench.errors import InputError, unknown
from hfsbench.files.writing import replacing
from hfsbench.report.figures.fonts import FONT, supply_fonts

FORMATS = ("pdf", "svg", "png")
WIDTH = 6.4  # Inches: the text width of a one-column paper.
INK, GREY, FAINT = "#1a1a1a", "#666666", "#e4e4e4"
Drawing = Callable[[Figure], None]

_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # A name such as $x_1$ stays as typed.
    "font.family": "sans-serif",
    "font.sans-serif": [FONT, "Verdana", "Arial"],
    "font.size": 8.5,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.4,
    "lines.markersize": 5.5,
    "legend.frameon": False,
    "savefig.dpi": 200,
    "svg.fonttype": "none",  # Text stays text, in whatever script.
    "svg.hashsalt": "hfsbench",
}
# Without a date, the same results give the same file.
_METADATA: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def render(drawing: Drawing, format: str) -> tuple[bytes, list[str]]:
    """The file's content, and a warning if no installed font has some of its characters."""
    if format not in FORMATS:
        raise InputError(unknown("figure format", format, FORMATS))
    content = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        warnings.filterwarnings("ignore", "constrained_layout not applied")
        figure = Figure(figsize=(WIDTH, 3.4), layout="constrained")
        drawing(figure)
        extra_fonts, problems = supply_fonts(figure)
        # Publishers ask for TrueType, but the usual CJK fonts embed reliably only as Type 3.
        matplotlib.rcParams["pdf.fonttype"] = 3 if extra_fonts else 42
        figure.savefig(content, format=format, metadata=_METADATA.get(format), bbox_inches="tight")
    return content.getvalue(), [] if format == "svg" else problems


def save(drawing: Drawing, path: Path) -> list[str]:
    """Write the figure in the format of the ending. Returns warnings."""
    format = path.suffix.lower().removeprefix(".")
    if format not in FORMATS:
        raise InputError(f"{path}: a figure's name must end in .svg, .pdf or .png.")
    content, problems = render(drawing, format)
    with replacing(path) as draft:
        draft.write_bytes(content)
    return problems
