"""Webs in which body masses decide who eats whom: the L-matrix."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray, Seed, generator, integer, listing, number
from foodweb._labels import as_series, labels_of
from foodweb.generation.acceptance import (
    MAX_ATTEMPTS,
    GenerationError,
    checked_species,
    is_feasible,
)
from foodweb.web import FoodWeb, Species

LARGEST_HERBIVORE = 1e8


def web_from_masses(
    masses: ArrayLike,
    *,
    producers: int | Iterable[Species],
    names: Iterable[object] | None = None,
    herbivores: Iterable[Species] = (),
    optimum: float = 100,
    power: float = 2,
    cutoff: float = 0.01,
) -> FoodWeb:
    r"""The web in which each animal eats the species that are about the right size for it.

    .. math::

        L_{ij} = \big(z\, e^{1 - z}\big)^\gamma, \qquad z = \frac{M_i}{R\, M_j}

    is how well animal i feeds on species j. It is 1 where i is R times heavier.

    Parameters
    ----------
    masses : array_like, shape (S,)
        M, in any one unit. The labels of a Series name the species.
    producers : int, or a list of species
        How many of the first species are producers, or which species are. Positions start at 0,
        and default names at "1".
    names : sequence of str, optional
    herbivores : list of species
        Animals that eat only producers.
    optimum : float
        R, the best ratio of a consumer's mass to its prey's.
    power : float
        γ. A higher one gives narrower diets.
    cutoff : float
        An L below this is no link.

    Returns
    -------
    FoodWeb
        With the `masses`, and with L as its `weights`.

    Raises
    ------
    ValueError
        If an animal has no prey, since it would pass for a producer.

    References
    ----------
    Schneider et al. (2016), doi:10.1038/ncomms12718.

    Examples
    --------
    >>> web_from_masses([1, 10, 200, 5000], producers=2).links.round(2)
      consumer prey  weight
    0        3    1    0.54
    1        3    2    0.20
    2        4    3    0.28
    """
    masses = as_series("masses", masses)
    if np.ndim(masses) != 1 or not (size := np.size(masses)):
        raise ValueError(f"masses must be a list with one mass per species, not {masses!r}.")
    names = labels_of(masses) if names is None else names
    known = FoodWeb(np.zeros((size, size), dtype=bool), names, masses=masses)
    bodies = np.asarray(known.masses)
    if np.isnan(bodies).any():
        raise ValueError(f"masses is unknown for {listing(known.names_of(np.isnan(bodies)))}.")
    if isinstance(producers, Real):
        producers = range(integer("producers", producers, at_least=1, at_most=size))
    is_producer = np.isin(np.arange(size), known.positions(producers))
    if not is_producer.any():
        raise ValueError("producers is empty; a web needs at least one.")
    is_herbivore = np.isin(np.arange(size), known.positions(herbivores))
    weights = _l_matrix(bodies, is_producer, is_herbivore, optimum, power, cutoff)
    if (unfed := ~is_producer & ~weights.any(axis=1)).any():
        raise ValueError(
            f"Nothing is of a size for {listing(known.names_of(unfed))} to eat, and an animal "
            f"without prey would pass for a producer. Leave it out, or lower cutoff or power."
        )
    return FoodWeb(weights > 0, known.names, weights=weights, masses=bodies)


def allometric_web(
    species: int,
    *,
    producers: int,
    rng: Seed = None,
    producer_masses: Sequence[float] = (1, 1e6),
    animal_masses: Sequence[float] = (1e2, 1e12),
    herbivory: float = 0,
    optimum: float = 100,
    power: float = 2,
    cutoff: float = 0.01,
    max_attempts: int = MAX_ATTEMPTS,
) -> FoodWeb:
    """Draw body masses at random, and link them as `web_from_masses` does.

    All masses are redrawn until every producer is eaten and every animal has a chain of prey that
    leads to a producer.

    Parameters
    ----------
    species : int
        The number of species S, producers included.
    producers : int
    rng : int or numpy.random.Generator, optional
    producer_masses, animal_masses : (float, float)
        The lowest and highest mass. Log mass is uniform between them.
    herbivory : float
        The chance that an animal lighter than 1e8 eats only producers. Schneider et al. use 0.5.
    optimum, power, cutoff
        As for `web_from_masses`.
    max_attempts : int
        The most webs to draw.

    Returns
    -------
    FoodWeb
        The producers and then the animals, each in order of mass.

    Raises
    ------
    GenerationError
        If no web met the rules in `max_attempts`.

    Examples
    --------
    >>> int(allometric_web(30, producers=10, rng=1).producers.sum())
    10
    """
    species = checked_species(species)
    producers = integer("producers", producers, at_least=1, at_most=species - 1)
    herbivory = number("herbivory", herbivory, at_least=0, at_most=1)
    max_attempts = integer("max_attempts", max_attempts, at_least=1)
    groups = [
        (*_log_range("producer_masses", producer_masses), producers),
        (*_log_range("animal_masses", animal_masses), species - producers),
    ]
    random, is_producer, uneaten = generator(rng), np.arange(species) < producers, 0
    for _ in range(max_attempts):
        masses = 10 ** np.concatenate([np.sort(random.uniform(*group)) for group in groups])
        is_herbivore = (random.random(species) < herbivory) & (masses < LARGEST_HERBIVORE)
        weights = _l_matrix(masses, is_producer, is_herbivore, optimum, power, cutoff)
        links = weights > 0
        if not links[:, :producers].any(axis=0).all():
            uneaten += 1
        elif links[producers:].any(axis=1).all() and is_feasible(links):
            return FoodWeb(links, weights=weights, masses=masses)
    raise GenerationError(
        f"No acceptable web in {max_attempts:,} attempts: a producer had no consumer {uneaten:,} "
        f"times, and an animal no food {max_attempts - uneaten:,} times. Ask for more species, "
        f"bring the ranges of mass closer to the optimum, or raise max_attempts."
    )


def _l_matrix(
    masses: FloatArray,
    producers: np.ndarray,
    herbivores: np.ndarray,
    optimum: float,
    power: float,
    cutoff: float,
) -> FloatArray:
    z = masses[:, None] / masses / number("optimum", optimum, above=0)
    weights = (z * np.exp(1 - z)) ** number("power", power, above=0)
    allowed = ~producers[:, None] & (producers | ~herbivores[:, None])
    return weights * (allowed & (weights >= number("cutoff", cutoff, at_least=0, at_most=1)))


def _log_range(name: str, ends: Sequence[float]) -> tuple[float, float]:
    if np.shape(ends) != (2,):
        raise ValueError(f"{name} must be the lowest and the highest mass, not {ends!r}.")
    low = number(f"The first of {name}", ends[0], above=0)
    return np.log10(low), np.log10(number(f"The second of {name}", ends[1], at_least=low))
