from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import foodweb as fw
from foodweb.studies import williams2008 as study
from foodweb.studies.statistics import bootstrap
from foodweb.studies.williams2008.design import LEVELS
from foodweb.sweep import Runner

SMALL = {"species": 12, "connectance": 0.15, "t_end": 300, "replicates": 2, "side_replicates": 2}


def table_of(sweep):
    return Runner(engines=0).run(sweep).table()


def paper_equations(web, production, response, generalists, capacity):
    """Equations 1, 2 and 5 of the paper, as it writes them."""
    links, basal = web.adjacency, web.producers
    x = np.where(basal, 0, 0.314 * (100.0 ** (fw.trophic_levels(web, "shortest") - 1)) ** -0.25)
    q, d = {"type II": (0, 0), "interference": (0, 0.5), "weak type III": (0.2, 0)}[response]
    omega = links / (np.maximum(links.sum(axis=1), 1)[:, None] if generalists == "weak" else 1)

    def rates(_, b):
        crowding = {"per_species": b, "system": b * basal.sum(), "competitive": b[basal].sum()}
        offered = omega * b ** (1 + q)
        f = offered / (0.5 ** (1 + q) * (1 + d * b) + offered.sum(axis=1))[:, None]
        flow = (8 * x * b)[:, None] * f
        growth = basal * b * (1 - crowding[production] / capacity)
        return growth - x * b + flow.sum(axis=1) - flow.sum(axis=0) / np.where(basal, 0.45, 0.85)

    return rates


@pytest.mark.parametrize("treatment", study.Design().treatments, ids=lambda t: "-".join(t[:3]))
def test_each_model_is_the_papers(treatment):
    setup = study.Setup()
    web, biomass = study.draw_web(setup, "niche", rng=1), study.draw_start(setup, rng=1)
    expected = paper_equations(web, *treatment)(0, biomass)
    np.testing.assert_allclose(
        fw.derivative(study.paper_model(setup, web, treatment), biomass), expected
    )


def test_the_example_is_the_factorials_first_web_and_agrees_with_scipy():
    design = study.Design(**SMALL, structures="cascade")
    web, runs = study.examples(design, points=31)["cascade"]
    first = table_of(study.factorial_sweep(design)).query("replicate == 0")
    assert first["persistence"].tolist() == [fw.persistence(run) for run in runs.values()]
    treatment = design.treatments[-1]
    run = runs[treatment]
    exact = integrate.solve_ivp(
        paper_equations(web, *treatment), (0, run.time[2]), run.biomass[0], rtol=1e-9, atol=1e-14
    )
    np.testing.assert_allclose(run.biomass[2], exact.y[:, -1], rtol=1e-3)


def test_the_book_runs_the_whole_published_design():
    design = study.Design()
    assert study.factorial_sweep(design).n_tasks * len(design.treatments) == 72 * 200


def test_longer_runs_pass_through_the_factorials_result_and_only_lose_species():
    design = study.Design(**SMALL, structures="niche", responses="weak type III")
    duration = table_of(study.duration_sweep(design))
    same = duration.query("time == 300 and threshold == 1e-15")["persistence"]
    assert same.tolist() == pytest.approx(table_of(study.factorial_sweep(design))["persistence"])
    assert sorted(set(duration["threshold"])) == [1e-30, 1e-15, 1e-6]
    runs = duration.groupby(["replicate", "production", "generalists", "threshold"])
    assert (runs["persistence"].diff().dropna() <= 0).all()
    assert duration["persistence"].min() < 1


def test_the_calibration_has_webs_of_its_own():
    design = study.Design(**SMALL, candidate_capacities=3, carrying_capacity=3)
    calibration = table_of(study.calibration_sweep(design))["persistence"]
    factorial = table_of(study.factorial_sweep(design))["persistence"]
    assert len(calibration) == len(factorial)
    assert (calibration != factorial).mean() > 0.5


@pytest.mark.parametrize(
    ("rules", "links", "twins"), [("original", (131, 139), False), ("later", (129, 141), True)]
)
def test_each_set_of_rules_has_its_own_range_of_links_and_its_own_view_of_twins(
    rules, links, twins
):
    setup = study.Design(web_rules=rules).setup
    webs = [study.draw_web(setup, "niche", rng=seed).adjacency for seed in range(60)]
    assert (min(map(np.sum, webs)), max(map(np.sum, webs))) == links  # 135, to 3% or 5%
    assert any(len(np.unique(np.hstack([a, a.T]), axis=0)) < 30 for a in webs) == twins


@pytest.mark.parametrize("changes", [{}, {"web_rules": "later"}, {"generalists": "strong"}])
def test_the_trials_of_weak_generalists_are_what_their_names_say(changes):
    found = {
        name: (
            sweep.fixed["setup"].web_rules,
            {t.carrying_capacity for t in sweep.fixed["treatments"] if t.generalists == "weak"},
            sweep.n_tasks,
        )
        for name, sweep in study.weak_generalist_sweeps(study.Design(**changes)).items()
    }
    assert found == {
        "original rules": (None, {2.5}, 19_200),
        "later rules": ("later", {2.5}, 19_200),
        "later rules, K = 5": ("later", {5}, 2_400),
    }


