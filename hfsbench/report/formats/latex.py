"""A report as a LaTeX document, whose booktabs tables can be copied into a paper one by one."""

import re
import unicodedata
from collections.abc import Iterator
from textwrap import wrap

from hfsbench.report.document import Document
from hfsbench.report.table import EMPTY, Cell, Column, Table
from hfsbench.report.wording import one_line

NEEDS_XELATEX = (
    "some names are in a script that pdflatex cannot set, and prints as [?]. Compile with xelatex, "
    "with a font such as Noto Serif CJK installed."
)
_PANEL_WIDTH = 100  # In digits, which is what the text width holds at \small.
_FLOAT_ROWS = 30  # A longer table may break across pages.

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \usepackage[utf8]{inputenc}
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\else
  \usepackage{fontspec}
\fi
\usepackage{booktabs}
\usepackage{longtable}
\setlength{\LTcapwidth}{\textwidth}
\setlength{\tabcolsep}{5pt}"""

_FONTS = ("Noto Serif CJK SC", "Noto Sans CJK SC", "Songti SC", "SimSun", "FandolSong-Regular.otf")
_FOREIGN_PREAMBLE = "\n".join(
    [
        r"% Text in other scripts needs XeLaTeX and one of these fonts.",
        r"\DeclareRobustCommand{\foreign}[1]{[?]}",
        r"\ifPDFTeX\else",
        *(
            rf"  \ifdefined\foreignfont\else\IfFontExistsTF{{{font}}}"
            rf"{{\newfontfamily\foreignfont{{{font}}}}}{{}}\fi"
            for font in _FONTS
        ),
        r"  \ifdefined\foreignfont\DeclareRobustCommand{\foreign}[1]{{\foreignfont #1}}\fi",
        r"\fi",
        r"\ifdefined\foreignfont\else",
        r"  \PackageWarningNoLine{hfsbench}{Some names need XeLaTeX and a CJK font}",
        r"\fi",
    ]
)

_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def _greek_command(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return rf"\ensuremath{{\{name.title() if letter.isupper() else name.lower()}}}"


_REPLACEMENTS = {
    **{special: "\\" + special for special in "&%$#_{}"},
    # After \\ or \item, these would be taken for an argument.
    **{special: f"{{{special}}}" for special in "[]*"},
    **{letter: _greek_command(letter) for letter in _GREEK},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "'": r"\textquotesingle{}",
    "`": r"\textasciigrave{}",
    "≤": r"\ensuremath{\le}",
    "≥": r"\ensuremath{\ge}",
}
# What the T1 encoding lacks: all but Latin letters, less a few rare ones, and common punctuation.
_FOREIGN = re.compile("(?:[^ -~\xa0-ž–—‘’“”…€]|[ĦħĸĿŀŉŦŧ])+")
_LIGATURE = re.compile(r"([-,])(?=\1)|(\\text(?:less|greater)\{\})(?=\2)")


def as_latex(document: Document) -> str:
    body = [rf"\section*{{{escape(document.title)}}}", f"{document.extent}."]
    for heading, sentences in (("Verdict", document.verdict), ("Notes", document.notes)):
        if sentences:
            items = "".join(f"  \\item {_prose(text)}\n" for text in sentences)
            body.append(f"\\subsection*{{{heading}}}\n\\begin{{itemize}}\n{items}\\end{{itemize}}")
    for table in document.summary_first:
        panels = table.panels(_PANEL_WIDTH, _width)
        for number, panel in enumerate(panels, 1):
            part = f" ({number} of {len(panels)})" * (len(panels) > 1)
            body.append("\n".join(_table(panel, f"{table.title}{part}. {table.caption}")))
    text = "\n\n".join(body)
    preamble = _PREAMBLE + f"\n{_FOREIGN_PREAMBLE}" * needs_xelatex(text)
    return f"{preamble}\n\n\\begin{{document}}\n\n{text}\n\n\\end{{document}}\n"


def needs_xelatex(source: str) -> bool:
    return r"\foreign{" in source


def escape(text: str) -> str:
    escaped = unicodedata.normalize("NFC", one_line(text)).translate(_TRANSLATION)
    return _FOREIGN.sub(r"\\foreign{\g<0>}", _LIGATURE.sub(r"\g<0>\\kern0pt{}", escaped))


_TRANSLATION = str.maketrans(_REPLACEMENTS)


def _prose(text: str) -> str:
    """As `escape`, but a possessive keeps its curly apostrophe."""
    return re.sub(r"(?<=\w)\\textquotesingle\{\}(?=s\b)", "'", escape(text))


def _width(column: Column) -> float:
    heading = max(map(len, _heading_lines(column)), default=0)
    return max(column.length, heading) * 1.1 + 2.2


def _heading_lines(column: Column) -> list[str]:
    return wrap(column.heading, max(column.length, 9), break_on_hyphens=False)


def _table(panel: Table, caption: str) -> Iterator[str]:
    alignment = "".join("r" if column.numeric else "l" for column in panel.columns)
    head = [r"\toprule", *_headings(panel), r"\midrule"]
    rows = [" & ".join(map(_cell, row)) + r" \\" for row in panel.rows]
    caption = rf"\caption{{{_prose(caption)}}}"
    if len(rows) <= _FLOAT_ROWS:
        yield from (r"\begin{table}[!htbp]", r"\centering\small", caption, r"\smallskip")
        yield from (rf"\begin{{tabular}}{{{alignment}}}", *head, *rows, r"\bottomrule")
        yield from (r"\end{tabular}", r"\end{table}")
    else:
        yield from (r"\begingroup\small", rf"\begin{{longtable}}{{{alignment}}}", caption + r" \\")
        yield from (*head, r"\endfirsthead", r"\caption[]{(continued)} \\", *head, r"\endhead")
        yield from (r"\bottomrule", r"\endfoot", *rows, r"\end{longtable}", r"\endgroup")


def _headings(panel: Table) -> Iterator[str]:
    if panel.has_block_headings:
        spans, rules, first = [""] * len(panel.keys), [], len(panel.keys) + 1
        for block in panel.blocks:
            spans.append(rf"\multicolumn{{{len(block.columns)}}}{{c}}{{{_prose(block.heading)}}}")
            rules.append(rf"\cmidrule(lr){{{first}-{first + len(block.columns) - 1}}}")
            first += len(block.columns)
        yield " & ".join(spans) + r" \\"
        yield " ".join(rules)
    stacks = [_heading_lines(column) for column in panel.columns]
    for line in range(-max(map(len, stacks)), 0):
        yield (
            " & ".join(escape(stack[line]) if -line <= len(stack) else "" for stack in stacks)
            + r" \\"
        )


def _cell(cell: Cell) -> str:
    if cell is EMPTY:
        return "--"
    is_number = cell.value is not None and "<" not in cell.text
    text = re.sub("^-", "$-$", cell.text) if is_number else escape(cell.text)
    text = rf"\textbf{{{text}}}" if cell.best else text
    return text + (rf"\rlap{{\textsuperscript{{{cell.mark}}}}}" if cell.mark else "")
