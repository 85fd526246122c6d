"""The effects that the paper describes, each estimated from the grid's webs.

To first order, every estimate here is a sum of one term from each web. Webs are independent, so
the scatter of those terms within the cells of the design gives its standard error. That is the
interval which resampling the webs of each cell would give, at a small part of the cost.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from foodweb._checks import FloatArray, IntArray
from foodweb.studies.perala2024.analysis import FACTORS, PERSISTENCE, GridSummary
from foodweb.studies.perala2024.model import EXTINCTION_RULES
from foodweb.studies.statistics import FEWEST_WEBS, Estimate, mean_of, ratio

# The classes of web that the paper tells apart, as queries on `GridSummary.webs`.
SPARSE = "connectance <= 0.15"
MIDDLING = "connectance == 0.2"
DENSE = "connectance >= 0.25"
LARGE_AND_DENSE = f"{DENSE} and species >= 20"
# It names ranges of d without numbers. Ours are its three decades: weak, moderate and high.
MODERATE_D, HIGH_D = 0.1, 1.0


class _Sum(NamedTuple):
    """An estimate, and each web's term in its error."""

    value: float
    terms: FloatArray


class Effects:
    """Estimates from one grid, with 95% intervals; those that its design cannot give are NaN."""

    def __init__(self, summary: GridSummary) -> None:
        self._summary = summary
        self.design, self.webs = summary.design, summary.webs
        self._cells = self._groups(FACTORS)

    def of(self, measure: str, metabolic_type: str | None = None) -> FloatArray:
        """Each web's mean of a measure over d, for one metabolic type or over all."""
        return self._of_type(self._summary.by_type[measure], metabolic_type)

    def over(
        self, measure: str, metabolic_type: str | None, lowest: float, highest: float = np.inf
    ) -> FloatArray:
        """As `of`, for O_indiv or O_tot over the levels of d from `lowest` to `highest`."""
        levels = np.array(self.design.interference)
        runs = self._summary.oscillation[measure][..., (lowest <= levels) & (levels <= highest)]
        return self._of_type(mean_of(runs, 2), metabolic_type)

    def interference_slope(self, measure: str) -> FloatArray:
        """Each web's change in a measure for a tenfold rise in d."""
        levels = np.array(self.design.interference)
        if (levels > 0).sum() < 2:
            return np.full(len(self.webs), np.nan)
        centred = np.log10(levels[levels > 0]) - np.log10(levels[levels > 0]).mean()
        values = self._summary.by_interference[measure][:, levels > 0]
        return np.asarray(values @ centred / (centred @ centred))

    def mean(self, values: FloatArray, where: str = "") -> Estimate:
        """The mean over all webs, or over those that a query selects."""
        return _interval(_mean(self._only(values, where)), self._cells)

    def slope(self, values: FloatArray, on: str, where: str = "") -> Estimate:
        """The least-squares slope on a column of the webs, at fixed S and C unless it is one."""
        return _interval(self._slope(self._only(values, where), on), self._cells)

    def relative_slope_gap(self, first: FloatArray, second: FloatArray, on: str) -> Estimate:
        """The slope of `first` as a share of its mean, less the same for `second`."""
        one, other = (_divided(self._slope(v, on), _mean(v)) for v in (first, second))
        return _interval(_less(one, other), self._cells)

    def main_effects(self, measure: str) -> dict[str, float]:
        """Each factor's share of the variance that the five factors explain by themselves."""
        return {name: share.value for name, share in self._shares(measure).items()}

    def lead_of_interference(self, measure: str) -> Estimate:
        """How far d's share of the main effects is above the greatest other share."""
        if len(self.design.interference) < 2:
            return Estimate(np.nan, np.nan, np.nan)
        shares = self._shares(measure)
        own = shares.pop("interference")
        return _interval(_less(own, max(shares.values(), key=lambda s: s.value)), self._cells)

    def _of_type(self, by_type: FloatArray, metabolic_type: str | None) -> FloatArray:
        if metabolic_type is None:
            return np.asarray(by_type.mean(axis=1))
        if metabolic_type not in self.design.metabolic_types:
            return np.full(len(by_type), np.nan)
        return by_type[:, self.design.metabolic_types.index(metabolic_type)].copy()

    def _only(self, values: FloatArray, where: str) -> FloatArray:
        return np.where(np.asarray(self.webs.eval(where)), values, np.nan) if where else values

    def _groups(self, columns: list[str]) -> IntArray:
        return np.asarray(self.webs.groupby(columns).ngroup(), dtype=np.int64)

    def _slope(self, values: FloatArray, on: str) -> _Sum:
        known = ~np.isnan(values)
        groups = self._groups([name for name in ("species", "connectance") if name != on])[known]
        x = _centred(self.webs[on].to_numpy(dtype=float)[known], groups)
        y, terms = _centred(values[known], groups), np.zeros(len(values))
        if not (abs(x) > 1e-10).any():
            return _Sum(np.nan, terms)
        slope = x @ y / (x @ x)
        terms[known] = x * (y - slope * x) / (x @ x)
        return _Sum(float(slope), terms)

    def _shares(self, measure: str) -> dict[str, _Sum]:
        variances = {
            "interference": _variance_of_means(self._summary.by_interference[measure]),
            "metabolic_type": _variance_of_means(self._summary.by_type[measure]),
        }
        for name in FACTORS:
            level = self._groups([name])[:, None]
            own = np.where(level == np.arange(level.max() + 1), self.of(measure)[:, None], np.nan)
            variances[name] = _variance_of_means(own)
        total = _Sum(*(np.sum(parts, axis=0) for parts in zip(*variances.values(), strict=True)))
        return {name: _divided(variance, total) for name, variance in variances.items()}