def test_the_large_sample_has_none_of_the_first_samples_webs():
    design = study.Design(**SMALL, sample_multiple=2, generalists="weak")
    first, large = (
        set(table_of(sweep(design))["mean_trophic_level"].round(4))
        for sweep in (study.property_sweep, study.large_property_sweep)
    )
    assert (len(first), len(large), first & large) == (6, 12, set())


def test_the_default_capacity_is_the_best_of_the_stored_calibration():
    fit = study.capacity_fit(table_of(study.calibration_sweep(study.Design())))
    assert fit["distance"].idxmin() == study.Design().carrying_capacity


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"species": 2.5}, "species must be a whole number"),
        ({"connectance": 0.6}, "connectance must be"),
        ({"species": 10, "connectance": 0.155}, "No whole number of links"),
        ({"structures": "niche, nested"}, "structures must be one of.*'nested'"),
        ({"generalists": []}, "generalists needs at least one"),
        ({"carrying_capacity": 0}, "carrying_capacity must be above 0"),
        ({"enrichment_capacities": "1, -2"}, "enrichment_capacities must be above 0"),
        ({"hill": 0.2}, "hill must be at least 1"),
        ({"within_axis": "no"}, "within_axis must be True or False"),
        ({"web_rules": "newest"}, "web_rules must be one of.*'newest'"),
        ({"sample_multiple": 0}, "sample_multiple must be at least 1"),
        ({"replicates": 1}, "replicates must be at least 2"),
        ({"speces": 20}, "no parameter 'speces'"),
    ],
)
def test_a_bad_design_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        study.Design().replace(**changes)


def invented(levels, replicates, **columns):
    """A sweep's table whose columns are the given functions of it, plus a little noise."""
    table = pd.DataFrame(
        product(range(replicates), *levels.values()), columns=["replicate", *levels]
    )
    noise = np.random.default_rng(0).normal(0, 0.01, len(table))
    return table.assign(**{name: rule(table) + noise for name, rule in columns.items()})


def like_figure_1(runs):
    response = runs["response"].map({"type II": 0.1, "interference": 0.3, "weak type III": 0.7})
    weak = (runs["generalists"] == "weak") * (0.3 - 0.1 * (runs["structure"] == "random"))
    return response + weak * np.where(runs["response"] == "weak type III", 0.5, 1)


def like_figure_2(sign=1):
    levels = {key: LEVELS[key] for key in ("production", "generalists")}
    return invented(
        levels | {"carrying_capacity": [0.1, 3, 10]},
        8,
        persistence=lambda t: (
            sign
            * np.where(t.carrying_capacity > 1, 0.7, np.where(t.generalists == "weak", 0.2, 0.4))
        ),
        biomass_cv=lambda t: sign * t.carrying_capacity * np.where(t.generalists == "weak", 1, 2),
    )


def like_table_2(sign=1, scale=1.0):
    """Properties whose correlations with persistence are the published ones, times `scale`."""
    rng, tables = np.random.default_rng(0), []
    for kind, paper in study.REGRESSIONS.groupby("generalists"):
        y = rng.normal(size=(1500, 1))
        r = sign * scale * (np.sign(paper["slope"]) * np.sqrt(paper["r2"])).to_numpy()
        x = r * y + np.sqrt(1 - r**2) * rng.normal(size=(1500, 6))
        table = pd.DataFrame(x, columns=study.PROPERTIES)
        tables.append(table.assign(persistence=y[:, 0], generalists=kind))
    return pd.concat(tables, ignore_index=True)


def verdicts(*tables):
    return study.claims(*tables).set_index("id")["verdict"]


@pytest.fixture(scope="module")
def factorial():
    return invented(LEVELS, 8, persistence=like_figure_1)


def test_the_resampled_shares_are_those_of_the_analysis_of_variance(factorial):
    found = study.shares(study.as_array(factorial, LEVELS))
    np.testing.assert_allclose(found, study.anova(factorial)["share"], rtol=1e-6)


def test_a_factor_with_one_level_explains_nothing(factorial):
    runs = factorial.query("structure == 'niche'")
    table = study.anova(runs)
    effect = runs.groupby("response")["persistence"].transform("mean") - runs["persistence"].mean()
    assert table.loc["response", "sum_of_squares"] == pytest.approx((effect**2).sum())
    assert table.loc["structure × response", ["df", "share"]].tolist() == [0, 0]
    one_cell = runs.groupby("replicate").head(1)
    assert study.anova(one_cell)["share"]["residual"] == 1


def test_a_failed_run_is_left_out_and_not_counted_as_zero(factorial):
    spoiled = factorial.assign(persistence=factorial["persistence"].mask(factorial.index == 5))
    found, whole = study.anova(spoiled), study.anova(factorial)
    assert found["df"]["residual"] == whole["df"]["residual"] - 1
    np.testing.assert_allclose(found["share"], whole["share"], atol=1e-3)


