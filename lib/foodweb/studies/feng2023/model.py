"""The paper's two dynamic models, and what it measures on a community matrix."""

import math

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import foodweb as fw
from foodweb._checks import FloatArray, Seed
from foodweb.loops._matrix import off_diagonal
from foodweb.studies.feng2023.design import Design

MASS_RATIO = 1.5
# Means of the exponents of the consumer's and the prey's mass, in capture and then in handling.
MASS_EXPONENTS = np.array([0.7, 0.4, -0.6, 0.5])
LONGEST_TRACE = 7
LONGEST_COUNTED = 5
_NOISE = 1e-7  # beside the largest entry: how far rounding moves a repeated zero eigenvalue


def intraguild_predation(
    *,
    growth_rate: float = 1.0,
    carrying_capacity: float = 3.0,
    attack: ArrayLike = (1.0, 0.1, 0.6),
    efficiency: ArrayLike = (0.5, 0.5, 0.5),
    mortality: ArrayLike = (0.3, 0.2),
) -> fw.Model:
    """The Lotka-Volterra toy of Eq. 5, from (a, a', α), (b, b', β) and (m, m') of our choosing."""
    web = fw.FoodWeb(np.tri(3, k=-1), ["phytoplankton", "zooplankton", "shrimps"])
    preference, gain = np.zeros((2, 3, 3))
    preference[web.adjacency], gain[web.adjacency] = attack, efficiency
    model = fw.Model(web, carrying_capacity=carrying_capacity, gain=gain, preference=preference)
    growth = growth_rate * web.producers
    return model.replace(growth_rate=growth, mortality=np.append(0, mortality), handling=0)


def allometric_model(
    web: fw.FoodWeb,
    *,
    hill: float = Design.hill,
    handling_time: float = Design.handling_time,
    metabolic_exponent: float = Design.metabolic_exponent,
    plant_metabolism: float = Design.plant_metabolism,
    rng: Seed = None,
) -> fw.Model:
    """Eqs. 7 and 8, after Domínguez-García et al. (2019), doi:10.1073/pnas.1904470116.

    The values are second-hand. `rng` draws the four exponents of body mass, once for the web.
    """
    a, b, u, v = np.random.default_rng(rng).normal(MASS_EXPONENTS, 0.1 * np.abs(MASS_EXPONENTS))
    plants = web.producers
    masses = MASS_RATIO ** (fw.trophic_levels(web) - 1)
    consumer, prey = masses[:, None], masses[None, :]
    effort = 1 / np.maximum(web.adjacency.sum(axis=1, keepdims=True), 1)
    capture = effort * consumer**a * np.where(plants, 10, 50 * prey**b)
    metabolism = np.where(plants, plant_metabolism, 0.314 * masses**metabolic_exponent)
    return fw.Model(
        web,
        growth_rate=plants.astype(float),
        mortality=metabolism + np.where(plants, 0.0138, 0.1 * metabolism),
        gain=web.adjacency * np.where(plants, 0.45, 0.85),
        preference=capture / consumer,
        handling=capture * handling_time * consumer**u * prey**v,
        hill=hill,
        masses=masses,
    )


def consumer_matrix(model: fw.Model, biomass: FloatArray) -> FloatArray:
    """The Jacobian as the paper takes it: without extinct and basal species, or a diagonal."""
    kept = (np.asarray(biomass) > 0) & ~model.web.producers
    matrix = fw.jacobian(model, biomass)[np.ix_(kept, kept)]
    np.fill_diagonal(matrix, 0.0)
    return matrix


def matrix_statistics(matrix: ArrayLike) -> dict[str, float]:
    """The stability of a community matrix with its diagonal zeroed, and its predictors.

    Returns
    -------
    dict
        ``largest_real_part``; ``ratio3`` to ``ratio7``, where ratio n is ``abs(a[n] / a[n - 1])``;
        ``tang``; ``may``; ``time_scale``, the square root of ``abs(a2)``; the traces ``a2`` to
        ``a7``; and the entries of `foodweb.interaction_moments`.
    """
    traces = fw.loop_traces(matrix, LONGEST_TRACE)
    return (
        predictors(matrix)
        | {f"a{length}": trace for length, trace in traces.items()}
        | {str(name): value for name, value in fw.interaction_moments(matrix).items()}
    )


