"""Figures and explorers of the chapter on life-history stages."""

from collections.abc import Mapping, Sequence
from itertools import cycle, pairwise
from math import ceil
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter

from foodweb import SeasonalRun, StagedWeb
from foodweb.display import Choice, Explorer, Slider, draw_biomass, draw_web, literal, subplots
from foodweb.display.layout import web_positions
from foodweb.display.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, VERMILION
from foodweb.display.views import Lines, Network, NicheAxis, Note, View
from foodweb.studies.nonaka2021 import (
    BASELINE,
    MEASURES,
    PUBLISHED_EFFECTS,
    PUBLISHED_PERSISTENCE,
    Example,
    noise_effects,
)

_SIDES = {"linked": BLUE, "unlinked": VERMILION}
_FISH_COLOURS = (BLUE, VERMILION, PURPLE, ORANGE, SKY, INK)
_PALETTE = {"autotroph": GREEN, "invertebrate": GREY} | {
    f"fish {k + 1}": colour for k, colour in enumerate(_FISH_COLOURS)
}
_GROUPING_PALETTE = {
    "autotroph": GREEN,
    "free": GREY,
    "in hand": ORANGE,
    "disqualified": VERMILION,
    "invertebrate": SKY,
    "fish 1": BLUE,
    "fish 2": PURPLE,
}
_MOVES = {
    "start": "{} starts a fish",
    "extend": "{} is the stage before",
    "disqualify": "{} is a dead end",
    "give_up": "{} is an invertebrate",
    "complete": "the fish is complete",
}
_PROPERTIES = {
    "nodes": "Nodes",
    "link_density": "Links per node",
    "autotrophs": "Autotrophs",
    "invertebrates": "Invertebrates",
    "fishes": "Fishes",
    "fish_stages": "Fish stages",
    "piscivorous_stages": "Stages that eat fish",
    "grazing_stages": "Stages that graze",
    "omnivores": "Omnivores",
    "prey_per_stage": "Prey of a stage",
    "predators_per_stage": "Predators of a stage",
    "cannibal_fishes": "Cannibal fishes",
    "top_predators": "Top predators",
    "max_level": "Top level, short-weighted",
    "max_prey_averaged_level": "Top level, prey-averaged",
}
_CRITERIA = {
    "started": "All webs",
    "completed": "No blow-up or solver failure",
    "kept_fish": "Enough fish stages",
    "connected": "In one piece",
    "invertebrates_eaten": "Every invertebrate has a predator",
    "all_fed": "Every species has food",
}
_SHORT_LABELS = {
    "log_fish_cv": "log₁₀ CV of\nfish biomass",
    "nodes": "Nodes",
    "spectrum_slope": "Spectrum\nslope",
    "gain_cv": "CV of\nenergy gain",
    "gain_skewness": "Skewness of\nenergy gain",
}
_BIOMASS = "Biomass (µg C per litre)"
_FLOOR = 1e-6


def grouping_figure(staged: StagedWeb) -> Figure:
    """The niche axis after each move of the grouping of a small web."""
    web = staged.original
    values, ranges = np.asarray(web.niche_values), np.asarray(web.niche_ranges)
    figure, axes = _panels(len(staged.steps), 4, 1.9, sharex=True, sharey=True)
    bars = np.where(web.producers[:, None], values[:, None], ranges)
    rows, shown = np.arange(web.n_species), set()
    for count, (ax, step) in enumerate(zip(axes, staged.steps, strict=True), start=1):
        roles = _roles(staged, count)
        shown |= set(roles)
        colours = [_GROUPING_PALETTE.get(role, INK) for role in roles]
        if step.chain and step.action != "complete":
            ax.axvspan(*ranges[step.chain[-1]], color=ORANGE, alpha=0.13, linewidth=0)
        ax.hlines(rows, bars[:, 0], bars[:, 1], colors=colours, linewidth=3, alpha=0.7)
        ax.scatter(values, rows, c=colours, s=12, zorder=3)
        ax.set_title(f"{ascii_lowercase[(count - 1) % 26]}. {_move(staged, count)}", fontsize=8.5)
        ax.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
        ax.set_yticks(rows, list(map(literal, web.names)), fontsize=7)
    axes[0].invert_yaxis()
    figure.supxlabel("Niche axis")
    figure.supylabel("Node")
    _legend(figure, {role: c for role, c in _GROUPING_PALETTE.items() if role in shown})
    return figure


