"""The tables behind the chapter's figures."""

from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np
import pandas as pd

from foodweb._checks import FloatArray, IntArray
from foodweb.studies.feng2023.experiment import TESTS
from foodweb.studies.feng2023.model import LONGEST_COUNTED
from foodweb.studies.statistics import (
    FEWEST_WEBS,
    Estimate,
    bootstrap_means,
    line,
    percentile_interval,
    ratio,
)

STABILITY = "largest_real_part"
ODD_RATIOS = ("ratio3", "ratio5", "ratio7")
EVEN_RATIOS = ("ratio4", "ratio6")
PREDICTORS = (*ODD_RATIOS, *EVEN_RATIOS, "tang")
# The axes on which the paper's Fig. 3 draws each descriptor.
DESCRIPTOR_AXES = {
    "species": "log",
    "connectance": "log",
    "std": "log",
    "may": "log",
    "cv": "linear",
    "skewness": "linear",
    "kurtosis": "log",
}
# The paper's R² on its real webs, and how far ours may be from it.
PUBLISHED = {
    "ratio3": 0.9,
    "ratio5": 0.91,
    "ratio7": 0.9,
    "tang": 0.36,
    "max_weight3": 0.722,
    "species": 0.009,
    "connectance": 0.001,
    "std": 0.08,
    "may": 0.12,
    "cv": 0.11,
    "skewness": 0.004,
    "kurtosis": 0.0005,
}
TOLERANCE = 0.1
SIGNS = {2: -1, 3: 1, 4: 1, 5: -1, 6: -1, 7: 1}


def points(table: pd.DataFrame, predictor: str, axes: str = "linear") -> FloatArray:
    """One row (predictor, stability) per web, on the chosen axes; NaN where it has no place.

    "log" takes common logarithms. "no time scale" divides both by the root of ``abs(a2)``.
    """
    values = np.column_stack([table[name].to_numpy(float) for name in (predictor, STABILITY)])
    if axes == "log":
        return np.log10(np.where(values > 0, values, np.nan))
    if axes == "rank":
        return pd.DataFrame(values).dropna().rank().reindex(range(len(values))).to_numpy()
    if axes == "no time scale":
        return np.asarray(ratio(values, table["time_scale"].to_numpy(float)[:, None]))
    return values


def r_squared(xy: FloatArray) -> Estimate:
    """R² of the rows of `points`, with its interval from resampling them."""
    return percentile_interval(*_resampled_r2(xy[np.isfinite(xy).all(axis=1)]))


def r2(table: pd.DataFrame, predictor: str, axes: str = "linear") -> float:
    """R² alone, where no interval is wanted."""
    return line(*points(table, predictor, axes).T).r2


def _resampled_r2(xy: FloatArray) -> tuple[float, FloatArray]:
    """R² and its value in each resample, from means, which is quicker than fitting each."""
    value = line(*xy.T).r2
    if len(xy) < FEWEST_WEBS:
        return value, np.array([np.nan])
    x, y = (xy - np.median(xy, axis=0)).T
    x, y, xx, yy, both = bootstrap_means(np.column_stack([x, y, x * x, y * y, x * y]))[1].T
    spread = (xx - x * x) * (yy - y * y)
    return value, ratio((both - x * y) ** 2, np.where(spread > 1e-12 * xx * yy, spread, 0))


def most_influential(xy: FloatArray, count: int) -> IntArray:
    """The rows to drop, in turn: each has the largest Cook's distance among those left."""
    left = np.flatnonzero(np.isfinite(xy).all(axis=1))
    dropped: list[int] = []
    while len(dropped) < count and len(left) > 4:
        x, y = xy[left].T
        fit = line(x, y)
        if np.isnan(fit.slope):
            break
        leverage = 1 / len(x) + (x - x.mean()) ** 2 / ((x - x.mean()) ** 2).sum()
        residual = y - fit.intercept - fit.slope * x
        worst = np.argmax(residual**2 * leverage / np.maximum(1 - leverage, 1e-12) ** 2)
        dropped.append(left[worst])
        left = np.delete(left, worst)
    return np.array(dropped, dtype=np.int64)


def fit_table(
    table: pd.DataFrame,
    predictors: Iterable[str],
    axes: str | Mapping[str, str] = "linear",
    *,
    intervals: bool = True,
) -> pd.DataFrame:
    """A line for each predictor of the largest real part, with the 95% interval of its R²."""
    rows = {}
    for predictor in predictors:
        scale = axes if isinstance(axes, str) else axes[predictor]
        xy = points(table, predictor, scale)
        low, high = r_squared(xy)[1:] if intervals else (np.nan, np.nan)
        rows[predictor] = line(*xy.T)._asdict() | {"low": low, "high": high, "axes": scale}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("predictor")


