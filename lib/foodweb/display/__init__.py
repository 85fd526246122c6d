"""Figures, tables and explorers. They take results, and compute no science.

Drawing needs only the extra [plot]. Whatever shows itself in a notebook needs [book].
"""

from foodweb._extras import advice

try:
    from foodweb.display.style import (
        COLOURS,
        DIVERGING,
        GREY,
        SEQUENTIAL,
        level_colours,
        literal,
        subplots,
        use_style,
    )
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(advice("Drawing", error.name, "plot"), name=error.name) from None
from foodweb.display.views import Bars, HeatMap, Lines, Matrix, Network, NicheAxis, Note, Scatter
from foodweb.display.webs import draw_biomass, draw_matrix, draw_niche_axis, draw_web

try:
    # isort: split
    from foodweb.display.explorers import Choice, Explorer, Slider
    from foodweb.display.live import playground
    from foodweb.display.living import living_web
    from foodweb.display.outputs import plain, say, show, show_agreement, show_claims, show_table
except ModuleNotFoundError as error:
    _absent = error.name

    def __getattr__(name: str) -> object:
        if name in __all__:
            raise ModuleNotFoundError(advice(f"display.{name}", _absent, "book"), name=_absent)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "COLOURS",
    "DIVERGING",
    "GREY",
    "SEQUENTIAL",
    "Bars",
    "Choice",
    "Explorer",
    "HeatMap",
    "Lines",
    "Matrix",
    "Network",
    "NicheAxis",
    "Note",
    "Scatter",
    "Slider",
    "draw_biomass",
    "draw_matrix",
    "draw_niche_axis",
    "draw_web",
    "level_colours",
    "literal",
    "living_web",
    "plain",
    "playground",
    "say",
    "show",
    "show_agreement",
    "show_claims",
    "show_table",
    "subplots",
    "use_style",
]
