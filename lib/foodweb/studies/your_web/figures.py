"""Figures, prose and the explorer of the report on a reader's own web."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator
from numpy.typing import ArrayLike

from foodweb.display.explorers import Choice, Explorer
from foodweb.display.outputs import plain
from foodweb.display.style import BLUE, GREY, INK, SEQUENTIAL, VERMILION, literal, subplots
from foodweb.display.views import Network
from foodweb.display.webs import draw_web
from foodweb.studies.your_web.experiment import PROPERTIES
from foodweb.web import FoodWeb

MOST_BARS = 20
MEASURE_NAMES = {
    "largest_real_part": "largest real part",
    "ratio3": "|a₃/a₂|",
    "ratio5": "|a₅/a₄|",
    "ratio7": "|a₇/a₆|",
    "tang": "Tang's pairwise metric",
}

_MOST_GROUPS = 30
_LONGEST_NAME = 30
_EXPLORED_LINKS = 60_000  # over all of the explorer's drawings


def bullets(lines: Iterable[str]) -> str:
    """A Markdown list whose items stay text."""
    return "\n".join(f"- {plain(line)}" for line in lines)


def some(names: Sequence[str], most: int = 6) -> str:
    """The first few names, as Markdown that stays text."""
    parts = [plain(name) for name in names[:most]]
    if len(names) > most:
        parts.append(f"{len(names) - most:,} more")
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def web_by_level(web: FoodWeb, levels: ArrayLike) -> Figure:
    figure, ax = subplots(height=4.8)
    draw_web(web, ax=ax, levels=levels)
    return figure


def structure_ranges(comparison: pd.DataFrame) -> Figure:
    """For each property, the models' ranges against the observed value."""
    figure, axes = subplots(3, 4, height=4.8, sharey=True)
    for ax, (name, rows) in zip(axes.flat, comparison.groupby("property", sort=False), strict=True):
        colours = np.where(rows["inside"], BLUE, GREY)
        height = np.arange(len(rows))
        ax.hlines(height, rows["low"], rows["high"], colors=colours, linewidth=2.5)
        ax.scatter(rows["median"], height, c=colours, s=26, zorder=3)
        ax.axvline(rows["observed"].iloc[0], color=VERMILION, linewidth=1.2)
        ax.set_title(PROPERTIES[str(name)], fontsize=9)
        ax.set_yticks(height, rows["model"])
        ax.set_ylim(len(rows) - 0.4, -0.6)
        ax.margins(x=0.1)
        ax.xaxis.set_major_locator(MaxNLocator(3))
        if str(name).endswith("level") and rows["high"].max() > 4 * rows["observed"].max():
            ax.set_xscale("log")  # the loops of random webs give them very high levels
            ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
            ax.xaxis.set_major_formatter("{x:g}")
            ax.minorticks_off()
        ax.tick_params(labelsize=8)
    figure.supxlabel("Value of the property")
    return figure


