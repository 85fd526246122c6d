import json
import math

import numpy as np
import pytest

from foodweb.studies.claims import COLUMNS, Estimate
from foodweb.studies.findings import Check, Finding, findings_table

HOLDS = Check.above("a", Estimate(2, 1, 3))
UNSURE = Check.below("b", Estimate(0.4, 0.2, 0.6), 0.5)
SIGN_ONLY = Check.within("c", Estimate(2, 1.5, 2.5), 5, 1, null=0)
FAILS = Check.within("d", Estimate(2, 1.5, 2.5), 5, 1)

RULES = {
    "above": lambda estimate: Check.above("x", estimate, 0.9),
    "wrong side": lambda estimate: Check.above("x", estimate, 1.07),
    "below": lambda estimate: Check.below("x", estimate, 1.1),
    "just outside": lambda estimate: Check.within("x", estimate, 1.3, 0.2),
    "inside": lambda estimate: Check.within("x", estimate, 1.01, 0.04),
}


def mean(draws):
    value, reach = draws.mean(), 1.96 * draws.std(ddof=1) / len(draws) ** 0.5
    return Estimate(value, value - reach, value + reach)


def draws_with_mean_one(size):
    draws = np.random.default_rng(0).normal(size=size)
    return 1 + (draws - draws.mean()) / draws.std(ddof=1)


@pytest.mark.parametrize(
    ("checks", "verdict", "weakest"),
    [
        ([HOLDS, SIGN_ONLY], "direction only", "c"),
        ([SIGN_ONLY, UNSURE, HOLDS], "undecided", "b"),
        ([UNSURE, FAILS, Check.below("e", Estimate(2, 1, 3))], "not reproduced", "d"),
        ([HOLDS, Check.above("f", Estimate(math.nan, math.nan, math.nan))], "undecided", "f"),
    ],
)
def test_a_finding_is_as_weak_as_its_first_weakest_check(checks, verdict, weakest):
    finding = Finding("X1", "So it is.", checks)
    assert (finding.verdict, finding.weakest.statistic) == (verdict, weakest)


def test_the_table_keeps_its_columns_and_carries_plain_data():
    odd = Check.above("e", Estimate(np.float32(1), np.nan, np.inf), np.int64(0))
    table = findings_table([Finding("X1", "So.", [HOLDS, FAILS], "Why?"), Finding("X2", "", [odd])])
    assert tuple(table) == COLUMNS
    assert table.iloc[0].tolist() == ["X1", "So. (d)", "5", 2, 1.5, 2.5, "not reproduced"]
    plain = json.loads(json.dumps(table.attrs["findings"], allow_nan=False))
    assert (plain["X1"]["weakest"], plain["X1"]["checks"][1]["tolerance"]) == (1, 1)
    assert [plain["X2"]["checks"][0][end] for end in Estimate._fields] == [1, None, None]


def test_faulty_findings_are_refused():
    with pytest.raises(ValueError, match="X1 needs at least one check"):
        Finding("X1", "So.", [])
    with pytest.raises(ValueError, match="verdict"):
        Finding("X1", "So.", [HOLDS], verdict="true")
    with pytest.raises(ValueError, match="Two findings have the id 'X1'"):
        findings_table([Finding("X1", "So.", [HOLDS])] * 2)


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_the_sample_to_decide_is_about_the_least_that_does_if_the_value_stays(rule):
    pilot = rule(mean(draws_with_mean_one(50)))
    size = pilot.sample_to_decide(50)
    smaller, enough = (rule(mean(draws_with_mean_one(n))) for n in (int(0.88 * size), size))
    assert pilot.verdict == smaller.verdict == "undecided" != enough.verdict


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_fresh_samples_of_that_size_decide_about_half_the_time(rule):
    size = rule(mean(draws_with_mean_one(50))).sample_to_decide(50)
    rng = np.random.default_rng(1)

    def decided(n):
        samples = rng.normal(1, 1, (400, n))
        return np.mean([rule(mean(draws)).verdict != "undecided" for draws in samples])

    assert decided(size // 4) < 0.4 < decided(size) < 0.65
    assert decided(4 * size) > 0.85


def test_no_sample_decides_a_value_on_the_border_or_none_at_all():
    assert Check.above("x", Estimate(0, -1, 1)).sample_to_decide(10) == math.inf
    assert Check.above("x", Estimate(*[math.nan] * 3)).sample_to_decide(10) == math.inf
    assert UNSURE.sample_to_decide(0) == math.inf
    assert HOLDS.sample_to_decide(10) == 10
