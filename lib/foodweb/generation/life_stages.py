"""Group the nodes of a niche-model web into the life stages of fishes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from foodweb._checks import (
    BoolArray,
    FloatArray,
    IntArray,
    Seed,
    generator,
    integer,
    listing,
    number,
)
from foodweb.generation.acceptance import GenerationError, checked_species
from foodweb.generation.niche_model import niche
from foodweb.trophic import links_of, steps_to_producer, trophic_levels
from foodweb.web import FoodWeb

__all__ = ["GroupingStep", "StagedWeb", "life_stages", "staged_niche"]

_HIGHEST_LEVEL = 119  # above it a fish's usual mass, 10^(2.6 (T - 1)), overflows

Bounds = int | tuple[int, int]


class GroupingStep(NamedTuple):
    """One move of the grouping.

    Attributes
    ----------
    action : {"start", "extend", "disqualify", "give_up", "complete"}
        A node becomes the last stage of a new fish; becomes the next younger stage; is dropped
        as a dead end; cannot be a last stage and so is an invertebrate; or completes a fish.
    node : int
        The position of that node.
    chain : tuple of int
        The stages in hand after the move, oldest first.
    """

    action: str
    node: int
    chain: tuple[int, ...]


@dataclass(frozen=True)
class StagedWeb:
    """A food web in which some nodes are the life stages of fishes.

    Attributes
    ----------
    web : FoodWeb
        The web in which no stage eats itself or an older stage of its own fish.
    fishes : tuple of tuple of int
        For each fish, the positions of its stages, youngest first.
    original : FoodWeb
        The web that was grouped, with all its links.
    steps : tuple of GroupingStep
        How the grouping went.
    """

    web: FoodWeb
    fishes: tuple[tuple[int, ...], ...]
    original: FoodWeb = field(repr=False)
    steps: tuple[GroupingStep, ...] = field(repr=False)

    @property
    def stage(self) -> IntArray:
        """Each node's stage, counted from 1; 0 for autotrophs and invertebrates."""
        stage = np.zeros(self.web.n_species, dtype=np.int64)
        for fish in self.fishes:
            stage[list(fish)] = np.arange(1, len(fish) + 1)
        return stage

    @property
    def guild(self) -> np.ndarray:
        """Whether each node is an "autotroph", an "invertebrate" or a "fish"."""
        return np.select(
            [self.web.producers, self.stage > 0], ["autotroph", "fish"], "invertebrate"
        )

    def masses(
        self, *, fish_ratio: float = 10**2.6, invertebrate_ratio: float = 10**1.15
    ) -> FloatArray:
        """Body masses, relative to an autotroph's.

        Invertebrates and last stages weigh their ratio to the power T - 1, where T is the
        short-weighted level before any link was removed. Younger stages lie on a von Bertalanffy
        curve, on which the last has 90% of the asymptotic mass.
        """
        height = trophic_levels(self.original, "short_weighted") - 1
        ratios = np.full(len(height), number("invertebrate_ratio", invertebrate_ratio, above=0))
        ratios[[fish[-1] for fish in self.fishes]] = number("fish_ratio", fish_ratio, above=0)
        with np.errstate(over="ignore"):
            masses = ratios**height
        for fish in self.fishes:
            length = 1 - (1 - 0.9 ** (1 / 3)) * np.exp(np.linspace(3, 0, len(fish)))
            masses[list(fish)] = masses[fish[-1]] * length**3 / 0.9
        if np.isinf(masses).any():
            raise ValueError(
                f"The trophic levels reach {height.max() + 1:.0f}, at which the body masses are "
                f"too large to compute. Lower the ratios, or use another web."
            )
        return masses


