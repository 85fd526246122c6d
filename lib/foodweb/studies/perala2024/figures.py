"""The figures and explorers of the chapter on Perälä et al. (2024)."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from foodweb._checks import FloatArray
from foodweb.display import Choice, Explorer, HeatMap, Lines, Network, Slider, draw_biomass
from foodweb.display.style import COLOURS, GREY, INK, SEQUENTIAL, VERMILION, legend_above, subplots
from foodweb.display.views import View
from foodweb.studies.perala2024.analysis import MAPPED, Example
from foodweb.studies.perala2024.design import PERSISTENCE_TOLERANCE

_LABELS = {
    "o_indiv": r"$O_\mathrm{indiv}$",
    "o_tot": r"$O_\mathrm{tot}$",
    "persistence": "Persistence",
    "oscillating": "Share of webs that oscillate",
}
_PLAIN_LABELS = {"o_indiv": "O_indiv", "o_tot": "O_tot", "persistence": "Persistence"}
_PANEL = ["metabolic_type", "species", "connectance"]
_COLOUR_MAP = mpl.colormaps[SEQUENTIAL].with_extremes(bad="#e4e6e9")
_FLOOR = 1e-8


def coordinates(points: pd.DataFrame) -> Figure:
    """The paper's Fig. 1: the grid and the classic niche model, in both coordinate systems."""
    figure, axes = subplots(1, 2, height=3.3)
    grid, classic = points[~points["classic"]], points[points["classic"]]
    for ax, (x, y) in zip(axes, [("alpha", "beta"), ("connectance", "chi")], strict=True):
        for _, ray in grid.groupby("connectance"):
            ax.plot(ray[x], ray[y], ":", color=VERMILION, linewidth=0.7)
        for _, arc in grid.groupby("chi"):
            ax.plot(arc[x], arc[y], color=VERMILION, linewidth=0.5, alpha=0.5)
        ax.plot(grid[x], grid[y], ".", color=VERMILION, markersize=4, label="the grid")
        ax.plot(classic[x], classic[y], "o-", color=INK, label="classic niche model")
    axes[0].set(xlabel="α", ylabel="β", xlim=0, ylim=0)
    axes[1].set(xlabel="Connectance $C$", ylabel="χ", ylim=0)
    legend_above(axes[0])
    return figure


def range_widths(widths: Mapping[tuple[float, float], FloatArray]) -> Figure:
    """The cumulative distribution of range widths, for each C and χ."""
    connectances, chis = (sorted(set(levels)) for levels in zip(*widths, strict=True))
    figure, axes = subplots(1, len(connectances), height=2.5, sharey=True, squeeze=False)
    shares = np.linspace(0, 1, 201)
    for ax, connectance in zip(axes[0], connectances, strict=True):
        for chi, colour in zip(chis, COLOURS, strict=False):
            values = widths[connectance, chi][:4]
            ax.plot(np.quantile(values, shares), shares, color=colour, label=f"χ = {chi:g}")
            ax.plot(np.median(values), 0.5, "o", color=colour, clip_on=False)
        ax.axvline(connectance, color=GREY, linestyle="--", linewidth=1, label="mean")
        ax.set(title=f"$C$ = {connectance:g}", xlim=(-0.03, 1), ylim=(0, 1), xticks=[0, 0.5, 1])
    axes[0, 0].set_ylabel("Cumulative share")
    figure.supxlabel("Range width")
    legend_above(axes[0, 0])
    return figure


def degrees(table: pd.DataFrame) -> Figure:
    """Box plots of the numbers of prey and of predators, for each S, C and χ."""
    sizes, connectances, chis = (sorted(set(table[f])) for f in ("species", "connectance", "chi"))
    figure, axes = subplots(2, len(sizes), height=4.4, sharex=True, squeeze=False)
    step = 0.8 / len(chis)
    for (size, connectance, chi), rows in table.groupby(["species", "connectance", "chi"]):
        k = chis.index(chi)
        for ax, degree in zip(axes[:, sizes.index(size)], ("prey", "predators"), strict=True):
            ax.boxplot(
                rows[degree],
                positions=[connectances.index(connectance) + step * (k + 0.5) - 0.4],
                widths=0.8 * step,
                whis=(5, 95),
                showfliers=False,
                showcaps=False,
                patch_artist=True,
                manage_ticks=False,
                boxprops={"facecolor": COLOURS[k], "linewidth": 0},
                whiskerprops={"color": COLOURS[k]},
                medianprops={"color": INK, "linewidth": 1.5},
            )
            ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    for ax, size in zip(axes[0], sizes, strict=True):
        ax.set_title(f"$S$ = {size}")
        ax.set_xticks(range(len(connectances)), [f"{c:g}" for c in connectances])
    for chi, colour in zip(chis, COLOURS, strict=False):
        axes[0, 0].plot([], [], "s", color=colour, label=f"χ = {chi:g}")
    axes[0, 0].set_ylabel("Prey of a species")
    axes[1, 0].set_ylabel("Predators of a species")
    figure.supxlabel("Connectance $C$")
    legend_above(axes[0, 0])
    return figure


