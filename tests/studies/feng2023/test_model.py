import numpy as np
import pytest

import foodweb as fw
from foodweb.studies import feng2023 as study


def test_the_toy_has_the_equilibrium_and_jacobian_of_eq_6():
    r, K, (a, a1, alpha), (b, b1, beta), (m, m1) = (
        1.2,
        3,
        (1, 0.1, 0.6),
        (0.5, 0.4, 0.45),
        (0.3, 0.2),
    )
    toy = study.intraguild_predation(
        growth_rate=r,
        carrying_capacity=K,
        attack=(a, a1, alpha),
        efficiency=(b, b1, beta),
        mortality=(m, m1),
    )
    R, N, P = np.linalg.solve(
        [[r / K, a, a1], [a * b, 0, -alpha], [a1 * b1, alpha * beta, 0]], [r, m, m1]
    )
    assert fw.steady_state(toy, [1, 1, 1]) == pytest.approx([R, N, P])
    eq_6 = [
        [0, beta * alpha * P, b1 * a1 * P],
        [-alpha * N, 0, b * a * N],
        [-a1 * R, -a * R, -r * R / K],
    ]
    gamma = fw.jacobian(toy, [R, N, P])
    assert gamma[::-1, ::-1] == pytest.approx(np.array(eq_6))
    positive, negative = a * R * alpha * N * b1 * a1 * P, -a1 * R * beta * alpha * P * b * a * N
    assert study.loop_weights(gamma).query("length == 3")["product"].tolist() == pytest.approx(
        [negative, positive]
    )


def test_the_toys_defaults_coexist():
    assert fw.steady_state(study.intraguild_predation(), [1, 1, 1]).min() > 0.1


def eq_7(web, seed, q=0.3, h0=0.4, slope=-0.25, x_plant=0.0):
    """Eqs. 7 and 8, term by term."""
    a, b, u, v = np.random.default_rng(seed).normal([0.7, 0.4, -0.6, 0.5], [0.07, 0.04, 0.06, 0.05])
    m, plant = 1.5 ** (fw.trophic_levels(web) - 1), web.producers

    def rates(B):
        x = np.where(plant, x_plant, 0.314 * m**slope)
        change = plant * B * (1 - B) - (x + np.where(plant, 0.0138, 0.1 * x)) * B
        for i in np.flatnonzero(~plant):
            prey = np.flatnonzero(web.adjacency[i])
            c = np.where(plant[prey], 10 * m[i] ** a, 50 * m[i] ** a * m[prey] ** b)
            found = c * B[prey] ** (1 + q) / len(prey)
            F = found / (m[i] * (1 + (found * h0 * m[i] ** u * m[prey] ** v).sum()))
            change[i] += B[i] * (np.where(plant[prey], 0.45, 0.85) * F).sum()
            change[prey] -= B[i] * F
        return change

    return rates


@pytest.mark.parametrize("seed", range(4))
def test_the_allometric_model_is_eqs_7_and_8(seed):
    web = fw.niche(20, 0.15, rng=seed)
    model = study.allometric_model(
        web, hill=1.5, handling_time=0.7, metabolic_exponent=-0.2, plant_metabolism=0.1, rng=seed
    )
    biomass = np.random.default_rng(seed).uniform(0.05, 1, 20)
    expected = eq_7(web, seed, 0.5, 0.7, -0.2, 0.1)(biomass)
    assert fw.derivative(model, biomass) == pytest.approx(expected)


def test_the_matrix_at_rest_agrees_with_finite_differences():
    web, start = fw.niche(12, 0.15, tolerance=0.1, rng=1), np.full(12, 0.5)
    model, rates = study.allometric_model(web, rng=1), eq_7(web, 1)
    rest = fw.steady_state(model, start, extinction_threshold=1e-12)
    assert rates(rest) == pytest.approx(np.zeros(12), abs=1e-10)
    kept = np.flatnonzero((rest > 0) & ~web.producers)
    steps = 1e-6 * np.diag(rest)[kept]
    columns = [(rates(rest + d) - rates(rest - d))[kept] / (2 * d.sum()) for d in steps]
    expected = np.column_stack(columns) * (1 - np.eye(len(kept)))
    assert np.count_nonzero(expected) > 4
    assert study.consumer_matrix(model, rest) == pytest.approx(expected, abs=1e-6)


def test_a_web_that_does_not_rest_or_fails_is_flagged_and_has_no_statistics(monkeypatch):
    def simulate(t_max):
        rng = np.random.default_rng(0)
        return study.simulated_web(rng, species=15, connectance=0.15, t_max=t_max)

    def fail(*arguments, **options):
        raise RuntimeError

    rested, hurried = simulate(20_000), simulate(1)
    monkeypatch.setattr(fw, "steady_state", fail)
    failed = simulate(20_000)
    flags = [(row.pop("steady"), row.pop("failed")) for row in (rested, hurried, failed)]
    assert flags == [(True, False), (False, False), (False, True)]
    assert rested.keys() == hurried.keys() == failed.keys()
    assert np.isfinite(list(rested.values())).all()
    assert np.isnan([*hurried.values(), *failed.values()]).all()


def test_a_web_read_again_says_how_it_ended(monkeypatch):
    def read(t_max):
        rng = np.random.default_rng(0)
        row = study.web_read_again(rng, species=15, connectance=0.15, t_max=t_max)
        return row.pop("ending"), {name.split("_")[0] for name in row if np.isfinite(row[name])}

    def fail(*arguments, **options):
        raise RuntimeError

    assert read(20_000) == ("at rest", {"plants"})
    assert read(0.1) == ("drifting", {"last"})
    monkeypatch.setattr(fw, "steady_state", fail)
    assert read(20_000) == ("failed", set())


@pytest.mark.parametrize(
    ("change", "ending"),
    [
        (lambda t: 0.01 * np.sin(40 * t) - t, "drifting"),  # its ripples never turn it back
        (lambda t: 0.01 * np.sin(40 * t), "oscillating"),
        (lambda t: 0.002 * t, "drifting"),
        (lambda t: 0.0004 * np.sin(40 * t), "still"),
    ],
)
def test_unrest_is_judged_on_the_survivors(change, ending):
    t = np.linspace(0, 1, 200)
    dying = np.where(t < 0.5, 2 + np.sin(40 * t), 0)
    assert study.unrest(np.column_stack([np.ones(200), dying, 1e-5 * np.exp(change(t))])) == ending


def test_detritus_is_one_more_prey_unless_it_has_no_biomass():
    model = fw.Ecopath(
        ["worm", "mud", "discards"],
        biomass=[2, 10, np.nan],
        production=[3, np.nan, np.nan],
        consumption=[12, 0, 0],
        diet=[[0, 0.75, 0.25], [0, 0, 0], [0, 0, 0]],
        detritus=[False, True, True],
    )
    matrix = fw.community_matrix(study.with_detritus(model))
    assert matrix == pytest.approx(np.array([[0, 3 * 0.75 * 2 / 10], [-12 * 0.75, 0]]))
