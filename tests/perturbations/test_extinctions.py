import networkx as nx
import numpy as np
import pandas as pd
import pytest

import foodweb as fw
from tests.support import web_from

# The values for this web are those of NetworkExtinction 1.0.3 and cheddar 0.1-639.
TEN = web_from("5>1 6>2 7>3 7>4 8>5 8>6 9>6 10>2 10>7 10>8")
CHAIN = web_from("2>1 3>2")


def twin(web, removed, threshold=0):
    """Who is alive, by networkx and the definition."""
    whole, alive = web.to_networkx(), set(web.names) - set(removed)
    while True:
        graph = whole.subgraph(alive)
        fed = alive & set(web.names_of(web.producers))
        fed = fed.union(*(nx.descendants(graph, producer) for producer in fed))
        diet = graph.in_degree(weight="weight")
        kept = {x for x in fed if diet[x] >= threshold * whole.in_degree(x, weight="weight")}
        if kept == alive:
            return alive
        alive = kept


def test_single_and_joint_removals_are_those_of_cheddar():
    lost = {name: fw.secondary_extinctions(TEN, name) for name in TEN.names}
    assert {k: v for k, v in lost.items() if v} == {"1": ["5"], "2": ["6", "9"], "6": ["9"]}
    assert fw.secondary_extinctions(TEN, ["1", "2"]) == ["5", "6", "8", "9"]
    table = fw.removal_effects(TEN)
    assert table["lost_species"].map(list).to_dict() == lost
    assert table["lost"].tolist() == [1, 2, 0, 0, 0, 1, 0, 0, 0, 0]


def test_sequences_are_those_of_network_extinction():
    given = fw.robustness(TEN, order=["1", "3", "4", "6", "2"])
    assert given.curve["secondary"].tolist() == [1, 0, 1, 2, 1]
    assert given.curve["remaining"].tolist() == [8, 7, 5, 2, 0]
    assert given.curve["lost"].tolist() == [2, 3, 5, 8, 10]
    most = fw.robustness(TEN, order="most_connected")
    assert most.curve["removed"].tolist()[:4] == ["6", "7", "5", "2"]
    assert most.curve["secondary"].tolist()[:4] == [1, 0, 1, 1]
    assert given.r50 == most.r50 == 0.3
    assert fw.secondary_extinctions(TEN, "6", threshold=0.6) == ["8", "9"]


def test_a_cascade_is_followed_to_its_end_and_spares_those_with_food():
    assert fw.secondary_extinctions(web_from("3>1 4>3 5>4 6>2"), "1") == ["3", "4", "5"]
    assert fw.secondary_extinctions(web_from("3>1 3>2 4>1 4>3"), "1") == []
    assert fw.secondary_extinctions(web_from("2>1 2>2 2>3 3>2"), "1") == ["2", "3"]


def test_the_dead_are_skipped_and_a_short_order_gives_no_r50():
    result = fw.robustness(TEN, order=["1", "5", "1", "9"])
    assert result.curve["removed"].to_dict() == {1: "1", 2: "9"}
    assert np.isnan(result.r50)
    assert np.isnan(fw.robustness(TEN, order=[]).r50)


def test_exactly_the_threshold_is_enough():
    links = [("c", "a", 0.1), ("c", "b", 0.2), ("c", "d", 0.7)]
    web = fw.FoodWeb.from_links(links)
    assert fw.secondary_extinctions(web, "b", threshold=0.8) == []
    assert fw.secondary_extinctions(web, "b", threshold=0.81) == ["c"]
    assert fw.secondary_extinctions(web, [], threshold=1) == []


@pytest.mark.parametrize("order", ["most_connected", "least_connected", "random"])
@pytest.mark.parametrize("seed", range(4))
def test_sequences_agree_with_networkx(order, seed):
    rng = np.random.default_rng(seed)
    links = fw.niche(20, 0.15, rng=rng).adjacency
    web, threshold = fw.FoodWeb(links, weights=links * rng.random(links.shape)), 0.4 * (seed % 2)
    result = fw.robustness(web, order=order, rng=seed, threshold=threshold)
    alive, removed = set(web.names), []
    for row in result.curve.itertuples():
        graph = web.to_networkx().subgraph(alive)
        degree = {x: graph.degree(x) - graph.has_edge(x, x) for x in web.names if x in alive}
        if order != "random":
            assert row.removed == (max if order == "most_connected" else min)(
                degree, key=degree.get
            )
        removed.append(row.removed)
        before, alive = alive, twin(web, removed, threshold)
        assert set(row.secondary_species) == before - alive - {row.removed}
    assert not alive
    needed = next(k for k in range(21) if len(twin(web, removed[:k], threshold)) <= 10)
    assert result.r50 == needed / 20


