"""The preprint's claims, N1 to N9, judged on a table of runs."""

from dataclasses import replace
from math import isfinite

import numpy as np
import pandas as pd

from foodweb.studies.claims import DIRECTION_ONLY, NOT_REPRODUCED, REPRODUCED, UNDECIDED, all_of
from foodweb.studies.findings import Check, Finding, findings_table, with_interval
from foodweb.studies.nonaka2021.analysis import (
    MEASURES,
    Resampled,
    effects,
    mean_interval,
    persisting,
    persisting_effects,
)
from foodweb.studies.nonaka2021.design import BASELINE, Design
from foodweb.studies.nonaka2021.experiment import run
from foodweb.studies.statistics import RESAMPLES, Estimate
from foodweb.sweep import Runner

#: Linked minus unlinked, where the preprint's text gives a number.
PUBLISHED_EFFECTS = {
    "log_fish_cv": -3.3,
    "nodes": 6.0,
    "spectrum_slope": -0.17,
    "gain_cv": 0.17,
    "gain_skewness": 2.35,
}
PUBLISHED_PERSISTENCE = {"linked": 0.196, "unlinked": 0.303}
LOW_HILL = "Hill exponent 1.2"
_NO_TABLES = "Without the preprint's tables we cannot say why."
_EFFECTS = {
    "N4": (
        "Linking the stages makes the fishes' biomass about 2,000 times steadier.",
        ["log_fish_cv"],
        "Without our floor on the CV, solver noise alone gives an effect of this size. That the "
        "preprint's figure arose so is a guess.",
    ),
    "N5": ("Linked webs keep about six more species or stages.", ["nodes"], _NO_TABLES),
    "N6": (
        "Linked webs have a more bottom-heavy pyramid of biomass.",
        ["spectrum_slope"],
        "The preprint speaks of biomass at trophic levels, so we fit whole levels, but it does not "
        "say just how.",
    ),
    "N7": (
        "Linked fish get their food more unevenly, with many weak links.",
        ["gain_skewness", "gain_cv"],
        _NO_TABLES,
    ),
}
_UNKNOWN = Estimate(np.nan, np.nan, np.nan)


def claims(runs: pd.DataFrame) -> pd.DataFrame:
    """The table of claims, from what `run` returns."""
    sets = {str(name): rows for name, rows in runs.groupby("set", sort=False)}
    baseline = sets.pop(BASELINE)
    found = persisting_effects(baseline, PUBLISHED_EFFECTS, 10_000)
    in_sets = {
        name: effects(rows, persisting(rows), PUBLISHED_EFFECTS, RESAMPLES)
        for name, rows in sets.items()
    }
    second_fit = {"N6": _slope_by_nodes(baseline)}
    on_baseline = [
        *_original_webs(baseline[baseline["linked"]]),
        _persistence(baseline, sets),
        *(_effect(id, found, in_sets, second_fit.get(id, "")) for id in _EFFECTS),
    ]
    set_webs = max(map(_webs, sets.values()), default=0)
    return findings_table(
        [
            *(_remarked(finding, _webs(baseline), "webs") for finding in on_baseline),
            _remarked(_low_hill(baseline, sets.get(LOW_HILL)), set_webs, "webs in each set"),
            _signs_kept(found, in_sets, set_webs),
        ]
    )


def book_claims(runner: Runner) -> pd.DataFrame:
    return claims(run(Design(), runner))


def _webs(runs: pd.DataFrame) -> int:
    return runs["replicate"].nunique()


def _remarked(finding: Finding, sample: int, unit: str) -> Finding:
    """Drop a remark that would explain a miss, or give an undecided finding its sample."""
    if finding.verdict == REPRODUCED and finding.id != "N8":  # whose sign says little of its size
        return replace(finding, remark="")
    if finding.verdict != UNDECIDED:
        return finding
    unsure = [check for check in finding.checks if check.verdict == UNDECIDED]
    needed = max(check.sample_to_decide(sample) for check in unsure) if sample else np.inf
    return replace(finding, remark=_to_decide(needed if needed > sample else np.inf, unit))


def _to_decide(needed: float, unit: str) -> str:
    if not isfinite(needed):
        return "This run cannot tell how many webs would decide it."
    return f"About {needed:,.0f} {unit} would decide it, if the estimate held."


def _original_webs(webs: pd.DataFrame) -> list[Finding]:
    published = {
        "prey_per_stage": ("Prey of a fish stage", 16),
        "predators_per_stage": ("Predators of a fish stage", 7),
        "max_level": ("Top short-weighted trophic level", 5),
    }
    without_top = mean_interval(webs["original_top_predators"] == 0)
    return [
        Finding(
            "N1",
            "A fish stage has about 16 prey and 7 predators, in a web of about five levels.",
            [
                Check.within(label, mean_interval(webs[f"original_{name}"]), value, value / 5)
                for name, (label, value) in published.items()
            ],
        ),
        Finding(
            "N2",
            "About half of the webs start with no top predator.",
            [Check.within("Share of webs with no top predator", without_top, 0.5, 0.15)],
        ),
    ]


