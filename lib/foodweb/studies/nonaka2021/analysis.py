"""From the table of runs to the funnel, the effect sizes and their robustness."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import foodweb as fw
from foodweb._checks import Seed
from foodweb.studies.nonaka2021.design import BASELINE, STAND_IN_RANGES, Design
from foodweb.studies.nonaka2021.measures import CRITERIA, CV_FLOOR
from foodweb.studies.nonaka2021.model import replicate, run_seasons
from foodweb.studies.statistics import RESAMPLES, Estimate, bootstrap_means, percentile_interval
from foodweb.sweep import task_rng

FLUCTUATING = 1e-3  # a CV
SCARCE = 1e-3  # a total fish biomass, a thousand times the threshold of extinction

#: The measures that the paper compares, with their labels.
MEASURES = {
    "log_fish_cv": "log₁₀ CV of fish biomass",
    "nodes": "Nodes",
    "spectrum_slope": "Biomass spectrum slope",
    "gain_cv": "CV of fish energy gain",
    "gain_skewness": "Skewness of fish energy gain",
    "link_density": "Links per node",
    "fish_stages": "Fish stages",
    "log_fish_biomass": "log₁₀ fish biomass",
    "log_fish_mass": "log₁₀ mean fish mass",
    "max_fish_level": "Top level of fishes",
    "log_mass_ratio": "log₁₀ fish-to-prey mass ratio",
    "log_fish_gain": "log₁₀ fish energy gain",
}


class Resampled(NamedTuple):
    """Statistics, and their values in each resample of the webs, one resample to a row."""

    values: pd.Series
    draws: pd.DataFrame

    def estimate(self, name: str) -> Estimate:
        return percentile_interval(self.values[name], self.draws[name].to_numpy())

    def table(self) -> pd.DataFrame:
        estimates = [self.estimate(name) for name in self.values.index]
        return pd.DataFrame(estimates, index=self.values.index)


def mean_interval(values: ArrayLike) -> Estimate:
    value, draws = bootstrap_means(np.asarray(values, dtype=float)[:, None])
    return percentile_interval(value[0], draws[:, 0])


def persisting(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that met every criterion, with the column ``log_fish_cv``."""
    kept = runs[runs["persisted"]]
    return kept.assign(log_fish_cv=np.log10(kept["fish_cv"]))


def funnel(runs: pd.DataFrame) -> pd.DataFrame:
    """How many linked and unlinked runs of one set are left after each criterion in turn."""
    columns = {}
    for name, linked in [("linked", True), ("unlinked", False)]:
        reasons = runs.loc[runs["linked"] == linked, "reason"]
        lost = [0, *((reasons == reason).sum() for reason in CRITERIA.values())]
        columns[name] = len(reasons) - np.cumsum(lost)
    return pd.DataFrame(columns, index=["started", *CRITERIA])


def effect_sizes(runs: pd.DataFrame, *, resamples: int = 10_000) -> pd.DataFrame:
    """Linked minus unlinked means over the persisting webs of one set.

    One row for each of `MEASURES`, with the two means, their difference ``value``, and its 95%
    interval ``low`` to ``high``. Webs are resampled with both their runs.
    """
    kept = persisting(runs)
    means = {
        name: kept.loc[kept["linked"] == linked, list(MEASURES)].mean()
        for name, linked in [("linked", True), ("unlinked", False)]
    }
    return pd.DataFrame(means).join(persisting_effects(runs, MEASURES, resamples).table())


def sensitivity(runs: pd.DataFrame, *, resamples: int = 1000) -> pd.DataFrame:
    """For each set, the effects on `MEASURES` and on ``persisted``, as in `effect_sizes`."""
    tables = {}
    for name, rows in runs.groupby("set", sort=False):
        persisted = effects(rows, rows, ["persisted"], resamples).table()
        for column, linked in [("linked", True), ("unlinked", False)]:
            persisted[column] = rows.loc[rows["linked"] == linked, "persisted"].mean()
        tables[name] = pd.concat([effect_sizes(rows, resamples=resamples), persisted])
    return pd.concat(tables, names=["set", "measure"])


