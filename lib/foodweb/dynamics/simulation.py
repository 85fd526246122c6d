"""Simulating a model through time."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray, flag, integer, listing, number
from foodweb.dynamics._arrays import SMALLEST, numbers, per_species
from foodweb.dynamics.equations import checked_biomass, with_nutrients
from foodweb.dynamics.equilibria import is_stable, newton
from foodweb.dynamics.model import Model, check_model
from foodweb.dynamics.run import Run
from foodweb.dynamics.solver.batch import Options
from foodweb.dynamics.solver.solving import solve

__all__ = ["simulate", "simulate_many", "steady_state"]

DEFAULT_OUTPUTS = 201


def simulate(
    model: Model,
    biomass: ArrayLike,
    *,
    t_end: float = 500,
    times: ArrayLike | None = None,
    burn_in: float = 0,
    extinction_threshold: ArrayLike = 1e-15,
    tolerance: float = 1e-6,
    shortcuts: bool = True,
    max_steps: int = 5_000_000,
    biomass_limit: float = 1e30,
    nutrients: ArrayLike | None = None,
) -> Run:
    """Follow a model's biomasses from time 0 to `t_end`.

    The solver follows log biomass, so no biomass is ever negative and rare species are followed
    as accurately as common ones. It turns by itself to a method for stiff equations where that is
    faster. A run that cannot be finished raises no error: check ``run.failed``.

    Parameters
    ----------
    model : Model
    biomass : float or array_like, shape (S,)
        At time 0.
    t_end : float
    times : array_like, optional
        When to report biomass, in rising order from 0 to `t_end`. By default 201 even times.
    burn_in : float
        ``run.summary`` covers the time from here to `t_end`.
    extinction_threshold : float or array_like, shape (S,)
        A species dies at the moment it falls below this. 0 means the smallest normal number,
        about 2e-308.
    tolerance : float
        The relative error allowed in any biomass in one step.
    shortcuts : bool
        Whether to finish by formula a run that is proven to be at rest, and to skip whole periods
        of a limit cycle between output times. ``run.ending`` says if either was done.
    max_steps : int
        The run fails after this many steps.
    biomass_limit : float
        The run fails if a biomass passes this.
    nutrients : array_like, optional
        The levels of the model's nutrients at time 0, in place of their `initial` ones. To go on
        from a run, pass its `final_nutrients`.

    Returns
    -------
    Run

    Examples
    --------
    >>> import foodweb as fw
    >>> run = simulate(fw.bioenergetic(fw.FoodWeb([[0, 0], [1, 0]])), [0.5, 0.5])
    >>> run.final_biomass.round(3)
    array([0.189, 0.391])
    """
    if times is None:
        times = np.linspace(0, number("t_end", t_end, above=0), DEFAULT_OUTPUTS)
    return simulate_many(
        [model],
        checked_biomass(model, biomass),
        t_end=t_end,
        times=times,
        burn_in=burn_in,
        extinction_threshold=extinction_threshold,
        tolerance=tolerance,
        shortcuts=shortcuts,
        max_steps=max_steps,
        biomass_limit=biomass_limit,
        nutrients=nutrients,
    )[0]


def simulate_many(
    models: Iterable[Model],
    biomass: ArrayLike | Iterable[ArrayLike],
    *,
    t_end: float = 500,
    times: ArrayLike | None = None,
    burn_in: float = 0,
    extinction_threshold: ArrayLike = 1e-15,
    tolerance: float = 1e-6,
    shortcuts: bool = True,
    max_steps: int = 5_000_000,
    biomass_limit: float = 1e30,
    nutrients: ArrayLike | None = None,
) -> list[Run]:
    """`simulate` for many models. Those that share a web are run together, which is faster.

    Each run is the same as it would be alone, whatever becomes of the others.

    Parameters
    ----------
    models : iterable of Model
    biomass : float, array_like of shape (S,), or one such array per model
    times : array_like, optional
        By default `t_end` alone.
    t_end, burn_in, extinction_threshold, tolerance, shortcuts, max_steps, biomass_limit
        As for `simulate`.
    nutrients : array_like, or one such array per model, optional

    Returns
    -------
    list of Run
        In the order of the models.
    """
    if not isinstance(models, Iterable):
        raise ValueError("models must be a list of models; for one model, use simulate.")
    models = list(models)
    for model in models:
        check_model(model)
    t_end = number("t_end", t_end, above=0)
    common = Options(
        t_end=t_end,
        times=_checked_times([t_end] if times is None else times, t_end),
        burn_in=number("burn_in", burn_in, at_least=0, below=t_end),
        extinction_threshold=np.empty(0),
        tolerance=number("tolerance", tolerance, at_least=1e-12, at_most=1e-2),
        shortcuts=flag("shortcuts", shortcuts),
        max_steps=integer("max_steps", max_steps, at_least=1, at_most=10**18),
        biomass_limit=number("biomass_limit", biomass_limit, above=0, at_most=1e90),
    )
    by_names = {}
    for web in {model.web.names: model.web for model in models}.values():
        threshold = per_species("extinction_threshold", extinction_threshold, web, "zero or more")
        by_names[web.names] = common._replace(extinction_threshold=np.maximum(threshold, SMALLEST))
    starts = _checked_starts(models, biomass, common.biomass_limit)
    starts = list(
        map(with_nutrients, models, starts, _for_each("nutrients", nutrients, len(models)))
    )
    return solve(models, starts, [by_names[model.web.names] for model in models])


def steady_state(
    model: Model,
    biomass: ArrayLike,
    *,
    t_max: float | None = None,
    extinction_threshold: ArrayLike = 1e-15,
) -> FloatArray | None:
    """The stable equilibrium at which a model comes to rest from the given biomasses.

    Parameters
    ----------
    model : Model
    biomass : float or array_like, shape (S,)
    t_max : float, optional
        How long to wait. By default 100,000, divided by the highest growth rate if that is
        below 1, so that it suits a model whose time is in seconds too.
    extinction_threshold : float or array_like, shape (S,)
        As for `simulate`.

    Returns
    -------
    ndarray, shape (S,), or None
        The biomasses, polished by Newton's method, with zero for the species that died. None if
        at `t_max` the web is not within 0.1% of a stable equilibrium of all its survivors.
        `nutrient_levels` gives the levels of any nutrients there.

    Raises
    ------
    RuntimeError
        If the simulation fails, so that it is not known whether the web comes to rest.
    """
    check_model(model)
    if t_max is None:
        t_max = 100_000 / min(model.growth_rate.max() or 1, 1)
    t_max = number("t_max", t_max, above=0)
    run = simulate(
        model,
        biomass,
        t_end=t_max,
        times=[],
        burn_in=0.999 * t_max,
        extinction_threshold=extinction_threshold,
    )
    if run.failed:
        raise RuntimeError(
            f"The simulation ended with {run.ending!r} at t = {run.time_reached:g}. "
            f"Use simulate to see why, or lower t_max."
        )
    state = newton(model, with_nutrients(model, run.final_biomass, run.final_nutrients), reach=1e-3)
    return np.array(state.biomass) if state is not None and is_stable(state) else None


def _checked_times(times: ArrayLike, t_end: float) -> FloatArray:
    values = numbers("times", times)
    if values.ndim != 1 or (np.diff(values) < 0).any():
        raise ValueError(f"times must be a list of times in rising order, not {times!r}.")
    if (outside := ~((values >= 0) & (values <= t_end))).any():
        raise ValueError(
            f"times must lie from 0 to t_end = {t_end:g}, but one is {values[outside][0]:g}. "
            f"Change times or t_end."
        )
    return values


def _for_each(name: str, values: Any, count: int) -> list[Any]:
    """An argument for each of `count` models, from one for all or a row for each."""
    if hasattr(values, "iterrows"):
        values = [row for _, row in values.iterrows()]
    elif not hasattr(values, "ndim") and isinstance(values, Iterable):
        values = values if isinstance(values, str | Mapping) else list(values)
    if isinstance(values, list):
        one_each = any(row is None or isinstance(row, Mapping) or np.ndim(row) for row in values)
    else:
        one_each = np.ndim(values) > 1
    if one_each and len(values) != count:
        raise ValueError(f"{name} has {len(values)} rows, but there are {count} models.")
    return list(values) if one_each else [values] * count


def _checked_starts(models: list[Model], biomass: Any, limit: float) -> list[FloatArray]:
    starts = list(map(checked_biomass, models, _for_each("biomass", biomass, len(models))))
    for model, start in zip(models, starts, strict=True):
        if start.max() > limit:
            raise ValueError(
                f"biomass of {listing(model.web.names_of(start > limit))} is above "
                f"biomass_limit = {limit:g}. Raise the limit or change the unit."
            )
    return starts
