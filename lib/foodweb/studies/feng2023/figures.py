"""Charts of stability against its predictors. `fits` is always a table from `fit_table`."""

from collections.abc import Mapping
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from foodweb.display import Choice, Explorer, Lines, Scatter, Slider
from foodweb.display.style import BLUE, COLOURS, GREEN, GREY, INK, ORANGE, VERMILION, subplots
from foodweb.studies.feng2023.drawings import loop_shapes, strong_links, toy_loops  # noqa: F401

# In Unicode, which suits figures, tables and explorers alike.
NAMES = {
    "ratio3": "|a₃/a₂|",
    "ratio4": "|a₄/a₃|",
    "ratio5": "|a₅/a₄|",
    "ratio6": "|a₆/a₅|",
    "ratio7": "|a₇/a₆|",
    "tang": "Tang's metric",
    "may": "May's complexity",
    "species": "Species S",
    "connectance": "Connectance C",
    "matrix_connectance": "Connectance C",
    "std": "Standard deviation σ",
    "cv": "Coefficient of variation",
    "skewness": "Skewness",
    "kurtosis": "Kurtosis",
    "max_weight3": "Heaviest 3-link loop",
    "heaviest_weight": "Heaviest of 3 or more links",
}
_AXES = {"linear": "linear", "logarithmic": "log", "time scale removed": "no time scale"}
_UNITS = {"linear": ", per year", "log": ", per year", "no time scale": " / √|a₂|"}
_STABILITY = r"Re($\lambda_\mathrm{max}$)"
_PER_YEAR = f"{_STABILITY}, per year"
_LOOKS: dict[str, dict[str, Any]] = {
    "ratio3": {"color": BLUE, "marker": "o"},
    "ratio5": {"color": VERMILION, "marker": "s"},
    "ratio7": {"color": GREEN, "marker": "^"},
    "tang": {"color": ORANGE, "marker": "D"},
}
_ODD = ("ratio3", "ratio5", "ratio7")


def descriptors(real: pd.DataFrame, fits: pd.DataFrame) -> Figure:
    """Stability against the seven classic descriptors, and the sizes of the webs."""
    figure, axes = subplots(2, 4, height=4.2)
    for k, (name, fit) in enumerate(fits.iterrows()):
        _fitted(axes.flat[k], real, fit, ascii_lowercase[k], size=8, log_x=name == "cv")
        axes.flat[k].set_xlabel(NAMES[str(name)], fontsize=9)
    axes[1, 3].hist(real["species"], bins=10, color=GREY, edgecolor="white")
    axes[1, 3].set(title="h", ylabel="Webs")
    axes[1, 3].set_xlabel(NAMES["species"], fontsize=9)
    for ax in axes[:, 0]:
        ax.set_ylabel(_PER_YEAR)
    return figure


def ratios(real: pd.DataFrame, fits: pd.DataFrame) -> Figure:
    """Stability against the three odd ratios together, the two even ones and Tang's metric."""
    figure, axes = subplots(2, 2, height=5.6, sharey=True)
    for name in _ODD:
        label = f"{NAMES[name]}, R² = {fits['r2'][name]:.2f}"
        _fitted(axes[0, 0], real, fits.loc[name], label=label, **_LOOKS[name])
    axes[0, 0].set(title="a", xlabel="Ratio, per year")
    axes[0, 0].legend(loc="lower right", fontsize=8, handletextpad=0.1)
    for ax, letter, name in zip(axes.flat[1:], "bcd", ("ratio4", "ratio6", "tang"), strict=True):
        _fitted(ax, real, fits.loc[name], letter, log_x=name != "tang")
        ax.set_xlabel(f"{NAMES[name]}, per year")
    for ax in axes[:, 0]:
        ax.set_ylabel(_PER_YEAR)
    return figure