def other_readings(runs: pd.DataFrame, *, resamples: int = 1000) -> pd.DataFrame:
    """The effects in one set when a measure or the criteria are read in another way."""
    runs = runs.reset_index(drop=True)
    kept = persisting(runs)
    both = kept[kept.duplicated("replicate", keep=False)]
    ample = kept[kept["log_fish_biomass"] > np.log10(SCARCE)]
    with_fish = persisting(runs.assign(persisted=runs["fish_cv"].notna()))
    cv, nodes = "log₁₀ CV of fish biomass", "Nodes"
    readings = {
        (cv, "as in the figure"): (kept, kept["log_fish_cv"]),
        (cv, "with a floor of 10⁻³"): (kept, np.log10(kept["fish_cv"].clip(lower=FLUCTUATING))),
        (cv, "all through the season"): (kept, np.log10(kept["fish_cv_all_year"])),
        (cv, "fish biomass above 10⁻³"): (ample, ample["log_fish_cv"]),
        (cv, "webs that persist both ways"): (both, both["log_fish_cv"]),
        (cv, "all webs that keep fish"): (with_fish, with_fish["log_fish_cv"]),
        ("Share that persists", "as in the funnel"): (runs, runs["persisted"]),
        ("Share that persists", "fish biomass above 10⁻³"): (runs, runs.index.isin(ample.index)),
        ("Share that fluctuates", "CV above 10⁻³"): (kept, kept["fish_cv"] > FLUCTUATING),
        (nodes, "as in the figure"): (kept, kept["nodes"]),
        (nodes, "without the fish stages"): (kept, kept["nodes"] - kept["fish_stages"]),
        (nodes, "fish biomass above 10⁻³"): (ample, ample["nodes"]),
        (nodes, "webs that persist both ways"): (both, both["nodes"]),
        (nodes, "all webs that keep fish"): (with_fish, with_fish["nodes"]),
        ("Spectrum slope", "as in the figure"): (kept, kept["spectrum_slope"]),
        ("Spectrum slope", "fitted to single nodes"): (kept, kept["node_spectrum_slope"]),
        ("log₁₀ fish biomass", "as in the figure"): (kept, kept["log_fish_biomass"]),
        ("log₁₀ fish biomass", "fish biomass above 10⁻³"): (ample, ample["log_fish_biomass"]),
    }
    estimates = []
    for rows, values in readings.values():
        kept = rows[["replicate", "linked"]].assign(reading=values)
        estimates.append(effects(kept, kept, ["reading"], resamples).estimate("reading"))
    return pd.DataFrame(
        estimates, pd.MultiIndex.from_tuples(readings, names=["measure", "reading"])
    )


def robustness(sensitivity: pd.DataFrame) -> pd.DataFrame:
    """For each measure, the sets in which linking clearly lowers it, raises it, or neither.

    "Clearly" means that the interval excludes zero. ``baseline`` says the same of the baseline,
    in a word.
    """
    clear = [sensitivity["high"] < 0, sensitivity["low"] > 0]
    signs = pd.Series(np.select(clear, ["lower", "higher"], "unclear"), sensitivity.index)
    table = signs.unstack("set").reindex(["persisted", *MEASURES])
    baseline = table.pop(BASELINE)
    counts = {sign: (table == sign).sum(axis=1) for sign in ("lower", "unclear", "higher")}
    return pd.DataFrame({"baseline": baseline, **counts})


