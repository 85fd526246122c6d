"""Structural properties of a food web."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from foodweb._checks import BoolArray, FloatArray, listing
from foodweb.trophic import links_of, steps_to_producer, trophic_levels
from foodweb.web import FoodWeb

_LEVEL_PROPERTIES = ("omnivory", "noninteger_omnivory", "mean_trophic_level", "max_trophic_level")
_SAME_LEVEL = 1e-9


def generality(web: FoodWeb) -> FloatArray:
    """Each species' number of prey, divided by the links per species L / S."""
    return _over_mean(links_of(web).sum(axis=1))


def vulnerability(web: FoodWeb) -> FloatArray:
    """Each species' number of predators, divided by the links per species L / S."""
    return _over_mean(links_of(web).sum(axis=0))


def structure(web: FoodWeb) -> pd.Series:
    """The standard structural properties of a web.

    Parameters
    ----------
    web : FoodWeb
        Published values are usually for `trophic_species`.

    Returns
    -------
    pandas.Series
        ``species``, ``links``, ``links_per_species``, ``connectance``
            S, L, L / S and L / S².
        ``top``, ``intermediate``, ``basal``
            The shares of species with prey but no predator, with both, and with no prey.
            A cannibal is its own predator.
        ``herbivores``, ``cannibals``, ``looping``
            The shares that eat only producers, that eat themselves, and that lie on a feeding
            loop of two or more species.
        ``generality_sd``, ``vulnerability_sd``
            The sample standard deviations of `generality` and `vulnerability`.
        ``top_generality``
            The mean `generality` of the top species.
        ``max_similarity``
            The mean over species of the highest similarity to another species: the prey and
            predators that two species share, over all that they have.
        ``omnivory``
            The share whose prey are at more than one prey-averaged trophic level.
        ``noninteger_omnivory``
            The share with several prey and a short-weighted level that is not a whole number,
            which is how Williams (2008) counts omnivores.
        ``mean_trophic_level``, ``max_trophic_level``
            Of the short-weighted levels.

        A property that the web does not define is NaN, such as ``top_generality`` where there is
        no top species. If some species have no path to a producer, the last four are NaN and
        a warning names the species.

    References
    ----------
    Williams and Martinez (2000), doi:10.1038/35004572.
    Williams (2008), doi:10.1007/s12080-008-0013-5.
    """
    links = links_of(web)
    basal = web.producers
    top = ~basal & ~links.any(axis=0)
    prey, predators = generality(web), vulnerability(web)
    several = web.n_species > 1
    properties = {
        "species": web.n_species,
        "links": web.n_links,
        "links_per_species": web.n_links / web.n_species,
        "connectance": web.connectance,
        "top": top.mean(),
        "intermediate": (~top & ~basal).mean(),
        "basal": basal.mean(),
        "herbivores": (~basal & ~links[:, ~basal].any(axis=1)).mean(),
        "cannibals": links.diagonal().mean(),
        "looping": _on_a_loop(links).mean(),
        "generality_sd": prey.std(ddof=1) if several else np.nan,
        "vulnerability_sd": predators.std(ddof=1) if several else np.nan,
        "top_generality": prey[top].mean() if top.any() else np.nan,
        "max_similarity": _highest_similarity(links).mean() if several else np.nan,
        **dict(zip(_LEVEL_PROPERTIES, _level_properties(web), strict=True)),
    }
    return pd.Series(np.array(list(properties.values()), dtype=float), index=list(properties))


def _over_mean(counts: np.ndarray) -> FloatArray:
    return counts / counts.mean() if counts.any() else np.full(len(counts), np.nan)


def _on_a_loop(links: BoolArray) -> BoolArray:
    _, component = connected_components(csr_array(links), connection="strong")
    return np.bincount(component)[component] > 1


def _highest_similarity(links: BoolArray) -> FloatArray:
    roles = np.hstack([links, links.T]).astype(np.float32)  # counts are exact up to 2**24
    shared = (roles @ roles.T).astype(float)
    own = shared.diagonal()
    similarity = shared / np.maximum(own[:, None] + own - shared, 1)
    np.fill_diagonal(similarity, 0)
    return similarity.max(axis=1)


def _level_properties(web: FoodWeb) -> tuple[float, ...]:
    links = web.adjacency
    steps = steps_to_producer(links)
    if (steps < 0).any():
        warnings.warn(
            f"Trophic levels and omnivory are NaN, because no chain of prey leads to a producer "
            f"from species {listing(web.names_of(steps < 0))}.",
            stacklevel=3,
        )
        return (np.nan,) * len(_LEVEL_PROPERTIES)
    averaged = trophic_levels(web)
    weighted = (averaged + steps + 1) / 2
    highest_prey = np.where(links, averaged, -np.inf).max(axis=1)
    lowest_prey = np.where(links, averaged, np.inf).min(axis=1)
    between_levels = np.abs(weighted - np.rint(weighted)) > _SAME_LEVEL
    return (
        (highest_prey - lowest_prey > _SAME_LEVEL).mean(),
        (between_levels & (links.sum(axis=1) > 1)).mean(),
        weighted.mean(),
        weighted.max(),
    )
