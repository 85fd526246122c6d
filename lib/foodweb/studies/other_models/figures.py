"""The figures and the explorer of the chapter that changes the model."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from foodweb import FoodWeb, Run
from foodweb.display import Bars, Choice, Explorer, Lines, Network, subplots
from foodweb.display.run_views import biomass_lines, persistence_bars, surviving_web
from foodweb.display.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, VERMILION, legend_above
from foodweb.studies.other_models.analysis import EIGENVALUE, LENGTHS
from foodweb.studies.other_models.design import CONTROL, FACTORS

RATIO_NAMES = {n: f"$|a_{n}/a_{n - 1}|$" for n in LENGTHS}
_FACTORS = {"response": (BLUE, "o"), "generalists": (VERMILION, "s"), "structure": (GREY, "D")}
_RESPONSES = dict(
    zip(FACTORS["response"], [(ORANGE, "v"), (PURPLE, "D"), (GREEN, "^")], strict=True)
)
_MODELS = {CONTROL: INK, "classic": PURPLE, "nutrients": GREEN}


def ranking(found: pd.DataFrame, means: pd.DataFrame) -> Figure:
    """Each factor's share of variance, and mean persistence by model, response and generalists."""
    models = list(found.index.unique("model"))
    figure, (left, right) = subplots(1, 2, height=1.5 + 0.42 * len(models), sharey=True)
    for offset, (factor, look) in zip((-0.22, 0, 0.22), _FACTORS.items(), strict=True):
        _dots(left, found.xs(factor, level="quantity").loc[models], offset, look, factor)
    for offset, (response, (colour, marker)) in zip(
        (-0.26, 0, 0.26), _RESPONSES.items(), strict=True
    ):
        pairs = means["mean"].xs(response, level="response").unstack().loc[models]
        y = np.arange(len(models)) + offset
        right.hlines(y, pairs["strong"], pairs["weak"], color=colour, linewidth=1)
        right.plot(pairs["strong"], y, marker, color=colour, markerfacecolor="white")
        right.plot(pairs["weak"], y, marker, color=colour, label=response)
    left.set(xlabel="Share of the variance in persistence")
    right.set(xlabel="Persistence", xlim=(0, 1))
    left.xaxis.set_major_formatter("{x:.0%}")
    _model_rows((left, right), models)
    return figure


def calming(swing: pd.DataFrame, oscillating: pd.DataFrame) -> Figure:
    """The mean swing and the share of webs that oscillate, from means by model and d."""
    figure, axes = subplots(1, 2, height=3.5, sharex=True)
    colours = model_colours(list(swing.index.unique("model")))
    for ax, table, letter in zip(axes, (swing, oscillating), "ab", strict=True):
        for model, colour in colours.items():
            rows = table.loc[model]
            style = "o-" if model in _MODELS else "s--"
            ax.plot(rows.index, rows["mean"], style, color=colour, markersize=3.5, label=model)
            ax.fill_between(rows.index, rows["low"], rows["high"], color=colour, alpha=0.12, lw=0)
        ax.set(xscale="log", xlabel="Interference $d$")
        ax.xaxis.set_major_formatter("{x:g}")
        ax.set_title(letter, fontweight="bold")
    axes[0].set(ylabel=r"Swing, $O_\mathrm{indiv}$ (orders of magnitude)")
    axes[1].set(ylabel="Webs that oscillate", ylim=(-0.03, 1.03))
    axes[1].yaxis.set_major_formatter("{x:.0%}")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=7)
    return figure