def decomposition(real: pd.DataFrame, excess: pd.DataFrame, fits: pd.DataFrame) -> Figure:
    """The sizes of the traces, their ratio to the sums of simple loops, and the heaviest loops."""
    figure, axes = subplots(2, 2, height=5.4)
    traces, multiples = axes[0]
    for n, colour in zip(range(2, 8), COLOURS, strict=True):
        sizes = real[f"a{n}"].abs()
        traces.ecdf(sizes[sizes > 0], color=colour, label=f"$a_{n}$")
        if n in (4, 5):
            rest = (real[f"a{n}"] - n * real[f"total{n}"]).abs()
            traces.ecdf(rest[rest > 0], color=INK, linestyle=":", linewidth=1)
    traces.set(title="a", xscale="log", xlabel="Size of the trace", ylabel="Share of webs")
    traces.legend(fontsize=8, handlelength=1, loc="lower right")
    for n, values in zip(excess.columns.to_numpy(), excess.to_numpy().T, strict=True):
        multiples.scatter(n + _jitter(len(values)), abs(values), s=8, color=BLUE, alpha=0.5, lw=0)
    multiples.set(
        title="b",
        yscale="log",
        xticks=excess.columns,
        xlabel="Links",
        ylabel="|Trace / sum of simple loops|",
    )
    for ax, letter, (name, fit) in zip(axes[1], "cd", fits.iterrows(), strict=True):
        _fitted(ax, real, fit, letter)
        ax.set(xlabel=f"{NAMES[str(name)]}, per year", ylabel=_PER_YEAR)
    return figure


def loop_spread(loops: pd.DataFrame) -> Figure:
    """The signed weight of every simple loop of one web, by length."""
    figure, ax = subplots(height=3.2)
    lengths = loops.groupby("length")["weight"]
    for n, weights in lengths:
        x, size = n + _jitter(len(weights)), np.clip(150 / len(weights) ** 0.5, 1, 9)
        for side, colour in ((weights > 0, VERMILION), (weights < 0, BLUE)):
            ax.scatter(x[side], weights[side], s=size, color=colour, alpha=0.6, lw=0)
    counts = lengths.size()
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.set_yscale("symlog", linthresh=1)
    reach = 1.4 * loops["weight"].abs().max()
    ax.set_ylim(-reach, reach)
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.set_xticks(counts.index, [f"{n} links\n{count:,} loops" for n, count in counts.items()])
    ax.set(ylabel="Signed loop weight, per year")
    return figure


def robustness(real: pd.DataFrame, log_fits: pd.DataFrame, table: pd.DataFrame) -> Figure:
    """The headline on log axes, and its R² under each test of the `robustness` table.

    The table's first column tells its series apart: predictors, or else samples.
    """
    figure, (cloud, ax) = subplots(1, 2, height=3.8, width_ratios=(1, 1.05))
    _fitted(cloud, real, log_fits.loc["ratio3"], "a")
    cloud.set(xlabel=f"{NAMES['ratio3']}, per year", ylabel=_PER_YEAR)
    variants = table["variant"].unique()
    series = table.groupby(table.columns[0], sort=False)
    for k, ((name, rows), look) in enumerate(zip(series, _LOOKS.values(), strict=False)):
        y = np.arange(len(rows)) + 0.6 * ((k + 0.5) / len(series) - 0.5)
        ax.hlines(y, rows["low"], rows["high"], color=look["color"], linewidth=1)
        ax.scatter(rows["r2"], y, s=16, label=NAMES.get(str(name), name), **look)
    ax.set_yticks(range(len(variants)), variants)
    ax.set(title="b", xlabel="R², with 95% interval", xlim=(0, 1), ylim=(len(variants) - 0.5, -0.5))
    figure.legend(loc="outside upper right", ncols=4, handletextpad=0.1, columnspacing=1)
    return figure