def _persistence(baseline: pd.DataFrame, sets: dict[str, pd.DataFrame]) -> Finding:
    gap = effects(baseline, baseline, ["persisted"], RESAMPLES).estimate("persisted")
    checks = [Check.below("Share that persists, linked minus unlinked", gap)]
    for side, published in PUBLISHED_PERSISTENCE.items():
        share = mean_interval(baseline.loc[baseline["linked"] == (side == "linked"), "persisted"])
        checks.append(Check.within(f"Share of {side} webs that persist", share, published, 0.05))
    verdict = all_of(*(check.verdict for check in checks))
    if verdict == NOT_REPRODUCED and checks[0].verdict == REPRODUCED:
        verdict = DIRECTION_ONLY
    gaps = [
        effects(rows, rows, ["persisted"], RESAMPLES).estimate("persisted")
        for rows in sets.values()
    ]
    fewer, more = sum(gap.high < 0 for gap in gaps), sum(gap.low > 0 for gap in gaps)
    return Finding(
        "N3",
        "Fewer webs persist when the stages are linked: a fifth, against nearly a third.",
        checks,
        f"Of our {len(sets)} sensitivity sets, linking clearly lowers persistence in "
        f"{fewer or 'none'} and raises it in {more or 'none'}. The chapter also varies the "
        f"stand-ins jointly. {_NO_TABLES}",
        verdict,
    )


def _effect(id: str, baseline: Resampled, sets: dict[str, Resampled], more: str) -> Finding:
    sentence, names, unexplained = _EFFECTS[id]

    def checks(found: Resampled) -> list[Check]:
        return [
            Check.within(
                f"{MEASURES[name]}, linked minus unlinked",
                found.estimate(name),
                PUBLISHED_EFFECTS[name],
                abs(PUBLISHED_EFFECTS[name]) * 3 / 10,
                null=0,
            )
            for name in names
        ]

    near = sum(
        all(abs(c.estimate.value - c.published) <= c.tolerance for c in checks(found))
        for found in sets.values()
    )
    tried = f"Of our {len(sets)} sensitivity sets, {near or 'none'} came within the tolerance."
    return Finding(id, sentence, checks(baseline), f"{tried} {unexplained} {more}".strip())


def _slope_by_nodes(baseline: pd.DataFrame) -> str:
    name = "node_spectrum_slope"
    found = _UNKNOWN
    if name in baseline:
        found = persisting_effects(baseline, [name], RESAMPLES).estimate(name)
    if not isfinite(found.low):
        return ""
    return f"Fitting single nodes instead gives {with_interval(found, '+.3f')}."


def _low_hill(baseline: pd.DataFrame, low_hill: pd.DataFrame | None) -> Finding:
    change, remark = _UNKNOWN, ""
    if low_hill is not None:
        low, high = (rows.groupby("replicate")["persisted"].mean() for rows in (low_hill, baseline))
        change = mean_interval((low - high).dropna())
        remark = (
            f"Of the same runs, {low.mean():.1%} persist at 1.2 and {high[low.index].mean():.1%} "
            f"in the baseline. We test only the order, under one choice of stand-ins: the "
            f"preprint's “~25%” may mean a quarter fewer, or a quarter as many."
        )
    return Finding(
        "N8",
        "Far fewer webs persist if consumers keep hunting rare prey (a Hill exponent of 1.2).",
        [Check.below("Change in the share of runs that persist", change)],
        remark,
    )


def _signs_kept(baseline: Resampled, sets: dict[str, Resampled], webs: int) -> Finding:
    finding = Finding(
        "N9",
        "The effects of linking keep their directions under most changes of parameters.",
        _sign_checks(baseline, sets),
    )
    if finding.verdict == REPRODUCED:
        return finding
    remark = (
        "Only four of our sets are known to be the preprint's, and an effect near zero has no "
        "firm direction."
    )
    if finding.verdict == UNDECIDED:
        # A share of sets moves in steps, so its interval does not narrow with the root of the
        # sample. The interval of each set's effect does.
        enough = (
            webs * times
            for times in (2, 3, 5, 10, 20, 50, 100)
            if all(check.verdict != UNDECIDED for check in _sign_checks(baseline, sets, times))
        )
        remark += " " + _to_decide(next(enough, np.inf), "webs in each set")
    return replace(finding, remark=remark)


def _sign_checks(baseline: Resampled, sets: dict[str, Resampled], times: int = 1) -> list[Check]:
    """The share of sets with the baseline's sign, were each set `times` as large."""
    checks = []
    for name, sign in np.sign(baseline.values).items():
        share = _UNKNOWN
        if sets:
            values = sign * np.array([each.values[name] for each in sets.values()])
            draws = sign * np.array([each.draws[name] for each in sets.values()])
            draws += (values[:, None] - draws) * (1 - times**-0.5)
            # A set with too few persisting webs counts against at the low end, and for at the high.
            surely, possibly = (draws > 0).mean(axis=0), (~(draws <= 0)).mean(axis=0)
            low, high = np.quantile(surely, 0.025), np.quantile(possibly, 0.975)
            share = Estimate((values > 0).mean(), low, high)
        statistic = f"{MEASURES[str(name)]}: share of sets with our baseline's sign"
        checks.append(Check.above(statistic, share, 0.5))
    return sorted(checks, key=lambda check: check.estimate.value)
