"""The two ways to decide who dies when species are removed: by links alone, or by simulation."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import BoolArray, flag, listing, number
from foodweb._kinds import check_kind
from foodweb.dynamics import Model, Run, nutrient_levels, simulate_many
from foodweb.dynamics.equations import checked_biomass
from foodweb.web import FoodWeb

RUN_OPTIONS = ("settle", "t_end", "extinction_threshold", "tolerance", "max_steps")
LIFETIMES = 200  # to starve from a biomass of 1 to 1e-15 takes 35


class Community(NamedTuple):
    """Who is alive, and the run that led there if there was one."""

    alive: BoolArray
    run: Run | None = None

    @property
    def failed(self) -> bool:
        return self.run is not None and self.run.failed


Removal = tuple[Community, Sequence[int]]


class Topological:
    """A consumer dies when no chain of prey leads to a producer, or too little diet is left."""

    def __init__(self, web: FoodWeb, threshold: float) -> None:
        self.web = web
        self.threshold = number("threshold", threshold, at_least=0, at_most=1)
        self.eaten_by = np.ascontiguousarray(web.adjacency.T)
        self.producers = web.producers
        self.start = Community(self._fed(np.ones(web.n_species, dtype=bool)))
        if not self.start.alive.all():
            warnings.warn(
                f"Left out {listing(web.names_of(~self.start.alive))}: even in the whole web, no "
                f"chain of prey leads from them to a producer.",
                stacklevel=4,
            )
        if self.threshold:
            self.diet = (web.adjacency if web.weights is None else web.weights) * 1.0
            if (unknown := np.isnan(self.diet).any(axis=1)).any():
                raise ValueError(
                    f"threshold needs every link's weight, but some in the diets of "
                    f"{listing(web.names_of(unknown))} are unknown. For equal weights, use "
                    f"FoodWeb(web.adjacency, web.names)."
                )
            # Rounding must not kill a consumer that keeps exactly the threshold.
            self.needed = (self.threshold - 1e-12) * (self.diet @ self.start.alive)

    def after(self, removals: Sequence[Removal]) -> list[Community]:
        return [self._without(*removal) for removal in removals]

    def _without(self, community: Community, removed: Sequence[int]) -> Community:
        alive = _less(community.alive, removed)
        if not (self.eaten_by[list(removed)] & alive).any():
            return Community(alive)
        alive = self._fed(alive)
        while self.threshold and (starved := alive & (self.diet @ alive < self.needed)).any():
            alive = self._fed(alive & ~starved)
        return Community(alive)

    def _fed(self, alive: BoolArray) -> BoolArray:
        reached, unfed = alive & self.producers, alive.copy()
        while reached.any():
            unfed &= ~reached
            reached = self.eaten_by[reached].any(axis=0) & unfed
        return alive & ~unfed


class Dynamic:
    """The model settles, and after each removal runs on for as long again."""

    def __init__(self, model: Model, biomass: ArrayLike, options: dict[str, Any]) -> None:
        self.model, self.web = model, model.web
        if (t_end := options.get("t_end")) is None:
            rates = np.maximum(model.growth_rate, model.mortality)
            t_end = LIFETIMES / rates[rates > 0].min() if rates.any() else LIFETIMES
        t_end = number("t_end", t_end, above=0)
        self.options: dict[str, Any] = options | {"t_end": t_end, "burn_in": 0.75 * t_end}
        self.biomass = checked_biomass(model, biomass)
        settle = flag("settle", self.options.pop("settle", True))
        pool = model.nutrients
        self.levels = pool.initial if pool and settle else nutrient_levels(model, self.biomass)
        self.start = Community(self.biomass > 0)
        if settle:
            (self.start,) = self.after([(self.start, [])])

    def after(self, removals: Sequence[Removal]) -> list[Community]:
        starts = [
            _less(run.final_biomass if run else self.biomass, removed)
            for (_, run), removed in removals
        ]
        levels: Any = [run.final_nutrients if run else self.levels for (_, run), _ in removals]
        levels = levels if self.model.nutrients else None
        runs = simulate_many([self.model] * len(starts), starts, nutrients=levels, **self.options)
        return [Community(run.survivors, run) for run in runs]


def experiment(
    system: FoodWeb | Model, threshold: float, biomass: ArrayLike | None, options: dict[str, Any]
) -> Topological | Dynamic:
    """The rule that fits the system. An option of the other rule is refused, not ignored."""
    check_kind("system", system, FoodWeb, Model)
    if unknown := [name for name in options if name not in RUN_OPTIONS]:
        raise ValueError(
            f"There is no option {unknown[0]!r}; for a model there are {', '.join(RUN_OPTIONS)}."
        )
    if isinstance(system, Model):
        if threshold:
            raise ValueError(
                "threshold is a share of the diet, for a FoodWeb. The biomass at which a model's "
                "species dies is extinction_threshold."
            )
        return Dynamic(system, 1.0 if biomass is None else biomass, options)
    if given := [*options, *["biomass"] * (biomass is not None)]:
        raise ValueError(
            f"{given[0]} is for a Model, and a FoodWeb has no dynamics. Leave it out, or pass a "
            f"model such as bioenergetic(web)."
        )
    return Topological(system, threshold)


def secondary(control: Community, treated: Community, removed: Sequence[int]) -> BoolArray:
    """Who died with the removal and lives without it, the removed species aside."""
    return _less(control.alive & ~treated.alive, removed)


def _less(values: np.ndarray, removed: Sequence[int]) -> np.ndarray:
    copy = values.copy()
    copy[list(removed)] = 0
    return copy