def fastest_mode(real: pd.DataFrame) -> Figure:
    """Each odd ratio, over its length, against the damping of the fastest oscillation."""
    figure, (ax, link) = subplots(1, 2, height=3.4, sharex=True)
    damping = real["damping"].abs().replace(0, np.nan)
    for name in _ODD:
        label = f"{NAMES[name]} / {name[-1]}"
        values = real[name] / int(name[-1])
        ax.scatter(damping, values, s=12, alpha=0.6, lw=0, label=label, **_LOOKS[name])
    link.scatter(damping, real["largest_real_part"], s=14, color=BLUE, alpha=0.7, lw=0)
    for panel, title, label in (
        (ax, "a", "Ratio over its length, per year"),
        (link, "b", _PER_YEAR),
    ):
        panel.plot(*[[damping.min(), damping.max()]] * 2, color=GREY, linewidth=1, zorder=0)
        panel.set(title=title, xscale="log", yscale="log", ylabel=label)
        panel.set_xlabel("|δ| of the fastest oscillation, per year")
    ax.legend(handletextpad=0.1)
    return figure


def randomisations(table: pd.DataFrame, published_slopes: Mapping[str, float]) -> Figure:
    """R² under each randomisation, and the slope on May's complexity beside the published one."""
    figure, (ax, slopes) = subplots(1, 2, height=3.4, width_ratios=(1.25, 1))
    x = np.arange(len(table))
    for shift, name in zip((-0.27, 0, 0.27), ("ratio3", "ratio5", "tang"), strict=True):
        ax.bar(x + shift, table[name], 0.27, color=_LOOKS[name]["color"], label=NAMES[name])
    ax.set(title="a", ylabel="R²", ylim=(0, 1.1), yticks=np.linspace(0, 1, 6))
    ax.legend(ncols=3, columnspacing=0.8, handlelength=1, loc="upper right")
    published = table.index.map(published_slopes)
    slopes.scatter(x, published, s=55, fc="none", ec=INK, label="Jacquet et al.")
    slopes.scatter(x, table["may_slope"], s=18, color=BLUE, label="ours")
    slopes.set(title="b", ylabel="Slope on May's complexity")
    slopes.legend(handletextpad=0.1, loc="upper left")
    for panel in (ax, slopes):
        panel.set_xticks(x, table.index)
        panel.set_xlabel("Randomisation")
    return figure


def random_matrices(random: pd.DataFrame, fits: Mapping[str, pd.DataFrame]) -> Figure:
    """Stability against the first ratio for random matrices; `fits` is by kind of signs."""
    figure, axes = subplots(1, len(fits), height=2.9)
    for ax, letter, (signs, fit) in zip(axes, ascii_lowercase, fits.items(), strict=False):
        rows = random[random["signs"] == signs]
        ax.scatter(rows["ratio3"], rows["largest_real_part"], s=8, color=BLUE, alpha=0.5, lw=0)
        title = f"{letter}  {signs.capitalize()} signs, R² = {fit['r2']['ratio3']:.2f}"
        ax.set(title=title, xscale="log", xlabel=NAMES["ratio3"], ylabel=_STABILITY)
    return figure


def simulations(raised: pd.DataFrame, fits: pd.DataFrame) -> Figure:
    """Stability of the simulated webs against the ratios, already raised, and Tang's metric."""
    figure, axes = subplots(2, 2, height=5.2, sharey=True)
    size = np.clip(300 / len(raised) ** 0.5, 2, 14)
    for ax, letter, name in zip(axes.flat, "abcd", (*_ODD, "tang"), strict=True):
        _fitted(ax, raised, fits.loc[name], letter, size=size, alpha=0.35)
        ax.set_xlabel(NAMES[name] + (f"$^{{2/{name[-1]}}}$" if name in _ODD else ""))
    for ax in axes[:, 0]:
        ax.set_ylabel(_STABILITY)
    return figure


def exponents(curves: Mapping[str, pd.DataFrame]) -> Figure:
    """R² against the exponent, one panel for each titled table of `exponent_curves`."""
    figure, axes = subplots(1, len(curves), height=3, sharey=True)
    for ax, letter, (title, table) in zip(axes, ascii_lowercase, curves.items(), strict=False):
        for name, dashes in zip(_ODD, ("-", "--", ":"), strict=True):
            colour, power = _LOOKS[name]["color"], 2 / int(name[-1])
            ax.plot(table.index, table[name], dashes, color=colour, label=NAMES[name])
            ax.scatter(power, np.interp(power, table.index, table[name]), **_LOOKS[name])
        ax.set(title=f"{letter}  {title}", xlabel="Exponent $l$", ylim=(0, 1))
    axes[0].set_ylabel("R²")
    axes[0].legend()
    return figure


