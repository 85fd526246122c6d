"""The paper's claims, tested part by part."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from foodweb.studies.claims import UNDECIDED, Claim, all_of, claims_table, weakest_parts
from foodweb.studies.feng2023 import analysis, remarks
from foodweb.studies.feng2023.analysis import PUBLISHED, STABILITY, TOLERANCE, points, r_squared
from foodweb.studies.feng2023.design import Design
from foodweb.studies.feng2023.experiment import TESTS
from foodweb.studies.feng2023.tables import POOLED, Tables, run_chapter
from foodweb.studies.findings import Check, Finding, findings_table
from foodweb.studies.statistics import Estimate, bootstrap, line
from foodweb.sweep import Runner

JACQUET_SLOPES = dict(
    zip(("none", *TESTS), (0.005, 0.003, 0.006, 0.06, 0.24, 0.06, 0.3, 0.32, 0.33), strict=True)
)

_SENTENCES = {
    "F1": "A web's size, its connectance and the spread of its link strengths say little about "
    "its stability.",
    "F2": "The ratios of odd loops to the even loops one link shorter predict the stability of "
    "real webs closely.",
    "F3": "The longer the loops, the less steeply instability rises with their ratio.",
    "F4": "The ratios of even loops to the odd loops one link shorter do not predict stability.",
    "F5": "A measure that knows only pairs of species explains about a third of the differences "
    "in stability.",
    "F6": "Loops of 2, 5 and 6 links add up to negative feedback, and those of 3, 4 and 7 links "
    "to positive.",
    "F7": "Beyond three links, the totals come from walks that revisit a species, not from simple "
    "loops.",
    "F8": "The heaviest 3-link loop predicts stability well, and a longer loop is seldom heavier.",
    "F9": "The first ratio beats the pairwise measure after three kinds of shuffling and loses "
    "after three others, and the ratios fail on random matrices.",
    "F10": "In simulated webs the ratios explain a little under half of the differences in "
    "stability.",
}
_DESCRIPTORS = {
    "may": "May's complexity",
    "species": "the number of species",
    "connectance": "connectance",
    "std": "the standard deviation of strengths",
    "cv": "the coefficient of variation",
    "skewness": "skewness",
    "kurtosis": "kurtosis",
}


def claims(tables: Tables | pd.DataFrame) -> pd.DataFrame:
    """One row per claim, from the chapter's tables or, without remarks, from `claim_parts`."""
    if isinstance(tables, pd.DataFrame):
        return weakest_parts(tables, _SENTENCES)
    found = [Finding(name, _SENTENCES[name], checks) for name, checks in _checks(tables).items()]
    return findings_table(replace(each, remark=remarks.remark(each, tables)) for each in found)


def claim_parts(tables: Tables) -> pd.DataFrame:
    """One row for each thing that a claim asserts; a claim's rows share its id."""
    return claims_table(
        Claim(name, check.statistic, check.target, check.estimate, check.verdict)
        for name, checks in _checks(tables).items()
        for check in checks
    )


def verdicts_on(real: pd.DataFrame) -> pd.Series:
    """The verdicts on one sample alone, for the claims that need only the webs as they are."""
    return pd.Series(
        {name: all_of(*(test(real).verdict for test in own)) for name, own in _on_real().items()}
    )


def book_claims(runner: Runner) -> pd.DataFrame:
    return claims(run_chapter(Design(), runner))


def _checks(tables: Tables) -> dict[str, list[Check]]:
    def decided(test: Callable[[pd.DataFrame], Check]) -> Check:
        check = test(tables.real)
        if check.verdict == UNDECIDED and POOLED in tables.samples:
            check = test(tables.samples[POOLED])
            return replace(check, statistic=f"{check.statistic}, in both collections")
        return check

    raised = analysis.with_paper_exponents(tables.simulated)
    return {name: list(map(decided, tests)) for name, tests in _on_real().items()} | {
        "F9": list(_on_randomisations(tables)),
        "F10": [
            _fit(ratio, f"{_name(ratio)} to the power 2/{ratio[-1]}", raised, published=0.45)
            for ratio in analysis.ODD_RATIOS
        ],
    }


