"""The verdicts on the paper's claims.

An order is checked pair by pair. A claim that needs a level which was left out of the design is
undecided.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from foodweb._checks import FloatArray
from foodweb.studies.claims import DIRECTION_ONLY, NOT_REPRODUCED, REPRODUCED, UNDECIDED, all_of
from foodweb.studies.findings import Check, Finding, findings_table
from foodweb.studies.statistics import (
    Estimate,
    bootstrap_many,
    bootstrap_means,
    percentile_interval,
)
from foodweb.studies.williams2008 import experiment
from foodweb.studies.williams2008.analysis import as_array, shares
from foodweb.studies.williams2008.comparison import (
    PRODUCTION_NAMES,
    PROPERTY_NAMES,
    R_SQUARED,
    REGRESSIONS,
    SHARES,
    regressions,
)
from foodweb.studies.williams2008.design import LEVELS, Design
from foodweb.sweep import Runner

_SHARE_TOLERANCE = 0.05
_R2_TOLERANCE = 0.1
_FITTED = "K was fitted to the paper's Table 1, so this is not an independent test."
_READING = "We chose how to read the generality of top species after seeing our first sample."
_TABLE_2 = {
    "strong": (
        "W9",
        "With strong generalists, a niche web loses more species if it has more top species, and "
        "if their diets are broader.",
    ),
    "weak": (
        "W10",
        "With weak generalists, a niche web keeps more species if it has more producers, and if "
        "its food chains are shorter.",
    ),
}


def claims(
    factorial: pd.DataFrame,
    enrichment: pd.DataFrame,
    properties: pd.DataFrame,
    *,
    no_top_as_zero: bool = True,
) -> pd.DataFrame:
    """The table of claims W1 to W10, from the tables of the three sweeps of those names."""
    persistence = as_array(factorial, LEVELS)
    slopes = regressions(properties, no_top_as_zero=no_top_as_zero)
    webs = int(slopes["webs"].max())
    return findings_table(
        [
            *_sized(_table_1(persistence), len(persistence), "webs of each structure"),
            *_sized(_figure_1(persistence), len(persistence), "webs of each structure"),
            *_sized(_figure_2(enrichment), enrichment["replicate"].nunique(), "webs"),
            *_sized([table_2_finding(slopes, kind) for kind in _TABLE_2], webs, "webs"),
        ]
    )


def book_claims(runner: Runner) -> pd.DataFrame:
    sweeps = (
        experiment.factorial_sweep,
        experiment.enrichment_sweep,
        experiment.large_property_sweep,
    )
    return claims(*(runner.run(sweep(Design())).table() for sweep in sweeps))


def table_2_finding(slopes: pd.DataFrame, generalists: str) -> Finding:
    """W9 or W10, from a table of `regressions`: the signs of the slopes, and the sizes of r²."""
    signs, sizes = [], []
    ours, papers = (
        table.loc[[generalists]].droplevel(0).to_dict("index")
        for table in (slopes.reindex(REGRESSIONS.index), REGRESSIONS)
    )
    for name, paper in papers.items():
        slope, r2 = (
            Estimate(*(ours[name][column + end] for end in ("", "_low", "_high")))
            for column in ("slope", "r2")
        )
        label = PROPERTY_NAMES[str(name)]
        sizes.append(
            Check.within(f"{label}: variance explained, r²", r2, paper["r2"], _R2_TOLERANCE)
        )
        if paper["significant"]:
            signs.append(
                (Check.above if paper["slope"] > 0 else Check.below)(f"{label}: slope", slope)
            )
    size = all_of(*(check.verdict for check in sizes))
    verdict = all_of(
        *(check.verdict for check in signs), DIRECTION_ONLY if size == NOT_REPRODUCED else size
    )
    checks = _furthest_first(sizes) + signs
    (value, low, high), published = checks[0].estimate, checks[0].published
    remarks = []
    if verdict == REPRODUCED and max(published - low, high - published) > _R2_TOLERANCE:
        remarks.append(
            f"A narrow pass: our r² of {value:.3f} is within the tolerance of the published "
            f"{published:g}, but part of its interval is not."
        )
    top, *bottom = (ours[name]["r2"] for name in ("top", "basal", "mean_trophic_level"))
    if generalists == "weak" and top >= min(bottom):
        remarks.append(
            "Unlike the paper, we find that the share of top species explains at least as much as "
            f"{'either property' if top >= max(bottom) else 'one of the two properties'}."
        )
    return Finding(*_TABLE_2[generalists], checks, " ".join([*remarks, _READING]), verdict)


def _sized(findings: Iterable[Finding], sample: int, unit: str) -> list[Finding]:
    """The findings, of which the undecided ones say what would decide them."""

    def remark(finding: Finding) -> str:
        open_checks = [check for check in finding.checks if check.verdict == UNDECIDED]
        size = max(check.sample_to_decide(sample) for check in open_checks)
        if not math.isfinite(size):
            return "This run has too few webs to tell, or lacks a level that the claim compares."
        return f"About {size:,.0f} {unit} would decide it, if the estimate held."

    return [
        replace(each, remark=f"{remark(each)} {each.remark}".strip())
        if each.verdict == UNDECIDED
        else each
        for each in findings
    ]


def _furthest_first(checks: Iterable[Check]) -> list[Check]:
    return sorted(checks, key=lambda check: -abs(check.estimate.value - check.published))


def _differences(
    differences: Callable[[FloatArray], Mapping[str, FloatArray]], data: FloatArray
) -> list[Check]:
    """Checks that differences of the cells' means are positive, the narrowest first.

    `differences` gets the means with the axes of `data`, and resamples in place of replicates.
    """
    means = np.vstack(bootstrap_means(data.reshape(len(data), -1))).reshape(-1, *data.shape[1:])
    checks = [
        Check.above(name, percentile_interval(values[0], values[1:]))
        for name, values in differences(means).items()
    ]
    return sorted(checks, key=lambda check: check.estimate.value)


def _table_1(persistence: FloatArray) -> list[Finding]:
    def statistics(sample: FloatArray) -> list[float]:
        *terms, residual = shares(sample)
        structure, production, response, generalists = terms[:4]
        leads = [generalists - production, generalists - structure, response - generalists]
        return [*leads, 1 - residual, *terms]

    found = bootstrap_many(statistics, persistence)
    leads, r2, terms = found[:3], found[3], found[4:]
    pairs = (
        "generalists minus production",
        "generalists minus structure",
        "response minus generalists",
    )
    return [
        Finding(
            "W1",
            "How many species persist depends most on the functional response, next on the "
            "strength of generalists, and less on the web's structure or the model of production.",
            [
                Check.above(f"Share of variance explained: {pair}", lead)
                for pair, lead in zip(pairs, leads, strict=True)
            ],
            _FITTED,
        ),
        Finding(
            "W2",
            "Each of the four factors, and each pair of them, matters about as much as published.",
            _furthest_first(
                Check.within(
                    f"Share of variance explained by {term}", ours, share, _SHARE_TOLERANCE
                )
                for (term, share), ours in zip(
                    SHARES.round(4).iloc[:-1].items(), terms, strict=True
                )
            ),
            f"{_FITTED} The tolerance exceeds {(SHARES < _SHARE_TOLERANCE).sum()} of the published "
            "shares, so for those a pass shows only that ours are small too.",
        ),
        Finding(
            "W3",
            "Together, the four factors explain about three quarters of how runs differ.",
            [Check.within("Share of variance explained, r²", r2, R_SQUARED, _SHARE_TOLERANCE)],
            _FITTED,
        ),
    ]


def _figure_1(persistence: FloatArray) -> list[Finding]:
    # After the resample, the axes are structure, production, response and generalists.
    def responses(means: FloatArray) -> dict[str, FloatArray]:
        type_ii, interference, type_iii = means.mean(axis=(1, 2, 4)).T
        return {
            "Persistence: interference minus type II": interference - type_ii,
            "Persistence: weak type III minus interference": type_iii - interference,
        }

    def by_structure(means: FloatArray) -> dict[str, FloatArray]:
        weak, strong = means.mean(axis=(2, 3)).T
        gains = dict(zip(LEVELS["structure"], weak - strong, strict=True))
        return {f"Gain from weak generalists in {name} webs": x for name, x in gains.items()} | {
            f"Gain from weak generalists: {name} minus random webs": x - gains["random"]
            for name, x in gains.items()
            if name != "random"
        }

    def by_response(means: FloatArray) -> dict[str, FloatArray]:
        weak, strong = means.mean(axis=(1, 2)).T
        *others, type_iii = np.abs(weak - strong)
        return {
            f"Effect of generalists on persistence: {name} minus weak type III": effect - type_iii
            for name, effect in zip(LEVELS["response"], others, strict=False)
        }

    return [
        Finding(
            "W4",
            "More species persist under the weak type III response than with interference, and "
            "more with interference than under type II.",
            _differences(responses, persistence),
        ),
        Finding(
            "W5",
            "More species persist when generalists are weak, in webs of every structure. The gain "
            "is smallest in random webs.",
            _differences(by_structure, persistence),
        ),
        Finding(
            "W6",
            "The strength of generalists matters least under the weak type III response.",
            _differences(by_response, persistence),
        ),
    ]


def _figure_2(enrichment: pd.DataFrame) -> list[Finding]:
    capacities = sorted(enrichment["carrying_capacity"].unique())
    levels = {name: LEVELS[name] for name in ("generalists", "production")} | {
        "carrying_capacity": [capacities[k] for k in (0, len(capacities) // 2, -1)]
    }
    lowest, middle, _ = levels["carrying_capacity"]
    if len(capacities) < 3:  # too few to show a curve that levels off
        enrichment = enrichment.assign(persistence=np.nan, biomass_cv=np.nan)
        levels["carrying_capacity"] = [1, 2, 3]

    def by_production(named: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
        return {
            f"{name} ({PRODUCTION_NAMES[production]})": values[:, k]
            for name, values in named.items()
            for k, production in enumerate(LEVELS["production"])
        }

    def levelling(means: FloatArray) -> dict[str, FloatArray]:
        low, mid, high = np.moveaxis(means, -1, 0)
        net = (mid - low) - np.abs(high - mid)
        rise = f"Rise in persistence up to K = {middle:g}, less any change beyond"
        return by_production(
            {
                f"{rise}: weak generalists": net[:, 0],
                f"{rise}: strong generalists": net[:, 1],
                f"Persistence at K = {lowest:g}: strong minus weak generalists": low[:, 1]
                - low[:, 0],
            }
        )

    def destabilising(means: FloatArray) -> dict[str, FloatArray]:
        weak, strong = np.moveaxis(means[..., -1] - means[..., 0], 1, 0)
        rise = "Rise in the CV of biomass from the lowest K to the highest"
        return by_production(
            {f"{rise}: weak generalists": weak, f"{rise}: strong minus weak": strong - weak}
        )

    return [
        Finding(
            "W7",
            "Enriching a web first lets more species persist, and then makes little difference. "
            "When food is scarce, weak generalists do worse than strong ones.",
            _differences(levelling, as_array(enrichment, levels)),
        ),
        Finding(
            "W8",
            "Enriching a web makes biomass fluctuate more, above all with strong generalists.",
            _differences(destabilising, as_array(enrichment, levels, "biomass_cv")),
        ),
    ]
