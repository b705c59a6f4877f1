"""Find installed fonts for the characters that matplotlib's own font lacks, such as Chinese."""

from collections.abc import Iterator
from contextlib import suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

FONT = "DejaVu Sans"
NO_FONT = (
    "no installed font has all the characters of these names, so PDF and PNG figures show boxes "
    "for some. Install a font such as Noto Sans CJK, or save as SVG."
)
_PREFERRED = ("sanscjk", "sourcehansans", "msyh", "pingfang", "hiragino", "simhei", "wqy")


def supply_fonts(figure: Figure) -> tuple[list[str], list[str]]:
    """Give the figure's text the further fonts that it needs. Returns them, and warnings."""
    texts = figure.findobj(Text)
    missing = {ord(character) for text in texts for character in text.get_text()} - {ord("\n")}
    missing -= FT2Font(font_manager.findfont(FONT)).get_charmap().keys()
    families = []
    for path, font in _installed_fonts() if missing else ():
        if found := missing & font.get_charmap().keys():
            font_manager.fontManager.addfont(path)  # It may be newer than matplotlib's cache.
            families.append(font_manager.ttfFontProperty(font).name)
            missing -= found
        if not missing:
            break
    for text in texts if families else ():
        text.set_fontfamily([FONT, *families, "sans-serif"])
    return families, [NO_FONT] if missing else []


def _installed_fonts() -> Iterator[tuple[str, FT2Font]]:
    def preference(path: str) -> tuple[bool, bool, str]:
        return not any(name in path.lower() for name in _PREFERRED), "Regular" not in path, path

    for path in sorted(font_manager.findSystemFonts(), key=preference):
        with suppress(OSError, RuntimeError):  # A damaged font.
            font = FT2Font(path)
            if font.scalable and "LastResort" not in path:
                yield path, font