def _on_real() -> dict[str, list[Callable[[pd.DataFrame], Check]]]:
    return {
        "F1": [partial(_fit, column, name) for column, name in _DESCRIPTORS.items()],
        "F2": [partial(_fit, ratio, _name(ratio)) for ratio in analysis.ODD_RATIOS],
        "F3": [_falling_slopes],
        "F4": [partial(_no_fit, ratio, _name(ratio)) for ratio in analysis.EVEN_RATIOS],
        "F5": [partial(_fit, "tang", "Tang's metric")],
        "F6": [_signs],
        "F7": [partial(_exceeds_simple_loops, 5), partial(_exceeds_simple_loops, 4), _all_simple],
        "F8": [partial(_fit, "max_weight3", "the heaviest 3-link loop"), _heaviest_has_three],
    }


def _name(ratio: str) -> str:
    length = int(ratio[-1])
    return f"a{length}/a{length - 1}".translate(str.maketrans("234567", "₂₃₄₅₆₇"))


def _fit(column: str, name: str, webs: pd.DataFrame, published: float | None = None) -> Check:
    axes = analysis.DESCRIPTOR_AXES.get(column, "linear")
    text = f"R² of {name}" + " (log axes)" * (axes == "log")
    ours = r_squared(points(webs, column, axes))
    return Check.within(text, ours, published or PUBLISHED[column], TOLERANCE)


def _no_fit(column: str, name: str, webs: pd.DataFrame) -> Check:
    return Check.below(f"R² of {name}", r_squared(points(webs, column)), TOLERANCE)


def _falling_slopes(real: pd.DataFrame) -> Check:
    fall = bootstrap(
        lambda s: np.min(-np.diff([line(x, s[:, -1]).slope for x in s.T[:-1]])),
        real[[*analysis.ODD_RATIOS, STABILITY]].to_numpy(),
    )
    return Check.above("The smaller of the two falls in slope", fall)


def _signs(real: pd.DataFrame) -> Check:
    share = bootstrap(np.mean, analysis.has_sign_pattern(real).to_numpy())
    return Check.above("Share of webs with all six signs", share, 0.95)


def _exceeds_simple_loops(length: int, real: pd.DataFrame) -> Check:
    # A trace meets each simple loop once from each of its species.
    excess = analysis.trace_over_cycles(real)[length].dropna().abs().to_numpy() / length
    text = f"Median size of the {length}-link total over that of the simple loops in it"
    return Check.above(text, bootstrap(np.median, excess), 1)


def _all_simple(real: pd.DataFrame) -> Check:
    error = float((analysis.trace_over_cycles(real)[[2, 3]] / [2, 3] - 1).abs().max().max())
    # Rounding error differs between processors, and its size is of no interest.
    exact = Estimate(*[round(error, 10)] * 3)
    text = "Largest relative gap of a₂ and a₃ from 2 and 3 times the sums of simple loops"
    return Check.below(text, exact, 1e-9)


def _heaviest_has_three(real: pd.DataFrame) -> Check:
    lengths = real["heaviest_length"].to_numpy()
    text = "Share of webs whose heaviest loop of three or more links has three"
    return Check.above(text, bootstrap(np.mean, lengths[lengths > 0] == 3), 1 - TOLERANCE)


def _on_randomisations(tables: Tables) -> Iterator[Check]:
    shuffled = analysis.by_randomisation(tables.real, tables.randomised)
    for tests, rule in ((("H2", "H4", "H8"), Check.above), (("H5", "H6", "H7"), Check.below)):
        for test in tests:
            text = f"R² of a₃/a₂ less that of Tang's metric, under {test}"
            yield rule(text, analysis.lead(shuffled[test]))
    for signs, table in tables.random.groupby("signs", observed=True):
        for ratio in analysis.ODD_RATIOS:
            yield _no_fit(ratio, f"{_name(ratio)} on matrices with {signs} signs", table)
