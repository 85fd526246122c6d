"""Small tables from the grid's runs, which are read once, a cell at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import foodweb as fw
from foodweb._checks import FloatArray
from foodweb.generation.extended_niche_model import beta_shape
from foodweb.generation.niche_model import draw_traits
from foodweb.studies.perala2024 import model as paper
from foodweb.studies.perala2024.design import Design
from foodweb.studies.perala2024.experiment import grid_web
from foodweb.studies.statistics import mean_of

FEWEST_WEBS = 300  # of the paper's 1,000, for a cell of Figs. 2 and 4
FEWEST_RUNS = 700  # for a cell of Fig. 3
OUTLIER_DEVIATIONS = 4
CALM = 0.01  # an O_indiv below this counts as no oscillation
_BATCHES, _BATCH_SIZE = 40, 10_000  # of range widths
FACTORS = ["species", "connectance", "chi"]
OSCILLATION = ("o_indiv", "o_tot")
MAPPED = (*OSCILLATION, "persistence")
# The share of species that persist under each extinction rule, by the column that counts them.
PERSISTENCE = {name: name.replace("survivors", "persistence") for name in paper.EXTINCTION_RULES}

Runs = Iterable[tuple[dict[str, Any], pd.DataFrame]]


@dataclass(frozen=True)
class GridSummary:
    """What figures and claims need of the grid. Means leave failed runs out.

    Attributes
    ----------
    cells : DataFrame
        For each S, C, χ, metabolic type and d: ``webs``, the runs that did not fail, and the
        mean of each measure, NaN if those are fewer than the paper's minimum.
        ``oscillating`` is the share of runs whose ``o_indiv_strict`` is above `CALM`.
    webs : DataFrame
        For each web, in design order: its cell, replicate and specialists.
    by_type, by_interference : dict of ndarray
        For each measure, one row for each web: its mean for each metabolic type, or each d.
    oscillation : dict of ndarray
        O_indiv and O_tot of every run, indexed [web, metabolic type, d].
    specialism : DataFrame
        For each S, C, number of specialists, metabolic type and d: ``runs``, and the means of
        both oscillation measures without outliers, NaN if the runs are too few.
    smallest : DataFrame
        For each metabolic type, S and C: quantiles of the rarest survivor's log₁₀ biomass.
    endings : Series
        How many runs ended in each way.
    """

    design: Design
    cells: pd.DataFrame
    webs: pd.DataFrame
    by_type: dict[str, FloatArray]
    by_interference: dict[str, FloatArray]
    oscillation: dict[str, FloatArray]
    specialism: pd.DataFrame
    smallest: pd.DataFrame
    endings: pd.Series

    @property
    def failed(self) -> int:
        """The number of runs that the solver could not finish."""
        return int(self.endings.sum() - self.cells["webs"].sum())


def summarise(design: Design, runs: Runs) -> GridSummary:
    """Summarise the runs of each cell, which may come in any order."""
    cells, arrays = [], defaultdict(list)
    smallest: dict[tuple[Any, ...], Counter[float]] = defaultdict(Counter)
    endings: Counter[Any] = Counter()
    per_web = len(design.metabolic_types) * len(design.interference)

    for cell, rows in runs:
        values = _measures(design, cell, rows)
        finished = (~np.isnan(values["persistence"])).sum(axis=0)
        enough = finished >= design.scaled(FEWEST_WEBS)
        mean = np.mean if finished.sum() == len(rows) else mean_of  # the first is much faster
        means = {name: np.where(enough, mean(array, 0), np.nan) for name, array in values.items()}
        cells.append((cell, {"webs": finished, **means}))
        for name in ("replicate", "specialists"):
            arrays["web", name].append(rows[name].to_numpy()[::per_web].copy())
        for name, array in values.items():
            arrays["type", name].append(mean(array, 2))
        for name in ("o_indiv", "persistence"):
            arrays["d", name].append(mean(values[name], 1))
        for name in OSCILLATION:
            arrays["run", name].append(values[name].astype("float32"))
        rarest = _cube(design, rows, "log10_smallest")
        for k, kind in enumerate(design.metabolic_types):
            found, counts = np.unique(rarest[:, k][~np.isnan(rarest[:, k])], return_counts=True)
            tally = smallest[kind, cell["species"], cell["connectance"]]
            tally.update(dict(zip(found.tolist(), counts.tolist(), strict=True)))
        endings.update(rows["ending"].value_counts().to_dict())

    webs = pd.DataFrame([cell for cell, _ in cells]).sort_values(FACTORS)
    order = webs.index.tolist()
    webs = webs.loc[webs.index.repeat([len(arrays["web", "replicate"][k]) for k in order])]
    joined: dict[str, dict[str, FloatArray]] = defaultdict(dict)
    for level, name in list(arrays):
        parts = arrays.pop((level, name))  # freed in turn, which matters at the paper's scale
        joined[level][name] = np.concatenate([parts[k] for k in order])
    webs = webs.assign(**joined["web"]).reset_index(drop=True)
    return GridSummary(
        design,
        _unfolded(design, cells),
        webs,
        joined["type"],
        joined["d"],
        joined["run"],
        _specialism(design, webs, joined["run"]),
        _quantiles(smallest),
        pd.Series(+endings, name="runs").sort_index(),
    )


class Example(NamedTuple):
    """A web's ``biomass[d, time, species]`` just after the burn-in, and its measures at each d."""

    web: fw.FoodWeb
    metabolic_type: str
    time: FloatArray
    biomass: FloatArray
    measures: pd.DataFrame


