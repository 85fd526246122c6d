import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

import foodweb as fw
from foodweb.studies import feng2023 as study
from foodweb.studies.statistics import bootstrap


@pytest.fixture(scope="module")
def marine(data_dir):
    """All 93 marine webs, measured afresh."""
    models = fw.load_ecopath_webs(habitat="marine").values()
    return pd.DataFrame(study.matrix_statistics(fw.community_matrix(model)) for model in models)


def test_the_fits_on_all_93_marine_webs(marine):
    r2 = study.fit_table(marine, ["ratio3", "ratio5", "ratio7", "ratio4"])["r2"]
    assert len(marine) == 93
    assert r2.round(3).tolist() == [0.808, 0.811, 0.812, 0.026]
    assert study.has_sign_pattern(marine).all()


def test_the_robustness_figures_of_an_independent_implementation(marine):
    r2 = study.robustness(marine, ["ratio3"]).set_index("variant")["r2"]
    r2["ranks"] **= 0.5
    expected = {"ranks": 0.51, "log axes": 0.53, "without the 10 largest": 0.11}
    assert r2[list(expected)].round(2).to_dict() == expected


def test_removing_the_time_scale_is_dividing_each_matrix_by_it(marine):
    # The implementation above has 0.26 here, which we miss: this gives 0.2546.
    points = []
    for model in fw.load_ecopath_webs(habitat="marine").values():
        matrix = fw.community_matrix(model)
        matrix = matrix / abs(np.trace(matrix @ matrix)) ** 0.5
        points.append(
            (abs(np.trace(matrix @ matrix @ matrix)), max(np.linalg.eigvals(matrix).real))
        )
    r2 = study.robustness(marine, ["ratio3"]).set_index("variant")["r2"]
    assert r2["no time scale"] == pytest.approx(stats.linregress(*np.transpose(points)).rvalue ** 2)


def test_stored_statistics_equal_fresh_ones(marine):
    stored = study.real_webs(keep_duplicates=True)[marine.columns]
    assert np.sort(stored, axis=0) == pytest.approx(np.sort(marine, axis=0), rel=1e-6)


def test_duplicates_are_removed():
    every = study.real_webs(habitat="all", keep_duplicates=True).set_index("web")
    assert every["repeats"][every["repeats"] != ""].to_dict() == {
        "IcelandicShelf": "IcelandFisheries",
        "SouthPacificLenfestModel": "MooreaFr",
        "WeddelSea": "AntarcticaWeddelSea",
    }
    assert (len(every), len(study.real_webs())) == (118, 90)
    assert np.isnan(every.at["Svalbard", "ratio4"])


def test_lines_agree_with_scipy_and_skip_undefined_points():
    x, noise = np.random.default_rng(0).normal(size=(2, 30))
    theirs = stats.linregress(x, x + noise)
    ours = study.line([*x, np.nan, 1], [*(x + noise), 1, np.inf])
    assert ours == pytest.approx((theirs.slope, theirs.intercept, theirs.rvalue**2, 30))
    assert np.isnan(study.line([1, 1, 1], [1, 2, 3]).r2)


def test_webs_are_dropped_by_cooks_distance():
    xy = np.random.default_rng(1).lognormal(size=(25, 2))
    left = list(range(25))
    for row in study.most_influential(xy, 5):
        fit = sm.OLS(xy[left, 1], sm.add_constant(xy[left, 0])).fit()
        assert row == left.pop(fit.get_influence().cooks_distance[0].argmax())
    assert len(left) == 20


def test_speed_alone_makes_a_fit_that_removing_the_time_scale_undoes():
    matrices = [fw.random_matrix(15, 0.5, signs="predator_prey", rng=seed) for seed in range(60)]
    plain = pd.DataFrame(map(study.matrix_statistics, matrices))
    sped = pd.DataFrame(study.matrix_statistics(1.5**k * m) for k, m in enumerate(matrices))
    assert study.line(*study.points(sped, "ratio3", "log").T).r2 > 0.9
    assert study.points(sped, "ratio3", "no time scale") == pytest.approx(
        study.points(plain, "ratio3", "no time scale")
    )


def test_a_fast_damped_pair_sets_the_ratios():
    damping, frequency = 0.02, 50
    modes = np.diag([-damping, -damping, 2 * damping]) + frequency * np.array(
        [[0, 1, 0], [-1, 0, 0], [0, 0, 0]]
    )
    # A circulant matrix has these eigenvalues and, since they sum to zero, a zero diagonal.
    row = np.fft.ifft([2 * damping, -damping + 1j * frequency, -damping - 1j * frequency]).real
    measured = study.matrix_statistics([np.roll(row, k) for k in range(3)])
    assert measured["a5"] == pytest.approx(np.trace(np.linalg.matrix_power(modes, 5)))
    for n in (3, 5):
        assert measured[f"ratio{n}"] == pytest.approx(n * damping, rel=1e-3)
        assert measured[f"ratio{n + 1}"] == pytest.approx(frequency**2 / (n * damping), rel=1e-3)
    assert study.has_sign_pattern(pd.DataFrame([measured])).all()


def test_the_exponent_curve_peaks_at_the_true_power():
    x = np.linspace(0.1, 9, 40)
    table = pd.DataFrame({"largest_real_part": x, "ratio3": x**1.25, "ratio5": x**2.5, "ratio7": x})
    assert study.exponent_curves(table).idxmax().tolist() == pytest.approx([0.8, 0.4, 1])
    raised = study.with_paper_exponents(table.assign(ratio4=1.0, ratio6=1.0))
    assert raised["ratio5"].to_numpy() == pytest.approx(x)


def test_missing_food_counts_as_level_one():
    model = fw.Ecopath(
        ["alga", "worm", "fish"],
        biomass=1,
        production=1,
        consumption=[0, 5, 5],
        diet=[[0, 0, 0], [0, 0, 0], [0.25, 0.5, 0]],
    )
    assert study.weighted_web(model)[1] == pytest.approx([1, 2, 2.5])


def test_the_quick_interval_is_that_of_fitting_every_resample():
    xy = np.random.default_rng(2).lognormal(sigma=[4, 1], size=(40, 2))
    xy[0, 0] = 1e12
    slow = bootstrap(lambda sample: np.corrcoef(sample.T)[0, 1] ** 2, xy)
    assert study.r_squared(xy) == pytest.approx(slow)
    assert np.isnan(study.r_squared(xy[:0])).all()