def sample_table(samples: Mapping[str, pd.DataFrame], predictors: Iterable[str]) -> pd.DataFrame:
    """R² of each predictor in the paper and in each sample, whose size is in its heading."""
    rows = {
        name: {"The paper (127)": PUBLISHED[name]}
        | {
            f"{sample} ({len(webs)})": r2(webs, name, DESCRIPTOR_AXES.get(name, "linear"))
            for sample, webs in samples.items()
        }
        for name in predictors
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("predictor")


def robustness(real: pd.DataFrame, predictors: Iterable[str]) -> pd.DataFrame:
    """R² with its interval, for each predictor under each way of testing the fit."""
    rows = []
    without_slowest = real.drop(index=real["time_scale"].idxmin())
    for predictor in predictors:
        linear = points(real, predictor)
        by_size = linear[np.argsort(-linear[:, 0])]
        variants = {
            "as published": linear,
            "without the largest": by_size[1:],
            "without the 3 largest": by_size[3:],
            "without the 10 largest": by_size[10:],
            "without the largest tenth": by_size[len(by_size) // 10 :],
            "lower half only": by_size[len(by_size) // 2 :],
            "log axes": points(real, predictor, "log"),
            "log, without the slowest": points(without_slowest, predictor, "log"),
            "ranks": points(real, predictor, "rank"),
            "no time scale": points(real, predictor, "no time scale"),
        }
        rows += [(predictor, name, *r_squared(xy)) for name, xy in variants.items()]
    return pd.DataFrame(rows, columns=["predictor", "variant", "r2", "low", "high"])


def has_sign_pattern(real: pd.DataFrame) -> pd.Series:
    """Whether each web's traces have the signs that the paper reports."""
    return (np.sign(real[[f"a{n}" for n in SIGNS]]) == list(SIGNS.values())).all(axis=1)


def trace_over_cycles(real: pd.DataFrame) -> pd.DataFrame:
    """Each web's trace over its sum of simple loops, with one column per length."""
    return pd.DataFrame(
        {
            n: real[f"a{n}"] / real[f"total{n}"].where(real[f"total{n}"] != 0)
            for n in range(2, LONGEST_COUNTED + 1)
        }
    )


def by_randomisation(real: pd.DataFrame, randomised: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The webs as they are, under "none", and under each test."""
    return {"none": real} | {test: randomised[randomised["test"] == test] for test in TESTS}


def lead(webs: pd.DataFrame) -> Estimate:
    """R² of a3/a2 less that of Tang's metric, with both on the same resamples."""
    both = webs.dropna(subset=["ratio3", "tang"])
    (ours, draws), (rival, others) = (_resampled_r2(points(both, n)) for n in ("ratio3", "tang"))
    return percentile_interval(ours - rival, draws - others)


def randomisation_table(real: pd.DataFrame, randomised: pd.DataFrame) -> pd.DataFrame:
    """By test: R² of each predictor, the lead of a3/a2 over Tang's metric, and May's slope."""
    rows = {}
    for test, table in by_randomisation(real, randomised).items():
        ahead = lead(table)
        rows[test] = {name: r2(table, name) for name in PREDICTORS} | {
            "lead": ahead.value,
            "low": ahead.low,
            "high": ahead.high,
            "may_slope": line(*points(table, "may").T).slope,
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("test")


def with_paper_exponents(simulated: pd.DataFrame) -> pd.DataFrame:
    """The table with each ratio a_n / a_(n-1) raised to the power 2 / n."""
    return simulated.assign(**{f"ratio{n}": simulated[f"ratio{n}"] ** (2 / n) for n in range(3, 8)})


def other_readings(simulated: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The first ratio and stability in `Tables.readings`, under each way of reading the paper."""
    columns = ["ratio3", STABILITY]
    plants, last = (
        simulated[[f"{reading}_{name}" for name in columns]].set_axis(columns, axis=1)
        for reading in ("plants", "last")
    )
    usual = simulated[columns]
    return {
        "As we read the paper": usual,
        "Without webs of under 20 species": usual[simulated["species"] >= 20],
        "With the restless webs, as they end": usual.fillna(last),
        "With plants in the matrix": plants,
    }


def raised_fits(variants: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """R² of the first ratio to the power 2/3, its interval and the webs behind it, by variant."""
    rows = {}
    for name, webs in variants.items():
        xy = points(webs, "ratio3") ** [2 / 3, 1]
        rows[name] = (*r_squared(xy), np.isfinite(xy).all(axis=1).sum())
    return pd.DataFrame.from_dict(rows, orient="index", columns=["r2", "low", "high", "webs"])


def stand_in_variants(
    simulated: pd.DataFrame, stand_ins: Mapping[tuple[str, float], pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """The few webs that were run under other stand-ins: first as they were, then under each."""
    last = max(webs["replicate"].max() for webs in stand_ins.values())
    return {"Stand-ins unchanged": simulated[simulated["replicate"] <= last]} | {
        f"{name} = {value:g}": webs for (name, value), webs in stand_ins.items()
    }


def exponent_curves(table: pd.DataFrame) -> pd.DataFrame:
    """R² of each odd ratio, in columns, against the power that it is raised to."""
    exponents = pd.Index(np.linspace(0.05, 1.5, 59), name="exponent")
    xy = {name: points(table, name).T for name in ODD_RATIOS}
    return pd.DataFrame(
        {name: [line(x**power, y).r2 for power in exponents] for name, (x, y) in xy.items()},
        index=exponents,
    )


def influence(
    real: pd.DataFrame, randomised: pd.DataFrame, counts: tuple[int, ...] = (0, 1, 2, 3, 5, 10)
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """What the explorer shows, for each predictor, choice of axes and randomisation.

    Returns
    -------
    webs : pandas.DataFrame
        Each web's ``x`` and ``y``, and the turn at which it is ``dropped`` (infinite if never).
    lines : pandas.DataFrame
        The fit after each of `counts` webs are ``dropped``.
    """
    webs, lines = {}, {}
    tables = by_randomisation(real, randomised)
    for key in product(PREDICTORS, ("linear", "log", "no time scale"), tables):
        predictor, axes, test = key
        xy = points(tables[test], predictor, axes)
        order = most_influential(xy, max(counts))
        turn = np.full(len(xy), np.inf)
        turn[order] = np.arange(1, len(order) + 1)
        webs[key] = pd.DataFrame(
            {"web": tables[test]["web"].to_numpy(), "x": xy[:, 0], "y": xy[:, 1], "dropped": turn}
        )
        lines[key] = pd.DataFrame([line(*xy[turn > k].T) for k in counts], index=counts)
    names = ["predictor", "axes", "test"]
    return pd.concat(webs, names=[*names, "row"]), pd.concat(lines, names=[*names, "dropped"])
