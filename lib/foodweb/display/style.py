"""The one style of all figures."""

from __future__ import annotations

from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = COLOURS
GREY = "#8a8f98"
INK = "#22262b"
SEQUENTIAL = "viridis"
DIVERGING = "RdBu_r"
LEVEL_COLOURS = (GREEN, BLUE, ORANGE, VERMILION)
LEVEL_NAMES = ("producers", "level 2", "level 3", "level 4 and up")

WIDTH = 7.5  # inches: the book's column of text


def use_style() -> None:
    """Give all later matplotlib figures the book's style."""
    style: Any = {
        "figure.figsize": (WIDTH, 3.4),
        "figure.constrained_layout.use": True,
        # An opaque ground keeps a figure legible on a dark page.
        "figure.facecolor": "white",
        "savefig.facecolor": "white",
        "figure.titlesize": 11,
        "figure.labelsize": 10,
        "font.size": 10,
        "text.color": INK,
        "axes.edgecolor": "#555b63",
        "axes.labelcolor": INK,
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 10,
        "axes.axisbelow": True,
        "grid.color": "#e4e6e9",
        "image.cmap": SEQUENTIAL,
        "legend.fontsize": 9,
        "legend.frameon": False,
        "lines.linewidth": 1.6,
        "lines.markersize": 5,
        "xtick.labelsize": 9,
        "ytick.labelsize": 9,
    }
    mpl.rcParams.update(style)


def subplots(
    rows: int = 1, columns: int = 1, *, height: float = 3.4, width: float = WIDTH, **options: Any
) -> tuple[Figure, Any]:
    """``plt.subplots`` at the width of the book's text; `height` and `width` are in inches."""
    return plt.subplots(rows, columns, figsize=(width, height), layout="constrained", **options)


def legend_above(ax: Any) -> None:
    """Put the key to one panel above the whole figure, in a row."""
    handles, labels = ax.get_legend_handles_labels()
    ax.figure.legend(handles, labels, loc="outside upper right", ncols=min(len(labels), 6))


def literal(text: object) -> str:
    """Text that matplotlib draws as it stands: no mathematics, and never left out of a legend."""
    escaped = str(text).replace("$", r"\$")
    return f"\u200b{escaped}" if escaped.startswith("_") else escaped


def level_classes(levels: ArrayLike) -> list[int]:
    """Each trophic level's place in `LEVEL_NAMES`."""
    nearest = np.floor(np.asarray(levels, dtype=float) + 0.5)
    return [int(level) - 1 for level in np.clip(nearest, 1, len(LEVEL_NAMES))]


def level_colours(levels: ArrayLike) -> list[str]:
    """The colour of each trophic level, rounded: green, blue, orange, then vermilion from 4 up."""
    return [LEVEL_COLOURS[k] for k in level_classes(levels)]
