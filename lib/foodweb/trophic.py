"""Trophic levels and trophic species."""

from __future__ import annotations

import numpy as np

from foodweb._checks import BoolArray, FloatArray, IntArray, choice, flag, listing
from foodweb._kinds import check_kind
from foodweb.web import FoodWeb

LEVEL_KINDS = ("prey_averaged", "shortest", "short_weighted")


def trophic_levels(
    web: FoodWeb, kind: str = "prey_averaged", *, weighted: bool = False
) -> FloatArray:
    """Each species' trophic level; producers are at level 1.

    Parameters
    ----------
    web : FoodWeb
    kind : {"prey_averaged", "shortest", "short_weighted"}
        One more than the mean level of the species' prey, itself included if it is a cannibal;
        one more than the fewest links down to a producer; or the mean of those two
        (Williams and Martinez 2004, doi:10.1086/381964).
    weighted : bool
        Whether each prey counts by its share of the consumer's `FoodWeb.weights`, instead of
        equally. The shortest path is the same either way.

    Returns
    -------
    ndarray, shape (S,)

    Raises
    ------
    ValueError
        If some species have no path to a producer, or lack weights that are needed. The message
        names them.

    Examples
    --------
    >>> trophic_levels(FoodWeb([[0, 0, 0], [1, 0, 0], [1, 1, 0]]))
    array([1. , 2. , 2.5])
    """
    choice("kind", kind, LEVEL_KINDS)
    steps = steps_to_producer(links_of(web))
    if (steps < 0).any():
        raise ValueError(
            f"Trophic levels are undefined, because no chain of prey leads to a producer from "
            f"species {listing(web.names_of(steps < 0))}. Give them prey, or remove them."
        )
    diet = diet_shares(web, weighted=weighted)
    shortest = steps.astype(float) + 1
    if kind == "shortest":
        return shortest
    averaged = np.linalg.solve(np.eye(web.n_species) - diet, np.ones(web.n_species))
    # Rounding error must not put a producer below 1, or a herbivore just off 2.
    whole = np.rint(averaged)
    averaged = np.where(np.abs(averaged - whole) < 1e-12, whole, averaged)
    return np.asarray(averaged if kind == "prey_averaged" else (shortest + averaged) / 2, float)


def trophic_species(web: FoodWeb) -> FoodWeb:
    """Merge the species that have the same prey and the same predators.

    Parameters
    ----------
    web : FoodWeb

    Returns
    -------
    FoodWeb
        Each group stands where its first member stood, under its members' names joined by
        " + ". Its mass is the geometric mean of their known masses, and it keeps a metabolic
        type that they agree on. The weights of merged links add up. Niche values are dropped if
        any species were merged.
    """
    first = first_identical(links_of(web))
    leaders = np.unique(first)
    if len(leaders) == web.n_species:
        return web
    groups = [np.flatnonzero(first == leader) for leader in leaders]
    masses, types, weights = web.masses, web.metabolic_types, web.weights
    if weights is not None:
        by_consumer = np.array([weights[group].sum(axis=0) for group in groups])
        weights = np.column_stack([by_consumer[:, group].sum(axis=1) for group in groups])
    return FoodWeb(
        web.adjacency[np.ix_(leaders, leaders)],
        [" + ".join(web.names[i] for i in group) for group in groups],
        weights=weights,
        masses=None if masses is None else [_geometric_mean(masses[group]) for group in groups],
        metabolic_types=(
            None if types is None else [_agreed({types[i] for i in group}) for group in groups]
        ),
    )


def links_of(web: FoodWeb) -> BoolArray:
    """The adjacency matrix of an argument that must be a FoodWeb."""
    check_kind("web", web, FoodWeb)
    return web.adjacency


def diet_shares(web: FoodWeb, *, weighted: bool) -> FloatArray:
    """Each prey's share of each consumer's diet, by weight or equally. Producers' rows are 0."""
    amounts = links_of(web).astype(float)
    if flag("weighted", weighted):
        if web.weights is None:
            raise ValueError(
                "This web has no weights. Give it some, with FoodWeb(adjacency, weights=...), "
                "or read it from a file that has them."
            )
        choosy = amounts.sum(axis=1, keepdims=True) > 1  # a lone prey is the whole diet anyway
        amounts = np.where(choosy, web.weights, amounts)
        if (unknown := np.isnan(amounts).any(axis=1)).any():
            raise ValueError(
                f"Some weights in the diets of {listing(web.names_of(unknown))} are unknown. "
                f"Give them, or do without weights."
            )
    totals = amounts.sum(axis=1, keepdims=True)
    return np.asarray(amounts / np.where(totals > 0, totals, 1))


def steps_to_producer(adjacency: BoolArray) -> IntArray:
    """The fewest links from each species down to a producer, or -1 where there is no path."""
    steps = np.full(len(adjacency), -1, dtype=np.int64)
    reached = ~adjacency.any(axis=1)
    step = 0
    while reached.any():
        steps[reached] = step
        reached = adjacency[:, reached].any(axis=1) & (steps < 0)
        step += 1
    return steps


def first_identical(adjacency: BoolArray) -> IntArray:
    """For each species, the first one with the same prey and predators, which may be itself."""
    roles = np.packbits(np.hstack([adjacency, adjacency.T]), axis=1)
    seen: dict[bytes, int] = {}
    return np.array([seen.setdefault(role.tobytes(), i) for i, role in enumerate(roles)])


def _geometric_mean(masses: FloatArray) -> float:
    known = masses[~np.isnan(masses)]
    if len(known) < 2:
        return float(known[0]) if len(known) else np.nan
    return float(np.exp(np.log(known).mean()))


def _agreed(types: set[str]) -> str:
    known = types - {""}
    return known.pop() if len(known) == 1 else ""
