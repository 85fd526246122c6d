"""Figures, tables of text and the explorer of the chapter on Williams (2008)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from foodweb import FoodWeb
from foodweb.display import Bars, Choice, Explorer, Lines, Network, draw_matrix, subplots
from foodweb.display.run_views import biomass_lines, persistence_bars, surviving_web
from foodweb.display.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    legend_above,
)
from foodweb.studies.williams2008.claims import table_2_finding
from foodweb.studies.williams2008.comparison import (
    PRODUCTION_NAMES,
    PROPERTY_NAMES,
    REGRESSIONS,
    SHARES,
)
from foodweb.studies.williams2008.experiment import Example

_LOOKS: dict[str, dict[str, Any]] = {
    "type II": {"color": ORANGE, "marker": "v"},
    "interference": {"color": PURPLE, "marker": "D"},
    "weak type III": {"color": GREEN, "marker": "^"},
    "weak": {"color": BLUE, "marker": "o"},
    "strong": {"color": VERMILION, "marker": "s"},
}
_SHOWN_POINTS = 201


def structures(webs: Mapping[str, FoodWeb]) -> Figure:
    """Who eats whom in one web of each structure."""
    figure, axes = subplots(1, len(webs), height=2.3, squeeze=False)
    for ax, (name, web) in zip(axes[0], webs.items(), strict=True):
        draw_matrix(web, ax=ax).set(title=name.capitalize(), xticks=[], yticks=[])
        ax.label_outer()
    return figure


def capacity_fit(fit: pd.DataFrame, used: float) -> Figure:
    """The largest shares of Table 1 at each K, and the distance from all of the paper's."""
    figure, (left, right) = subplots(1, 2, height=3.3, sharex=True, width_ratios=[3, 2])
    colours = {
        "response": GREEN,
        "residual": GREY,
        "generalists": BLUE,
        "response × generalists": PURPLE,
        "structure": ORANGE,
        "production": SKY,
    }
    for term, colour in colours.items():
        left.plot(fit.index, fit[term], "o-", color=colour, label=term, markersize=4)
        left.axhline(SHARES[term], color=colour, linestyle=":", linewidth=1.2)
    left.set(ylabel="Share of variance", title="a  Ours, and the paper's (dotted)")
    right.plot(fit.index, fit["distance"], "o-", color=INK)
    right.axvline(used, color=GREY, linewidth=0.8)
    right.set(ylabel="Distance from Table 1", ylim=(0, None), title="b  Fit")
    for ax in (left, right):
        _capacity_axis(ax, fit.index)
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def responses(table: pd.DataFrame) -> Figure:
    """Fig. 1a, from means by structure and response. It is narrow, to stay legible on a card."""
    figure, ax = subplots(height=2.9, width=4.8)
    names = [name.replace(" ", "\n") for name in table.index.unique("structure")]
    for response, rows in table.groupby(level="response", sort=False):
        _band(ax, range(len(names)), rows, str(response), bars=True)
    ax.set_xticks(range(len(names)), names)
    ax.set(xlabel="Structure of the web", xlim=(-0.4, len(names) - 0.6))
    ax.set(ylabel="Share of species that persist", ylim=(0, 1))
    legend_above(ax)
    return figure


def persistence(*panels: pd.DataFrame, letters: str = "abcdef") -> Figure:
    """Fig. 1, from tables of means. Their first index level is the axis, the second the colour."""
    figure, axes = subplots(1, len(panels), height=3.7, sharey=True, squeeze=False)
    for letter, ax, table in zip(letters, axes[0], panels, strict=False):
        names = list(table.index.unique(0))
        for level, rows in table.groupby(level=1, sort=False):
            _band(ax, range(len(names)), rows, str(level), bars=True)
        labels = [name.replace("generalized ", "gen. ") for name in names]
        ax.set_xticks(range(len(names)), labels, rotation=30, ha="right", rotation_mode="anchor")
        ax.set(
            xlabel=str(table.index.names[0]).capitalize(),
            xlim=(-0.4, len(names) - 0.6),
            title=letter,
        )
    axes[0, 0].set(ylabel="Persistence", ylim=(0, 1))
    lines = {line.get_label(): line for ax in axes[0] for line in ax.lines}
    figure.legend(handles=lines.values(), loc="outside upper center", ncols=5, columnspacing=1)
    return figure


