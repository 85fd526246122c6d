"""Fonts for names in the scripts that matplotlib's own font lacks."""

import re
import unicodedata
import warnings
from contextlib import suppress
from functools import cache

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_CJK = {"CJK", "IDEOGRAPHIC", "HIRAGANA", "KATAKANA", "HANGUL", "FULLWIDTH", "HALFWIDTH"}
# Their letters join, change places or run from the right, which takes matplotlib 3.11.
_SHAPED = re.compile("[\u0590-\u0dff\u0f00-\u109f\u1780-\u17ff]")
_told: set[str] = set()


def find_fonts(drawing: Artist) -> None:
    """Give each text of a figure or axes the installed fonts that its characters need.

    Where there is none, one warning names a font to install. No setting of matplotlib changes.
    """
    for axis in drawing.findobj(Axis):
        if axis.units is not None:
            axis.get_ticklabels()  # names on an axis of categories are written only when asked for
    texts = [text for text in drawing.findobj(Text) if not text.get_text().isascii()]
    lacking = {text: _lacking(text) for text in texts}
    families = _families(frozenset().union(*lacking.values()))
    for text, characters in lacking.items():
        if more := [name for name, has in families.items() if characters & has]:
            text.set_fontfamily([*text.get_fontfamily(), *more])
    if absent := set().union(*lacking.values()).difference(*families.values()):
        _advise(absent)
    if mpl.__version_info__ < (3, 11) and any(_SHAPED.search(text.get_text()) for text in texts):
        _tell("To join and order the letters of these names rightly, install matplotlib 3.11.")


def _lacking(text: Text) -> set[str]:
    characters = {c for c in text.get_text() if unicodedata.category(c)[0] != "C"}
    for family in text.get_fontfamily():
        font = text.get_fontproperties().copy()
        font.set_family(family)
        own = font_manager.get_font(font_manager.findfont(font)).get_charmap()
        characters = {c for c in characters if ord(c) not in own}
    return characters


@cache
def _families(characters: frozenset[str]) -> dict[str, frozenset[str]]:
    """A few installed families that have as many of the characters as can be had, and which."""
    if not characters:
        return {}
    _add_new_fonts()
    offers = {}
    for font in font_manager.fontManager.ttflist:
        # A font of last resort has a box for everything.
        if font.style == "normal" and not re.search("last ?resort", font.name, re.IGNORECASE):
            with suppress(OSError, RuntimeError):
                file = FT2Font(font.fname)
                has = frozenset(c for c in characters if file.get_char_index(ord(c)))
                if has and file.scalable:
                    offers[font.weight in (400, "normal"), "Sans" in font.name, font.name] = has
    chosen = {}
    while characters and offers:
        best = max(offers, key=lambda key: (len(offers[key] & characters), key[:2], -len(key[2])))
        if has := offers.pop(best) & characters:
            chosen[best[2]] = has
        characters -= has
    return chosen


def _add_new_fonts() -> None:
    """matplotlib lists the fonts once, and would never see one that was installed on our advice."""
    listed = {font.fname for font in font_manager.fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - listed):
        with suppress(OSError, RuntimeError, ValueError):
            font_manager.fontManager.addfont(path)


def _advise(characters: set[str]) -> None:
    # matplotlib would warn of each character, each time that it draws.
    for character in characters:
        warnings.filterwarnings("ignore", f"Glyph {ord(character)} .*missing from", UserWarning)
    warnings.filterwarnings("ignore", "Matplotlib currently does not support .* natively")
    examples = {_noto(character): character for character in sorted(characters, reverse=True)}
    if fonts := sorted(examples.keys() - _told):
        _told.update(fonts)
        _tell(
            f"No installed font has {', '.join(repr(examples[font]) for font in fonts)}, so "
            f"figures show boxes in some names. Install {', '.join(fonts)} from the free Noto "
            f"family, and start Python again. On Debian or Ubuntu, the packages are "
            f"fonts-noto-core and fonts-noto-cjk."
        )


def _noto(character: str) -> str:
    """The Noto font for a character, whose name in Unicode starts with its script."""
    name = unicodedata.name(character, "")
    if re.split("[ -]", name)[0] in _CJK or "\u3000" <= character <= "\u303f":
        return "Noto Sans CJK"
    script = re.match("(.+?) (LETTER|CHARACTER|SYLLAB|VOWEL|SIGN|DIGIT)", name)
    if script and unicodedata.category(character)[0] in "LMN":
        return f"Noto Sans {script[1].title()}".removesuffix(" Small").removesuffix(" Capital")
    return "Noto Emoji" if character >= "\U0001f300" else "Noto Sans Symbols"


def _tell(message: str) -> None:
    if message not in _told:
        _told.add(message)
        warnings.warn_explicit(message, UserWarning, "foodweb", 0)  # no line of code is at fault
