"""Permuting a labelled argument of any public function, table or dict, changes no result."""

import inspect
import re
import warnings
from functools import cache, partial
from itertools import permutations
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import foodweb as fw
from foodweb.sweep.identity import canonical

NAMES = {
    "text": ["alga", "water flea", "roach", "pike"],
    "numbers": [309, 101, 205, 110],
    "the default numbers": [1, 2, 3, 4],
    "numbers from 0": [0, 1, 2, 3],
}
LINKS = np.array([[0, 0, 0, 0], [1, 0, 0, 0], [1, 1, 0, 0], [0, 1, 1, 0]])
EACH = np.array([0.9, 0.7, 0.5, 0.3])
PAIRS = np.arange(1.0, 17).reshape(4, 4) / 17
WEIGHTS = LINKS * PAIRS
DIET = WEIGHTS / np.maximum(WEIGHTS.sum(axis=1, keepdims=True), 1e-9)
EFFECTS = WEIGHTS - 3 * WEIGHTS.T**2 - np.diag(EACH)
MASSES = np.array([1.0, 90, 7000, 600_000])
TYPES = np.array(["", "invertebrate", "vertebrate", "invertebrate"])
FIRST, LAST = np.arange(4) == 0, np.arange(4) == 3
RANGES = np.arange(8).reshape(4, 2) / 8


@cache
def subject(kind):
    """A web with the names of one kind, and a model of it that is at rest at biomasses EACH."""
    web = fw.FoodWeb(LINKS, NAMES[kind])
    model = fw.Model(web, carrying_capacity=5, interference=2, loss=0.1, gain=WEIGHTS)
    model = model.replace(mortality=fw.derivative(model, EACH) / EACH)
    return SimpleNamespace(web=web, model=model, names=web.names)


def each(*names):
    return dict.fromkeys(names, EACH)


def pairs(*names):
    return dict.fromkeys(names, PAIRS)


def ends(run):
    return run.final_biomass, run.survivors


def on_web(function, **fixed):
    return lambda it, **given: function(it.web, **fixed, **given)


def on_model(function, **fixed):
    return lambda it, **given: function(it.model, **fixed, **given)


def of_names(function, **fixed):
    return lambda it, **given: function(names=it.names, **fixed, **given)


def alone(function, **fixed):
    return lambda it, **given: function(**fixed, **given)


def in_a_model(nutrients, names):
    model = fw.Model(fw.FoodWeb(np.zeros((4, 4)), names), nutrients=nutrients)
    return fw.jacobian(model, EACH), fw.simulate(model, EACH, t_end=1, times=[1]).nutrients


PRESET = each("interference", "extra_mortality") | pairs("efficiency", "preference")
PRESET |= {"masses": MASSES, "hill": EACH + 1}
START = {"biomass": EACH, "extinction_threshold": LAST * 0.4}