def specialists(webs: pd.DataFrame) -> Figure:
    """The mean number of specialists against χ, for each S and C."""
    figure, axes = subplots(1, webs["species"].nunique(), height=2.8, squeeze=False)
    for ax, (size, rows) in zip(axes[0], webs.groupby("species"), strict=True):
        for connectance, line in rows.groupby("connectance"):
            means = line.groupby("chi")["specialists"].mean()
            ax.plot(means, ".-", markersize=3, linewidth=1.2, label=f"$C$ = {connectance:g}")
        ax.set(title=f"$S$ = {size}", xlabel="χ", ylim=0)
    axes[0, 0].set_ylabel("Specialists in a web")
    legend_above(axes[0, 0])
    return figure


def replicate(fresh: pd.DataFrame, stored: pd.DataFrame) -> Figure:
    """One web's measures against d, as just computed and as the sweep has them."""
    figure, axes = subplots(1, 3, height=2.7)
    labels = {name: _LABELS.get(name, "Survivors") for name in ("o_indiv", "o_tot", "survivors")}
    for ax, (name, label) in zip(axes, labels.items(), strict=True):
        for kind, rows in fresh.groupby("type"):
            ax.plot(rows["d"], rows[name], label=kind)
        ax.plot(stored["d"], stored[name], "o", ms=4, mew=0.6, mfc="none", c=INK, label="stored")
        ax.set(xlabel="Interference $d$", ylabel=label)
        ax.set_xscale("log" if fresh["d"].min() > 0 else "linear")
    axes[2].yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    legend_above(axes[0])
    return figure


