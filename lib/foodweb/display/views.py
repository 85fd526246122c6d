"""What one panel of an explorer shows for one setting of its controls.

All text is plain Unicode, never TeX or markup. Every view takes a `title`, and a `note` to stand
under it. An axis without a range fits the data of the moment, so fix the range wherever a reader
should compare settings. NaN is drawn as a gap.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from numpy.typing import ArrayLike

from foodweb._labels import by_name, in_step
from foodweb.display.dark import themed
from foodweb.display.layout import (
    group_colours,
    niche_order,
    niches,
    one_each,
    species_colours,
    web_positions,
)
from foodweb.display.style import BLUE, SEQUENTIAL, VERMILION
from foodweb.web import FoodWeb

Range = tuple[float, float] | None
Fields = dict[str, Any]


@dataclass(kw_only=True, eq=False)
class View:
    """What all views share. A `wide` view takes the explorer's whole width instead of half."""

    title: str = ""
    note: str = ""
    wide: bool = False

    def fields(self) -> Fields:
        """What the browser needs to draw this view."""
        return {
            "kind": type(self).__name__,
            "title": self.title,
            "note": self.note,
            "wide": self.wide,
        }


@dataclass(eq=False)
class Note(View):
    """Words in place of a drawing, such as why a setting has no result."""

    text: str

    def fields(self) -> Fields:
        return super().fields() | {"text": self.text}


@dataclass(kw_only=True, eq=False)
class Grouped(View):
    """A view whose items take colours, and a legend, from one label each in `groups`."""

    groups: Sequence[object] | None = None
    palette: Mapping[str, str] | None = None

    def colours(self, count: int, web: FoodWeb | None = None, levels: Any = None) -> Fields:
        if web is not None:
            colours, legend = species_colours(web, self.groups, self.palette, levels)
        elif self.groups is None:
            colours, legend = [BLUE] * count, {}
        else:
            colours, legend = group_colours(_texts("groups", self.groups, count), self.palette)
        return {
            "colours": [themed(colour) for colour in colours],
            "legend": [(name, themed(colour)) for name, colour in legend.items()],
        }


@dataclass(kw_only=True, eq=False)
class Plot(Grouped):
    """A view with two numerical axes."""

    x_label: str = ""
    y_label: str = ""
    x_range: Range = None
    y_range: Range = None
    log_x: bool = False
    log_y: bool = False

    def fields(self) -> Fields:
        return super().fields() | {
            "xAxis": _axis("x_range", self.x_label, self.x_range, self.log_x),
            "yAxis": _axis("y_range", self.y_label, self.y_range, self.log_y),
        }


@dataclass(eq=False)
class Lines(Plot):
    """Curves ``y[point, curve]`` against `x`.

    With `web`, the curves are its species, named and coloured by trophic level. Otherwise up to
    six `names` make a legend. `mark` draws a vertical line at that x.
    """

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    names: Sequence[object] | None = None
    web: FoodWeb | None = None
    mark: float | None = None

    def __post_init__(self) -> None:
        self.y = in_step(self.y, self.x)
        if self.web is not None:
            self.y = by_name("y", self.y, self.web.names, columns_only=True)
            self.names = in_step(self.names, self.web.names)
        else:
            self.y = in_step(self.y, self.names, axis=1)
            self.groups = in_step(self.groups, self.names, getattr(self.y, "columns", None))

    def fields(self) -> Fields:
        y = np.asarray(self.y, dtype=float)
        y = y.reshape(len(y), -1)
        names = self.web.names if self.names is None and self.web else self.names
        colours = self.colours(y.shape[1], self.web)
        if self.groups is None and self.web is None and names is not None and len(names) <= 6:
            colours = Grouped(groups=names, palette=self.palette).colours(y.shape[1])
        return (
            super().fields()
            | colours
            | {
                "x": one_each("x", self.x, len(y)),
                "y": y.T,
                "names": _texts("names", names, y.shape[1]),
                "mark": None if self.mark is None else float(self.mark),
            }
        )


@dataclass(eq=False)
class Scatter(Plot):
    """Points that give their `names` when pointed at.

    `faded` points are hollow, and `line` is a curve (x, y) through them, such as a fit.
    """

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    names: Sequence[object] | None = None
    faded: ArrayLike | None = None
    line: tuple[ArrayLike, ArrayLike] | None = None

    def __post_init__(self) -> None:
        _align(self, "names", "x", "y", "groups", "faded")

    def fields(self) -> Fields:
        count = np.size(self.x)
        line_x, line_y = (np.empty(0), np.empty(0)) if self.line is None else self.line
        return (
            super().fields()
            | self.colours(count)
            | {
                "x": one_each("x", self.x, count),
                "y": one_each("y", self.y, count),
                "names": _texts("names", self.names, count),
                "faded": _flags(self.faded, count),
                "lineX": np.asarray(line_x, dtype=float),
                "lineY": one_each("line", line_y, np.size(line_x)),
            }
        )


@dataclass(eq=False)
class Bars(Grouped):
    """Horizontal bars, with intervals from `low` to `high`; the one named `highlight` is red."""

    names: Sequence[object]
    values: ArrayLike
    _: KW_ONLY
    low: ArrayLike | None = None
    high: ArrayLike | None = None
    label: str = ""
    range: Range = None
    highlight: object = None

    def __post_init__(self) -> None:
        _align(self, "names", "values", "low", "high", "groups")

    def fields(self) -> Fields:
        count = len(self.names)
        names, colours = _texts("names", self.names, count), self.colours(count)
        if self.highlight is not None:
            if str(self.highlight) not in names:
                raise ValueError(f"highlight must be one of {names}, not {self.highlight!r}.")
            colours["colours"][names.index(str(self.highlight))] = VERMILION
        none = np.full(count, np.nan)
        return (
            super().fields()
            | colours
            | {
                "names": names,
                "values": one_each("values", self.values, count),
                "low": none if self.low is None else one_each("low", self.low, count),
                "high": none if self.high is None else one_each("high", self.high, count),
                "xAxis": _axis("range", self.label, self.range, False),
            }
        )