def effects(
    runs: pd.DataFrame, kept: pd.DataFrame, measures: Iterable[str], resamples: int
) -> Resampled:
    """Linked minus unlinked means over the rows `kept`, resampling all the webs of `runs`."""
    webs, names = np.unique(runs["replicate"]), list(measures)
    sides = [
        kept[kept["linked"] == linked].set_index("replicate")[names].astype(float).reindex(webs)
        for linked in (True, False)
    ]
    values, draws = bootstrap_means(np.hstack(sides), resamples=resamples)
    linked, unlinked = slice(len(names)), slice(len(names), None)
    return Resampled(
        pd.Series(values[linked] - values[unlinked], index=names),
        pd.DataFrame(draws[:, linked] - draws[:, unlinked], columns=names),
    )


def persisting_effects(runs: pd.DataFrame, measures: Iterable[str], resamples: int) -> Resampled:
    """`effects` among the persisting runs of one set, resampling only the webs that have one."""
    kept = persisting(runs)
    return effects(kept, kept, measures, resamples)


def fluctuation(runs: pd.DataFrame) -> pd.DataFrame:
    """By ``linked``, the share of webs that persist, and what the fish do in those that do."""
    kept = persisting(runs)
    among_kept = {
        "at_rest": kept["fish_cv"] <= CV_FLOOR,
        "fluctuating": kept["fish_cv"] > FLUCTUATING,
        "scarce": kept["log_fish_biomass"] < np.log10(SCARCE),
        "log_fish_cv": kept["log_fish_cv"],
    }
    table = pd.DataFrame(among_kept).groupby(kept["linked"]).mean().reindex([True, False])
    table.insert(0, "persisting", runs.groupby("linked")["persisted"].mean())
    return table


def noise_effects(noise: pd.DataFrame) -> pd.DataFrame:
    """From `noise_sweep`, by tolerance: the mean log₁₀ CVs, and the effect of linking on them."""
    rows = {}
    for tolerance, runs in noise.groupby("tolerance"):
        means = runs.groupby("linked")["log_fish_cv"].mean()
        effect = effects(runs, runs, ["log_fish_cv"], RESAMPLES).estimate("log_fish_cv")
        rows[tolerance] = {"linked": means[True], "unlinked": means[False], **effect._asdict()}
    return pd.DataFrame(rows).T.rename_axis("tolerance").astype(float)


def stand_in_shares(reasons: pd.DataFrame) -> pd.DataFrame:
    """From `stand_in_sweep`, the share of webs that persist each way, with a row for each draw."""
    persisted = reasons[["unlinked", "linked", "refilled"]] == ""
    return persisted.groupby([reasons[name] for name in STAND_IN_RANGES], sort=False).mean()


class Example(NamedTuple):
    """One replicate of the baseline, with both its runs in full."""

    replicate: int
    staged: fw.StagedWeb
    model: fw.Model
    linked: fw.SeasonalRun
    unlinked: fw.SeasonalRun


def example_runs(design: Design, runs: pd.DataFrame, *, count: int = 4) -> list[Example]:
    """The first webs of the baseline that persist with ample fish both ways, or else in fewer."""
    baseline = runs[runs["set"] == BASELINE]
    ample = baseline["persisted"] & (10 ** baseline["log_fish_biomass"] > SCARCE)
    ways = ample.groupby(baseline["replicate"]).sum()
    chosen = ways.sort_values(ascending=False, kind="stable").index
    found = []
    for number in chosen[:count].tolist():
        start = replicate(design.parameters, rng=task_rng(design.seed, {}, number))
        linked, unlinked = (
            run_seasons(*start, design.parameters, linked=side) for side in (True, False)
        )
        found.append(Example(number, start[0], start[1], linked, unlinked))
    return found


def teaching_web(*, rng: Seed = None) -> fw.StagedWeb:
    """A web of 12 nodes whose grouping into two fishes is short but has to backtrack."""
    random = np.random.default_rng(rng)
    while True:
        staged = fw.staged_niche(12, 0.25, fishes=2, stages=(3, 4), tolerance=0.2, rng=random)
        actions = [step.action for step in staged.steps]
        if len(actions) <= 12 and "disqualify" in actions and "give_up" not in actions:
            return staged
