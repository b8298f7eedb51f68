"""Letters that Matplotlib's own font lacks, such as Chinese ones, from the system's fonts."""

import warnings
from functools import cache

from matplotlib import font_manager
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

#: Tried before all other fonts: those of Windows, macOS and Linux for Chinese, Japanese and Korean.
_PREFERRED = (
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic"),
    *("PingFang SC", "Hiragino Sans", "Apple SD Gothic Neo"),
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "WenQuanYi Micro Hei"),
)
#: It has a box for every letter.
_LAST_RESORT = "lastresort"


class AnyScriptFigure(Figure):
    """Looks for other fonts as it is drawn, and only for texts that need them."""

    def draw(self, renderer: RendererBase) -> None:
        for text in self.findobj(Text):
            if not text.get_text().isascii():
                _add_fonts(text)
        with warnings.catch_warnings():
            # A name that no font has is drawn as boxes, and is whole everywhere else.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            super().draw(renderer)


def _add_fonts(text: Text) -> None:
    own = font_manager.findfont(text.get_fontproperties())
    letters = frozenset(filter(str.isprintable, text.get_text()))
    fonts = _fonts_with(letters - _letters_in(own, letters))
    families = list(dict.fromkeys([*text.get_fontfamily(), *(font.name for font in fonts)]))
    text.set_fontfamily(families)
    if not all(_has_bold(font.name) for font in fonts):
        text.set_fontweight("normal")  # Matplotlib would log the missing weight.


@cache
def _fonts_with(letters: frozenset[str]) -> tuple[FontEntry, ...]:
    """One font that has all the letters, so that a name keeps to one design; or else several."""
    chosen, missing = [], letters
    for font in _system_fonts() if letters else ():
        found = _letters_in(font.fname, letters)
        if found == letters:
            return (font,)
        if found & missing:
            chosen.append(font)
            missing -= found
    return tuple(chosen)


def _system_fonts() -> list[FontEntry]:
    """The regular face of each family, the preferred ones first."""
    regular = {
        font.name: font
        for font in font_manager.fontManager.ttflist
        if (font.style, font.weight) == ("normal", 400)
        and _LAST_RESORT not in font.name.replace(" ", "").lower()
    }
    return [regular[name] for name in (*_PREFERRED, *sorted(regular)) if name in regular]


def _has_bold(family: str) -> bool:
    return any((f.name, f.weight) == (family, 700) for f in font_manager.fontManager.ttflist)


@cache
def _letters_in(path: str, letters: frozenset[str]) -> frozenset[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):  # Matplotlib's list outlives fonts that were removed.
        return frozenset()
    return frozenset(letter for letter in letters if font.get_char_index(ord(letter)))