def enrichment(persistence: pd.DataFrame, biomass_cv: pd.DataFrame) -> Figure:
    """Fig. 2, from means by production, generalists and K."""
    productions = persistence.index.unique("production")
    figure, axes = subplots(
        2, len(productions), height=4.8, sharex=True, sharey="row", squeeze=False
    )
    for row, table in zip(axes, (persistence, biomass_cv), strict=True):
        for ax, production in zip(row, productions, strict=True):
            for kind, rows in table.loc[[production]].groupby(level="generalists", sort=False):
                capacities = rows.index.get_level_values("carrying_capacity")
                _band(ax, capacities, rows, str(kind))
                _capacity_axis(ax, capacities)
            ax.label_outer()
    for ax, production in zip(axes[0], productions, strict=True):
        ax.set_title(PRODUCTION_NAMES[production].capitalize())
    axes[0, 0].set(ylabel="a  Persistence", ylim=(0, 1))
    axes[1, 0].set(ylabel="b  Biomass CV", ylim=(0, None))
    axes[1, 0].legend(loc="upper left", handlelength=1.2)
    return figure


def regressions(table: pd.DataFrame) -> Figure:
    """Table 2: each slope and r², beside the paper's."""
    figure, axes = subplots(1, 2, height=3.6, sharey=True)
    for ax, column, label in zip(axes, ("slope", "r2"), ("Slope", "$r^2$"), strict=True):
        for k, (kind, rows) in enumerate(table.groupby(level="generalists")):
            y, look = np.arange(len(rows)) + 0.3 * (k - 0.5), _LOOKS[str(kind)]
            ax.hlines(y, rows[f"{column}_low"], rows[f"{column}_high"], color=look["color"])
            ax.plot(rows[column], y, linestyle="", label=f"{kind} generalists", **look)
            ax.plot(rows[f"published_{column}"], y, "x", color=INK, markersize=6)
        ax.axvline(0, color=GREY, linewidth=0.8, zorder=0)
        ax.set_xlabel(label)
    names = [PROPERTY_NAMES[name] for name in table.index.unique("property")]
    axes[0].set_yticks(range(len(names)), names)
    axes[0].invert_yaxis()
    paper = Line2D([], [], marker="x", linestyle="", color=INK, label="published")
    handles = [*axes[0].get_legend_handles_labels()[0], paper]
    figure.legend(handles=handles, loc="outside upper center", ncols=3)
    return figure