def life_stages(
    web: FoodWeb,
    *,
    fishes: Bounds = (2, 6),
    stages: Bounds = (3, 5),
    min_overlap: float = 0.2,
    min_level: float = 2.0,
    rng: Seed = None,
) -> StagedWeb:
    """Group nodes with overlapping feeding ranges into stage-structured fishes.

    The free node with the highest prey-averaged trophic level becomes the last stage of a fish.
    The stage before it is the free node with the nearest smaller niche value whose range ends
    inside the focal range and overlaps it enough, and so on down. A dead end short of the fewest
    stages is disqualified and the next nearest node tried; a first node that leads only to dead
    ends is an invertebrate.

    Parameters
    ----------
    web : FoodWeb
        Any web with `niche_values` and `niche_ranges`.
    fishes : int or (int, int)
        The fewest and most fishes. The number to aim for is uniform between them.
    stages : int or (int, int)
        The fewest and most stages of a fish, from 2.
    min_overlap : float
        The ranges of successive stages must share more than this fraction of their union.
    min_level : float
        Every stage must have a prey-averaged trophic level above this.
    rng : int or numpy.random.Generator, optional

    Returns
    -------
    StagedWeb

    Raises
    ------
    GenerationError
        If too few fishes can be formed, or removing cannibalism cuts a node off from food.

    References
    ----------
    Nonaka and Kuparinen (2021), Ecology and Evolution; read as the preprint of 31 January.

    Examples
    --------
    >>> staged = life_stages(niche(60, 0.15, rng=1), fishes=2, stages=3)
    >>> [len(fish) for fish in staged.fishes]
    [3, 3]
    """
    rules = grouping_rules(len(links_of(web)), fishes, stages, min_overlap, min_level)
    staged = _group(web, rules, generator(rng))
    if len(staged.fishes) < rules.fishes[0]:
        raise GenerationError(
            f"This web yields {len(staged.fishes)} of the {rules.fishes[0]} fishes needed. "
            f"{rules.advice()}"
        )
    if (starved := _starved(staged)).any():
        raise GenerationError(
            f"Without cannibalism on older stages, no food reaches species "
            f"{listing(web.names_of(starved))}. Use another web."
        )
    return staged


def staged_niche(
    species: int,
    connectance: float,
    *,
    fishes: Bounds = (2, 6),
    stages: Bounds = (3, 5),
    min_overlap: float = 0.2,
    min_level: float = 2.0,
    tolerance: float | None = 0.025,
    rng: Seed = None,
    max_attempts: int = 300,
) -> StagedWeb:
    """Draw niche-model webs until one can be grouped into fishes.

    Loops can lift a rare web's trophic levels so high that its body masses would overflow. It is
    drawn again.

    Parameters
    ----------
    species : int
        The number of nodes, life stages included.
    connectance, tolerance
        As in `niche`. Nodes with the same prey and predators are allowed.
    fishes, stages, min_overlap, min_level
        As in `life_stages`.
    rng : int or numpy.random.Generator, optional
    max_attempts : int
        The most webs to try to group.

    Returns
    -------
    StagedWeb

    Raises
    ------
    GenerationError
        If the stages cannot fit in the web, or no web could be grouped in `max_attempts`.

    Examples
    --------
    >>> staged_niche(60, 0.15, rng=1).web.n_species
    60
    """
    rules = grouping_rules(checked_species(species), fishes, stages, min_overlap, min_level)
    max_attempts = integer("max_attempts", max_attempts, at_least=1)
    random = generator(rng)
    failures: Counter[str] = Counter()
    for _ in range(max_attempts):
        web = niche(species, connectance, rng=random, tolerance=tolerance, distinct=False)
        staged = _group(web, rules, random)
        if len(staged.fishes) < rules.fishes[0]:
            failures[f"yielded fewer than {rules.fishes[0]} fishes"] += 1
        elif _starved(staged).any():
            failures["left a node without food"] += 1
        elif trophic_levels(web, "short_weighted").max() > _HIGHEST_LEVEL:
            failures[f"had a trophic level above {_HIGHEST_LEVEL}"] += 1
        else:
            return staged
    tally = " and ".join(f"{count:,} {what}" for what, count in failures.most_common())
    raise GenerationError(
        f"None of {max_attempts:,} webs could be grouped into life stages: {tally}. "
        f"{rules.advice()}"
    )


class GroupingRules(NamedTuple):
    """The checked options of a grouping."""

    fishes: tuple[int, int]
    stages: tuple[int, int]
    min_overlap: float
    min_level: float

    def advice(self) -> str:
        return (
            f"Lower the fewest stages ({self.stages[0]}), the fewest fishes ({self.fishes[0]}), "
            f"min_overlap ({self.min_overlap:g}) or min_level ({self.min_level:g}), "
            f"or use a larger web."
        )


def grouping_rules(
    species: int, fishes: Bounds, stages: Bounds, min_overlap: float, min_level: float
) -> GroupingRules:
    """Check the options, and refuse at once those that no web of this size can meet."""
    rules = GroupingRules(
        _bounds("fishes", fishes, at_least=1),
        _bounds("stages", stages, at_least=2),
        number("min_overlap", min_overlap, at_least=0, below=1),
        number("min_level", min_level, at_least=1),
    )
    if (needed := rules.fishes[0] * rules.stages[0] + 1) > species:
        raise GenerationError(
            f"{rules.fishes[0]} fishes of {rules.stages[0]} stages and one autotroph need "
            f"{needed} nodes, but there are {species}. Lower fishes or stages, or raise species."
        )
    return rules


