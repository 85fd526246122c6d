import colorsys
import io

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from PIL import Image

from foodweb.display.dark import GROUND, dark_png, on_dark, themed
from foodweb.display.style import BLUE, COLOURS, GREY, INK

LIGHT_INK = "#d8dce1"


def luminance(rgb):
    """As the accessibility guidelines (WCAG) define it."""
    rgb = np.asarray(rgb)
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


def saved(figure):
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=120)
    return png.getvalue()


def both(figure):
    light = saved(figure)
    pngs = light, dark_png(figure, light, 120)
    return [np.asarray(Image.open(io.BytesIO(png)).convert("RGB")) for png in pngs]


def where(pixels, colour, slack=0.5):
    return np.abs(pixels - 255 * np.array(to_rgb(colour))).max(axis=-1) < slack


def blank():
    figure = Figure(figsize=(1.03, 1), layout="constrained")
    ax = figure.subplots()
    ax.set_axis_off()
    return figure, ax


def test_the_books_colours_stay_and_greys_change_ends():
    assert [themed(colour) for colour in (*COLOURS, GREY)] == [*COLOURS, GREY]
    assert [to_hex(on_dark(to_rgb(c))) for c in ("white", INK)] == [GROUND, LIGHT_INK]
    assert (np.diff(luminance(on_dark(np.linspace([0, 0, 0], [1, 1, 1], 50)))) < 0).all()
    assert themed("var(--mine)") == "var(--mine)"


def test_a_dim_colour_can_be_seen_and_keeps_its_hue_and_its_rank():
    colours = np.random.default_rng(0).random((2000, 3))
    colours = colours[np.ptp(colours, axis=1) > 0.15]
    dark = on_dark(colours)
    assert ((luminance(dark) + 0.05) / (luminance(to_rgb(GROUND)) + 0.05)).min() > 2.7
    before, after = (np.array([colorsys.rgb_to_hsv(*c)[0] for c in x]) for x in (colours, dark))
    assert np.abs((after - before + 0.5) % 1 - 0.5).max() < 20 / 360
    viridis = on_dark(mpl.colormaps["viridis"](np.linspace(0, 1, 12))[:, :3])
    assert (np.diff(luminance(viridis)) > 0).all()


@pytest.mark.parametrize(
    "draw",
    [
        lambda ax: ax.plot([0, 1], color=INK, linewidth=5),
        lambda ax: ax.plot([0], "o", color=INK, markersize=20),
        lambda ax: ax.scatter([0, 1], [0, 1], c=[INK, BLUE], s=[300, 200]),
        lambda ax: ax.bar([0], [1], color=INK),
        lambda ax: ax.bar([0], [1], fill=False, edgecolor=INK, hatch="O", linewidth=0),
        lambda ax: ax.text(0, 0, "M", color=INK, size=40),
        lambda ax: ax.text(0, 0.4, r"$\frac{M}{M}$", color=INK, size=40),
    ],
)
def test_ink_turns_light_in_every_kind_of_mark(draw):
    figure, ax = blank()
    with mpl.rc_context({"hatch.linewidth": 3}):
        draw(ax)
        light, dark = both(figure)
    assert where(light, INK).sum() > 50
    assert where(dark, LIGHT_INK, 3)[where(light, INK)].mean() > 0.98
    assert where(dark, GROUND)[where(light, "white")].mean() > 0.98
    assert where(dark, BLUE, 3)[where(light, BLUE)].all()


@pytest.mark.parametrize("method", ["imshow", "pcolormesh", "contourf"])
def test_a_colour_map_and_its_labels_stay_as_they_are(method):
    figure, ax = blank()
    getattr(ax, method)([[0, 1], [1, 0]], cmap="Greys")
    ax.text(0.5, 0.5, "M", color=INK, size=20, ha="center", transform=ax.transAxes)
    light, dark = both(figure)
    assert (light == dark)[15:-15, 15:-15].mean() > 0.97
    assert where(dark, GROUND)[0, 0]


def test_the_figure_is_left_as_it_was():
    figure, ax = blank()
    ax.plot([0, 1], color=INK)
    before, engine = saved(figure), figure.get_layout_engine()
    dark_png(figure, before, 120)
    assert (figure.dpi, figure.get_layout_engine(), saved(figure)) == (100, engine, before)
    with mpl.rc_context({"savefig.bbox": "tight"}):
        assert dark_png(figure, saved(figure), 120) is None
