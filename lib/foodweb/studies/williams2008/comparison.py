"""The paper's two tables (doi:10.1007/s12080-008-0013-5), and ours beside them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from foodweb.studies.statistics import RESAMPLES
from foodweb.studies.williams2008 import analysis, experiment
from foodweb.studies.williams2008.analysis import as_array, shares
from foodweb.studies.williams2008.design import LEVELS

# The residual is not printed: a mean square over its F ratio, times 14,368 degrees of freedom.
SUMS_OF_SQUARES = pd.Series(
    {
        "structure": 9.08,
        "production": 16.403,
        "response": 622.31,
        "generalists": 241.56,
        "structure × production": 8.526,
        "structure × response": 2.566,
        "structure × generalists": 14.9,
        "production × response": 5.118,
        "production × generalists": 1.536,
        "response × generalists": 36.384,
        "residual": 311.16 / 15936 * 14368,
    }
)
SHARES = SUMS_OF_SQUARES / SUMS_OF_SQUARES.sum()
R_SQUARED = 0.78

# The paper's properties by their names in `structure`. One slope that it calls marginal is
# counted as not significant.
REGRESSIONS = pd.DataFrame(
    [
        ("strong", "top", -1.68, 0.30, True),
        ("strong", "top_generality", -0.07, 0.18, True),
        ("strong", "vulnerability_sd", -0.755, 0.17, True),
        ("strong", "basal", 0.657, 0.031, True),
        ("strong", "mean_trophic_level", -0.041, 0.008, False),
        ("strong", "noninteger_omnivory", -0.011, 0.0, False),
        ("weak", "top", -0.81, 0.12, True),
        ("weak", "top_generality", -0.018, 0.019, True),
        ("weak", "vulnerability_sd", -0.449, 0.11, True),
        ("weak", "basal", 1.23, 0.20, True),
        ("weak", "mean_trophic_level", -0.146, 0.21, True),
        ("weak", "noninteger_omnivory", -0.305, 0.025, True),
    ],
    columns=["generalists", "property", "slope", "r2", "significant"],
).set_index(["generalists", "property"])
PROPERTY_NAMES = {
    "top": "Top species",
    "top_generality": "Generality of top species",
    "vulnerability_sd": "Spread of vulnerability",
    "basal": "Producers",
    "mean_trophic_level": "Mean trophic level",
    "noninteger_omnivory": "Omnivores",
}
PRODUCTION_NAMES = {
    "per_species": "per species",
    "system": "system-wide",
    "competitive": "competitive",
}


def anova(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 1 from the factorial sweep, beside the paper's. F takes no account of shared webs."""
    table = analysis.variance_table(runs).reindex(SHARES.index.rename("source"))
    table = table.fillna({"sum_of_squares": 0, "df": 0, "share": 0})  # of factors with one level
    return table.assign(published_sum=SUMS_OF_SQUARES, published_share=SHARES)


def capacity_fit(calibration: pd.DataFrame) -> pd.DataFrame:
    """At each K, the shares of Table 1 and their Euclidean ``distance`` from the paper's."""
    rows = {
        k: shares(as_array(runs, LEVELS)) for k, runs in calibration.groupby("carrying_capacity")
    }
    table = pd.DataFrame(rows, index=SHARES.index).T.rename_axis("carrying_capacity")
    return table.assign(distance=np.linalg.norm(table - SHARES, axis=1))


def regressions(runs: pd.DataFrame, *, no_top_as_zero: bool = True) -> pd.DataFrame:
    """Table 2 from the property sweep, beside the paper's: one property at a time."""
    runs = analysis.as_read(runs, no_top_as_zero)
    return _beside_table_2(runs, {(name,): runs[name] for name in experiment.PROPERTIES})


def regressions_by(runs: pd.DataFrame, by: str, *, no_top_as_zero: bool = True) -> pd.DataFrame:
    """The ``slope`` and ``r2`` of `regressions` for each value of the column `by` alone."""
    tables = {
        value: _beside_table_2(own, {(p,): own[p] for p in experiment.PROPERTIES}, resamples=1)
        for value, own in analysis.as_read(runs, no_top_as_zero).groupby(by, sort=False)
    }
    return pd.concat(tables, names=[by])[["slope", "r2"]]


def other_readings(runs: pd.DataFrame) -> pd.DataFrame:
    """As `regressions`, for each way to read the two properties that the paper defines twice."""
    generality = runs["top_generality"].fillna(0)
    readings = {
        ("top_generality", "prey over L/S"): generality,
        ("top_generality", "prey over S"): generality * runs["connectance"],
        ("top_generality", "prey over L/S, if there are top species"): runs["top_generality"],
        ("noninteger_omnivory", "level not a whole number"): runs["noninteger_omnivory"],
        ("noninteger_omnivory", "prey at several levels"): runs["omnivory"],
    }
    return _beside_table_2(runs, readings)


def _beside_table_2(
    runs: pd.DataFrame, predictors: Mapping[Any, pd.Series], resamples: int = RESAMPLES
) -> pd.DataFrame:
    columns = pd.DataFrame(predictors)
    fits = {
        kind: analysis.lines(columns.loc[own.index], own["persistence"], resamples=resamples)
        for kind, own in runs.groupby("generalists")
    }
    table = pd.concat(fits)
    table = table.rename_axis(["generalists", "property", "reading"][: table.index.nlevels])
    return table.join(REGRESSIONS[["slope", "r2"]].add_prefix("published_"))