def trials_table(trials: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The weak generalists' largest r² and the verdict on W10, in each table of regressions."""
    shown = ["basal", "mean_trophic_level", "top"]
    cell = "{r2:.3f} ({r2_low:.3f}\N{WORD JOINER}–\N{WORD JOINER}{r2_high:.3f})"  # never split
    rows = {"published": {name: f"{REGRESSIONS['r2']['weak', name]:.2f}" for name in shown}}
    for label, table in trials.items():
        weak = table.loc[["weak"]].droplevel(0).to_dict("index")
        rows[label.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")] = {
            **{n: _dashed(cell.format_map(weak[n])) for n in shown},
            "Webs": f"{table['webs'].max():,}",
            "W10": table_2_finding(table, "weak").verdict,
        }
    return pd.DataFrame(rows).T.rename(columns=PROPERTY_NAMES)


def production_table(pooled: pd.DataFrame, by_production: pd.DataFrame) -> pd.DataFrame:
    """Table 2 as "slope (r²)": the paper's, ours, and ours under each model of production."""
    fits = {"published": REGRESSIONS.loc[pooled.index], "ours, pooled": pooled}
    for production in by_production.index.unique("production"):
        fits[PRODUCTION_NAMES[production]] = by_production.loc[[production]].droplevel(0)
    columns = {}
    for label, fit in fits.items():
        style = "g" if label == "published" else ".2f"
        columns[label] = pd.Series(
            [
                _dashed(f"{row.slope:{style}}\N{NO-BREAK SPACE}({row.r2:{style}})")
                for row in fit.itertuples()
            ],
            fit.index,
        )
    table = pd.DataFrame(columns).replace("-", "−", regex=True)
    return table.rename(index=PROPERTY_NAMES)


def duration(table: pd.DataFrame) -> Figure:
    """Persistence over time, from means by threshold, response and time."""
    thresholds = table.index.unique("threshold")
    figure, axes = subplots(1, len(thresholds), height=3.1, sharey=True, squeeze=False)
    for ax, threshold in zip(axes[0], thresholds, strict=True):
        for response, rows in table.loc[[threshold]].groupby(level="response", sort=False):
            _band(ax, rows.index.get_level_values("time"), rows, str(response))
        ax.set(xlabel="Time", xlim=(0, None), title=f"Threshold {power_of_ten(threshold)}")
    axes[0, 0].set(ylabel="Persistence", ylim=(0, 1.02))
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def power_of_ten(value: float) -> str:
    """A threshold as mathematics, for a title or for prose."""
    return f"$10^{{{np.log10(value):.3g}}}$"


def explorer(means: pd.DataFrame, examples: Mapping[str, Example]) -> Explorer:
    """Mean persistence, and an example web, for means by all four factors of the design."""
    levels = {name: list(means.index.unique(name)) for name in means.index.names}
    by_treatment = means.reorder_levels(["production", "response", "generalists", "structure"])
    bars = {key: rows.droplevel([0, 1, 2]) for key, rows in by_treatment.groupby(level=[0, 1, 2])}
    runs = {
        (structure, *treatment[:3]): run
        for structure, example in examples.items()
        for treatment, run in example.runs.items()
    }

    def average(structure: str, production: str, response: str, generalists: str) -> Bars:
        return persistence_bars(bars[production, response, generalists], structure)

    def survivors(structure: str, production: str, response: str, generalists: str) -> Network:
        run, web = runs[structure, production, response, generalists], examples[structure].web
        return surviving_web(web, run)

    def series(structure: str, production: str, response: str, generalists: str) -> Lines:
        run, web = runs[structure, production, response, generalists], examples[structure].web
        return biomass_lines(web, run, "The start of that run", points=_SHOWN_POINTS)

    def starting_last(label: str, name: str) -> Choice:
        return Choice(label, levels[name], value=levels[name][-1])

    return Explorer(
        average,
        survivors,
        series,
        controls={
            "structure": starting_last("Structure", "structure"),
            "production": Choice(
                "Production", {PRODUCTION_NAMES[p]: p for p in levels["production"]}
            ),
            "response": starting_last("Response", "response"),
            "generalists": Choice("Generalists", levels["generalists"]),
        },
    )


def _dashed(cell: str) -> str:
    """A cell's text, with a dash for each undefined number, or one dash if all are."""
    return cell.replace("nan", "–") if any(map(str.isdigit, cell)) else "–"


def _band(ax: Axes, x: Any, rows: pd.DataFrame, level: str, *, bars: bool = False) -> None:
    look = _LOOKS[level]
    label = f"{level} generalists" if level in ("weak", "strong") else level
    ax.plot(x, rows["mean"], label=label, markersize=4, linewidth=1.2, **look)
    if bars:
        ax.vlines(x, rows["low"], rows["high"], color=look["color"], linewidth=1.2)
    else:
        ax.fill_between(x, rows["low"], rows["high"], color=look["color"], alpha=0.2, linewidth=0)


def _capacity_axis(ax: Axes, capacities: pd.Index) -> None:
    ax.set(xscale="log", xlabel="Carrying capacity $K$")
    ax.set_xticks(capacities, [f"{k:g}" for k in capacities], fontsize=8)
    ax.xaxis.set_minor_locator(NullLocator())