def test_a_random_order_follows_its_seed():
    first, again, other = (fw.robustness(TEN, order="random", rng=s).curve for s in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_species_that_never_had_food_are_no_secondary_loss():
    with pytest.warns(UserWarning, match="Left out '3', '4'") as caught:
        result = fw.robustness(web_from("2>1 3>4 4>3"), order=["2"])
    assert caught[0].filename == __file__
    assert (result.n_species, result.curve["secondary"].sum(), result.r50) == (2, 0, 0.5)


@pytest.mark.parametrize("options", [{"t_end": 1000, "extinction_threshold": 1e-6}, {}])
def test_a_simulated_chain_is_that_of_econet_postprocessing(options):
    model = fw.bioenergetic(CHAIN)
    assert [fw.secondary_extinctions(model, x, **options) for x in "123"] == [["2", "3"], ["3"], []]
    assert fw.robustness(model, order=["3", "1"], **options).curve["secondary"].tolist() == [0, 1]


def test_the_default_time_follows_the_models_unit():
    model = fw.bioenergetic(CHAIN)
    rates = ("growth_rate", "mortality", "gain", "loss")
    in_seconds = model.replace(**{name: getattr(model, name) * 1e-7 for name in rates})
    assert fw.secondary_extinctions(in_seconds, "1") == ["2", "3"]


@pytest.mark.parametrize("build", [fw.classic, fw.thermal, fw.nutrient_limited])
def test_every_published_model_loses_a_chain_with_its_producer(build):
    model = build(CHAIN, hill=[1, 2, 1.8], interference=1)
    assert fw.removal_effects(model)["lost_species"].tolist() == [("2", "3"), ("3",), ()]
    assert fw.robustness(model, order=["3", "2"]).r50 == 2 / 3


@pytest.mark.parametrize("settle", [True, False])
def test_nutrients_go_on_from_where_they_were(settle):
    pool = fw.Nutrients((10, 8), initial=(30, 0.1), turnover=0.05)
    model = fw.nutrient_limited(CHAIN, nutrients=pool, mass_ratio=10)
    first = fw.simulate(model, 1, t_end=20)
    start = first.final_biomass
    levels = first.final_nutrients if settle else fw.nutrient_levels(model, start)
    kept, without = (
        fw.simulate(model, start * [1, 1, top], nutrients=levels, t_end=20, burn_in=15).summary.mean
        for top in (1, 0)
    )
    table = fw.removal_effects(model, "3", biomass=1 if settle else start, settle=settle, t_end=20)
    assert table["shift"].item() == pytest.approx(abs(np.log10(without / kept))[:2].mean(), 1e-4)


def test_dynamics_lose_a_species_that_links_alone_would_spare():
    """Paine's keystone predator: it eats the better competitor."""
    web = fw.FoodWeb([[0, 0, 0], [0, 0, 0], [1, 0, 0]], ["mussel", "barnacle", "starfish"])
    competition = [[1, 0.5, 0], [1.5, 1, 0], [0, 0, 0]]
    model = fw.Model(web, competition=competition, mortality=[0, 0, 0.2], handling=0)
    assert fw.secondary_extinctions(web, "starfish") == []
    assert fw.secondary_extinctions(model, "starfish") == ["barnacle"]
    start = pd.Series({"starfish": 1, "barnacle": 0, "mussel": 1})
    assert fw.robustness(model, biomass=start).n_species == 2
    with pytest.warns(UserWarning, match="'barnacle' died before"):
        assert fw.secondary_extinctions(model, "barnacle", biomass=start) == []
    # Without its rival the mussel stays at m / g = 0.2, and the starfish rises from 0.45 to 0.8.
    shift = fw.removal_effects(model, "barnacle")["shift"].item()
    assert shift == pytest.approx(np.log10(0.8 / 0.45) / 2, rel=1e-4)


def test_a_species_that_dies_anyway_is_not_blamed_on_a_removal():
    model = fw.Model(web_from("2>1", 4), growth_rate=[1, 0, 1, 0], mortality=[0, 0.5, 0, 0.25])
    options = {"t_end": 100, "biomass": 0.5}  # 4 is dying, and passes the threshold at t = 135
    assert fw.secondary_extinctions(model, "3", **options) == []
    sizes = [fw.robustness(model, settle=x, t_end=200).n_species for x in (True, False)]
    assert sizes == [3, 4]
    result = fw.robustness(model, order=["3", "1"], **options)
    assert result.curve["secondary_species"].tolist() == [(), ("2",)]
    assert result.curve[["lost", "remaining"]].to_numpy().tolist() == [[1, 2], [3, 0]]


@pytest.mark.parametrize("renormalise", [False, True])
def test_removals_agree_with_smaller_models(renormalise):
    web = fw.niche(15, 0.12, rng=3)
    model = fw.bioenergetic(web, interference=1, carrying_capacity=5, renormalise=renormalise)
    settled = fw.simulate(model, 1, t_end=4000).final_biomass
    table = fw.removal_effects(model, t_end=4000)
    assert table["lost"].sum() > 0
    for name, row in table[settled > 0].iterrows():
        keep = (settled > 0) & (np.array(web.names) != name)
        smaller = fw.remove_species(model, web.names_of(~keep))
        run = fw.simulate(smaller, settled[keep], t_end=4000)
        assert tuple(smaller.web.names_of(~run.survivors)) == row["lost_species"]


def test_a_failed_run_is_flagged_and_is_no_zero():
    """Nothing but its consumer limits species 1."""
    model = fw.Model(web_from("2>1", 3), competition=0, growth_rate=[1, 0, 0], mortality=[0, 1, 0])
    model = model.replace(handling=0)
    with pytest.raises(RuntimeError, match="diverged"):
        fw.secondary_extinctions(model, "2")
    table = fw.removal_effects(model)
    assert table["outcome"].tolist() == ["removed", "run failed", "removed"]
    assert table["lost"].isna().tolist() == [False, True, False]
    result = fw.robustness(model, order=["3", "2", "1"])
    assert (result.failed, len(result.curve), np.isnan(result.r50)) == (True, 1, True)
    assert "failed" in repr(result)
    assert set(fw.removal_effects(model, biomass=2, max_steps=1)["outcome"]) == {"run failed"}
    assert fw.robustness(model, biomass=2, max_steps=1).failed


@pytest.mark.parametrize(
    ("system", "options", "cause"),
    [
        (TEN.adjacency, {}, "FoodWeb or a Model, not a ndarray"),
        (TEN.to_networkx(), {}, "not a DiGraph; FoodWeb.from_networkx"),
        ([fw.bioenergetic(CHAIN)], {}, "one at a time"),
        (TEN, {"order": [10]}, "position from 0 to 9 .* write '10', in quotes"),
        (TEN, {"order": "biggest"}, "order must be .*'most_connected'"),
        (TEN, {"order": {"1", "2"}}, "order must be a list"),
        (TEN, {"order": ["1", "eel"]}, "no species 'eel'"),
        (TEN, {"threshold": 60}, "threshold must be at least 0 and at most 1"),
        (TEN, {"t_end": 10}, "t_end is for a Model"),
        (TEN, {"biomass": 1}, "biomass is for a Model"),
        (TEN, {"oder": "random"}, "no option 'oder'"),
        (fw.bioenergetic(CHAIN), {"threshold": 1e-6}, "is extinction_threshold"),
        (fw.bioenergetic(CHAIN), {"t_end": 0}, "t_end must be above 0"),
        (fw.FoodWeb.from_links([("b", "a", np.nan)]), {"threshold": 0.5}, "'b' are unknown"),
    ],
)
def test_bad_input_is_named(system, options, cause):
    with pytest.raises(ValueError, match=cause):
        fw.robustness(system, **options)