def grouping_explorer(staged: StagedWeb) -> Explorer:
    """A slider over the moves of a grouping, on the niche axis and in the web."""

    def axis(move: int) -> View:
        return NicheAxis(
            staged.original,
            groups=_roles(staged, move),
            palette=_GROUPING_PALETTE,
            title="Niche values and feeding ranges",
            note=f"Move {move}: {_move(staged, move)}." if move else "Before the first move.",
        )

    def network(move: int) -> View:
        done = staged.steps[:move]
        chains = [s.chain for s in done[:-1] if s.action == "complete"] + [
            s.chain for s in done[-1:]
        ]
        return Network(
            staged.original,
            groups=_roles(staged, move),
            palette=_GROUPING_PALETTE,
            highlight=[pair for chain in chains for pair in pairwise(chain)],
            title="The web",
            note="Arrows lead from each stage to the next older one.",
        )

    return Explorer(axis, network, controls={"move": Slider("Move", range(len(staged.steps) + 1))})


def staged_web_figure(staged: StagedWeb) -> Figure:
    """A web by trophic level, with an arrow from each fish stage to the next."""
    figure, ax = subplots(height=4.8)
    draw_web(
        staged.web,
        ax=ax,
        groups=_species_groups(staged),
        palette=_PALETTE,
        sizes=np.where(staged.stage > 0, 1 + 0.6 * staged.stage, 1),
    )
    points = web_positions(staged.web)
    for fish, colour in zip(staged.fishes, cycle(_FISH_COLOURS)):
        arrow = {"arrowstyle": "-|>", "color": colour, "lw": 1.5, "shrinkA": 5, "shrinkB": 6}
        for younger, older in pairwise(fish):
            ax.annotate("", tuple(points[older]), tuple(points[younger]), arrowprops=arrow)
    return figure


def dynamics_figure(example: Example) -> Figure:
    """One web linked and unlinked: every node year by year, and the fishes in the last years."""
    staged, groups = example.staged, _species_groups(example.staged)
    figure, axes = subplots(2, 2, height=5.4, sharey="row")
    for (top, bottom), side in zip(axes.T, _SIDES, strict=True):
        run = getattr(example, side)
        style: dict[str, Any] = {"groups": groups, "palette": _PALETTE, "legend": False}
        draw_biomass(np.arange(len(run.census)), run.census, staged.web, ax=top, **style)
        top.set(xscale="symlog", xlabel="Year", title=f"{side.capitalize()}: end of each season")
        top.xaxis.set_major_formatter("{x:g}")
        years, biomass = _last_years(run)
        for node in np.flatnonzero((staged.stage > 0) & run.survivors):
            colour = _PALETTE.get(groups[node], GREY)
            bottom.plot(years, biomass[:, node], color=colour, linewidth=1.1)
        bottom.set(yscale="log", xlabel="Year", title="Fish stages through the last seasons")
        bottom.xaxis.set_major_locator(MaxNLocator(integer=True))
        bottom.ticklabel_format(axis="x", useOffset=False)
    axes[0, 0].set_ylim(_FLOOR, 1e3)
    for left, right in axes:
        left.set_ylabel(_BIOMASS)
        right.set_ylabel("")
    _legend(figure, {name: colour for name, colour in _PALETTE.items() if name in groups})
    return figure