# Each public name, a call of it, and its arguments that have a value for each species.
CASES = {
    "FoodWeb": (
        of_names(fw.FoodWeb),
        {"adjacency": LINKS, "weights": WEIGHTS, "masses": MASSES, "metabolic_types": TYPES}
        | {"niche_values": EACH, "niche_ranges": RANGES},
    ),
    "FoodWeb.from_links": (
        lambda it, **given: fw.FoodWeb.from_links(it.web.links, **given),
        {"masses": MASSES, "metabolic_types": TYPES},
    ),
    "FoodWeb.names_of": (on_web(fw.FoodWeb.names_of), {"mask": LAST}),
    "FoodWeb.positions": (on_web(fw.FoodWeb.positions), {"species": LAST}),
    "FoodWeb.subweb": (on_web(fw.FoodWeb.subweb), {"species": ~LAST}),
    "web_from_masses": (
        of_names(fw.web_from_masses),
        {"masses": MASSES, "producers": FIRST, "herbivores": np.arange(4) == 1},
    ),
    "Ecopath": (
        of_names(fw.Ecopath),
        each("biomass", "production", "consumption", "ecotrophic_efficiency", "imports", "catch")
        | each("accumulation", "unassimilated", "detritus_import")
        | {"diet": DIET, "detritus": FIRST, "detritus_fate": EACH[None], "discards": EACH[None]},
    ),
    "FlowNetwork": (
        of_names(fw.FlowNetwork),
        each("inputs", "exports", "respiration", "biomass") | {"flows": PAIRS, "living": ~FIRST},
    ),
    "fluxes": (on_web(fw.fluxes), each("biomass", "losses", "efficiency") | {"detritus": FIRST}),
    "Model": (
        on_web(fw.Model),
        each("growth_rate", "carrying_capacity", "mortality", "masses", "gain")
        | {"hill": EACH + 1}
        | pairs("competition", "loss", "preference", "handling", "saturation_constant")
        | pairs("interference", "diet_overlap"),
    ),
    "Model.replace": (on_model(fw.Model.replace), each("mortality") | pairs("gain")),
    "bioenergetic": (
        on_web(fw.bioenergetic),
        each("half_saturation", "interference", "masses", "growth_rate", "extra_mortality")
        | each("max_consumption", "carrying_capacity")
        | pairs("efficiency", "preference", "competition")
        | {"metabolic_type": TYPES, "metabolic_rate": EACH, "hill": EACH + 1},
    ),
    "classic": (
        on_web(fw.classic),
        PRESET | each("carrying_capacity") | pairs("attack_rate", "handling_time"),
    ),
    "thermal": (on_web(fw.thermal), PRESET),
    "nutrient_limited": (on_web(fw.nutrient_limited), PRESET | pairs("capture")),
    "aquatic": (on_web(fw.aquatic, rng=0), {"masses": MASSES, "fish": LAST}),
    # Here the nutrients have the species' names, so that both axes are shuffled.
    "Nutrients": (
        lambda it, **given: in_a_model(fw.Nutrients(names=it.names, **given), it.names),
        each("supply", "turnover", "initial") | pairs("half_saturation", "content"),
    ),
    "Nutrients.levels": (
        lambda it, values: fw.Nutrients(EACH, names=it.names).levels("supply", values),
        each("values"),
    ),
    "nutrient_levels": (
        lambda it, biomass: fw.nutrient_levels(fw.nutrient_limited(it.web, masses=MASSES), biomass),
        each("biomass"),
    ),
    "biomass_swing": (
        lambda it, among: fw.biomass_swing(fw.simulate(it.model, 1, t_end=1), among=among),
        {"among": LAST},
    ),
    "remove_species": (on_model(fw.remove_species), {"species": LAST}),
    "simulate": (lambda it, **given: ends(fw.simulate(it.model, t_end=1, **given)), START),
    "simulate_many": (
        lambda it, **given: [*map(ends, fw.simulate_many([it.model] * 2, t_end=1, **given))],
        START,
    ),
    "simulate_seasons": (
        on_model(fw.simulate_seasons, years=2, season_length=1, stop_below=1),
        START | {"watch": LAST},
    ),
    "steady_state": (on_model(fw.steady_state, t_max=1000), START),
    "equilibrium": (on_model(fw.equilibrium), each("guess")),
    "secondary_extinctions": (
        on_model(fw.secondary_extinctions, t_end=500),
        {"species": FIRST, "biomass": EACH},
    ),
    "removal_effects": (on_model(fw.removal_effects, t_end=5), {"species": ~LAST, "biomass": EACH}),
    "robustness": (on_model(fw.robustness, t_end=5), {"order": LAST, "biomass": EACH}),
}
for name in ("derivative", "jacobian", "functional_response", "resilience", "reactivity"):
    CASES[name] = (on_model(getattr(fw, name)), each("biomass"))
for name in ("press_response", "sensitivity", "keystoneness"):
    CASES[name] = (on_model(getattr(fw, name)), each("biomass"))

# A table gives these their order of species, so only its columns can be out of step.
OF_A_MATRIX = {
    "heaviest_loop": fw.heaviest_loop,
    "interaction_moments": fw.interaction_moments,
    "largest_real_part": fw.largest_real_part,
    "loop_ratios": fw.loop_ratios,
    "loop_traces": fw.loop_traces,
    "may_complexity": fw.may_complexity,
    "randomise_matrix": lambda matrix: fw.randomise_matrix(matrix, "H1", rng=0),
    "reactivity": fw.reactivity,
    "resilience": fw.resilience,
    "simple_loops": fw.simple_loops,
    "tang_metric": fw.tang_metric,
    "feeding_totals": lambda matrix: fw.feeding_totals(abs(matrix) * (matrix > 0)),
}
OF_NUTRIENTS = {
    "derivative": partial(fw.derivative, biomass=EACH),
    "jacobian": partial(fw.jacobian, biomass=EACH),
    "simulate": lambda model, **given: ends(fw.simulate(model, EACH, t_end=1, **given)),
    "simulate_many": lambda model, **given: ends(*fw.simulate_many([model], 1, t_end=1, **given)),
}
NOT_BY_SPECIES = {"times"}


