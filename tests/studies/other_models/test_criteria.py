"""The eight tests, on invented results whose answers are known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from foodweb.studies import other_models as study
from foodweb.studies import statistics
from foodweb.studies.williams2008 import variance_table
from foodweb.sweep import grid


@pytest.fixture(autouse=True)
def few_resamples(monkeypatch):
    for function in (statistics.bootstrap, statistics.bootstrap_many):
        monkeypatch.setitem(function.__kwdefaults__, "resamples", 100)


def ranking(structure=0.01, response=0.2, generalists=-0.15):
    runs = pd.DataFrame(grid(model="m", replicate=range(20), **study.FACTORS))
    steps = {"structure": structure, "response": response, "generalists": generalists}
    effect = sum(step * runs[name].map(study.FACTORS[name].index) for name, step in steps.items())
    return runs.assign(persistence=effect + np.random.default_rng(0).normal(0.3, 0.02, len(runs)))


def calming(first=2.0, last=0.0, drift=0.0, webs=60):
    runs = pd.DataFrame(grid(model="m", replicate=range(webs), d=[0.01, 1, 10]))
    size = np.random.default_rng(0).uniform(0.5, 1.5, len(runs))
    return runs.assign(swing=runs["d"].map({0.01: first, 1: 1, 10: last}) * size, drift=drift)


def loops(related=True, clock=0.0, webs=200):
    rng = np.random.default_rng(0)
    speed, x, y = 10 ** rng.uniform(0, clock, webs), *rng.uniform(1, 1.5, (2, webs))
    ratios = {f"ratio{n}": speed * x for n in (3, 5, 7)}
    rates = {"largest_real_part": speed * (x if related else y), "time_scale": speed}
    return pd.DataFrame({"model": "m", "outcome": "usable"} | ratios | rates)


def misses(**changed):
    tables = {"ranking": ranking(), "calming": calming(), "loops": loops()} | changed
    table = study.verdicts(study.estimates(**tables), tables["calming"], tables["loops"])
    verdicts = table["verdict"].xs("m", level="model")
    told = study.claims(table)["verdict"].map(study.WORDS)
    assert told.tolist() == verdicts.replace("no test", "undecided").tolist()
    return verdicts[verdicts != "holds"].to_dict()


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        ({}, {}),
        ({"ranking": ranking(response=0.05)}, {"1a": "fails"}),
        ({"ranking": ranking(structure=0.1)}, {"1b": "fails"}),
        ({"ranking": ranking(response=-0.2)}, {"1c": "fails"}),
        ({"ranking": ranking(generalists=0.15)}, {"1d": "fails"}),
        ({"calming": calming(last=0.2)}, {"2b": "fails"}),
        ({"calming": calming(last=1.5)}, {"2a": "fails", "2b": "fails"}),
        ({"calming": calming(last=0.2, drift=0.3)}, {}),
        ({"calming": calming(webs=20)}, {"2b": "undecided"}),
        ({"calming": calming(first=0.001)}, {"2a": "no test", "2b": "no test"}),
        ({"loops": loops(related=False)}, {"3a": "fails", "3b": "fails"}),
        ({"loops": loops(related=False, clock=2)}, {"3b": "fails"}),
        ({"loops": loops(webs=29)}, {"3a": "no test", "3b": "no test"}),
        ({"loops": loops().assign(outcome="never rests")}, {"3a": "no test", "3b": "no test"}),
    ],
)
def test_each_test_fails_for_its_own_reason(changed, expected):
    assert misses(**changed) == expected


def test_a_finding_names_the_models_that_fail_it_or_cannot_test_it():
    rows = {
        "a": (0.7, 0.6, 0.8, "holds"),
        "b": (0.2, 0.1, 0.3, "fails"),
        "c": (0.9, 0.8, 1.0, "no test"),
    }
    by_model = pd.DataFrame(rows.values(), list(rows), ["value", "low", "high", "verdict"])
    table = study.claims(pd.concat(dict.fromkeys(study.CRITERIA, by_model)))
    finding = table.attrs["findings"]["2a"]
    assert (
        finding["remark"] == "Models in which it fails: b. Models with too few webs for a test: c."
    )
    assert [check["verdict"] for check in finding["checks"]] == ["reproduced", "not reproduced"]


def test_the_shares_are_those_of_an_analysis_of_variance():
    runs = ranking()
    expected = variance_table(runs.assign(production="per_species"))["share"]
    found = study.ranking_effects(runs)
    for factor in study.FACTORS:
        assert found[factor].value == pytest.approx(expected[factor])


def test_the_fits_are_scipys():
    webs = loops(related=False, clock=1)
    found, y, speed = study.loop_fits(webs), webs["largest_real_part"], webs["time_scale"]
    assert found["r2 5"].value == pytest.approx(stats.pearsonr(webs["ratio5"] ** 0.4, y)[0] ** 2)
    assert found["rho 5"].value == pytest.approx(
        stats.spearmanr(webs["ratio5"] / speed, y / speed)[0]
    )


def test_a_failed_run_is_neither_still_nor_oscillating():
    runs = calming(last=1)
    runs.loc[(runs["d"] == 10) & (runs["replicate"] < 30), ["swing", "drift"]] = np.nan
    found = study.calming_effects(runs)
    assert found["oscillating at last"].value == 1
    assert found["swing removed"].value == pytest.approx(0.5, abs=0.1)


def test_the_shuffle_keeps_only_what_temperature_gives():
    cold, warm = loops().assign(model="5 °C"), loops().assign(model="35 °C")
    warm[["ratio3", "largest_real_part", "time_scale"]] *= 10
    webs = pd.concat([loops(), cold, warm], ignore_index=True)
    _, shuffled, timeless = study.clock_trials(webs, rng=0).values()
    assert len(shuffled) == 400
    assert shuffled["ratio3"].corr(shuffled["largest_real_part"]) > 0.9
    for _, rows in shuffled.groupby("model"):
        assert abs(rows["ratio3"].corr(rows["largest_real_part"])) < 0.25
    assert timeless[["ratio3", "largest_real_part"]].max(axis=None) < 1.5


def test_trimming_undoes_one_wild_ratio():
    webs = loops()
    webs.loc[0, "ratio5"] = 1e6
    assert study.loop_fits(webs)["least r2"].value < 0.1
    assert study.misfit(webs).loc["m", "trimmed r2"] > 0.99


def test_a_tenth_of_webs_can_hold_most_of_the_variance():
    webs = loops().sort_values("ratio3")
    webs["largest_real_part"] = np.append(np.zeros(180), 1 - 1e-6 * np.arange(20))
    found = study.misfit(webs).loc["m"]
    assert (found["top variance"], found["top rho"]) == pytest.approx((0.9, -1))


def test_the_portrait_of_the_control_is_its_parameters():
    assert study.portraits(study.Setup()).loc["bioenergetic"].tolist() == pytest.approx(
        [1, 1, 2.5 / 0.5, 8], rel=1e-4
    )