def typical_example(summary: GridSummary) -> Example:
    """The web of median O_indiv among those of the lowest S and C, as vertebrates if it can be."""
    design, webs = summary.design, summary.webs
    kind = design.metabolic_types[-1]
    small = (webs["species"] == design.species[0]) & (webs["connectance"] == design.connectance[0])
    ranked = pd.Series(summary.by_type["o_indiv"][:, -1])[small].sort_values(kind="stable").index
    (chosen,) = webs.loc[[ranked[len(ranked) // 2]]].to_dict("records")
    web = grid_web(design.seed, {name: chosen[name] for name in FACTORS}, chosen["replicate"])

    models = paper.paper_models(web, design.interference, [kind], **design.model_options)
    time = np.linspace(0, min(600, design.recorded), 601)
    runs = fw.simulate_many(
        models,
        paper.initial_biomass(web, 1, design.seed)[0],
        times=design.burn_in + time,
        **paper.solver_options(design.burn_in, design.recorded),
    )
    measures = pd.DataFrame(map(paper.run_measures, runs), index=pd.Index(design.interference))
    return Example(web, kind, time, np.array([run.biomass for run in runs]), measures)


def peaks_at_most_specialists(specialism: pd.DataFrame, measure: str, kind: str) -> tuple[int, int]:
    """How many of one type's panels of Fig. 3 peak in their last column, and how many there are."""
    shown = specialism[specialism["metabolic_type"] == kind].dropna(subset=measure)
    panels = shown.groupby(["species", "connectance"])
    at_peak = shown.loc[panels[measure].idxmax(), "specialists"].to_numpy()
    return int((at_peak == panels["specialists"].max().to_numpy()).sum()), len(at_peak)


def beta_coordinates(design: Design) -> pd.DataFrame:
    """The α and β of each C and χ, and of the classic niche model at each C."""
    points = [(c, chi, False) for c in design.connectance for chi in design.chi]
    points += [(c, fw.niche_chi(c), True) for c in design.connectance]
    return pd.DataFrame(
        [(c, chi, classic, *beta_shape(c, chi)) for c, chi, classic in points],
        columns=["connectance", "chi", "classic", "alpha", "beta"],
    )


def range_widths(design: Design) -> dict[tuple[float, float], FloatArray]:
    """Range widths before any web is rejected, in independent batches, for each C and some χ."""
    rng = np.random.default_rng(design.seed)
    widths = {}
    for connectance in design.connectance:
        for chi in design.contrasting_chi:
            traits = draw_traits(_BATCHES * _BATCH_SIZE, *beta_shape(connectance, chi), rng)
            widths[connectance, chi] = (traits[:, 2] - traits[:, 1]).reshape(_BATCHES, -1)
    return widths


def width_statistics(widths: dict[tuple[float, float], FloatArray]) -> pd.DataFrame:
    """The mean, the median and the nonparametric skew, (mean - median) / s.d., of each batch."""
    tables = []
    for (connectance, chi), batches in widths.items():
        mean, median = batches.mean(axis=1), np.median(batches, axis=1)
        skew = (mean - median) / batches.std(axis=1)
        columns = {"batch": range(len(mean)), "mean": mean, "median": median, "skew": skew}
        tables.append(pd.DataFrame({"connectance": connectance, "chi": chi, **columns}))
    return pd.concat(tables, ignore_index=True)


def _cube(design: Design, rows: pd.DataFrame, column: str) -> FloatArray:
    """A column as an array indexed [web, metabolic type, interference]."""
    shape = (-1, len(design.metabolic_types), len(design.interference))
    return rows[column].to_numpy(dtype=float).reshape(shape)


def _measures(design: Design, cell: dict[str, Any], rows: pd.DataFrame) -> dict[str, FloatArray]:
    values = {name: _cube(design, rows, name) for name in (*OSCILLATION, "o_indiv_strict")}
    strict = values["o_indiv_strict"]
    values["oscillating"] = np.where(np.isnan(strict), np.nan, strict > CALM)
    for counted, share in PERSISTENCE.items():
        values[share] = _cube(design, rows, counted) / cell["species"]
    return values


def _specialism(
    design: Design, webs: pd.DataFrame, oscillation: dict[str, FloatArray]
) -> pd.DataFrame:
    parts, columns = [], ["species", "connectance", "specialists"]
    for key, group in webs.groupby(columns):
        block = np.stack([oscillation[name][group.index] for name in OSCILLATION], 1, dtype=float)
        count, distance = (~np.isnan(block)).sum(axis=0), abs(block - mean_of(block))
        deviation = np.sqrt(np.nansum(distance**2, axis=0) / np.maximum(count - 1, 1))
        inliers = np.where(distance <= OUTLIER_DEVIATIONS * deviation + 1e-9, block, np.nan)
        means = np.where(count >= design.scaled(FEWEST_RUNS), mean_of(inliers), np.nan)
        measures = dict(zip(OSCILLATION, means, strict=True))
        parts.append((dict(zip(columns, key, strict=True)), {"runs": count[0], **measures}))
    return _unfolded(design, parts)


def _unfolded(design: Design, parts: list[tuple[dict[str, Any], dict[str, Any]]]) -> pd.DataFrame:
    """One tidy table from labelled sets of arrays indexed [metabolic type, interference]."""
    parts = sorted(parts, key=lambda part: tuple(part[0].values()))
    settings = pd.MultiIndex.from_product(
        [design.metabolic_types, design.interference], names=["metabolic_type", "interference"]
    ).to_frame(index=False)
    table = pd.DataFrame([labels for labels, _ in parts]).merge(settings, how="cross")
    for name in parts[0][1]:
        table[name] = np.concatenate([arrays[name].ravel() for _, arrays in parts])
    return table


def _quantiles(tallies: dict[tuple[Any, ...], Counter[float]]) -> pd.DataFrame:
    shares = {"lowest": 0.0, "1%": 0.01, "25%": 0.25, "median": 0.5, "75%": 0.75}
    rows = []
    for key, tally in sorted(tallies.items()):
        if tally:
            values, counts = np.array(sorted(tally.items())).T
            ranks = np.searchsorted(np.cumsum(counts), counts.sum() * np.array([*shares.values()]))
            rows.append((*key, *values[ranks].round(1)))
    return pd.DataFrame(rows, columns=["metabolic_type", "species", "connectance", *shares])