@dataclass(eq=False)
class HeatMap(View):
    """Equal cells coloured by ``values[y, x]``, the first row at the bottom.

    `x` and `y` are the levels, as numbers or text. `mark_x` and `mark_y` outline the column and
    the row of those levels, or their one cell if both are given.
    """

    x: Sequence[object]
    y: Sequence[object]
    values: ArrayLike
    _: KW_ONLY
    x_label: str = ""
    y_label: str = ""
    label: str = ""
    range: Range = None
    log: bool = False
    colour_map: str = SEQUENTIAL
    mark_x: object = None
    mark_y: object = None

    def fields(self) -> Fields:
        x, y = list(map(level_text, self.x)), list(map(level_text, self.y))
        values = np.asarray(in_step(in_step(self.values, self.y), self.x, axis=1), dtype=float)
        if values.shape != (len(y), len(x)):
            raise ValueError(f"values must have shape {len(y), len(x)}, not {values.shape}.")
        ramp = mpl.colormaps[self.colour_map](np.linspace(0, 1, 17), bytes=True)[:, :3]
        return super().fields() | {
            "x": x,
            "y": y,
            "values": values,
            "xLabel": self.x_label,
            "yLabel": self.y_label,
            "axis": _axis("range", self.label, self.range, self.log),
            "ramp": ramp.tolist(),
            "markX": _place("mark_x", self.mark_x, x),
            "markY": _place("mark_y", self.mark_y, y),
        }


@dataclass(eq=False)
class Network(Grouped):
    """A web by trophic level. The options are those of `draw_web`."""

    web: FoodWeb
    _: KW_ONLY
    sizes: ArrayLike | None = None
    faded: ArrayLike | None = None
    highlight: Sequence[tuple[int, int]] = ()
    levels: ArrayLike | None = None

    def __post_init__(self) -> None:
        self.sizes = by_name("sizes", self.sizes, self.web.names)
        self.faded = by_name("faded", self.faded, self.web.names)

    def fields(self) -> Fields:
        count = self.web.n_species
        x, y = web_positions(self.web, self.levels).T
        return (
            super().fields()
            | self.colours(count, self.web, y)
            | {
                "names": list(self.web.names),
                "links": np.argwhere(self.web.adjacency).tolist(),
                "x": x,
                "y": y,
                "sizes": np.ones(count)
                if self.sizes is None
                else one_each("sizes", self.sizes, count),
                "faded": _flags(self.faded, count),
                "highlight": [[int(i), int(j)] for i, j in self.highlight],
            }
        )


@dataclass(eq=False)
class Matrix(View):
    """Who eats whom, with consumers in rows, as in `draw_matrix`."""

    web: FoodWeb

    def fields(self) -> Fields:
        ordered = self.web.subweb(niche_order(self.web))
        links = np.argwhere(ordered.adjacency).tolist()
        return super().fields() | {"names": list(ordered.names), "links": links}


@dataclass(eq=False)
class NicheAxis(Grouped):
    """Niche values and feeding ranges, as in `draw_niche_axis`; `faded` species are pale."""

    web: FoodWeb
    _: KW_ONLY
    faded: ArrayLike | None = None

    def fields(self) -> Fields:
        values, ranges = niches(self.web)
        return (
            super().fields()
            | self.colours(len(values), self.web)
            | {
                "names": list(self.web.names),
                "rows": np.argsort(niche_order(self.web)).tolist(),
                "values": values,
                "low": ranges[:, 0],
                "high": ranges[:, 1],
                "faded": _flags(by_name("faded", self.faded, self.web.names), len(values)),
            }
        )


def level_text(level: object) -> str:
    """How a level of a factor is written on a control or an axis."""
    if isinstance(level, float | np.floating):
        return f"{level:.0f}" if 1e3 <= abs(float(level)) < 1e7 else f"{level:.3g}"
    return str(level)


def _align(view: View, *fields: str) -> None:
    """Put each of a view's Series in the order of the fields before it."""
    for number, name in enumerate(fields):
        earlier = [getattr(view, each) for each in fields[:number]]
        setattr(view, name, in_step(getattr(view, name), *earlier))


def _texts(name: str, values: Sequence[object] | None, count: int) -> list[str]:
    texts = [""] * count if values is None else list(map(str, values))
    return one_each(name, texts, count, str).tolist()


def _flags(faded: ArrayLike | None, count: int) -> list[bool]:
    return [False] * count if faded is None else one_each("faded", faded, count, bool).tolist()


def _axis(name: str, label: str, limits: Range, log: bool) -> Fields:
    ends = None if limits is None else one_each(name, limits, 2).tolist()
    if ends and not (np.isfinite(ends).all() and ends[0] <= ends[1] and (ends[0] > 0 or not log)):
        raise ValueError(
            f"{name} must be two finite numbers in rising order, positive on a log axis, "
            f"not {limits}."
        )
    return {"label": label, "range": ends, "log": bool(log)}


def _place(name: str, level: object, levels: list[str]) -> int | None:
    if level is None:
        return None
    if level_text(level) not in levels:
        raise ValueError(f"{name} must be one of {', '.join(levels)}, not {level!r}.")
    return levels.index(level_text(level))
