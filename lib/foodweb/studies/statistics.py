"""The statistics that all chapters share: means, a straight line, and the bootstrap over webs."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray, IntArray, Seed, generator, integer

RESAMPLES = 1000
FEWEST_WEBS = 5  # below this, a bootstrap interval is far too narrow to trust


class Estimate(NamedTuple):
    """A value and its 95% interval."""

    value: float
    low: float
    high: float


class Line(NamedTuple):
    """A least-squares line through `points` points; NaN if they do not determine one."""

    slope: float
    intercept: float
    r2: float
    points: int


def ratio(total: Any, count: Any) -> Any:
    """`total` over `count`, and NaN without a warning where nothing was counted."""
    return total / np.where(count > 0, count, np.nan)


def mean_of(values: FloatArray, axis: int | None = 0) -> Any:
    """The mean of the values that are not NaN, and NaN without a warning if there are none."""
    return ratio(np.nansum(values, axis=axis), (~np.isnan(values)).sum(axis=axis))


def line(x: ArrayLike, y: ArrayLike, *, fewest: int = 3) -> Line:
    """Regress `y` on `x`, over the points where both are finite, if those are `fewest` or more."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    finite = np.isfinite(x) & np.isfinite(y)
    x, y = x[finite], y[finite]
    if len(x) < fewest or not np.ptp(x):
        return Line(np.nan, np.nan, np.nan, len(x))
    if not np.ptp(y):
        return Line(0.0, y[0], np.nan, len(x))
    dx, dy = x - x.mean(), y - y.mean()
    slope = dx @ dy / (dx @ dx)
    return Line(slope, y.mean() - slope * x.mean(), slope * (dx @ dy) / (dy @ dy), len(x))


def bootstrap(
    statistic: Callable[[Any], float],
    data: pd.DataFrame | ArrayLike,
    *,
    web: str | list[str] | None = None,
    strata: str | list[str] | None = None,
    resamples: int = RESAMPLES,
    rng: Seed = 0,
) -> Estimate:
    """A statistic of `data`, with its percentile interval from resampling webs.

    Parameters
    ----------
    statistic : callable
        Takes a table or array like `data` and returns a number.
    data : DataFrame or array_like
        The rows to resample. Reducing it first to an array with one row per web is much faster.
    web : str or list of str, optional
        The columns that identify a web, whose rows stay together. By default each row is a web.
        A web drawn twice has its rows twice under the same label, so do not group by that label
        in `statistic`.
    strata : str or list of str, optional
        The columns that identify a cell of the design, which keeps its number of webs.
    resamples : int
    rng : int or numpy.random.Generator
    """
    (estimate,) = bootstrap_many(
        lambda sample: [statistic(sample)],
        data,
        web=web,
        strata=strata,
        resamples=resamples,
        rng=rng,
    )
    return estimate


def bootstrap_many(
    statistics: Callable[[Any], ArrayLike],
    data: pd.DataFrame | ArrayLike,
    *,
    web: str | list[str] | None = None,
    strata: str | list[str] | None = None,
    resamples: int = RESAMPLES,
    rng: Seed = 0,
) -> list[Estimate]:
    """As `bootstrap`, for a function that returns several numbers from each resample."""
    rows: Any = data if isinstance(data, pd.DataFrame) else np.asarray(data)
    resamples = integer("resamples", resamples, at_least=1)
    values = np.asarray(statistics(rows), dtype=float)
    web_of_row = np.arange(len(rows)) if web is None else _codes(rows, _names(strata) + _names(web))
    first_rows = np.unique(web_of_row, return_index=True)[1]
    stratum = np.zeros(len(rows), int) if strata is None else _codes(rows, _names(strata))
    stratum = stratum[first_rows]
    if len(stratum) < FEWEST_WEBS or np.bincount(stratum).max() < 2:
        return [Estimate(float(value), np.nan, np.nan) for value in values]
    draws = np.empty((resamples, len(values)))
    for draw, times_drawn in zip(draws, _resamples(stratum, rng), strict=False):
        chosen = np.repeat(np.arange(len(rows)), times_drawn[web_of_row])
        sample = rows.take(chosen, axis=0)
        if isinstance(sample, pd.DataFrame):
            sample.index = pd.RangeIndex(len(sample))  # repeated labels would break alignment
        draw[:] = statistics(sample)
    return [percentile_interval(v, column) for v, column in zip(values, draws.T, strict=True)]


def bootstrap_means(
    webs: ArrayLike, *, resamples: int = RESAMPLES, rng: Seed = 0
) -> tuple[FloatArray, FloatArray]:
    """Each column's mean without its NaNs, and that mean in each resample of the rows.

    The resamples are those of `bootstrap`, but no table is copied, which suits very many webs.
    Tables with equally many rows are resampled alike, so experiments that share webs stay paired.
    """
    resamples = integer("resamples", resamples, at_least=1)
    known = np.isfinite(webs)
    stacked = np.hstack([np.where(known, webs, 0), known])
    counts = islice(_resamples(np.zeros(len(stacked), int), rng), resamples)
    sums = [stacked.sum(axis=0)]
    while batch := list(islice(counts, 50)):  # one pass over the table serves them all
        sums.extend(np.array(batch, dtype=float) @ stacked)
    totals, sizes = np.hsplit(np.array(sums), 2)
    means = ratio(totals, sizes)
    means[1:, known.sum(axis=0) < FEWEST_WEBS] = np.nan
    return means[0], means[1:]


def percentile_interval(value: float, draws: FloatArray) -> Estimate:
    """`value` with the central 95% of its resampled values; no interval if many are undefined."""
    defined = draws[np.isfinite(draws)]
    if len(defined) < 0.95 * len(draws):
        return Estimate(float(value), np.nan, np.nan)
    low, high = np.quantile(defined, [0.025, 0.975])
    return Estimate(float(value), float(low), float(high))


def _resamples(stratum: IntArray, rng: Seed) -> Iterator[IntArray]:
    """Without end, how often each web is drawn, when each stratum keeps its number of webs."""
    random, webs, sizes = generator(rng), np.argsort(stratum, kind="stable"), np.bincount(stratum)
    start = (np.cumsum(sizes) - sizes)[stratum[webs]]
    size = sizes[0] if len(sizes) == 1 else sizes[stratum[webs]]  # one bound draws much faster
    while True:
        yield np.bincount(webs[start + random.integers(size, size=len(webs))], minlength=len(webs))


def _names(columns: str | list[str] | None) -> list[str]:
    return [columns] if isinstance(columns, str) else list(columns or [])


def _codes(table: pd.DataFrame, columns: list[str]) -> IntArray:
    unique = list(dict.fromkeys(columns))
    return np.asarray(table.groupby(unique, observed=True, dropna=False).ngroup(), dtype=np.int64)