def dynamics_explorer(examples: Sequence[Example]) -> Explorer:
    """Linked and unlinked runs side by side, for a choice of webs and of time spans."""

    def view(side: str, example: Example, span: str) -> View:
        staged, run = example.staged, getattr(example, side)
        if span == "seasons":
            years, biomass = _last_years(run)
        else:
            stride = 1 if span == "start" else ceil(len(run.census) / 250)
            kept = np.arange(len(run.census))[: 51 if span == "start" else None : stride]
            years, biomass = kept, run.census[kept]
        if not len(years):
            return Note(f"This run failed ({run.ending}).", title=side.capitalize())
        groups = _species_groups(staged)
        return Lines(
            years,
            np.where(biomass > 0, biomass, np.nan),
            names=[
                f"{group}, stage {stage}" if stage else f"{group} {name}"
                for group, stage, name in zip(groups, staged.stage, staged.web.names, strict=True)
            ],
            groups=groups,
            palette=_PALETTE,
            x_label="Year",
            y_label=_BIOMASS,
            log_y=True,
            y_range=(_FLOOR, 1e3),
            title=side.capitalize(),
            note=f"{run.survivors.sum()} nodes survive, of which "
            f"{(run.survivors & (staged.stage > 0)).sum()} are fish stages.",
        )

    def linked(web: int, span: str) -> View:
        return view("linked", examples[web], span)

    def unlinked(web: int, span: str) -> View:
        return view("unlinked", examples[web], span)

    spans = {
        "The first 50 years": "start",
        "All years": "all",
        "Within the last seasons": "seasons",
    }
    webs = {f"Web {example.replicate}": k for k, example in enumerate(examples)}
    controls = {"web": Choice("Web", webs), "span": Choice("Time span", spans)}
    return Explorer(linked, unlinked, controls=controls)


def structure_figure(runs: pd.DataFrame) -> Figure:
    """Properties of the original webs of one set, and of the persisting webs at the end."""
    figure, axes = _panels(len(_PROPERTIES), 4, 1.45)
    for ax, (name, label) in zip(axes, _PROPERTIES.items(), strict=True):
        original = runs.loc[runs["linked"], f"original_{name}"]
        _histograms(ax, {"original": original} | _by_side(runs[runs["persisted"]], name), label)
    figure.supylabel("Share of webs")
    _legend(figure, {"original": GREY} | {f"{side}, persisting": c for side, c in _SIDES.items()})
    return figure


def funnel_figure(funnel: pd.DataFrame) -> Figure:
    """The share of webs left after each criterion of persistence."""
    figure, ax = subplots(height=3.4)
    rows = np.arange(len(funnel))
    for shift, (side, colour) in zip((-0.2, 0.2), _SIDES.items(), strict=True):
        counts = funnel[side]
        bars = ax.barh(rows + shift, counts / counts.iloc[0], 0.38, color=colour)
        ax.bar_label(bars, [f"{count:,}" for count in counts], padding=3, fontsize=8)
    ax.set_yticks(rows, [_CRITERIA[name] for name in funnel.index])
    ax.set(xlabel="Webs that meet this criterion and all those above it", xlim=(0, 1.08))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.invert_yaxis()
    _legend(figure, _SIDES)
    return figure


def distributions_figure(persisting: pd.DataFrame) -> Figure:
    """Each measure in the persisting linked and unlinked webs."""
    figure, axes = _panels(len(MEASURES), 3, 1.45)
    for ax, (name, label) in zip(axes, MEASURES.items(), strict=True):
        _histograms(ax, _by_side(persisting, name), label)
    figure.supylabel("Share of persisting webs")
    _legend(figure, _SIDES)
    return figure


def effects_figure(effects: pd.DataFrame) -> Figure:
    """Each effect size with its interval, beside the published value where there is one."""
    figure, axes = _panels(len(effects), 3, 0.9)
    for ax, name in zip(axes, effects.index, strict=True):
        _intervals(ax, effects.loc[[name]])
        ax.set(yticks=[], ylim=(-1, 1))
        ax.set_title(MEASURES[name], fontsize=9)
        if name in PUBLISHED_EFFECTS:
            ax.plot(PUBLISHED_EFFECTS[name], 0, "D", color=ORANGE)
    figure.supxlabel("Linked minus unlinked")
    _legend(figure, {"ours, with 95% interval": INK, "published": ORANGE})
    return figure