def explorer(webs: pd.DataFrame, lines: pd.DataFrame) -> Explorer:
    """Stability against a chosen predictor, from the two tables of `influence`."""
    settings = ["predictor", "axes", "test"]
    webs_at = dict(iter(webs.groupby(level=settings, sort=False)))
    lines_at = dict(iter(lines.groupby(level=settings, sort=False)))
    predictors, tests, counts = (lines.index.unique(n) for n in ("predictor", "test", "dropped"))

    def scatter(predictor: str, axes: str, test: str, dropped: int) -> Scatter:
        table = webs_at[predictor, axes, test]
        slope, intercept, r2, points = lines_at[predictor, axes, test].to_numpy()[
            counts.get_loc(dropped)
        ]
        names, turn = table["web"].to_numpy(), table["dropped"].to_numpy()
        x, y = (np.where(turn > dropped, table[column], np.nan) for column in "xy")
        ends = np.array([np.fmin.reduce(x), np.fmax.reduce(x)])
        values = [x, y, ends, intercept + slope * ends]
        if log := axes == "log":
            values = [10**value for value in values]
        last = "".join(f" Last dropped: {name}." for name in names[turn == dropped])
        return Scatter(
            values[0],
            values[1],
            names=list(names),
            line=(values[2], values[3]),
            x_label=NAMES[predictor] + _UNITS[axes],
            y_label="Re(λmax)" + _UNITS[axes],
            log_x=log,
            log_y=log,
            title="Stability of each web",
            note=f"R² = {r2:.2f} on {points:.0f} webs.{last}",
        )

    def decline(predictor: str, axes: str, test: str, dropped: int) -> Lines:
        return Lines(
            counts,
            lines_at[predictor, axes, test]["r2"].to_numpy(),
            mark=dropped,
            x_label="Webs dropped",
            y_label="R²",
            y_range=(0, 1),
            title="R² as the most influential webs go",
        )

    return Explorer(
        scatter,
        decline,
        controls={
            "predictor": Choice("Predictor", {NAMES[name]: name for name in predictors}),
            "axes": Choice("Axes", _AXES),
            "test": Choice("Randomisation", tests),
            "dropped": Slider("Webs dropped", counts),
        },
    )


def _fitted(
    ax: Axes,
    table: pd.DataFrame,
    fit: Any,
    letter: str = "",
    *,
    size: float = 14,
    log_x: bool = False,
    **look: Any,
) -> None:
    """Scatter the predictor that `fit` is named for, with its line.

    `log_x` spreads out a predictor with huge outliers, and so bends the line of a linear fit.
    """
    look.setdefault("color", BLUE)
    look.setdefault("alpha", 0.7)
    x, y = table[fit.name], table["largest_real_part"]
    if fit["axes"] == "log":
        x = x.where((x > 0) & (y > 0))
        ax.set(xscale="log", yscale="log")
        _plain_log_ticks(ax, x)
    ax.scatter(x, y, s=size, lw=0, **look)
    ends = np.array([x.min(), x.max()], dtype=float)
    if log_x and ends[0] > 0:
        ax.set_xscale("log")
        ax.xaxis.set_minor_formatter(NullFormatter())
        ends = np.geomspace(ends[0], ends[1], 100)
    if fit["axes"] == "log":
        fitted = 10 ** fit["intercept"] * ends ** fit["slope"]
    else:
        fitted = fit["intercept"] + fit["slope"] * ends
    ax.plot(ends, fitted, color=INK if letter else look["color"], linewidth=1)
    if letter:
        ax.set_title(f"{letter}  R² = {fit['r2']:.2f}")


def _plain_log_ticks(ax: Axes, x: pd.Series) -> None:
    """A short axis gets doubling ticks, since it may hold only one power of ten."""
    if x.max() < 100 * x.min():
        ax.set_xscale("log", base=2)
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())


def _jitter(count: int) -> np.ndarray:
    return np.random.default_rng(0).uniform(-0.3, 0.3, count)
