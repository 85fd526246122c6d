from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.stats import chisquare

import foodweb as fw
from foodweb.sweep import task_rng
from tests.support import web_from


def may_precede(web, older, younger, min_overlap):
    (a, b), (c, d) = web.niche_ranges[older], web.niche_ranges[younger]
    return (
        web.niche_values[younger] < web.niche_values[older]
        and a <= d <= b
        and (min(b, d) - max(a, c)) / (max(b, d) - min(a, c)) > min_overlap
    )


def every_fish(web, stages, min_overlap, min_level=2):
    """The grouping by plain recursion, with no memory of dead ends and no limit on fishes."""
    levels = fw.trophic_levels(web).round(9)
    pool = [node for node in range(web.n_species) if levels[node] > min_level]

    def grow(chain):
        if len(chain) < stages[1]:
            for node in sorted(pool, key=lambda node: -web.niche_values[node]):
                if may_precede(web, chain[-1], node, min_overlap) and (
                    found := grow([*chain, node])
                ):
                    return found
        return chain if len(chain) >= stages[0] else None

    fishes = []
    while pool:
        focal = max(pool, key=lambda node: levels[node])
        chain = grow([focal])
        pool = [node for node in pool if node not in (chain or [focal])]
        if chain:
            fishes.append(tuple(reversed(chain)))
    return fishes


@st.composite
def groupings(draw):
    fewest = draw(st.integers(2, 5))
    options = {
        "stages": (fewest, fewest + draw(st.integers(0, 2))),
        "min_overlap": draw(st.sampled_from([0, 0.1, 0.2, 0.4])),
        "min_level": draw(st.sampled_from([2, 2.5])),
    }
    web = fw.niche(draw(st.integers(25, 60)), 0.15, rng=draw(st.integers(0, 10**6)))
    try:
        return fw.life_stages(web, fishes=(1, 8), rng=0, **options), options
    except fw.GenerationError:
        assume(False)


@given(groupings())
def test_the_fishes_are_those_of_an_exhaustive_search(case):
    staged, options = case
    assert list(staged.fishes) == every_fish(staged.original, **options)[: len(staged.fishes)]


@given(groupings())
def test_successive_stages_overlap_and_descend_the_niche_axis(case):
    staged, options = case
    for fish in staged.fishes:
        assert options["stages"][0] <= len(fish) <= options["stages"][1]
        for younger, older in pairwise(fish):
            assert may_precede(staged.web, older, younger, options["min_overlap"])


@given(groupings())
def test_each_focal_node_is_the_highest_that_is_still_free(case):
    staged, options = case
    levels = fw.trophic_levels(staged.original)
    free = set(np.flatnonzero(levels > options["min_level"]))
    for action, node, chain in staged.steps:
        assert set(chain) <= free
        if action == "start":
            assert levels[node] == pytest.approx(max(levels[list(free)]))
        elif action in ("give_up", "complete"):
            free -= {node, *chain}


@given(groupings())
def test_only_cannibalism_within_a_stage_or_on_older_stages_is_removed(case):
    staged, _ = case
    expected = staged.original.adjacency.copy()
    for fish in staged.fishes:
        for eater in fish:
            for eaten in fish:
                expected[eater, eaten] &= fish.index(eater) > fish.index(eaten)
    assert np.array_equal(staged.web.adjacency, expected)
    assert np.array_equal(staged.web.producers, staged.original.producers)


@given(groupings())
def test_stage_and_guild_describe_the_fishes(case):
    staged, _ = case
    for fish in staged.fishes:
        assert staged.stage[list(fish)].tolist() == list(range(1, len(fish) + 1))
    assert (staged.guild == "fish").sum() == sum(map(len, staged.fishes))
    assert np.array_equal(staged.guild == "autotroph", staged.web.producers)


def ladder(ranges):
    """An autotroph, a herbivore, and a chain of carnivores with the given ranges, lowest first."""
    size = len(ranges) + 2
    chain = " ".join(f"{i + 1}>{i}" for i in range(1, size))
    return fw.FoodWeb(
        web_from(chain).adjacency,
        niche_values=np.arange(size),
        niche_ranges=[(0, 0), (0, 0), *ranges],
    )


def test_a_dead_end_is_disqualified_and_the_next_nearest_node_tried():
    web = ladder([(0, 4), (2, 6), (7, 10), (4, 10)])
    staged = fw.life_stages(web, fishes=1, stages=3)
    assert [step[:2] for step in staged.steps] == [
        ("start", 5),
        ("extend", 4),
        ("disqualify", 4),
        ("extend", 3),
        ("extend", 2),
        ("complete", 2),
    ]


def test_a_failed_first_node_is_an_invertebrate_but_the_nodes_it_tried_stay_free():
    # Node 6 reaches only node 2, which then serves as the first stage of node 5's fish.
    web = ladder([(0, 4), (20, 21), (1, 9), (2, 10), (0, 5)])
    staged = fw.life_stages(web, fishes=1, stages=3)
    assert [step.action for step in staged.steps[:4]] == [
        "start",
        "extend",
        "disqualify",
        "give_up",
    ]
    assert staged.fishes == ((2, 4, 5),)
    assert staged.guild[6] == "invertebrate"


