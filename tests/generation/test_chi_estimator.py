import numpy as np
import pytest
from scipy import stats

import foodweb as fw
from foodweb.generation.chi_estimator import diet_evenness
from tests.support import web_from


def test_evenness_is_one_for_equal_diets_and_less_otherwise():
    assert diet_evenness([[3, 3, 3, 3], [0, 0, 0, 8]]).tolist() == [1, 0.5]


@pytest.mark.slow
def test_intervals_cover_the_classic_value_in_nine_niche_webs_of_ten():
    rng = np.random.default_rng(0)
    estimates = [
        fw.estimate_chi(fw.niche(30, 0.15, rng=rng), simulations=60, rng=rng) for _ in range(200)
    ]
    rejected = sum(estimate.rejects_niche for estimate in estimates)
    too_high = sum(estimate.chi > estimate.niche_chi for estimate in estimates)
    assert stats.binomtest(rejected, 200, 0.1).pvalue > 0.005
    assert stats.binomtest(too_high, 200, 0.5).pvalue > 0.005
    assert all(estimate.low <= estimate.chi <= estimate.high for estimate in estimates)
    assert all(e.rejects_niche for e in estimates if e.p_value < 0.09)
    assert not any(e.rejects_niche for e in estimates if e.p_value > 0.14)


@pytest.mark.parametrize("chi", [0.6, 8])
def test_chi_is_recovered_from_the_independent_generator(chi):
    rules = {"producer_share": None, "acyclic": False, "feasible": False, "connected": False}
    estimates = [
        fw.estimate_chi(fw.extended_niche(150, 0.2, chi, rng=seed, **rules), simulations=40)
        for seed in range(12)
    ]
    assert np.median([estimate.chi for estimate in estimates]) == pytest.approx(chi, rel=0.25)
    assert all(estimate.rejects_niche for estimate in estimates)


def test_a_higher_level_widens_the_interval_around_the_same_estimate():
    web = fw.niche(50, 0.12, rng=2)
    narrow, wide = (fw.estimate_chi(web, level=level) for level in (0.5, 0.95))
    assert wide.low < narrow.low < narrow.chi == wide.chi < narrow.high < wide.high
    assert wide.identified


def test_order_copies_and_isolated_species_make_no_difference():
    web = fw.niche(25, 0.15, rng=4)
    order = [*np.random.default_rng(0).permutation(25), 3, 3, 20]
    padded = fw.FoodWeb(np.pad(web.adjacency[np.ix_(order, order)], (0, 2)))
    assert fw.estimate_chi(padded, simulations=50) == fw.estimate_chi(web, simulations=50)


def test_diets_more_even_than_any_chi_gives_are_not_identified():
    chain = fw.FoodWeb(np.eye(30, k=-1) + np.eye(30, k=-2) + np.eye(30, k=-3))
    estimate = fw.estimate_chi(chain, simulations=50)
    assert estimate.rejects_niche
    assert not estimate.identified
    assert estimate.high == pytest.approx(16 * fw.niche_chi(chain.connectance))
    assert estimate.p_value == pytest.approx(2 / 51)


def test_a_tiny_web_says_little():
    estimate = fw.estimate_chi(web_from("2>1 3>1 3>2 4>2 5>3 5>4"))
    assert not estimate.identified
    assert estimate.high > 10 * estimate.low


@pytest.mark.parametrize(
    ("web", "options", "message"),
    [
        (web_from("2>1 3>2"), {}, "3 linked trophic species"),
        (fw.FoodWeb(np.zeros((9, 9))), {}, "0 linked trophic species"),
        (fw.FoodWeb(np.tri(8)), {}, r"connectance of 0\.562"),
        (np.tri(8), {}, "web must be a FoodWeb"),
        (fw.FoodWeb(np.eye(8, k=-1)), {"level": 90}, "level must be"),
        (fw.FoodWeb(np.eye(8, k=-1)), {"simulations": 10}, "simulations must be at least 40"),
        (fw.FoodWeb(np.eye(8, k=-1)), {"rng": "seed"}, "rng must be"),
        (web_from(" ".join(f"{i + 1}>{i}" for i in range(1, 60, 2))), {}, "almost never gives"),
    ],
)
def test_what_cannot_be_estimated_is_refused(web, options, message):
    with pytest.raises(ValueError, match=message):
        fw.estimate_chi(web, **options)
