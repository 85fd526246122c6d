"""A lake's or a sea's rates, from body masses and three guilds."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray, IntArray, Seed, flag, generator, listing, number
from foodweb.dynamics._arrays import per_species
from foodweb.dynamics.model import Model, check_web
from foodweb.web import FoodWeb, Species

AUTOTROPH, INVERTEBRATE, FISH = range(3)

# Rows are the consumer's guild and columns the prey's. The source gives only their order.
PREFERENCES = np.array([[1.0, 1.0, 1.0], [0.25, 1.0, 0.5], [0.001, 0.1, 1.0]])


def aquatic(
    web: FoodWeb,
    *,
    masses: ArrayLike,
    fish: Iterable[Species] | ArrayLike = (),
    hill: float = 1.8,
    carrying_capacity: float = 540,
    maintenance: float = 0.1,
    growth_share: float = 0.4,
    invertebrate_exponent: float = -0.15,
    fish_exponent: float = -0.11,
    invertebrate_max_consumption: float = 8,
    fish_max_consumption: float = 4,
    autotroph_efficiency: float = 0.45,
    invertebrate_efficiency: float = 0.75,
    fish_efficiency: float = 0.95,
    preference_power: float = 1,
    half_saturation_scale: float = 1,
    interference_scale: float = 1,
    shared_interference: bool = False,
    rng: Seed = None,
) -> Model:
    r"""A growing season of autotrophs, invertebrates and fishes, with biomass in µg C per litre.

    Autotrophs share one carrying capacity, and grow at rates drawn from a normal distribution
    with mean 0.9 and standard deviation 0.2, kept between 0.6 and 1.2. A consumer follows

    .. math::

        \frac{\mathrm{d}B_i}{\mathrm{d}t} = -f_m x_i B_i + f_a x_i y_i B_i \sum_j F_{ij}
            - \sum_k \frac{x_k y_k B_k F_{ki}}{e_i}

    with F as in `bioenergetic`. Its preferences sum to 1 over the prey that are still alive.
    B0 and the interference of each link depend on the guilds and masses at its ends; that of an
    invertebrate is drawn from an exponential distribution with mean 0.2, and again if above 0.5.

    Parameters
    ----------
    web : FoodWeb
    masses : per species
        M, relative to an autotroph's. For life stages, see `StagedWeb.masses`.
    fish : names, positions or a mask of species
        Producers are autotrophs, and all other consumers are invertebrates.
    hill, carrying_capacity : float
    maintenance, growth_share : float
        fₘ and fₐ: the cost of upkeep, and the share of intake that is left for growth.
    invertebrate_exponent, fish_exponent : float
        b in the metabolic rates x = 0.314 M^b and x = 0.88 M^b.
    invertebrate_max_consumption, fish_max_consumption : float
        y.
    autotroph_efficiency, invertebrate_efficiency, fish_efficiency : float
        e, by the guild that is eaten.
    preference_power : float
        A fish weighs fish, invertebrates and autotrophs as 1, 0.1 and 0.001, and an invertebrate
        as 0.5, 1 and 0.25, each to this power. These weights are ours. 0 removes them.
    half_saturation_scale, interference_scale : float
        Multiply every link's value.
    shared_interference : bool
        Whether different consumers of one prey interfere, as far as their diets overlap.
    rng : int or numpy.random.Generator, optional

    References
    ----------
    Bland, Valdovinos, Hutchings and Kuparinen (2019), doi:10.1002/ece3.4996.
    Nonaka and Kuparinen (2021), Ecology and Evolution; read as the preprint of 31 January.

    Examples
    --------
    >>> web = FoodWeb(np.eye(3, k=-1), ["alga", "water flea", "roach"])
    >>> aquatic(web, masses=[1, 10, 10_000], fish=["roach"], rng=0).mortality.round(4)
    array([0.    , 0.0222, 0.032 ])
    """
    check_web(web)
    mass, random = per_species("masses", masses, web, "positive"), generator(rng)
    links, autotroph = web.adjacency, web.producers
    guild = np.where(autotroph, AUTOTROPH, INVERTEBRATE)
    guild[web.positions(fish)] = FISH
    if starving := web.names_of(autotroph & (guild == FISH)):
        raise ValueError(f"fish must be consumers, but {listing(starving)} has no prey.")

    def by_guild(name: str, *values: float, **bounds: float) -> FloatArray:
        """The values of the last guilds, for each species; an autotroph's is otherwise 0."""
        pairs = zip(("autotroph", "invertebrate", "fish")[-len(values) :], values, strict=True)
        return np.array([0, *(number(f"{g}_{name}", v, **bounds) for g, v in pairs)][-3:])[guild]

    exponent = by_guild("exponent", invertebrate_exponent, fish_exponent)
    metabolism = np.array([0, 0.314, 0.88])[guild] * mass**exponent
    intake = metabolism * by_guild(
        "max_consumption", invertebrate_max_consumption, fish_max_consumption, above=0
    )
    efficiency = by_guild(
        "efficiency", autotroph_efficiency, invertebrate_efficiency, fish_efficiency, above=0
    )
    power = number("preference_power", preference_power, at_least=0, at_most=10)
    preference = links * PREFERENCES[np.ix_(guild, guild)] ** power
    preference[~autotroph] /= preference[~autotroph].sum(axis=1, keepdims=True)
    growth = _redrawn(lambda n: random.normal(0.9, 0.2, n), len(guild), 0.6, 1.2)
    half_saturation, interference = _link_constants(web, guild, mass, random)
    half_saturation *= number("half_saturation_scale", half_saturation_scale, above=0)
    interference *= number("interference_scale", interference_scale, at_least=0)
    saturation = half_saturation ** number("hill", hill, at_least=1, at_most=10)
    overlap = links @ links.T.astype(float) / np.maximum(links.sum(axis=1, keepdims=True), 1)
    return Model(
        web,
        growth_rate=growth * autotroph,
        carrying_capacity=carrying_capacity,
        competition=np.outer(autotroph, autotroph).astype(float),
        mortality=number("maintenance", maintenance, at_least=0) * metabolism,
        gain=number("growth_share", growth_share, above=0) * intake,
        loss=intake[:, None] / efficiency,
        preference=preference,
        handling=preference,
        saturation_constant=saturation,
        interference=interference * saturation,
        hill=hill,
        diet_overlap=overlap if flag("shared_interference", shared_interference) else None,
        renormalise=True,
        masses=mass,
    )


def _redrawn(draw: Callable[[int], FloatArray], count: int, low: float, high: float) -> FloatArray:
    """`count` values from `draw`, each drawn again until it lies from `low` to `high`."""
    values = draw(count)
    while (outside := (values < low) | (values > high)).any():
        values[outside] = draw(outside.sum())
    return values


def _link_constants(
    web: FoodWeb, guild: IntArray, masses: FloatArray, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """B0 and c for every pair of consumer and prey, after Bland et al. (2019)."""
    links = web.adjacency
    omnivore = 10 * links[:, guild == AUTOTROPH].sum(axis=1) < 7 * links.sum(axis=1)
    cases = np.broadcast_arrays(
        (guild != FISH)[:, None], guild == FISH, omnivore, masses[:, None] <= 50 * masses
    )
    of_invertebrates = _redrawn(lambda n: rng.exponential(0.2, n), links.size, 0, 0.5)
    return (
        np.select(cases, [1.5, 15.0, 50.0, 15.0], 150.0),
        np.select(cases, [of_invertebrates.reshape(links.shape), 3e-4, 1e-4, 1e-4], 1.0),
    )