def sensitivity_figure(sensitivity: pd.DataFrame) -> Figure:
    """Persistence and the five published effects in the baseline and in each set."""
    persisted = sensitivity.xs("persisted", level="measure")
    rows = np.arange(len(persisted))
    figure, axes = subplots(1, 6, height=1.5 + 0.25 * len(rows), sharey=True)
    for (side, colour), marker, shift in zip(_SIDES.items(), "os", (-0.14, 0.14), strict=True):
        axes[0].plot(persisted[side], rows + shift, marker, color=colour, ms=4, clip_on=False)
    axes[0].set_title("Share that\npersists", fontsize=8.5)
    axes[0].set_xlim(left=0)
    axes[0].set_yticks(rows, list(map(literal, persisted.index)), fontsize=8)
    axes[0].set_ylim(len(rows) - 0.5, -0.5)
    for ax, (name, label) in zip(axes[1:], _SHORT_LABELS.items(), strict=True):
        ax.axvline(PUBLISHED_EFFECTS[name], color=ORANGE, linewidth=1.2)
        _intervals(ax, sensitivity[sensitivity.index.get_level_values("measure") == name])
        ax.set_title(label, fontsize=8.5)
    for ax in axes:
        ax.xaxis.set_major_locator(MaxNLocator(2))
        ax.tick_params(axis="x", labelsize=7.5)
        ax.tick_params(axis="y", length=0)
        ax.grid(axis="y")
        if BASELINE in persisted.index:
            place = list(persisted.index).index(BASELINE)
            ax.axhspan(place - 0.5, place + 0.5, color=GREY, alpha=0.15, linewidth=0)
    axes[0].xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    _legend(figure, _SIDES | {"linked minus unlinked": INK, "published baseline": ORANGE})
    return figure


def noise_figure(noise: pd.DataFrame) -> Figure:
    """The CV of each web at rest, and the effect of linking that it gives, by tolerance."""
    found = noise_effects(noise)
    figure, (each, effect) = subplots(1, 2, height=2.7, sharey=True, width_ratios=(3, 2))
    for shift, (side, colour) in zip((-0.15, 0.15), _SIDES.items(), strict=True):
        runs = noise[noise["linked"] == (side == "linked")]
        rows = found.index.get_indexer(pd.Index(runs["tolerance"])) + shift
        each.plot(runs["log_fish_cv"], rows, "|", color=colour, markersize=8, alpha=0.7)
    each.set_yticks(range(len(found)), [f"$10^{{{np.log10(t):.0f}}}$" for t in found.index])
    each.set(xlabel="log₁₀ CV of fish biomass, at rest", ylabel="The solver's tolerance")
    effect.axvline(PUBLISHED_EFFECTS["log_fish_cv"], color=ORANGE, linewidth=1.2)
    _intervals(effect, found)
    effect.set_xlabel("Linked minus unlinked")
    effect.tick_params(axis="y", length=0)
    _legend(figure, _SIDES | {"mean, with 95% interval": INK, "published": ORANGE})
    return figure


def stand_in_figure(shares: pd.DataFrame) -> Figure:
    """The shares of linked and of unlinked webs that persist, under each draw of the stand-ins."""
    figure, axes = subplots(1, 2, height=3.5, sharex=True, sharey=True)
    titles = {"linked": "Dead stages stay dead", "refilled": "Dead stages are refilled"}
    for ax, (way, title) in zip(axes, titles.items(), strict=True):
        ax.axline((0, 0), slope=1, color=GREY, linewidth=0.9)
        ax.plot(shares["unlinked"], shares[way], "o", color=BLUE, alpha=0.6, clip_on=False)
        ax.plot(
            PUBLISHED_PERSISTENCE["unlinked"], PUBLISHED_PERSISTENCE["linked"], "D", color=ORANGE
        )
        ax.set(title=title, xlabel="Unlinked webs that persist")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(PercentFormatter(1, decimals=0))
    top = max(shares.to_numpy().max(), *PUBLISHED_PERSISTENCE.values()) * 1.08
    axes[0].set(xlim=(0, top), ylim=(0, top), ylabel="Linked webs that persist")
    _legend(figure, {"one draw of the stand-ins": BLUE, "published": ORANGE, "equal": GREY})
    return figure


