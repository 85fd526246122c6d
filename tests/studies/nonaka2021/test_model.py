import numpy as np
import pytest
from scipy.stats import kstest, truncexpon, truncnorm

import foodweb as fw
from foodweb.studies import nonaka2021 as study

PARAMETERS = study.Parameters()


def published_derivative(staged, model, biomass, shared):
    """The equations of Bland et al. (2019), term by term, with the paper's constants."""
    links, guild, mass = staged.web.adjacency, staged.guild, model.masses
    nodes = range(len(biomass))
    prey = [np.flatnonzero(row) for row in links]
    taste = {
        "fish": {"autotroph": 0.001, "invertebrate": 0.1, "fish": 1},
        "invertebrate": {"autotroph": 0.25, "invertebrate": 1, "fish": 0.5},
    }
    efficiency = {"autotroph": 0.45, "invertebrate": 0.75, "fish": 0.95}

    def constants(i, j):
        if guild[i] == "invertebrate":
            return 1.5, model.interference[i, j] / 1.5**1.8  # drawn at random
        if guild[j] == "fish":
            return 15, 3e-4
        if guild[j] == "invertebrate" and np.mean(guild[prey[j]] == "autotroph") < 0.7:
            return 50, 1e-4
        return (15, 1e-4) if mass[i] / mass[j] <= 50 else (150, 1)

    change = np.zeros(len(biomass))
    for i in nodes:
        if guild[i] == "autotroph":
            crowding = biomass[guild == "autotroph"].sum() / 540
            change[i] += model.growth_rate[i] * (1 - crowding) * biomass[i]
            continue
        x, y = (0.88 * mass[i] ** -0.11, 4) if guild[i] == "fish" else (0.314 * mass[i] ** -0.15, 8)
        change[i] -= 0.1 * x * biomass[i]
        weight = {j: taste[guild[i]][guild[j]] for j in prey[i] if biomass[j] > 0}
        food = {j: w / sum(weight.values()) * biomass[j] ** 1.8 for j, w in weight.items()}
        for j in food:
            denominator = constants(i, j)[0] ** 1.8 + sum(food.values())
            for k in np.flatnonzero(links[:, j]) if shared else [i]:
                half, c = constants(k, j)
                denominator += c * links[k, prey[i]].mean() * biomass[k] * half**1.8
            eaten = x * y * biomass[i] * food[j] / denominator
            change[i] += 0.4 * eaten
            change[j] -= eaten / efficiency[guild[j]]
    return change


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_model_is_the_published_equation(seed, shared):
    parameters = PARAMETERS.replace(shared_interference=shared)
    staged, model, biomass = study.replicate(parameters, rng=seed)
    biomass[np.random.default_rng(seed).random(60) < 0.3] = 0
    expected = published_derivative(staged, model, biomass, shared)
    assert fw.derivative(model, biomass) == pytest.approx(expected, rel=1e-10)


def test_masses_follow_trophic_levels_and_the_growth_curve():
    staged = fw.staged_niche(60, 0.15, stages=4, rng=0)
    masses = staged.masses()
    levels = fw.trophic_levels(staged.original, "short_weighted")
    others = staged.stage == 0
    assert np.log10(masses[others]) == pytest.approx(1.15 * (levels[others] - 1))
    for fish in staged.fishes:
        last = 10 ** (2.6 * (levels[fish[-1]] - 1))
        assert masses[list(fish)] / last == pytest.approx([0.0321, 0.4594, 0.8268, 1], abs=5e-5)


def test_random_rates_have_their_distributions():
    growth, interference, starts = [], [], []
    for seed in range(30):
        staged, model, start = study.replicate(PARAMETERS, rng=seed)
        own = staged.web.adjacency & (staged.guild == "invertebrate")[:, None]
        growth.extend(model.growth_rate[staged.web.producers])
        interference.extend(model.interference[own] / 1.5**1.8)
        starts.extend(start)
    assert kstest(growth, truncnorm(-1.5, 1.5, 0.9, 0.2).cdf).pvalue > 0.001
    assert kstest(starts, "uniform", (0.1, 99.9)).pvalue > 0.001
    assert kstest(interference, truncexpon(2.5, scale=0.2).cdf).pvalue > 0.001


@pytest.mark.parametrize("name", study.SENSITIVITY_SETS)
def test_each_set_changes_the_run_but_not_the_web_or_the_start(name):
    short = PARAMETERS.replace(years=3, measured_years=2)
    changed = short.replace(**study.SENSITIVITY_SETS[name])
    differs = []
    for seed in range(3):
        first, second = (study.replicate(p, rng=seed) for p in (short, changed))
        assert first[0].original == second[0].original
        assert np.array_equal(first[2], second[2])
        assert np.array_equal(first[1].growth_rate, second[1].growth_rate)
        for threshold in (1e-6, 0.05):  # refilling needs a stage to die
            options = {"linked": True, "extinction_threshold": threshold}
            before = study.run_seasons(*first, short, **options)
            after = study.run_seasons(*second, changed, **options)
            differs.append(not np.array_equal(before.census, after.census))
    assert any(differs)


def test_linked_and_unlinked_runs_part_only_after_the_first_season():
    start = study.replicate(PARAMETERS, rng=0)
    options = {"years": 2, "recorded_years": 0}
    linked, unlinked = (
        study.run_seasons(*start, PARAMETERS, linked=side, **options).census
        for side in (True, False)
    )
    assert np.array_equal(linked[1], unlinked[1])
    assert not np.allclose(linked[2], unlinked[2])


def test_the_table_of_parameters_never_credits_a_changed_value_to_the_paper():
    table = PARAMETERS.replace(hill=2).to_frame()
    assert table.loc["hill", "source"] == "changed from 1.8 for this run"
    assert table.loc["carrying_capacity", "source"].startswith("stand-in")


def test_the_librarys_defaults_are_the_baseline():
    staged, model, biomass = study.replicate(PARAMETERS, rng=0)
    seed = np.random.default_rng(0).integers(2**63, size=2)[1]
    plain = fw.aquatic(staged.web, masses=staged.masses(), fish=staged.stage > 0, rng=seed)
    assert fw.derivative(plain, biomass) == pytest.approx(fw.derivative(model, biomass))