def _bounds(name: str, value: Any, *, at_least: int) -> tuple[int, int]:
    pair = list(value) if isinstance(value, tuple | list | np.ndarray) else [value, value]
    if len(pair) != 2:
        raise ValueError(f"{name} must be one number or a pair (fewest, most), not {value!r}.")
    fewest, most = (integer(name, end, at_least=at_least) for end in pair)
    if fewest > most:
        raise ValueError(f"{name} must be (fewest, most) in that order, not ({fewest}, {most}).")
    return fewest, most


def _group(web: FoodWeb, rules: GroupingRules, rng: np.random.Generator) -> StagedWeb:
    younger = _younger_stages(web, rules.min_overlap)
    levels = trophic_levels(web)
    free = levels > rules.min_level
    wanted = rng.integers(*rules.fishes, endpoint=True)
    links = web.adjacency.copy()
    fishes: list[tuple[int, ...]] = []
    steps: list[GroupingStep] = []
    # Rounded, so that equal levels are taken in the same order on every processor.
    for focal in np.argsort(-levels.round(9), kind="stable").tolist():
        if len(fishes) == wanted:
            break
        if not free[focal]:
            continue
        steps.extend(_search(focal, younger, free, *rules.stages))
        free[focal] = False
        if fish := steps[-1].chain[::-1]:
            fishes.append(fish)
            free[list(fish)] = False
            for rank, stage in enumerate(fish):
                links[stage, list(fish[rank:])] = False
    pruned = FoodWeb(
        links,
        web.names,
        niche_values=web.niche_values,
        niche_ranges=web.niche_ranges,
        masses=web.masses,
        metabolic_types=web.metabolic_types,
    )
    return StagedWeb(pruned, tuple(fishes), web, tuple(steps))


def _younger_stages(web: FoodWeb, min_overlap: float) -> list[list[int]]:
    """For each node, those that could be the stage before it, nearest niche value first."""
    if web.niche_values is None or web.niche_ranges is None:
        raise ValueError(
            "web needs niche_values and niche_ranges to be grouped into life stages. "
            "Draw it with niche or extended_niche, or pass both to FoodWeb."
        )
    values, (low, high) = web.niche_values, web.niche_ranges.T
    unknown = ~web.producers & ~(np.isfinite(values + low + high) & (low <= high))
    if unknown.any():
        raise ValueError(
            f"Every consumer needs a finite niche value and a range (low, high) in that order; "
            f"check species {listing(web.names_of(unknown))}."
        )
    ends_inside = (low[:, None] <= high) & (high <= high[:, None])
    shared = high - np.maximum(low[:, None], low)
    union = high[:, None] - np.minimum(low[:, None], low)
    eligible = ends_inside & (shared > min_overlap * union) & (values < values[:, None])
    descending = np.argsort(-values, kind="stable")
    return [descending[row[descending]].tolist() for row in eligible]


def _search(
    focal: int, younger: list[list[int]], free: BoolArray, fewest: int, most: int
) -> Iterator[GroupingStep]:
    """Search depth first for one fish. The last step holds its stages, or none."""
    chain = [focal]
    # A dead end may still serve further down a chain, where fewer stages are left to find.
    failed_at: Counter[int] = Counter()
    yield GroupingStep("start", focal, (focal,))
    while chain:
        options = [n for n in younger[chain[-1]] if free[n] and failed_at[n] <= len(chain)]
        if options and len(chain) < most:
            chain.append(options[0])
            yield GroupingStep("extend", chain[-1], tuple(chain))
        elif len(chain) >= fewest:
            yield GroupingStep("complete", chain[-1], tuple(chain))
            return
        else:
            dead_end = chain.pop()
            failed_at[dead_end] = len(chain) + 1
            yield GroupingStep("disqualify" if chain else "give_up", dead_end, tuple(chain))


def _starved(staged: StagedWeb) -> BoolArray:
    """The nodes that lost their path to an autotroph along with the removed links."""
    # A self-link keeps a stage that lost all its prey from passing for an autotroph.
    links = staged.web.adjacency | np.diag(~staged.original.producers)
    return np.asarray(steps_to_producer(links) < 0)
