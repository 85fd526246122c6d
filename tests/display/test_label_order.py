"""Figures and views match a table's values to species, bars and points by label."""

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import foodweb as fw
from foodweb import display
from tests.test_label_order import EACH, LAST, NAMES, PAIRS, RANGES, TYPES, check_case, each

SPECIES = {"groups": TYPES, "faded": LAST, "sizes": EACH, "levels": EACH + 1}


def with_niches(it):
    return fw.FoodWeb(it.web.adjacency, it.names, niche_values=EACH, niche_ranges=RANGES)


def drawn(draw, *arguments, **given):
    figure = Figure(figsize=(3, 2), dpi=30)
    draw(*arguments, ax=figure.subplots(), **given)
    return FigureCanvasAgg(figure).print_to_buffer()[0]


CASES = {
    "Network": (lambda it, **given: display.Network(it.web, **given).fields(), SPECIES),
    "NicheAxis": (
        lambda it, **given: display.NicheAxis(with_niches(it), **given).fields(),
        {"groups": TYPES, "faded": LAST},
    ),
    "Lines of a web": (
        lambda it, **given: display.Lines(range(3), web=it.web, **given).fields(),
        {"y": PAIRS[:3], "groups": TYPES},
    ),
    "Lines": (
        lambda it, **given: display.Lines(range(3), names=it.names, **given).fields(),
        {"y": PAIRS[:3], "groups": TYPES},
    ),
    "Scatter": (
        lambda it, **given: display.Scatter(names=it.names, **given).fields(),
        each("x", "y") | {"groups": TYPES, "faded": LAST},
    ),
    "Bars": (
        lambda it, **given: display.Bars(it.names, **given).fields(),
        each("values", "low", "high") | {"groups": TYPES},
    ),
    "HeatMap": (
        lambda it, **given: display.HeatMap(it.names, it.names, **given).fields(),
        {"values": PAIRS},
    ),
    "draw_web": (lambda it, **given: drawn(display.draw_web, it.web, **given), SPECIES),
    "draw_niche_axis": (
        lambda it, **given: drawn(display.draw_niche_axis, with_niches(it), **given),
        {"groups": TYPES},
    ),
    "draw_biomass": (
        lambda it, **given: drawn(display.draw_biomass, range(3), web=it.web, **given),
        {"biomass": PAIRS[:3], "groups": TYPES},
    ),
}


@pytest.mark.parametrize("kind", list(NAMES)[::2])
@pytest.mark.parametrize("name", CASES)
def test_shuffled_tables_and_dicts_give_what_arrays_in_order_give(name, kind):
    check_case(*CASES[name], kind, trials=2)