def response_maps(summary: pd.DataFrame) -> Figure:
    """Persistence and oscillation by interference and Hill exponent."""
    figure, axes = subplots(1, 2, height=2.9, sharey=True)
    highest = max(summary["oscillation"].fillna(0).max(), 0.1)
    panels = [("persistence", "Persistence", 1), ("oscillation", "Oscillation", highest)]
    for ax, (column, title, top) in zip(axes, panels, strict=True):
        values = summary.pivot(index="hill", columns="interference", values=column)
        image = ax.imshow(values, origin="lower", aspect="auto", cmap=SEQUENTIAL, vmin=0, vmax=top)
        if max(values.shape) <= 8:
            for (row, place), value in np.ndenumerate(values.to_numpy()):
                colour = "white" if value < 0.6 * top else INK
                text = "–" if np.isnan(value) else f"{value:.2f}"
                ax.text(place, row, text, ha="center", va="center", fontsize=8, color=colour)
        else:
            figure.colorbar(image, ax=ax)
        for axis, ticks in [(ax.xaxis, values.columns), (ax.yaxis, values.index)]:
            shown = range(0, len(ticks), 1 + (len(ticks) - 1) // 8)
            axis.set_ticks(shown, [f"{ticks[i]:.3g}" for i in shown])
        ax.set(title=title, xlabel="Interference $d$")
        ax.spines[:].set_visible(False)
    axes[0].set_ylabel("Hill exponent $h$")
    return figure


def removal_bars(removals: pd.DataFrame) -> Figure:
    """The species whose removal does the most."""
    rows = removals.head(MOST_BARS)
    figure, (left, right) = subplots(1, 2, height=1.2 + 0.2 * len(rows), sharey=True)
    height = np.arange(len(rows))
    left.barh(height, rows["lost"], color=BLUE, label="in simulation")
    left.plot(rows["cut_off"], height, "D", color=VERMILION, ms=4, clip_on=False, label="cut off")
    left.set_yticks(height, map(_short, rows.index), fontsize=8)
    left.set(xlabel="Other species lost", ylim=(len(rows) - 0.4, -0.6))
    left.set_xlim(0, max(left.get_xlim()[1], 1))
    left.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    left.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    right.barh(height, rows["shift"], color=BLUE)
    right.set(xlabel="Mean shift in log$_{10}$ biomass", xlim=(0, None))
    for row, outcome in enumerate(rows["outcome"]):
        if outcome != "removed":
            right.text(0, row, f" {outcome}", va="center", fontsize=8, color=GREY)
    return figure


def impacts(impact: pd.DataFrame) -> Figure:
    """Mixed trophic impacts, among the groups that have the most if there are many."""
    kept = np.sort(np.argsort(-impact.abs().sum().to_numpy())[:_MOST_GROUPS])
    values, names = impact.iloc[kept, kept], [_short(name) for name in impact.index[kept]]
    figure, ax = subplots(height=5.4, width=6.6)
    limit = np.abs(values.to_numpy()).max() or 1
    figure.colorbar(ax.imshow(values, cmap="RdBu", vmin=-limit, vmax=limit), label="Impact")
    ax.set_xticks(range(len(kept)), names, rotation=90, fontsize=7)
    ax.set_yticks(range(len(kept)), names, fontsize=7)
    title = f"The {len(kept)} of {len(impact)} groups with most impact" * (len(kept) < len(impact))
    ax.set(xlabel="Cause", ylabel="Affected", title=title)
    ax.spines[:].set_visible(False)
    return figure


def among_real_webs(place: pd.DataFrame, real: pd.DataFrame) -> Figure:
    """Each odd loop ratio against the largest real part, with the reader's model marked."""
    figure, axes = subplots(1, 3, height=2.9, sharey=True)
    ours = place["value"].where(place["value"] > 0)
    for ax, ratio in zip(axes, ["ratio3", "ratio5", "ratio7"], strict=True):
        shown = real[(real[ratio] > 0) & (real["largest_real_part"] > 0)]
        ax.scatter(shown[ratio], shown["largest_real_part"], s=12, color=GREY, label="real webs")
        ax.scatter(
            ours[ratio], ours["largest_real_part"], 150, VERMILION, marker="*", label="this model"
        )
        ax.set(xscale="log", yscale="log", xlabel=f"{MEASURE_NAMES[ratio]} (per year)")
    axes[0].set_ylabel("Largest real part (per year)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def explorer(web: FoodWeb, levels: ArrayLike, removals: pd.DataFrame) -> Explorer:
    """Choose a species, and see which are lost with it."""
    count = min(MOST_BARS, max(_EXPLORED_LINKS // web.n_links, 2))
    already = set(removals.index[removals["outcome"] == "already extinct"])
    offered = removals.head(count).to_dict("index")

    def without(removed: str) -> Network:
        row = offered[removed]
        fates = dict.fromkeys(already, "dies anyway") | dict.fromkeys(row["lost_species"], "lost")
        fates[removed] = "removed"
        groups = [fates.get(name, "remains") for name in web.names]
        note = f"Others lost: {row['lost']:.0f}."
        if pd.notna(row["shift"]):  # unless nothing is left to shift
            note += f" Mean shift in log₁₀ biomass: {row['shift']:.3f}."
        return Network(
            web,
            levels=levels,
            groups=groups,
            palette={"remains": BLUE, "removed": INK, "lost": VERMILION, "dies anyway": GREY},
            faded=[group == "dies anyway" for group in groups],
            title=f"Without {removed}",
            note=note if row["outcome"] == "removed" else f"Not simulated: {row['outcome']}.",
            wide=True,
        )

    return Explorer(without, controls={"removed": Choice("Remove", list(offered))})


def _short(name: str) -> str:
    return literal(name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…")
