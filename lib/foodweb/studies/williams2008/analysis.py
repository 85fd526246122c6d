"""The analysis of variance, means and regressions. Failed runs are left out of all of them."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from foodweb._checks import FloatArray
from foodweb.studies.statistics import (
    RESAMPLES,
    bootstrap_means,
    mean_of,
    percentile_interval,
    ratio,
)
from foodweb.studies.williams2008.design import LEVELS


def as_array(
    runs: pd.DataFrame, levels: Mapping[str, Sequence[Any]], value: str = "persistence"
) -> FloatArray:
    """`value` indexed by replicate and then by each factor of `levels`; NaN if it was not run."""
    axes = {"replicate": np.unique(runs["replicate"]), **levels}
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return runs.set_index(list(axes))[value].reindex(index).to_numpy().reshape(index.levshape)


def variance_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Analysis of variance of persistence, by the factors that vary and by their pairs."""
    return _analysed(runs)[0]


def shares(persistence: FloatArray) -> FloatArray:
    """The shares of `variance_table` for a whole `as_array` factorial, fast enough to resample."""
    basis, starts = _basis()
    cells, known = mean_of(persistence).ravel(), np.isfinite(persistence).sum()
    effects = cells @ basis
    terms = np.add.reduceat(effects**2, starts) * known / len(cells)
    residual = np.nansum((persistence.reshape(-1, len(cells)) - basis @ effects) ** 2)
    sums = np.append(terms[1:], residual)
    return sums / sums.sum() if sums.sum() > 1e-20 else np.full(len(sums), np.nan)


def means(runs: pd.DataFrame, by: str | list[str], value: str = "persistence") -> pd.DataFrame:
    """The ``mean`` of `value` in each group, with its 95% interval from ``low`` to ``high``.

    Runs are first averaged within each replicate, because those of one web are not independent.
    """
    by = [by] if isinstance(by, str) else by
    replicates = runs.groupby([*by, "replicate"], sort=False)[value].mean()
    table = replicates.groupby(by, sort=False).agg(["mean", "sem", "count"])
    half = table["sem"] * stats.t.ppf(0.975, table["count"] - 1)
    return table[["mean"]].assign(low=table["mean"] - half, high=table["mean"] + half)


def lines(predictors: pd.DataFrame, y: pd.Series, *, resamples: int = RESAMPLES) -> pd.DataFrame:
    """For each predictor alone, the ``slope`` and ``r2`` with their intervals, and the ``webs``.

    A line needs only five means, which are quick to resample even for very many webs.
    """
    x = (predictors - predictors.mean()).to_numpy(float)
    z = (y - y.mean()).to_numpy(float)[:, None]
    known = np.isfinite(x + z)
    moments = np.hstack([np.where(known, m, np.nan) for m in (x, z, x * x, z * z, x * z)])
    found = np.vstack(bootstrap_means(moments, resamples=resamples))  # the sample, then resamples
    mx, mz, mxx, mzz, mxz = np.hsplit(found, 5)
    spread_x, spread_z = (
        np.where(square - mean**2 > 1e-9 * square, square - mean**2, 0)  # less is only rounding
        for mean, square in ((mx, mxx), (mz, mzz))
    )
    covariance = np.where(known.sum(axis=0) >= 3, mxz - mx * mz, np.nan)
    fits = {"slope": ratio(covariance, spread_x), "r2": ratio(covariance**2, spread_x * spread_z)}
    table = pd.DataFrame(index=predictors.columns)
    for name, values in fits.items():
        estimates = [percentile_interval(column[0], column[1:]) for column in values.T]
        table[[name, f"{name}_low", f"{name}_high"]] = np.array(estimates)
    return table.assign(webs=known.sum(axis=0))


def as_read(runs: pd.DataFrame, no_top_as_zero: bool) -> pd.DataFrame:
    """The property sweep's table. A web with no top species has a top generality of 0, or none."""
    return runs.fillna({"top_generality": 0}) if no_top_as_zero else runs


def _analysed(runs: pd.DataFrame) -> tuple[pd.DataFrame, FloatArray]:
    from statsmodels.formula.api import ols  # here, since engines need not have it
    from statsmodels.stats.anova import anova_lm

    factors = " + ".join(factor for factor in LEVELS if runs[factor].nunique() > 1)
    fit = ols(f"persistence ~ ({factors}) ** 2" if factors else "persistence ~ 1", runs).fit()
    table = anova_lm(fit).rename(index=lambda term: term.replace(":", " × ").lower())
    table = table.rename(columns={"sum_sq": "sum_of_squares", "F": "f_ratio"})
    table["share"] = table["sum_of_squares"] / table["sum_of_squares"].sum()
    return table[["sum_of_squares", "df", "f_ratio", "share"]], fit.model.exog


@cache
def _basis() -> tuple[FloatArray, np.ndarray]:
    """Orthonormal columns for the model of the cells' means, and where each term's begin."""
    cells = pd.DataFrame(product(*LEVELS.values()), columns=list(LEVELS))
    table, columns = _analysed(cells.assign(persistence=np.sqrt(cells.index)))
    return np.linalg.qr(columns)[0], np.cumsum([0, 1, *table["df"].iloc[:-2]]).astype(int)
