"""Random community matrices, and real ones with part of their structure shuffled away."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray, Seed, choice, generator, integer, number
from foodweb.loops._matrix import off_diagonal

_MAX_REDRAWS = 1000

# Each step takes and returns the pairs ([i, j], [j, i]) with i < j, one pair to a row.
_Step = Callable[[FloatArray, np.random.Generator], FloatArray]


def randomise_matrix(matrix: ArrayLike, test: str, *, rng: Seed = None) -> FloatArray:
    """A community matrix with some of its structure destroyed at random.

    Two species affect each other by a pair of strengths, usually one negative and one positive.

    ==== ==========================================================================================
    H1   The pairs are shuffled among the links. Who eats whom stays.
    H2   The pairs, empty ones included, are shuffled over the upper triangle without being
         flipped. Who eats whom is lost; the result depends on the order of the species.
    H3   Positive strengths are shuffled among the positive cells, and negative among negative.
    H4   Each pair is drawn from a bivariate normal with the observed means and covariance.
    H5   H2, then H3.
    H6   H2, then H4.
    H7   H3, then H4.
    H8   H2, then positive and negative strengths are drawn from independent normals.
    ==== ==========================================================================================

    A draw with a wrong sign is made again. Where two species eat each other their pair can have
    one sign; its lower strength then counts as the negative one.

    Parameters
    ----------
    matrix : array_like, shape (S, S)
        A community matrix. Its diagonal is taken as zero. For a table, both axes of the result
        are in the order of its rows.
    test : {"H1", ..., "H8"}
    rng : int or numpy.random.Generator, optional

    References
    ----------
    Jacquet et al. (2016), doi:10.1038/ncomms12573.
    """
    values = off_diagonal(matrix)
    steps = _TESTS[choice("test", test, _TESTS)]
    random = generator(rng)
    rows, columns = np.triu_indices(len(values), 1)
    pairs = np.column_stack([values[rows, columns], values[columns, rows]])
    if pairs.any():
        for step in steps:
            pairs = step(pairs, random)
    values[rows, columns], values[columns, rows] = pairs.T
    return values


def random_matrix(
    species: int, connectance: float, *, std: float = 1.0, signs: str = "random", rng: Seed = None
) -> FloatArray:
    """A random community matrix with a zero diagonal and normally distributed strengths.

    Parameters
    ----------
    species : int
    connectance : float
        The probability that a cell off the diagonal is not zero.
    std : float
        The standard deviation of the normal distribution, whose mean is zero.
    signs : {"random", "triangular", "predator_prey"}
        "random" fills each cell on its own, as May did. "triangular" then makes the upper triangle
        positive and the lower one negative. "predator_prey" fills cells in pairs of opposite sign.
    rng : int or numpy.random.Generator, optional

    References
    ----------
    May (1972), doi:10.1038/238413a0; Allesina and Tang (2012), doi:10.1038/nature10832.
    """
    size = integer("species", species, at_least=1)
    connectance = number("connectance", connectance, at_least=0, at_most=1)
    std = number("std", std, above=0)
    choice("signs", signs, ("random", "triangular", "predator_prey"))
    random = generator(rng)
    values = random.normal(0.0, std, (size, size)) * (random.random((size, size)) < connectance)
    upper = np.triu(values, 1)
    if signs == "triangular":
        return np.abs(upper) - np.abs(np.tril(values, -1))
    if signs == "predator_prey":
        return upper - np.sign(upper.T) * np.abs(random.normal(0.0, std, (size, size)))
    return upper + np.tril(values, -1)


def _shuffle_pairs(pairs: FloatArray, random: np.random.Generator) -> FloatArray:
    return pairs[random.permutation(len(pairs))]


def _shuffle_within_signs(pairs: FloatArray, random: np.random.Generator) -> FloatArray:
    result = pairs.copy()
    for cells in (pairs > 0, pairs < 0):
        result[cells] = random.permutation(pairs[cells])
    return result


def _on_links(step: _Step, pairs: FloatArray, random: np.random.Generator) -> FloatArray:
    """Apply a step to the links' (negative, positive) pairs, keeping each link's direction."""
    linked = pairs.any(axis=1)
    new = step(np.sort(pairs[linked], axis=1), random)
    positive_first = pairs[linked, :1] > pairs[linked, 1:]
    result = np.zeros_like(pairs)
    result[linked] = np.where(positive_first, new[:, ::-1], new)
    return result


def _draw_normal(links: FloatArray, random: np.random.Generator, *, paired: bool) -> FloatArray:
    mean = links.mean(axis=0)
    spread = links.std(axis=0, ddof=min(1, len(links) - 1))
    correlation = np.corrcoef(links.T).flat[1] if paired and spread.all() else 0.0
    mixing = np.array([[1.0, correlation], [0.0, np.sqrt(1 - correlation**2)]]) * spread
    kept = np.empty((0, 2))
    for _ in range(_MAX_REDRAWS):
        draws = mean + random.standard_normal((4 * len(links), 2)) @ mixing
        kept = np.concatenate([kept, draws[(draws[:, 0] < 0) & (draws[:, 1] > 0)]])
        if len(kept) >= len(links):
            return kept[: len(links)]
    raise ValueError(
        f"matrix must be mostly predator-prey pairs of opposite sign for a test that draws new "
        f"strengths, but its pairs average ({mean[0]:g}, {mean[1]:g}). Use H1, H2, H3 or H5."
    )


_normal_pairs = partial(_on_links, partial(_draw_normal, paired=True))
_TESTS: dict[str, tuple[_Step, ...]] = {
    "H1": (partial(_on_links, _shuffle_pairs),),
    "H2": (_shuffle_pairs,),
    "H3": (_shuffle_within_signs,),
    "H4": (_normal_pairs,),
    "H5": (_shuffle_pairs, _shuffle_within_signs),
    "H6": (_shuffle_pairs, _normal_pairs),
    "H7": (_shuffle_within_signs, _normal_pairs),
    "H8": (_shuffle_pairs, partial(_on_links, partial(_draw_normal, paired=False))),
}
