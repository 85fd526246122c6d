"""Drawings of one web: by trophic level, as a matrix, on the niche axis, and through time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any
from unicodedata import east_asian_width

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from foodweb._kinds import check_kind
from foodweb._labels import by_name, in_step
from foodweb.display.fonts import find_fonts
from foodweb.display.layout import niche_order, niches, one_each, species_colours, web_positions
from foodweb.display.style import BLUE, GREY, INK, VERMILION, literal, subplots
from foodweb.web import FoodWeb

MOST_LABELS = 40
LONGEST_LABEL = 24


def draw_web(
    web: FoodWeb,
    *,
    ax: Axes | None = None,
    labels: bool | None = None,
    groups: Sequence[object] | None = None,
    palette: Mapping[str, str] | None = None,
    sizes: ArrayLike | None = None,
    faded: ArrayLike | None = None,
    highlight: Sequence[tuple[int, int]] = (),
    levels: ArrayLike | None = None,
) -> Axes:
    """Draw a web with each species at the height of its trophic level.

    Parameters
    ----------
    web : FoodWeb
    ax : matplotlib.axes.Axes, optional
    labels : bool, optional
        Whether to write the names. By default they are written for up to 40 species.
    groups : sequence, optional
        A label for each species, which sets its colour and enters a legend. By default the colour
        shows the trophic level.
    palette : mapping, optional
        Colours for some or all of the groups.
    sizes : array_like, optional
        Each species' area, relative to the usual one.
    faded : array_like of bool, optional
        Species to draw hollow, such as the extinct.
    highlight : sequence of (int, int)
        Pairs of positions (consumer, prey) to join by a bold arrow from the prey. They start at 0,
        so the species that is labelled "1" by default is 0.
    levels : array_like, optional
        Heights to use instead of the prey-averaged trophic levels.

    Returns
    -------
    matplotlib.axes.Axes
        A ring around a species marks a cannibal.
    """
    check_kind("web", web, FoodWeb)
    count = web.n_species
    sizes, faded = by_name("sizes", sizes, web.names), by_name("faded", faded, web.names)
    points = web_positions(web, levels)
    colours, legend = species_colours(web, groups, palette, points[:, 1])
    area = np.clip(2400 / count, 10, 130) * (
        np.ones(count) if sizes is None else one_each("sizes", sizes, count)
    )
    hollow = np.zeros(count, bool) if faded is None else one_each("faded", faded, count, bool)
    ax = ax or subplots(height=4.2)[1]

    links = np.argwhere(web.adjacency)
    strength = np.clip(6 / np.sqrt(max(len(links), 1)), 0.05, 0.8)
    alpha = np.where(hollow[links].any(axis=1), 0.25, 1) * strength
    if len(links):
        segments: Any = points[links]
        ax.add_collection(LineCollection(segments, colors=GREY, linewidths=0.8, alpha=alpha))
    arrow = {"arrowstyle": "-|>", "color": VERMILION, "lw": 1.8, "shrinkA": 6, "shrinkB": 6}
    for consumer, prey in highlight:
        ax.annotate("", tuple(points[consumer]), tuple(points[prey]), arrowprops=arrow)
    cannibals = web.adjacency.diagonal()
    x, y = points.T
    ax.scatter(
        x[cannibals], y[cannibals], s=2.2 * area[cannibals], fc="none", ec=INK, lw=0.6, zorder=2
    )
    ax.scatter(
        x,
        y,
        s=area,
        facecolors=np.where(hollow, "white", colours),
        edgecolors=np.where(hollow, colours, "white").tolist(),
        linewidths=0.9,
        zorder=3,
    )
    if count <= MOST_LABELS if labels is None else labels:
        _write_names(ax, web, points, area)
    if groups is not None:
        _legend(ax, legend, marker="o", linestyle="")
    low, high = y.min(), y.max()
    ax.set(xlim=(-0.03, 1.03), ylim=(low - 0.3, high + 0.35), xticks=[], ylabel="Trophic level")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.spines[["bottom", "top", "right"]].set_visible(False)
    find_fonts(ax)
    return ax


def draw_matrix(web: FoodWeb, *, ax: Axes | None = None) -> Axes:
    """Draw who eats whom: consumers in rows, prey in columns, in order of niche value if known."""
    check_kind("web", web, FoodWeb)
    order = niche_order(web)
    ax = ax or subplots(height=4.2, width=4.6)[1]
    links = web.adjacency[np.ix_(order, order)]
    ax.imshow(links, cmap=ListedColormap([f"{GREY}20", BLUE]), vmin=0, vmax=1)
    ax.axline((0, 0), slope=1, color=GREY, linewidth=0.6)
    ax.set(xlabel="Prey", ylabel="Consumer", xticks=[], yticks=[])
    if web.n_species <= MOST_LABELS / 2:
        names = [_short(web.names[i]) for i in order]
        turn = 90 if max(map(len, names)) > 2 else 0
        ax.set_xticks(range(len(names)), names, fontsize=7, rotation=turn)
        ax.set_yticks(range(len(names)), names, fontsize=7)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    find_fonts(ax)
    return ax


def draw_niche_axis(
    web: FoodWeb,
    *,
    ax: Axes | None = None,
    groups: Sequence[object] | None = None,
    palette: Mapping[str, str] | None = None,
) -> Axes:
    """Draw each species' niche value as a dot and its feeding range as a bar, one to a row.

    `groups` and `palette` are as in `draw_web`.
    """
    check_kind("web", web, FoodWeb)
    values, ranges = niches(web)
    colours, legend = species_colours(web, groups, palette)
    rows = np.argsort(niche_order(web))
    ax = ax or subplots()[1]
    ax.hlines(
        rows,
        ranges[:, 0],
        ranges[:, 1],
        colors=colours,
        linewidth=min(4, 70 / web.n_species),
        alpha=0.55,
    )
    ax.scatter(values, rows, c=colours, s=min(30, 500 / web.n_species), zorder=3)
    ax.set(xlim=(-0.02, 1.02), xlabel="Niche axis", ylabel="Species, by niche value", yticks=[])
    ax.invert_yaxis()
    if groups is not None:
        _legend(ax, legend, marker="o", linestyle="")
    return ax


def draw_biomass(
    time: ArrayLike,
    biomass: ArrayLike,
    web: FoodWeb,
    *,
    ax: Axes | None = None,
    floor: float = 1e-6,
    legend: bool = True,
    groups: Sequence[object] | None = None,
    palette: Mapping[str, str] | None = None,
) -> Axes:
    """Draw ``biomass[time, species]`` on a log axis that goes no lower than `floor`.

    `groups` and `palette` are as in `draw_web`.
    """
    check_kind("web", web, FoodWeb)
    biomass = by_name("biomass", in_step(biomass, time), web.names, columns_only=True)
    values = np.asarray(biomass, dtype=float)
    colours, key = species_colours(web, groups, palette)
    ax = ax or subplots()[1]
    for series, colour in zip(values.T, colours, strict=True):
        # A species that dies leaves through the bottom of the axes.
        ax.plot(time, np.maximum(series, floor / 10), color=colour, linewidth=1.1)
    ax.set(yscale="log", xlabel="Time", ylabel="Biomass")
    ax.margins(x=0)
    ax.set_ylim(bottom=max(floor, ax.get_ylim()[0]))
    if legend:
        _legend(ax, key)
    return ax


def _short(name: str) -> str:
    name = " ".join(name.split())
    return literal(name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…")


def _write_names(ax: Axes, web: FoodWeb, points: np.ndarray, area: np.ndarray) -> None:
    """Write each name above its species, or below if it would run into one already written."""
    box = ax.get_position()
    figure: Any = ax.figure
    span = np.ptp(points[:, 1]) + 0.65
    scale = np.array([box.width, box.height / span]) * figure.bbox.size / figure.dpi * 72
    taken: list[tuple[float, float, float]] = []
    for i in np.argsort(points[:, 0], kind="stable"):
        name = _short(web.names[i])
        (x, y), half = (
            points[i] * scale,
            2.3 * sum(2 if east_asian_width(c) == "W" else 1 for c in name) + 1,
        )
        gap = np.sqrt(area[i]) / 2 + 6
        clashes = {
            shift: sum(abs(x - a) < half + w and abs(y + shift - b) < 9 for a, b, w in taken)
            for shift in (gap, -gap, gap + 10, -gap - 10)
        }
        shift = min(clashes, key=clashes.__getitem__)
        taken.append((x, y + shift, half))
        ax.annotate(
            name,
            tuple(points[i]),
            xytext=(0, shift),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=8,
            bbox={"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.7},
        )


def _legend(ax: Axes, colours: Mapping[str, str], **look: Any) -> None:
    handles = [Line2D([], [], color=c, label=literal(name), **look) for name, c in colours.items()]
    ax.legend(handles=handles, loc="upper left", bbox_to_anchor=(1, 1), handlelength=1.2)
    find_fonts(ax)
