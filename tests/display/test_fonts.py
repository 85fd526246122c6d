"""Names in other scripts are drawn with a font that has them, or one is named to install."""

import io
import warnings

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import foodweb as fw
from foodweb import display
from foodweb.display import fonts

NAMES = ["藻", "ปลา", "मछली"]
WEB = fw.FoodWeb(np.tri(3, k=-1), NAMES)


@pytest.fixture
def installed(monkeypatch):
    """A system with matplotlib's own fonts alone, and those that are added to this list."""
    manager, paths = font_manager.fontManager, []
    own = [font for font in manager.ttflist if font.fname.startswith(mpl.get_data_path())]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    monkeypatch.setattr(fonts, "_told", set())
    fonts._families.cache_clear()
    yield paths
    fonts._families.cache_clear()
    plt.close("all")


def font_of_squares(path, characters):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for point in [(0, 900), (900, 900), (900, 0)]:
        pen.lineTo(point)
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "square"])
    font.setupCharacterMap(dict.fromkeys(map(ord, characters), "square"))
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()})
    font.setupHorizontalMetrics(dict.fromkeys([".notdef", "square"], (1000, 0)))
    font.setupHorizontalHeader(ascent=900, descent=-100)
    font.setupNameTable({"familyName": path.stem, "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(path)
    return str(path)


def bars():
    figure, ax = plt.subplots(figsize=(2, 1))
    ax.barh(NAMES, [1, 2, 3])
    display.show(figure)
    return ax


def warnings_of(*drawings):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        for draw in drawings:
            draw().figure.savefig(io.BytesIO(), dpi=20)
    return [str(each.message) for each in caught if "3.11" not in str(each.message)]


def test_fonts_that_matplotlib_has_not_listed_are_found_and_used(installed, tmp_path):
    installed.append(font_of_squares(tmp_path / "Han.ttf", NAMES[0]))
    installed.append(font_of_squares(tmp_path / "Rest.ttf", NAMES[1] + NAMES[2]))
    before = list(mpl.rcParams["font.family"])
    drawings = [
        WEB.plot,
        lambda: display.draw_matrix(WEB),
        lambda: display.draw_biomass([0, 1], np.ones((2, 3)), WEB, groups=NAMES),
        bars,
    ]
    assert warnings_of(*drawings) == []
    used = {text.get_text(): text.get_fontfamily()[-1] for text in WEB.plot().texts}
    assert used == dict(zip(NAMES, ["Han", "Rest", "Rest"], strict=True))
    assert mpl.rcParams["font.family"] == before


def test_without_a_font_one_warning_names_those_to_install(installed):
    (message,) = warnings_of(WEB.plot, WEB.plot, bars)
    assert "Install Noto Sans CJK, Noto Sans Devanagari, Noto Sans Thai from" in message