def test_the_published_table_is_consistent_with_its_r_squared():
    assert 1 - study.SHARES["residual"] == pytest.approx(study.R_SQUARED, abs=0.01)


def test_means_take_their_intervals_from_webs_and_not_runs():
    values = np.array([0.1, 0.5, 0.6, 0.9])
    runs = pd.DataFrame({"cell": "a", "replicate": [0, 1, 2, 3] * 9, "persistence": [*values] * 9})
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert study.means(runs, "cell").loc["a"].tolist() == pytest.approx([0.525, *expected])


@pytest.mark.parametrize("no_top_as_zero", [True, False])
def test_regressions_agree_with_scipy_under_both_readings(no_top_as_zero):
    runs = like_table_2().head(60)
    runs = runs.assign(top_generality=runs["top_generality"].mask(runs.index < 10))
    used = runs.fillna(0) if no_top_as_zero else runs.dropna()
    line = stats.linregress(used["top_generality"], used["persistence"])
    row = study.regressions(runs, no_top_as_zero=no_top_as_zero).loc["strong", "top_generality"]
    assert row[["webs", "slope", "r2"]].tolist() == pytest.approx(
        [len(used), line.slope, line.rvalue**2]
    )


def test_lines_have_the_intervals_of_a_plain_bootstrap_and_none_for_a_constant():
    runs = like_table_2().head(40).assign(level=0.1)
    found = study.lines(runs[["top", "level"]], runs["persistence"], resamples=120)
    points = runs[["top", "persistence"]].to_numpy()
    plain = bootstrap(lambda rows: np.corrcoef(rows.T)[0, 1] ** 2, points, resamples=120)
    assert found.loc["top", ["r2", "r2_low", "r2_high"]].tolist() == pytest.approx(list(plain))
    assert found.loc["level"].drop("webs").isna().all()


def test_each_model_of_production_gets_its_own_line():
    runs = like_table_2().head(40).assign(production=["system", "competitive"] * 20)
    runs["persistence"] = runs["top"] * np.tile([2, -3], 20)
    found = study.regressions_by(runs, "production")["slope"].xs("top", level="property")
    assert found.droplevel("generalists").to_dict() == pytest.approx(
        {"system": 2, "competitive": -3}
    )


@pytest.mark.parametrize(
    ("r2", "verdict", "narrow"),
    [
        (0.15, "reproduced", False),
        (0.115, "reproduced", True),
        (0.105, "undecided", False),
        (0.09, "direction only", False),
    ],
)
def test_a_pass_whose_interval_leaves_the_tolerance_is_called_narrow(r2, verdict, narrow):
    table = study.REGRESSIONS.copy()
    table.loc[("weak", "mean_trophic_level"), "r2"] = r2  # published: 0.21
    for name in ("slope", "r2"):
        table[f"{name}_low"], table[f"{name}_high"] = table[name] - 0.01, table[name] + 0.01
    finding = study.table_2_finding(table, "weak")
    assert (finding.verdict, "narrow" in finding.remark) == (verdict, narrow)
    assert finding.weakest.estimate.value == r2


@pytest.mark.parametrize(("top", "noted"), [(0.12, False), (0.205, True)])
def test_w10_says_when_top_species_explain_as_much_as_the_bottom_of_the_web(top, noted):
    table = study.REGRESSIONS.copy()
    table.loc[("weak", "top"), "r2"] = top  # producers: 0.20
    for name in ("slope", "r2"):
        table[f"{name}_low"] = table[f"{name}_high"] = table[name]
    finding = study.table_2_finding(table, "weak")
    assert (finding.verdict, "Unlike the paper" in finding.remark) == ("reproduced", noted)
    assert "Unlike the paper" not in study.table_2_finding(table, "strong").remark


def test_results_like_the_papers_pass_its_orders(factorial):
    found = verdicts(factorial, like_figure_2(), like_table_2())
    assert list(found.index) == [f"W{k}" for k in range(1, 11)]
    assert set(found.drop(["W2", "W3"])) == {"reproduced"}
    assert set(found[["W2", "W3"]]) == {"not reproduced"}  # these runs have hardly any residual


def test_results_opposite_to_the_papers_fail():
    def contrary(runs):
        return -1.0 * (runs["generalists"] == "weak") * (1 + (runs["response"] == "weak type III"))

    factorial = invented(LEVELS, 8, persistence=contrary)
    assert set(verdicts(factorial, like_figure_2(-1), like_table_2(-1))) == {"not reproduced"}


def test_missing_levels_leave_claims_undecided_and_wrong_sizes_give_direction_only(factorial):
    found = verdicts(
        factorial.query("structure == 'niche'"),
        like_figure_2().query("carrying_capacity > 1"),
        like_table_2(scale=1.6).query("generalists == 'strong'"),
    )
    assert found.pop("W9") == "direction only"
    assert set(found) == {"undecided"}
