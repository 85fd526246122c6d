"""Growing seasons, with a step of growth and reproduction between them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import BoolArray, FloatArray, flag, integer, listing, number
from foodweb.dynamics.equations import checked_biomass
from foodweb.dynamics.life_cycle import LifeCycle
from foodweb.dynamics.model import Model
from foodweb.dynamics.run import FAILURES
from foodweb.dynamics.season_loop import (
    REPEATS,
    STOPPED,
    Calendar,
    History,
    pack_stages,
    run_years,
)
from foodweb.dynamics.solver.records import END_TIME, ENDINGS
from foodweb.dynamics.solver.resuming import prepare
from foodweb.web import Species

__all__ = ["SeasonalRun", "simulate_seasons"]

YEARS_PER_CALL = 1000  # Python can be interrupted only between calls of compiled code


@dataclass(frozen=True, eq=False, repr=False)
class SeasonalRun:
    """What `simulate_seasons` returns.

    Attributes
    ----------
    census : ndarray, shape (years + 1, S)
        Biomass at the start, then at the end of each season, before growth and reproduction.
        It is shorter if the run stopped or failed.
    time : ndarray, shape (T,)
        The times of the samples of the recorded seasons, in years. Each whole year between two
        of them is there twice: before growth and reproduction, and after.
    biomass : ndarray, shape (T, S)
        At those times.
    removal_years : ndarray
        For each life cycle, the year in which it was removed for want of young, or NaN.
    ending : str
        "end_time": every year was simulated. "repeating": the years began to repeat, and the
        rest are copies. "stopped": too few watched species were left. Or a failure, as in `Run`:
        "step_limit", "stalled" or "diverged".
    years_simulated : int
        The seasons finished, not counting copies.
    steps : int
        Solver steps tried.
    """

    census: FloatArray
    time: FloatArray
    biomass: FloatArray
    removal_years: FloatArray
    ending: str
    years_simulated: int
    steps: int

    @property
    def failed(self) -> bool:
        """Whether a season could not be finished."""
        return self.ending in FAILURES

    @property
    def survivors(self) -> BoolArray:
        """Which species were alive at the last census."""
        return np.asarray(self.census[-1] > 0)

    def __repr__(self) -> str:
        return (
            f"SeasonalRun({self.survivors.sum()} of {len(self.survivors)} species alive "
            f"after {len(self.census) - 1} years, ending={self.ending!r})"
        )


def simulate_seasons(
    model: Model,
    biomass: ArrayLike,
    *,
    life_cycles: Iterable[LifeCycle] = (),
    years: int = 1000,
    season_length: float = 90,
    recorded_years: int = 0,
    samples: int = 15,
    years_without_young: int = 10,
    refill: bool = True,
    extinction_threshold: ArrayLike = 1e-6,
    biomass_limit: float = 1e12,
    watch: Iterable[Species] | ArrayLike = (),
    stop_below: int = 0,
    tolerance: float = 1e-8,
    shortcuts: bool = True,
    max_steps: int = 20_000_000,
) -> SeasonalRun:
    """Follow a model through growing seasons, moving biomass between life stages after each.

    A run that cannot be finished raises no error: check ``run.failed``.

    Parameters
    ----------
    model : Model
    biomass : float or array_like, shape (S,)
        At the start of the first season.
    life_cycles : iterable of LifeCycle
        One for each stage-structured species. With none, the seasons simply follow each other.
    years : int
    season_length : float
        In the model's units of time.
    recorded_years : int
        How many of the last seasons to sample, besides the yearly census.
    samples : int
        The number of equal intervals in a recorded season.
    years_without_young : int
        A species is removed once its first stage has been absent from more censuses in a row
        than this, while older stages lived on.
    refill : bool
        Whether a stage that has died out comes back when growth or reproduction sends it biomass.
        If not, that biomass stays with the stage that would have sent it.
    extinction_threshold : float or array_like, shape (S,)
    biomass_limit : float
        The run fails if a biomass passes this.
    watch : names, positions or a mask of species
    stop_below : int
        Stop at the first census that finds fewer of the watched species alive than this.
    tolerance : float
        The relative error allowed in any biomass in one step.
    shortcuts : bool
        Whether to copy the remaining years once the census has repeated, with a period of up to
        12 years, for 20 years and within 100 tolerances in every log biomass. This is strong
        evidence, not proof: a drift slower than that is lost.
    max_steps : int
        The run fails after this many steps in all.

    Returns
    -------
    SeasonalRun

    Examples
    --------
    >>> import foodweb as fw
    >>> web = fw.FoodWeb([[0, 0, 0], [1, 0, 0], [1, 0, 0]], names=["alga", "young", "adult"])
    >>> fish = LifeCycle(["young", "adult"])
    >>> simulate_seasons(fw.bioenergetic(web), 0.5, life_cycles=[fish])
    SeasonalRun(3 of 3 species alive after 1000 years, ending='repeating')
    """
    start = np.array(checked_biomass(model, biomass))
    years = integer("years", years, at_least=1)
    recorded = integer("recorded_years", recorded_years, at_most=years)
    samples = integer("samples", samples, at_least=1)
    tolerance = number("tolerance", tolerance, at_least=1e-13, at_most=1e-2)
    limit = number("biomass_limit", biomass_limit, above=0, at_most=1e90)
    if start.max() > limit:
        raise ValueError(
            f"biomass of {listing(model.web.names_of(start > limit))} is above "
            f"biomass_limit = {limit:g}. Raise the limit or change the unit."
        )
    watched = np.unique(model.web.positions(watch))
    calendar = Calendar(
        season_length=number("season_length", season_length, above=0),
        refill=flag("refill", refill),
        first_recorded=years - recorded + 1,
        years_without_young=integer("years_without_young", years_without_young),
        watched=watched,
        stop_below=integer("stop_below", stop_below, at_most=len(watched)),
        sameness=100 * tolerance if flag("shortcuts", shortcuts) else 0.0,
    )
    stages = pack_stages(model.web, life_cycles)
    solver = prepare(
        model,
        extinction_threshold=extinction_threshold,
        tolerance=tolerance,
        max_steps=integer("max_steps", max_steps, at_least=1, at_most=10**18),
        biomass_limit=limit,
    )
    history = History(
        census=np.empty((years + 1, len(start))),
        samples=np.empty((recorded, samples + 1, len(start))),
        season_start=np.empty(len(start)),
        biomass=np.empty(len(start)),
        years_without_young=np.zeros(len(stages.first) - 1, dtype=np.int64),
        removal_years=np.full(len(stages.first) - 1, np.nan),
    )
    history.census[0] = start

    done, status, period = 0, END_TIME, 0
    while done < years and status == END_TIME:
        last = min(done + YEARS_PER_CALL, years)
        done, status, period = run_years(*solver, stages, calendar, history, done, last)
    reached = done
    if status == REPEATS:
        # One more period, sampled, stands for all the years that are left.
        cycle = history._replace(samples=np.empty((period, samples + 1, len(start))))
        calendar = calendar._replace(first_recorded=done + 1, sameness=0.0)
        first = done + 1
        done, status, _ = run_years(
            *solver, stages, calendar, cycle, done, min(done + period, years)
        )
        reached = years if status == END_TIME else done
        phase = (np.arange(reached + 1) - first) % period
        history.census[first : reached + 1] = history.census[first + phase[first:]]
        sampled = phase[years - recorded + 1 :]
        history.samples[: len(sampled)] = cycle.samples[sampled]

    seasons = np.arange(years - recorded, reached)
    return SeasonalRun(
        census=history.census[: reached + 1],
        time=(seasons[:, None] + np.linspace(0, 1, samples + 1)).ravel(),
        biomass=history.samples[: len(seasons)].reshape(-1, len(start)),
        removal_years=history.removal_years,
        ending="stopped"
        if status == STOPPED
        else "repeating"
        if done < reached
        else ENDINGS[status],
        years_simulated=done,
        steps=int(solver[0].runs[0]["steps"]),
    )