def main_effect_table(summary: GridSummary) -> pd.DataFrame:
    """Each factor's share of the main effects on O_indiv and on persistence."""
    effects = Effects(summary)
    return pd.DataFrame({name: effects.main_effects(name) for name in summary.by_interference})


def mean_over_webs(values: ArrayLike) -> Estimate:
    """The mean of one value from each web, without NaNs, and its 95% interval."""
    known = np.asarray(values, dtype=float)
    known = known[~np.isnan(known)]
    return _interval(_mean(known), np.zeros(len(known), int))


def readings_table(summary: GridSummary, trials: pd.DataFrame) -> pd.DataFrame:
    """Mean persistence under each mass exponent, solver and extinction rule, with its interval.

    For our solver and the design's masses, that is the mean of the whole grid. For the others,
    it is that mean plus the change within the webs of `trials`; the two errors are independent.
    """
    effects, own = Effects(summary), (summary.design.mass_offset, "ours")
    rows = []
    for rule, words in EXTINCTION_RULES.items():
        for kind in summary.design.metabolic_types:
            level = effects.mean(effects.of(PERSISTENCE[rule], kind))
            of_kind = trials[trials["metabolic_type"] == kind]
            shares = of_kind.assign(share=of_kind[rule] / of_kind["species"]).pivot(
                index=[*FACTORS, "replicate"], columns=["mass_offset", "solver"], values="share"
            )
            for offset, solver in shares.columns.to_numpy():
                change = mean_over_webs(shares[offset, solver] - shares[own])
                margin = np.hypot(level.high - level.low, change.high - change.low) / 2
                rows.append((offset, solver, words, kind, level.value + change.value, margin))
    columns = ["mass_offset", "solver", "rule", "metabolic_type", "persistence", "margin"]
    return pd.DataFrame(rows, columns=columns)


def _interval(estimate: _Sum, cells: IntArray) -> Estimate:
    value, sizes = float(estimate.value), np.bincount(cells)
    if len(cells) < FEWEST_WEBS or sizes.min() < 2:
        return Estimate(value, np.nan, np.nan)
    variance = _centred(estimate.terms, cells) ** 2 @ (sizes / (sizes - 1))[cells]
    margin = float(stdtrit(len(cells) - len(sizes), 0.975) * np.sqrt(variance))
    return Estimate(value, value - margin, value + margin)


def _centred(values: FloatArray, groups: IntArray) -> FloatArray:
    return np.asarray(values - ratio(np.bincount(groups, values), np.bincount(groups))[groups])


def _mean(values: FloatArray) -> _Sum:
    mean = mean_of(values)
    return _Sum(mean, np.nan_to_num(ratio(values - mean, (~np.isnan(values)).sum())))


def _variance_of_means(table: FloatArray) -> _Sum:
    """The variance among the means of the columns of ``table[web, level]``."""
    means = mean_of(table)
    weights = ratio(2 * (means - means.mean()) / len(means), (~np.isnan(table)).sum(axis=0))
    return _Sum(means.var(), np.nan_to_num(table - means, copy=False) @ weights)


def _less(one: _Sum, other: _Sum) -> _Sum:
    return _Sum(one.value - other.value, one.terms - other.terms)


def _divided(top: _Sum, bottom: _Sum) -> _Sum:
    """A ratio to a positive quantity."""
    value = ratio(top.value, bottom.value)
    return _Sum(value, ratio(top.terms - value * bottom.terms, bottom.value))