def labelled(values, names, shuffle):
    """`values` as a table, with each axis that runs over the species labelled and shuffled."""
    table = pd.Series(values) if values.ndim == 1 else pd.DataFrame(values)
    for axis, size in enumerate(values.shape):
        if size == len(names):
            order = shuffle()
            # From a dict, since that is how pandas 3 comes to make a RangeIndex of numbers.
            labels = pd.Series({names[i]: 0 for i in order}).index
            table = table.take(order, axis=axis).set_axis(labels, axis=axis)
    return table


def check_case(call, arguments, kind, trials=4):
    rng = np.random.default_rng(0)
    with warnings.catch_warnings(action="ignore"):  # these flows are not in balance
        expected = canonical(call(subject(kind), **arguments))
        for shuffle in [lambda: [3, 2, 1, 0], *[lambda: rng.permutation(4)] * (trials - 1)]:
            tables = {name: labelled(v, NAMES[kind], shuffle) for name, v in arguments.items()}
            assert canonical(call(subject(kind), **tables)) == expected
        dicts = {name: table.to_dict() for name, table in tables.items() if table.ndim == 1}
        assert canonical(call(subject(kind), **tables | dicts)) == expected
        for name in [*tables.keys() - dicts.keys()] * (kind == "text"):
            # Nothing tells whether the outer keys are rows or columns.
            with pytest.raises(ValueError, match=r"from_dict|from_links"):
                call(subject(kind), **tables | {name: tables[name].to_dict()})


@pytest.mark.parametrize("kind", NAMES)
@pytest.mark.parametrize("name", CASES)
def test_shuffled_tables_and_dicts_give_what_arrays_in_order_give(name, kind):
    check_case(*CASES[name], kind)


@pytest.mark.parametrize("kind", NAMES)
@pytest.mark.parametrize("name", OF_A_MATRIX)
def test_the_columns_of_a_matrix_follow_its_rows(name, kind):
    table = pd.DataFrame(EFFECTS, NAMES[kind], NAMES[kind])
    expected = canonical(OF_A_MATRIX[name](EFFECTS))
    for order in permutations(range(4)):
        assert canonical(OF_A_MATRIX[name](table.take(order, axis=1))) == expected
    with pytest.raises(ValueError, match="if the keys are its rows"):
        getattr(fw, name)(table.to_dict(), *["H1"] * (name == "randomise_matrix"))


@pytest.mark.parametrize(
    ("name", "argument"),
    [
        (name, argument)
        for name in ("Model", "bioenergetic", "classic", "thermal", "nutrient_limited", "Nutrients")
        for argument, values in CASES[name][1].items()
        if values is PAIRS and argument not in ("competition", "diet_overlap")
    ],
)
def test_a_matrix_that_may_be_one_value_for_each_may_be_a_dict(name, argument):
    check_case(CASES[name][0], CASES[name][1] | each(argument), "text", trials=1)


@pytest.mark.parametrize("kind", NAMES)
@pytest.mark.parametrize("name", OF_NUTRIENTS)
def test_levels_of_nutrients_follow_their_labels(name, kind):
    def call(it, nutrients):
        pool = fw.Nutrients(EACH, names=it.names, half_saturation=EACH)
        model = fw.nutrient_limited(it.web, masses=MASSES, nutrients=pool)
        return OF_NUTRIENTS[name](model, nutrients=nutrients)

    check_case(call, {"nutrients": EACH[::-1]}, kind)


def test_every_public_argument_that_takes_an_array_is_tried():
    functions = {name: getattr(fw, name) for name in fw.__all__}
    for name, kind in [*functions.items()]:
        if inspect.isclass(kind):
            methods = inspect.getmembers(
                kind, lambda m: inspect.isfunction(m) or inspect.ismethod(m)
            )
            functions |= {f"{name}.{m}": method for m, method in methods if not m.startswith("_")}
    untried = [
        f"{name}({parameter.name})"
        for name, function in functions.items()
        if not (inspect.isclass(function) and issubclass(function, Exception))
        for position, parameter in enumerate(inspect.signature(function).parameters.values())
        if re.search("ArrayLike|_SupportsArray", str(parameter.annotation))
        and parameter.name not in {*CASES.get(name, ((), ()))[1], *NOT_BY_SPECIES}
        and not (parameter.name == "nutrients" and name in OF_NUTRIENTS)
        and not (position == 0 and name in OF_A_MATRIX)
    ]
    assert untried == []
