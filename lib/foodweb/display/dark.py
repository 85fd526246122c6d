"""Colours for a dark page, by one rule that leaves their names true.

Greys change ends, so that ink is light and paper is dark. A hue stays, and is lightened only if it
would be lost on the dark ground. A colour map stays as it is, so that "lighter is more" holds in
both themes.
"""

import io
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import Collection
from matplotlib.colors import is_color_like, to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from numpy.typing import ArrayLike
from PIL import Image

from foodweb._checks import FloatArray
from foodweb.display.style import GREY, INK

SWITCH = "FOODWEB_DARK_FIGURES"  # set by whatever makes a page with two themes
GROUND = "#121212"  # the book's dark theme

_GREYS = {"#000000": "#f4f4f4", INK: "#d8dce1", GREY: GREY, "#e4e6e9": "#333333", "#ffffff": GROUND}
_MOST_TINT = 0.15  # between the channels of a colour that still counts as grey
_LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
_DIMMEST = 0.14  # a luminance with three times the contrast of the ground
_GAMMA = 2.2


def on_dark(colours: ArrayLike) -> FloatArray:
    """Rows of RGB or RGBA, as they are drawn on a dark page."""
    result = np.array(colours, dtype=float)
    rgb = result[..., :3]
    level = rgb.mean(axis=-1, keepdims=True)
    before, after = np.mean([[to_rgb(c) for c in pair] for pair in _GREYS.items()], axis=-1).T
    swapped = rgb - level + np.interp(level, before, after)
    is_grey = np.ptp(rgb, axis=-1, keepdims=True) < _MOST_TINT
    result[..., :3] = np.where(is_grey, swapped, _lightened(rgb)).clip(0, 1)
    return result


def _lightened(rgb: FloatArray) -> FloatArray:
    light = rgb**_GAMMA
    luminance = np.maximum(light @ _LUMINANCE, 1e-6)[..., None]
    # Not one level for all: of two dim colours, the darker stays darker.
    wanted = np.maximum(luminance, _DIMMEST - (_DIMMEST - luminance) / 4)
    light = np.minimum(light * np.sqrt(wanted / luminance), 1)
    reached = (light @ _LUMINANCE)[..., None]
    light += (1 - light) * (wanted - reached) / np.maximum(1 - reached, 1e-6)
    return np.where(luminance < _DIMMEST, light.clip(0, 1) ** (1 / _GAMMA), rgb)


@cache
def themed(colour: str) -> str:
    """CSS for a colour that follows the page, whose ``--fw-dark`` is 100% in the dark theme."""
    if not is_color_like(colour) or (dark := to_hex(on_dark(to_rgb(colour)))) == to_hex(colour):  # type: ignore[arg-type]
        return colour
    return f"color-mix(in srgb, {dark} var(--fw-dark, 0%), {to_hex(colour)})"


def dark_png(figure: Figure, light_png: bytes, dpi: float) -> bytes | None:
    """The figure that was just saved as `light_png`, for a dark page. The figure is not changed.

    There is none if the user's settings cropped the light one, since the two would not match.
    """
    light = np.asarray(Image.open(io.BytesIO(light_png)).convert("RGB"))
    usual_dpi, layout = figure.dpi, figure.get_layout_engine()
    try:
        figure.set_dpi(dpi)
        if layout:
            figure.set_layout_engine("none")  # it is laid out, and must not shift by a pixel
        width, height = figure.bbox.size
        if max(abs(height - light.shape[0]), abs(width - light.shape[1])) >= 1:
            return None
        page, maps = (RendererAgg(light.shape[1], light.shape[0], dpi) for _ in range(2))
        _recolour(page)
        figure.draw(page)
        for artist in figure.findobj(_is_colour_mapped):
            if artist.axes is None or artist.axes.get_visible():
                artist.draw(maps)
    finally:
        figure.set_dpi(usual_dpi)
        if layout:
            figure.set_layout_engine(layout)
    drawn = Image.fromarray(np.asarray(page.buffer_rgba()))
    dark = np.array(Image.alpha_composite(Image.new("RGBA", drawn.size, GROUND), drawn))[..., :3]
    # Labels on a colour map were coloured to stand out from it, so they stay as well.
    covered = np.asarray(maps.buffer_rgba())[..., 3] == 255
    dark[covered] = light[covered]
    png = io.BytesIO()
    Image.fromarray(dark).save(png, format="png")
    return png.getvalue()


def _is_colour_mapped(artist: Any) -> bool:
    return isinstance(artist, AxesImage | Collection) and artist.get_array() is not None


def _recolour(renderer: RendererAgg) -> None:
    """Pass all that `renderer` draws through `on_dark`, whatever kind of artist asks."""
    one = cache(lambda colour: tuple(on_dark(colour)))
    busy = False

    def recoloured(draw: Callable[..., None], fills: tuple[int, ...]) -> Callable[..., None]:
        def wrapper(gc: Any, *arguments: Any, **options: Any) -> None:
            nonlocal busy
            if busy:  # one method has called another
                return draw(gc, *arguments, **options)
            pen: Any = renderer.new_gc()
            pen.copy_properties(gc)
            pen.set_foreground(one(tuple(gc.get_rgb())))
            if gc.get_hatch() and gc.get_hatch_color() is not None:
                pen.set_hatch_color(one(tuple(gc.get_hatch_color())))
            values = [fill(value) if k in fills else value for k, value in enumerate(arguments)]
            for name in options.keys() & {"rgbFace", "hatchcolors"}:
                options[name] = fill(options[name])
            busy = True
            draw(pen, *values, **options)
            busy = False
            return None

        return wrapper

    def fill(colours: Any) -> Any:
        if colours is None or not len(colours):
            return colours
        return one(tuple(colours)) if np.ndim(colours) == 1 else on_dark(colours)

    # The places of each method's colours among its arguments, after the graphics context.
    methods = {"path": (2,), "markers": (4,), "path_collection": (5, 6), "text": (), "tex": ()}
    for name, fills in methods.items():
        setattr(renderer, f"draw_{name}", recoloured(getattr(renderer, f"draw_{name}"), fills))