def _species_groups(staged: StagedWeb) -> list[str]:
    groups = staged.guild.tolist()
    for number, fish in enumerate(staged.fishes, start=1):
        for node in fish:
            groups[node] = f"fish {number}"
    return groups


def _roles(staged: StagedWeb, moves: int) -> list[str]:
    """What each node is after the first `moves` moves."""
    autotroph = staged.web.producers
    eats_animals = staged.original.adjacency[:, ~autotroph].any(axis=1)
    roles = np.select([autotroph, eats_animals], ["autotroph", "free"], "invertebrate").astype(
        object
    )
    fishes = 0
    for action, node, chain in staged.steps[:moves]:
        if action in ("complete", "give_up"):
            roles[roles == "disqualified"] = "free"
        fishes += action == "complete"
        roles[node] = "invertebrate" if action == "give_up" else "disqualified"
        roles[list(chain)] = f"fish {fishes}" if action == "complete" else "in hand"
    return roles.tolist()


def _move(staged: StagedWeb, count: int) -> str:
    step = staged.steps[count - 1]
    return _MOVES[step.action].format(staged.web.names[step.node])


def _last_years(run: SeasonalRun, years: int = 3) -> tuple[np.ndarray, np.ndarray]:
    start = np.searchsorted(run.time, len(run.census) - 1 - years, side="right")
    last = slice(max(int(start) - 1, 0), None)
    return run.time[last], run.biomass[last]


def _panels(count: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    rows = ceil(count / columns)
    figure, grid = subplots(rows, columns, height=rows * height + 0.6, squeeze=False, **options)
    axes = list(grid.flat)
    for k in range(count, len(axes)):
        axes[k].remove()
        axes[k - columns].tick_params(labelbottom=True)
    return figure, axes[:count]


def _by_side(runs: pd.DataFrame, column: str) -> dict[str, pd.Series]:
    return {side: runs.loc[runs["linked"] == (side == "linked"), column] for side in _SIDES}


def _histograms(ax: Axes, samples: Mapping[str, pd.Series], label: str) -> None:
    known = {name: values.dropna().to_numpy() for name, values in samples.items()}
    pooled = np.concatenate(list(known.values()))
    ax.set_xlabel(label, fontsize=8.5)
    ax.tick_params(labelsize=7.5)
    if not pooled.size:
        return
    # A few webs have huge trophic levels, which would squeeze all the others into one bar.
    # Each sample sets its own limits, or the largest would cut off the tails of the others.
    filled = [values for values in known.values() if values.size]
    lowest = min(np.quantile(values, 0.005, method="lower") for values in filled)
    highest = max(np.quantile(values, 0.995, method="higher") for values in filled)
    pooled = pooled.clip(lowest, highest)
    if (pooled == pooled.round()).all():
        width = ceil((np.ptp(pooled) + 1) / 30)
        edges = np.arange(pooled.min() - 0.5, pooled.max() + width, width)
        ax.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
    else:
        edges = np.histogram_bin_edges(pooled, 22)
    for name, values in known.items():
        shares = np.histogram(values.clip(lowest, highest), edges)[0] / max(len(values), 1)
        if name in _SIDES:
            ax.stairs(shares, edges, color=_SIDES[name], linewidth=1.2)
        else:
            ax.stairs(shares, edges, color=GREY, alpha=0.4, fill=True)


def _intervals(ax: Axes, estimates: pd.DataFrame) -> None:
    rows = np.arange(len(estimates))
    ax.axvline(0, color=GREY, linewidth=0.9)
    ax.hlines(rows, estimates["low"], estimates["high"], color=INK, linewidth=1.2)
    ax.plot(estimates["value"], rows, "o", color=INK, markersize=3.5)
    ax.margins(x=0.1)
    ax.spines["left"].set_visible(False)


def _legend(figure: Figure, colours: Mapping[str, str]) -> None:
    handles = [Line2D([], [], color=c, linewidth=4, label=name) for name, c in colours.items()]
    figure.legend(
        handles=handles,
        loc="outside upper center",
        ncols=len(handles),
        handlelength=1,
        columnspacing=1.1,
    )
