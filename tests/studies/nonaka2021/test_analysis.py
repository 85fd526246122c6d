import numpy as np
import pandas as pd
import pytest

from foodweb.studies import nonaka2021 as study

UNLINKED = dict.fromkeys(study.MEASURES, 1.0) | {"log_fish_cv": -1.5}


def invented_runs(name=study.BASELINE, *, webs=1500, factor=1.0, shares=(0.196, 0.303), seed=0):
    """Runs with `factor` times the published effects, and noise of standard deviation 0.1."""
    rng, sides = np.random.default_rng(seed), []
    for linked, share in zip((True, False), shares, strict=True):
        columns = {
            measure: rng.normal(
                mean + linked * factor * study.PUBLISHED_EFFECTS.get(measure, 0), 0.1, webs
            )
            for measure, mean in UNLINKED.items()
        }
        side = pd.DataFrame(columns).assign(
            set=name,
            replicate=range(webs),
            linked=linked,
            persisted=rng.random(webs) < share,
            original_prey_per_stage=16,
            original_predators_per_stage=7,
            original_max_level=5,
            original_top_predators=np.arange(webs) % 2,
        )
        sides.append(side.assign(fish_cv=10 ** side.pop("log_fish_cv")))
    return pd.concat(sides, ignore_index=True)


def verdicts(*tables):
    return study.claims(pd.concat(tables)).set_index("id")["verdict"].to_dict()


def test_effect_sizes_and_intervals_match_normal_theory():
    runs = invented_runs()
    kept = runs[runs["persisted"]].groupby("linked")["nodes"]
    row = study.effect_sizes(runs, resamples=4000).loc["nodes"]
    assert row["value"] == pytest.approx(kept.mean()[True] - kept.mean()[False])
    assert row["high"] - row["low"] == pytest.approx(3.92 * np.hypot(*kept.sem()), rel=0.06)


def test_a_webs_two_runs_are_resampled_together():
    runs = invented_runs(webs=50, shares=(1, 1))
    runs["nodes"] = runs["replicate"] + 2 * runs["linked"]
    row = study.effect_sizes(runs, resamples=100).loc["nodes"]
    assert row[["value", "low", "high"]].tolist() == pytest.approx([2, 2, 2])


def test_other_readings_leave_out_the_webs_that_they_say():
    runs = invented_runs(webs=40, shares=(1, 1)).assign(nodes=30, fish_stages=3)
    runs = runs.assign(fish_cv=1e-6, fish_cv_all_year=0.1, node_spectrum_slope=runs["linked"] / 2)
    scarce = runs["linked"] & (runs["replicate"] < 10)
    runs.loc[scarce, ["log_fish_biomass", "fish_cv"]] = -5, 1
    runs.loc[~runs["linked"] & (runs["replicate"] < 10), "persisted"] = False
    found = study.other_readings(runs, resamples=10)["value"]
    assert found["log₁₀ CV of fish biomass"].to_dict() == pytest.approx(
        {
            "as in the figure": 1.5,
            "with a floor of 10⁻³": 0.75,
            "all through the season": 0,
            "fish biomass above 10⁻³": 0,
            "webs that persist both ways": 0,
            "all webs that keep fish": 1.5,
        }
    )
    assert found["Share that persists"].tolist() == [0.25, 0]
    assert found["Spectrum slope", "fitted to single nodes"] == 0.5


def test_fluctuation_counts_among_the_persisting_runs():
    runs = pd.DataFrame(
        {
            "linked": [True] * 5 + [False],
            "persisted": [True] * 4 + [False] * 2,
            "fish_cv": [1e-6, 1e-6, 1e-4, 1, 1, 1],
            "log_fish_biomass": [0, 0, 0, -5, -5, 0],
        }
    )
    table = study.fluctuation(runs)
    assert table.loc[True].tolist() == pytest.approx([0.8, 0.5, 0.25, 0.25, -4])
    assert table.loc[False].tolist() == pytest.approx([0, *[np.nan] * 4], nan_ok=True)


def test_the_effect_of_noise_is_taken_at_each_tolerance():
    noise = pd.DataFrame(
        [
            {
                "replicate": k,
                "linked": linked,
                "tolerance": 10.0**-d,
                "log_fish_cv": -d - d * linked,
            }
            for k in range(8)
            for linked in (True, False)
            for d in (3, 6)
        ]
    )
    noise.loc[noise["replicate"] == 0, "log_fish_cv"] = np.nan
    assert study.noise_effects(noise)["value"].to_dict() == pytest.approx({1e-3: -3, 1e-6: -6})