def predictors(matrix: ArrayLike) -> dict[str, float]:
    """The part of `matrix_statistics` that is a rate."""
    values = off_diagonal(matrix)
    growth = fw.largest_real_part(values)
    ratios = fw.loop_ratios(values, LONGEST_TRACE)
    return {
        "largest_real_part": growth if growth > _NOISE * abs(values).max() else 0.0,
        **{f"ratio{length}": ratio for length, ratio in ratios.items()},
        "tang": fw.tang_metric(values),
        "may": fw.may_complexity(values),
        "time_scale": math.sqrt(abs((values * values.T).sum())),
    }


def cycle_statistics(matrix: ArrayLike) -> dict[str, float]:
    """The simple loops of up to five links, and the heaviest of three or more."""
    short = fw.simple_loops(matrix, LONGEST_COUNTED)
    heaviest = fw.heaviest_loop(matrix, min_length=3)
    return {
        f"{column}{length}": value
        for column in ("count", "total", "max_weight")
        for length, value in short[column].items()
    } | {
        "heaviest_weight": heaviest.weight if heaviest else math.nan,
        "heaviest_length": len(heaviest.species) if heaviest else 0,
    }


def fastest_mode(matrix: ArrayLike) -> dict[str, float]:
    """The eigenvalue of largest modulus, which dominates the traces, as -damping ± i frequency."""
    eigenvalues = np.linalg.eigvals(off_diagonal(matrix))
    fastest = eigenvalues[np.abs(eigenvalues).argmax()]
    damping = -fastest.real if abs(fastest.real) > _NOISE * abs(fastest) else 0.0
    return {"damping": damping, "frequency": abs(fastest.imag)}


def loop_weights(matrix: FloatArray, max_length: int = LONGEST_COUNTED) -> pd.DataFrame:
    """Every simple loop of a small web: its species, length, product and signed geometric mean."""
    rows = [
        (tuple(loop), len(loop), np.prod(matrix[loop[1:] + loop[:1], loop]))
        for loop in nx.simple_cycles(nx.DiGraph(matrix.T), max_length)
        if len(loop) > 1
    ]
    table = pd.DataFrame(rows, columns=["species", "length", "product"])
    table["weight"] = np.sign(table["product"]) * table["product"].abs() ** (1 / table["length"])
    return table.sort_values(["length", "weight"], ignore_index=True)


def weighted_web(model: fw.Ecopath) -> tuple[fw.FoodWeb, FloatArray, FloatArray]:
    """A model's web, trophic levels weighted by diet, and community matrix.

    Food that is not among the living groups, such as detritus, counts as level 1.
    """
    diet = model.diet[np.ix_(~model.detritus, ~model.detritus)]
    diet = diet / np.maximum(diet.sum(axis=1, keepdims=True), 1)
    eats = diet.any(axis=1) | (model.consumption[~model.detritus] > 0)
    levels = 1 + np.linalg.solve(np.eye(len(diet)) - diet, eats.astype(float))
    return model.web.subweb(model.living_names), levels, fw.community_matrix(model)


def with_detritus(model: fw.Ecopath) -> fw.Ecopath:
    """The model with its detritus as one more prey, less any pool that has no biomass."""
    kept = ~model.detritus | (model.biomass > 0)
    return fw.Ecopath(
        np.array(model.names)[kept],
        biomass=model.biomass[kept],
        production=np.nan_to_num(model.production[kept]),
        consumption=np.nan_to_num(model.consumption[kept]),
        diet=model.diet[np.ix_(kept, kept)],
    )


def shared_groups(model: fw.Ecopath, other: fw.Ecopath) -> float:
    """The share of a model's groups that have a twin in `other`, to 1% in biomass and in P/B."""
    ours, theirs = (np.column_stack([m.biomass, m.production]) for m in (model, other))
    twins = np.all(np.abs(ours[:, None] - theirs) <= 0.01 * theirs, axis=2)
    return float(np.mean(np.any(twins, axis=1)))


def unrest(biomass: FloatArray) -> str:
    """What the survivors do in the samples ``[time, species]`` that end a run.

    They are "oscillating" if one both rises and falls by over 0.1%, "drifting" if one moves that
    far in one direction only, and otherwise "still".
    """
    logs = np.log(biomass[:, biomass[-1] > 0])
    rise = (logs - np.minimum.accumulate(logs)).max(axis=0) > 1e-3
    fall = (np.maximum.accumulate(logs) - logs).max(axis=0) > 1e-3
    return "oscillating" if (rise & fall).any() else "drifting" if (rise | fall).any() else "still"
