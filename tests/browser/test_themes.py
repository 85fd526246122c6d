"""Figures, explorers and the pond in both themes, judged by the pixels on the screen."""

import io

import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from PIL import Image

from foodweb.display.dark import themed
from foodweb.display.style import BLUE, GREEN, INK
from tests.browser.test_living import Living

DECODED = "(image) => { image.scrollIntoView(); return image.decode(); }"


def pixels(locator):
    for image in locator.locator("img:visible").all():
        image.evaluate(DECODED)
    return np.asarray(Image.open(io.BytesIO(locator.screenshot())).convert("RGB")).astype(int)


def near(picture, colour):
    return np.abs(picture - 255 * np.array(to_rgb(colour))).max(axis=-1) < 12


def in_both_themes(page, locators):
    pictures = []
    for theme in ("light", "dark"):
        page.evaluate("(theme) => { document.documentElement.dataset.theme = theme; }", theme)
        pictures.append([pixels(locator) for locator in locators])
    return list(zip(*pictures, strict=True))


def test_drawings_take_the_pages_ground_and_keep_their_hues(visit):
    page = visit("notebooks/primer.html").page
    Living(page)  # at rest, so that both pictures show one moment
    parts = [page.locator(name).first for name in (".fw-picture", ".fw-panels", "fw-living-web")]
    for light, dark in in_both_themes(page, parts):
        assert np.median(light) > 235
        assert np.median(dark) < 35
        assert (dark.min(axis=-1) > 150).sum() > 100  # the lettering
        assert (dark.min(axis=-1) > 200).mean() < 0.03  # but nothing that glares
        for colour in (BLUE, GREEN):
            assert near(light, colour).sum() > 20
            assert near(dark, colour)[near(light, colour)].mean() > 0.8


def test_lighter_on_a_colour_map_is_lighter_in_both_themes(visit):
    page = visit("notebooks/perala2024.html").page
    maps = page.locator(".fw-picture:has(img[alt*=maps])").first
    ((light, dark),) = in_both_themes(page, [maps])
    assert near(dark, "#121212")[:, 0].mean() > 0.9
    for value in (0.0, 0.5, 1.0):
        there = near(light, colormaps["viridis"](value))
        assert there.sum() > 20
        assert np.median(np.abs(dark - light)[there]) == 0


def test_ink_in_an_explorer_can_be_seen_in_both_themes(visit):
    page = visit("notebooks/primer.html").page
    swatch = page.locator(".fw-legend i").first
    page.add_style_tag(content=f".fw-legend i {{ background: {themed(INK)} !important; }}")
    ((light, dark),) = in_both_themes(page, [swatch])
    assert light[5, 5].max() < 50 < 200 < dark[5, 5].min()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_reader_fetches_the_figures_of_one_theme_only(visit, theme):
    page = visit("book/index.html", theme=theme).page
    for picture in page.locator(".fw-picture").all():
        assert (np.median(pixels(picture)) < 128) == (theme == "dark")
    fetched = page.evaluate("performance.getEntriesByType('resource').map((r) => r.name)")
    twins = [name.endswith("-dark.png") for name in fetched if "/_images/" in name]
    assert twins == [theme == "dark"] * 4