def test_a_miss_says_what_was_tried_and_an_open_claim_how_many_webs_it_needs():
    same = invented_runs("Hill exponent 1.2", webs=300, seed=3)
    table = study.claims(pd.concat([invented_runs(factor=0.4), same]))
    remarks = {id: finding["remark"] for id, finding in table.attrs["findings"].items()}
    assert remarks["N1"] == ""
    assert remarks["N5"].startswith("Of our 1 sensitivity sets, 1 came within")
    assert "webs in each set would decide it" in remarks["N8"]


def test_the_sample_that_decides_the_signs_is_that_of_the_sets_effects():
    weak = invented_runs("weak", webs=200, shares=(1, 1), factor=0)
    linked, measures = weak["linked"], list(study.PUBLISHED_EFFECTS)
    weak["log_fish_cv"] = np.log10(weak["fish_cv"])
    weak[measures] -= weak.groupby("linked")[measures].transform("mean")
    # One standard error from zero: about four times the webs decide it, and three do not.
    weak.loc[linked, measures] += 0.01 * np.sign(list(study.PUBLISHED_EFFECTS.values()))
    weak["fish_cv"] = 10 ** weak.pop("log_fish_cv")
    remark = study.claims(pd.concat([invented_runs(), weak])).attrs["findings"]["N9"]["remark"]
    assert "About 1,000 webs in each set" in remark


def test_a_missed_slope_gives_the_fit_to_single_nodes():
    runs = invented_runs(factor=-1)
    runs["node_spectrum_slope"] = -0.25 * runs["linked"]
    remark = study.claims(runs).attrs["findings"]["N6"]["remark"]
    assert remark.endswith("gives −0.250 (−0.250 to −0.250).")


def test_robustness_counts_the_sets_by_their_clear_signs():
    factors = {study.BASELINE: 1, "same": 1, "also": 0.5, "opposite": -1}
    runs = [invented_runs(name, webs=100, factor=factor) for name, factor in factors.items()]
    runs.append(invented_runs("empty", webs=100, shares=(0, 0)))
    table = study.robustness(study.sensitivity(pd.concat(runs), resamples=100))
    assert table.loc["nodes"].to_dict() == {
        "baseline": "higher",
        "lower": 1,
        "unclear": 1,
        "higher": 2,
    }


def test_the_funnel_counts_each_run_at_its_first_failure():
    reasons = ["", "", "too few fish stages", "a species has no food", "the run failed", ""]
    runs = pd.DataFrame({"reason": reasons, "linked": [True] * 4 + [False] * 2})
    assert study.funnel(runs).to_dict("list") == {
        "linked": [4, 4, 3, 3, 3, 2],
        "unlinked": [2, 1, 1, 1, 1, 1],
    }


def test_the_published_results_would_be_reproduced():
    low_hill = invented_runs("Hill exponent 1.2", webs=300, shares=(0.05, 0.08), seed=1)
    assert set(verdicts(invented_runs(), low_hill).values()) == {"reproduced"}


def test_smaller_and_opposite_effects_are_told_apart():
    effects = ("N4", "N5", "N6", "N7")
    smaller = verdicts(invented_runs(factor=0.4, shares=(0.05, 0.1)))
    assert {smaller[id] for id in ("N3", *effects)} == {"direction only"}
    assert smaller["N8"] == smaller["N9"] == "undecided"
    opposite = verdicts(
        invented_runs(factor=-0.4, shares=(0.1, 0.05)),
        invented_runs("Hill exponent 1.2", webs=300, seed=1),
    )
    assert {opposite[id] for id in ("N3", *effects, "N8", "N9")} == {"not reproduced"}


def test_with_no_persisting_web_the_effects_are_undecided():
    runs = [invented_runs(name, webs=20, shares=(0, 0)) for name in (study.BASELINE, "other")]
    found = verdicts(*runs)
    assert {found[id] for id in ("N4", "N5", "N6", "N7", "N9")} == {"undecided"}
    assert study.sensitivity(pd.concat(runs), resamples=10).loc[("other", "nodes")].isna().all()
