"""Drawing needs matplotlib alone, and a missing package is named with the extra that has it."""

import importlib
import pydoc
import sys

import matplotlib.pyplot as plt
import pytest

import foodweb as fw
import foodweb.display

WEB = fw.FoodWeb.from_links([("flea", "alga")])


@pytest.fixture
def without(monkeypatch):
    """Forget `display`, and make some packages impossible to import."""

    def block(*packages):
        monkeypatch.delattr(fw, "display")
        for name in [*sys.modules, *packages]:
            if name.startswith("foodweb.display"):
                monkeypatch.delitem(sys.modules, name)
            elif name.partition(".")[0] in packages:
                monkeypatch.setitem(sys.modules, name, None)

    before = set(sys.modules)
    yield block
    plt.close("all")
    for name in set(sys.modules) - before:
        if name.startswith("foodweb.display"):
            del sys.modules[name]


def test_drawings_need_nothing_of_jupyter(without):
    without("IPython", "anywidget", "ipywidgets", "traitlets")
    display = importlib.import_module("foodweb.display")
    assert [text.get_text() for text in WEB.plot().texts] == ["flea", "alga"]
    assert len(fw.simulate(fw.bioenergetic(WEB), 0.5, t_end=1).plot().lines) == 2
    assert display.draw_matrix(WEB).images
    assert "draw_web" in pydoc.render_doc(display)
    for name in ("show", "Explorer", "living_web"):
        with pytest.raises(ImportError, match=rf'{name} needs .*pip install "\.\[book\]"'):
            getattr(display, name)
    assert not hasattr(display, "draw_nothing")


def test_without_matplotlib_the_error_names_the_extra(without):
    without("matplotlib")
    with pytest.raises(ImportError, match=r'needs matplotlib, .*pip install "\.\[plot\]".*git\+'):
        WEB.plot()
