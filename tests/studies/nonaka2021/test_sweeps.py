import numpy as np
import pandas as pd
import pytest
from scipy.stats import kstest

from foodweb.studies import nonaka2021 as study
from foodweb.studies.nonaka2021 import one_web
from foodweb.sweep import Runner


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    sets = ["Hill exponent 1.2", "spawning 0.1"]
    design = study.Design("quick", webs=12, sensitivity_sets=sets, species=30, growth_share=0.6)
    return design, study.run(design, Runner(engines=0, results=tmp_path_factory.mktemp("results")))


def test_every_set_has_both_runs_of_the_same_webs(small):
    _, runs = small
    sizes = runs.groupby(["set", "linked"], sort=False).size()
    assert sizes.tolist() == [12, 12, 5, 5, 5, 5]
    assert runs.groupby("replicate")["original_max_level"].nunique().eq(1).all()
    assert runs["original_max_level"].nunique() == 12


def test_a_shared_unlinked_run_is_what_the_set_would_have_computed(small):
    design, runs = small
    own = study.Design("quick", species=30, growth_share=0.6, spawning=0.1)
    assert own.parameters == design.sets["spawning 0.1"]
    computed = pd.concat(study.sweeps(own)[study.BASELINE].compute({}, k) for k in range(5))
    shared = runs[runs["set"] == "spawning 0.1"].sort_values(
        ["replicate", "linked"], ascending=[True, False]
    )
    assert shared["reason"].tolist() == computed["reason"].tolist()
    np.testing.assert_array_equal(shared["fish_cv"], computed["fish_cv"])
    assert shared["fish_cv"].notna().any()


def test_examples_are_the_runs_of_the_table(small):
    design, runs = small
    (example,) = study.example_runs(design, runs, count=1)
    rows = runs[(runs["set"] == study.BASELINE) & (runs["replicate"] == example.replicate)]
    survivors = [example.linked.survivors.sum(), example.unlinked.survivors.sum()]
    assert rows["persisted"].any()
    assert rows["nodes"].eq(survivors).equals(rows["nodes"].notna())  # lost fish leave no measures


@pytest.mark.parametrize("refill", [False, True])
def test_stopping_early_and_solving_roughly_never_change_the_reason(refill):
    parameters = study.Parameters(species=30, years=80, measured_years=10, refill=refill)
    endings = set()
    for seed in range(25):
        start = study.replicate(parameters, rng=seed)
        for row in one_web(np.random.default_rng(seed), parameters=parameters):
            full = study.run_seasons(*start, parameters, linked=row["linked"], shortcuts=False)
            met = study.criteria_met(start[0], full.survivors, linked=row["linked"], stages=3)
            assert row["reason"] == next((study.CRITERIA[k] for k in met if not met[k]), "")
            assert np.isnan(row["fish_cv"]) != met["kept_fish"]
            endings.add(row["ending"])
    assert {"stopped", "end_time"} <= endings


def test_the_cv_is_that_of_a_fine_run_whether_the_fish_swing_or_rest():
    parameters = study.Parameters(species=30, years=200, measured_years=50, refill=True)
    found = []
    for seed in range(25):
        start = study.replicate(parameters, rng=seed)
        if measures := study.judged_run(*start, parameters, True)[1]:
            fine = study.run_seasons(*start, parameters, linked=True, shortcuts=False)
            cv = study.run_measures(*start[:2], fine, years=50)["fish_cv"]
            assert np.log10(measures["fish_cv"]) == pytest.approx(np.log10(cv), abs=0.2)
            found.append(cv)
    assert min(found) == study.CV_FLOOR
    assert max(found) > 0.01


def test_noise_is_measured_only_at_rest_and_shrinks_with_the_tolerance(tmp_path):
    design = study.Design(webs=60, growth_share=0.6, years=200, measured_years=20)
    noise = Runner(engines=0, results=tmp_path).run(study.noise_sweep(design)).table()
    assert noise["at_rest"].nunique() == 2
    assert noise["log_fish_cv"].notna().equals(noise["at_rest"])
    unlinked = noise[~noise["linked"]].groupby("tolerance")["log_fish_cv"].mean()
    assert unlinked[1e-8] + 1 < unlinked[1e-3]


def test_the_joint_draws_fill_their_ranges_and_reach_the_model():
    cells = pd.DataFrame(study.stand_in_sweep(study.Design()).cells)
    for name, (low, high) in study.STAND_IN_RANGES.items():
        assert kstest(cells[name], "uniform", (low, high - low)).pvalue > 0.001
    parameters = study.Parameters(species=30, years=20, measured_years=2)
    starved = study.under_stand_ins(np.random.default_rng(0), parameters=parameters, maintenance=5)
    assert set(starved.values()) == {"too few fish stages"}
    fed = [
        study.under_stand_ins(np.random.default_rng(k), parameters=parameters, growth_share=0.8)
        for k in range(5)
    ]
    assert (pd.DataFrame(fed) == "").any().all()


def test_a_run_that_blows_up_is_counted_as_failed():
    parameters = study.Parameters(carrying_capacity=1e15, years=5, measured_years=2)
    rows = one_web(np.random.default_rng(0), parameters=parameters)
    assert [(row["ending"], row["reason"]) for row in rows] == [("diverged", "the run failed")] * 2
    assert np.isnan(rows[0]["nodes"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scale": "huge"}, "scale must be one of"),
        ({"webs": 0}, "webs must be at least 1"),
        ({"webs": 5, "sensitivity_webs": 6}, "sensitivity_webs is 6"),
        ({"min_stages": 6}, "min_stages is 6, above max_stages at 5"),
        ({"min_stages": 40, "max_stages": 40}, "2 fishes of 40 stages"),
        ({"min_overlap": 0.99, "species": 20}, r"None of 300 webs.*min_overlap \(0.99\)"),
        ({"hill": 0.5}, "hill must be at least 1"),
        ({"shared_interference": "false"}, "shared_interference must be True or False"),
        ({"other_parameters": {"hil": 2}}, "There is no parameter 'hil'"),
        ({"sensitivity_sets": "other"}, "sensitivity_sets must be one of"),
        ({"sensitivity_sets": {"baseline": {}}}, "sensitivity_sets must map names"),
    ],
)
def test_bad_settings_stop_before_any_run(options, message):
    with pytest.raises(ValueError, match=message):
        study.Design(**options)