def test_a_dead_end_can_still_finish_a_longer_chain():
    # Node 2 fails as a third stage after node 5, then succeeds as a fourth after nodes 4 and 3.
    web = ladder([(0, 4), (2, 9), (6, 12), (3, 8), (5, 12)])
    staged = fw.life_stages(web, fishes=1, stages=4, min_overlap=0.1)
    assert ("disqualify", 2) in [step[:2] for step in staged.steps]
    assert staged.fishes == ((2, 3, 4, 6),)


def test_the_overlap_must_exceed_the_minimum():
    web = ladder([(0, 3), (1, 4)])
    assert fw.life_stages(web, fishes=1, stages=2, min_overlap=0.49).fishes == ((2, 3),)
    with pytest.raises(fw.GenerationError, match=r"0 of the 1 fishes.*min_overlap \(0.5\)"):
        fw.life_stages(web, fishes=1, stages=2, min_overlap=0.5)


def test_a_stage_that_ate_only_its_elders_does_not_become_an_autotroph():
    # Species 4 is the last stage, 5 the second and 3 the first, whose only prey is 5.
    web = fw.FoodWeb(
        web_from("2>1 5>2 3>5 4>3").adjacency,
        niche_values=[0, 1, 2, 4, 3],
        niche_ranges=[(0, 0), (0, 0), (0, 3), (2, 5), (1, 4)],
    )
    with pytest.raises(fw.GenerationError, match="no food reaches species '3', '4'"):
        fw.life_stages(web, fishes=1, stages=3)


def test_the_order_of_the_nodes_does_not_matter():
    web = fw.extended_niche(30, 0.15, 1.0, rng=2)
    shuffled = web.subweb(np.random.default_rng(0).permutation(30))
    first, second = (fw.life_stages(w, fishes=2, stages=(2, 4)) for w in (web, shuffled))
    assert [[web.names[i] for i in fish] for fish in first.fishes] == [
        [shuffled.names[i] for i in fish] for fish in second.fishes
    ]


def test_the_number_of_fishes_is_uniform_when_the_web_allows_them_all():
    web = fw.niche(60, 0.2, rng=1)
    assert len(every_fish(web, (3, 5), 0.2)) >= 6
    rng = np.random.default_rng(0)
    counts = np.bincount([len(fw.life_stages(web, rng=rng).fishes) for _ in range(200)])
    assert counts[:2].sum() == 0
    assert len(counts) == 7
    assert chisquare(counts[2:]).pvalue > 0.001


def test_staged_niche_is_seeded_and_keeps_its_connectance():
    staged = fw.staged_niche(60, 0.15, rng=3)
    assert staged == fw.staged_niche(60, 0.15, rng=3)
    assert staged != fw.staged_niche(60, 0.15, rng=4)
    assert staged.original.connectance == pytest.approx(0.15, rel=0.025)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stages": 30}, "2 fishes of 30 stages and one autotroph need 61 nodes"),
        ({"min_overlap": 0.99, "max_attempts": 5}, r"5 yielded fewer than 2.*min_overlap \(0.99\)"),
        ({"stages": (25, 28), "max_attempts": 5}, r"fewest stages \(25\)"),
        ({"min_overlap": 1}, "min_overlap must be at least 0 and below 1, not 1"),
        ({"stages": (5, 3)}, r"stages must be \(fewest, most\) in that order"),
        ({"stages": 1}, "stages must be at least 2"),
        ({"fishes": (1, 2, 3)}, "fishes must be one number or a pair"),
        ({"fishes": "2"}, "fishes must be a whole number"),
    ],
)
def test_impossible_settings_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        fw.staged_niche(60, 0.15, rng=0, **options)


def test_a_web_needs_sound_niche_traits():
    with pytest.raises(ValueError, match="needs niche_values and niche_ranges"):
        fw.life_stages(fw.FoodWeb(fw.niche(20, 0.15, rng=0).adjacency), fishes=1)
    for bad in [(np.nan, 1), (3, 1)]:
        with pytest.raises(ValueError, match="check species '3'"):
            fw.life_stages(ladder([bad, (1, 4)]), fishes=1, stages=2)


def test_a_web_whose_masses_would_overflow_is_drawn_again():
    seed = task_rng(0, {}, replicate=7522).integers(2**63)
    first = fw.niche(60, 0.15, rng=np.random.default_rng(seed), tolerance=0.025, distinct=False)
    assert fw.trophic_levels(first, "short_weighted").max() > 140
    with pytest.raises(ValueError, match="trophic levels reach 145"):
        fw.life_stages(first, rng=0).masses()
    assert np.isfinite(fw.staged_niche(60, 0.15, rng=seed).masses()).all()