def example_series(example: Example) -> Figure:
    """Each species' biomass and the total, at three levels of interference."""
    count = len(example.measures)
    shown = sorted({0, count // 2, count - 1})
    figure, axes = subplots(2, len(shown), height=4.6, sharex=True, sharey="row", squeeze=False)
    for (top, bottom), k in zip(axes.T, shown, strict=True):
        measures, biomass = example.measures.iloc[k], example.biomass[k]
        last = k == shown[-1]
        draw_biomass(example.time, biomass, example.web, ax=top, floor=_FLOOR / 2, legend=last)
        title = f"$d$ = {measures.name:.2g}\n{_LABELS['o_indiv']} = {measures['o_indiv']:.2f}"
        top.set(title=title, xlabel="", ylabel="")
        bottom.plot(example.time, biomass.sum(axis=1), color=INK, linewidth=1.1)
        bottom.set_title(f"{_LABELS['o_tot']} = {measures['o_tot']:.2f}")
    axes[0, 0].set(ylabel="Biomass of each species", ylim=_biomass_range(example))
    axes[1, 0].set(ylabel="Total biomass", ylim=0)
    figure.supxlabel("Time since the burn-in")
    return figure


def interference_curves(cells: pd.DataFrame, *, measures: Sequence[str] = MAPPED) -> Figure:
    """Each measure against d, for each metabolic type, averaged over the rest of the grid."""
    figure, axes = subplots(1, len(measures), height=3, squeeze=False)
    for ax, measure in zip(axes[0], measures, strict=True):
        for kind, rows in cells.groupby("metabolic_type"):
            ax.plot(rows.groupby("interference")[measure].mean(), ".-", markersize=4, label=kind)
        ax.set(xlabel="Interference $d$", ylabel=_LABELS[measure])
        if cells["interference"].min() > 0:
            ax.set_xscale("log")
    legend_above(axes[0, 0])
    return figure


def maps(cells: pd.DataFrame, measure: str) -> Figure:
    """The paper's Figs. 2 and 4: a measure by χ and d, in a panel for each type, S and C."""
    figure, axes = _panel_grid(cells, "χ")
    for ax, kind, rows in _panels(axes, cells):
        shared = cells if measure == "persistence" else cells[cells["metabolic_type"] == kind]
        table = rows.pivot(index="interference", columns="chi", values=measure)
        _draw_map(ax, table, _range(shared[measure]))
        if measure == "persistence":
            text = f"{rows[measure].mean():.3f}"
            box = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 1.5}
            ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", size=8, bbox=box)
    kinds = sorted(set(cells["metabolic_type"]))
    for kind, block in zip(kinds, np.hsplit(axes, len(kinds)), strict=True):
        label = f"{_LABELS[measure]}, {kind} webs"
        bar = figure.colorbar(block[0, 0].images[0], ax=block, location="top", aspect=25, pad=0.02)
        bar.set_label(label)
        bar.set_ticks(MaxNLocator(5, steps=[1, 2, 5, 10]))
        bar.ax.tick_params(labelsize=8)
    return figure


def specialism_maps(specialism: pd.DataFrame, measure: str) -> Figure:
    """The paper's Fig. 3: a measure by specialists and d, each panel on a scale of its own."""
    figure, axes = _panel_grid(specialism, "Number of specialists")
    figure.set_layout_engine("constrained", wspace=0.08)  # room between neighbours' tick labels
    for ax, kind, rows in _panels(axes, specialism):
        table = rows.pivot(index="interference", columns="specialists", values=measure)
        counts = list(map(int, table.columns[table.notna().any()])) or [0]
        table = table.reindex(columns=range(min(counts), max(counts) + 1))
        _draw_map(ax, table, _range(rows[measure]))
        ax.tick_params(labelbottom=True)
        if ax.get_title("center"):
            ax.set_title(f"{kind}\n{ax.get_title('center')}", loc="center", size=9)
    return figure


def persistence_by_complexity(cells: pd.DataFrame) -> Figure:
    """The paper's Fig. S7."""
    return by_complexity(cells, "persistence")


def by_complexity(cells: pd.DataFrame, measure: str) -> Figure:
    """The mean of a measure against C, for each S and metabolic type."""
    kinds = cells.groupby("metabolic_type")
    shared = measure == "persistence"
    figure, axes = subplots(1, len(kinds), height=2.9, sharey=shared, squeeze=False)
    for ax, (kind, rows) in zip(axes[0], kinds, strict=True):
        for size, line in rows.groupby("species"):
            ax.plot(line.groupby("connectance")[measure].mean(), "o-", label=f"$S$ = {size}")
        ax.set(title=f"{kind} webs", xlabel="Connectance $C$", xticks=rows["connectance"].unique())
        if not shared:
            ax.set_ylim(0, 1.08 * ax.get_ylim()[1])
    axes[0, 0].set_ylabel(_LABELS[measure])
    legend_above(axes[0, 0])
    return figure


def readings(table: pd.DataFrame, published: Mapping[str, float]) -> Figure:
    """Mean persistence under each mass exponent, solver and extinction rule."""
    kinds, rules = table.groupby("metabolic_type"), list(table["rule"].unique())
    figure, axes = subplots(1, len(kinds), height=3.8, sharex=True, sharey=True, squeeze=False)
    for ax, (kind, rows) in zip(axes[0], kinds, strict=True):
        target = published[str(kind)]
        band = target - PERSISTENCE_TOLERANCE, target + PERSISTENCE_TOLERANCE
        ax.axvspan(*band, color=GREY, alpha=0.2, lw=0)
        ax.axvline(target, color=GREY, linewidth=1)
        ways = rows.groupby(["mass_offset", "solver"])
        for k, ((offset, solver), way) in enumerate(ways):
            exponent = f"T - {offset:g}" if offset else "T"
            ax.errorbar(
                way["persistence"],
                np.arange(len(way)) + 0.7 * ((k + 0.5) / len(ways) - 0.5),
                xerr=way["margin"],
                fmt="o" if solver == "ours" else "s",
                color=COLOURS[k // 2],
                markerfacecolor=None if solver == "ours" else "white",
                linewidth=1,
                label=f"$M = Z^{{{exponent}}}$, {'our solver' if solver == 'ours' else solver}",
            )
        ax.set(title=f"{kind} webs", xlabel="Mean persistence")
    axes[0, 0].set_yticks(range(len(rules)), rules)
    axes[0, 0].invert_yaxis()
    legend_above(axes[0, 0])
    return figure


def map_explorer(cells: pd.DataFrame) -> Explorer:
    """Any one panel of the maps of any measure, with its values."""
    panels = dict(list(cells.groupby(_PANEL)))
    ranges = {
        (measure, kind): _range(rows[measure])
        for kind, rows in cells.groupby("metabolic_type")
        for measure in MAPPED
    }

    def heat_map(measure: str, kind: str, species: int, connectance: float) -> View:
        rows = panels[kind, species, connectance]
        table = rows.pivot(index="interference", columns="chi", values=measure)
        return HeatMap(
            list(table.columns),
            list(table.index),
            table.to_numpy().round(4),
            x_label="χ",
            y_label="Interference d",
            label=_PLAIN_LABELS[measure],
            range=ranges[measure, kind],
            note=f"Mean over this panel: {rows[measure].mean():.3f}",
            wide=True,
        )

    kinds, sizes, connectances = (sorted(set(cells[name])) for name in _PANEL)
    return Explorer(
        heat_map,
        controls={
            "measure": Choice("Measure", {text: name for name, text in _PLAIN_LABELS.items()}),
            "kind": Choice("Metabolic type", kinds, value=kinds[-1]),
            "species": Slider("Species S", sizes),
            "connectance": Slider("Connectance C", connectances),
        },
    )


def example_explorer(example: Example) -> Explorer:
    """The example web's time series at each level of interference."""
    levels = list(example.measures.index)
    low, high = _biomass_range(example)

    def series(interference: float) -> View:
        measures = example.measures.loc[interference]
        return Lines(
            example.time,
            np.maximum(example.biomass[levels.index(interference)], low / 10),
            web=example.web,
            x_label="Time since the burn-in",
            y_label="Biomass",
            y_range=(low, high),
            log_y=True,
            note=f"O_indiv = {measures['o_indiv']:.3f}, O_tot = {measures['o_tot']:.3f}",
        )

    def web(interference: float) -> View:
        peak = example.biomass[levels.index(interference)].max(axis=0)
        return Network(example.web, faded=peak < low, note="Hollow species are off the scale.")

    return Explorer(series, web, controls={"interference": Slider("Interference d", levels)})


def _biomass_range(example: Example) -> tuple[float, float]:
    visible = example.biomass[example.biomass > _FLOOR]
    return (visible.min() / 2, visible.max() * 2) if visible.size else (_FLOOR, 1.0)


def _range(values: pd.Series) -> tuple[float, float]:
    if values.isna().all():
        return 0.0, 1.0
    return float(values.min()), float(max(values.max(), values.min() + 1e-4))


def _panel_grid(table: pd.DataFrame, x_label: str) -> tuple[Figure, Any]:
    kinds, sizes, connectances = (table[name].nunique() for name in _PANEL)
    height = 1.5 + 1.15 * connectances
    figure, axes = subplots(connectances, kinds * sizes, height=height, squeeze=False)
    figure.supxlabel(x_label)
    figure.supylabel("Interference $d$")
    return figure, axes


def _panels(axes: Any, table: pd.DataFrame) -> Iterator[tuple[Axes, str, pd.DataFrame]]:
    """Each panel, labelled at the figure's edges, with its metabolic type and its rows."""
    for ax, ((kind, size, connectance), rows) in zip(
        axes.T.flat, table.groupby(_PANEL), strict=True
    ):
        place = ax.get_subplotspec()
        ax.tick_params(
            labelsize=8, length=2, labelleft=place.is_first_col(), labelbottom=place.is_last_row()
        )
        if place.is_first_row():
            ax.set_title(f"$S$ = {size}", loc="center", size=9)
        if place.is_last_col():
            ax.yaxis.set_label_position("right")
            ax.set_ylabel(f"$C$ = {connectance:g}", size=9)
        yield ax, str(kind), rows


def _draw_map(ax: Axes, table: pd.DataFrame, limits: tuple[float, float]) -> None:
    low, high = limits
    ax.imshow(table, origin="lower", aspect="auto", cmap=_COLOUR_MAP, vmin=low, vmax=high)
    ax.spines[:].set_visible(False)
    for axis, levels in ((ax.xaxis, table.columns), (ax.yaxis, table.index)):
        places = np.unique(np.linspace(0, len(levels) - 1, 3).round().astype(int))
        axis.set_ticks(places, [f"{float(f'{levels[k]:.2g}'):g}" for k in places])
    d = table.index.to_numpy()
    decades = [level for level in (0.01, 0.1, 1, 10, 100) if 0 < d[0] <= level <= d[-1]]
    if len(decades) > 1:
        rows = np.interp(np.log(decades), np.log(d), range(len(d)))
        ax.set_yticks(rows, [f"{level:g}" for level in decades])