def loop_fits(found: pd.DataFrame, thresholds: Sequence[float]) -> Figure:
    """The paper's R² and the rank correlation with no time scale, by model and ratio."""
    models = list(found.index.unique("model"))
    figure, axes = subplots(1, 2, height=1.4 + 0.36 * len(models), sharey=True)
    looks = ((BLUE, "o"), (VERMILION, "s"), (GREY, "D"))
    for ax, measure, threshold in zip(axes, ("r2", "rho"), thresholds, strict=True):
        for offset, n, look in zip((-0.24, 0, 0.24), LENGTHS, looks, strict=True):
            rows = found.xs(f"{measure} {n}", level="quantity").loc[models]
            _dots(ax, rows, offset, look, RATIO_NAMES[n])
        ax.axvline(threshold, color=INK, linestyle="--", linewidth=0.8)
        ax.set_xlim(min(ax.get_xlim()[0], 0), 1)
    axes[0].set_xlabel("$R^2$, as in the paper")
    axes[1].set_xlabel("Rank correlation, with no time scale")
    _model_rows(axes, models)
    return figure


def clocks(panels: Mapping[str, pd.DataFrame], models: Sequence[str]) -> Figure:
    """The eigenvalue against the first ratio, in each titled table of webs."""
    figure, axes = subplots(1, len(panels), height=3.1)
    colours = model_colours(models)
    for ax, (title, webs) in zip(axes, panels.items(), strict=True):
        positive = webs[webs[EIGENVALUE] > 0]
        for model, rows in positive.groupby("model", sort=False, observed=True):
            points = rows["ratio3"], rows[EIGENVALUE]
            ax.plot(*points, ".", color=colours[str(model)], markersize=3, alpha=0.6, label=model)
        if len(positive):
            ax.loglog()
            ax.locator_params(numticks=5)
        ax.set(title=title, xlabel=RATIO_NAMES[3])
    axes[0].set_ylabel("Largest real part")
    legend_above(axes[0])
    for handle in figure.legends[0].legend_handles:
        handle.set(markersize=10, alpha=1)  # type: ignore[union-attr]
    return figure


def explorer(
    means: pd.DataFrame, web: FoodWeb, runs: Mapping[tuple[str, str, str], Run]
) -> Explorer:
    """Mean persistence, and one web's runs, by model, response and generalists."""

    def average(model: str, response: str, generalists: str) -> Bars:
        rows = means.xs((response, generalists), level=("response", "generalists"))
        return persistence_bars(pd.DataFrame(rows), model)

    def survivors(model: str, response: str, generalists: str) -> Network:
        return surviving_web(web, runs[model, response, generalists])

    def series(model: str, response: str, generalists: str) -> Lines:
        title = "The start of that run, in the control's units"
        return biomass_lines(web, runs[model, response, generalists], title)

    controls = {
        "model": Choice("Model", means.index.unique("model")),
        "response": Choice("Response", FACTORS["response"], value="weak type III"),
        "generalists": Choice("Generalists", FACTORS["generalists"]),
    }
    return Explorer(average, survivors, series, controls=controls)


def model_colours(models: Sequence[str]) -> dict[str, Any]:
    """Temperatures run from blue to red."""
    thermal = [model for model in models if model not in _MODELS]
    scale = mpl.colors.LinearSegmentedColormap.from_list("", [BLUE, "#56b4e9", ORANGE, "#b2182b"])
    return _MODELS | dict(zip(thermal, scale(np.linspace(0, 1, len(thermal))), strict=True))


def _dots(ax: Axes, rows: Any, offset: float, look: tuple[str, str], label: str) -> None:
    (colour, marker), y = look, np.arange(len(rows)) + offset
    ax.hlines(y, rows["low"], rows["high"], color=colour, linewidth=1.2)
    ax.plot(rows["value"], y, marker, color=colour, markersize=4, label=label)


def _model_rows(axes: Sequence[Axes], models: Sequence[str]) -> None:
    for ax in axes:
        for row in range(0, len(models), 2):
            ax.axhspan(row - 0.5, row + 0.5, color="#f1f2f4", linewidth=0, zorder=0)
        ax.tick_params(axis="y", length=0)
        ax.legend(
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=3,
            handletextpad=0,
            columnspacing=0.5,
            borderaxespad=0,
        )
    axes[0].set_yticks(range(len(models)), models)
    axes[0].set_ylim(len(models) - 0.5, -0.5)
