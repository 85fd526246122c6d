"""Which species last, and how far a web swings, after the burn-in of a run."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import BoolArray, number
from foodweb._kinds import check_kind
from foodweb._labels import by_name
from foodweb.dynamics.run import Run


def lasting_species(run: Run, *, slope: float = -1e-4) -> BoolArray:
    """Which species are not on their way out, judged with no threshold of biomass.

    The rarest living species is set aside, again and again, until the mean trend of the others
    is at least `slope`. None lasts in a run that failed.

    Parameters
    ----------
    run : Run
    slope : float
        In log10 biomass per unit of time.

    References
    ----------
    Perälä et al. (2024), doi:10.1007/s12080-024-00580-w.

    Examples
    --------
    >>> starving = fw.bioenergetic(fw.FoodWeb([[0, 0], [1, 0]]), carrying_capacity=0.15)
    >>> run = fw.simulate(starving, 0.1, t_end=200, burn_in=100)
    >>> run.survivors.tolist(), lasting_species(run).tolist()
    ([True, True], [True, False])
    """
    trend = _checked(run).summary.trend
    living = np.flatnonzero(~np.isnan(trend))
    commonest_first = living[np.argsort(-run.summary.log10_mean[living])]
    mean_trend = np.cumsum(trend[commonest_first]) / np.arange(1, len(living) + 1)
    count = np.flatnonzero(mean_trend >= number("slope", slope)).max(initial=-1) + 1
    return np.isin(np.arange(len(trend)), commonest_first[:count])


def biomass_swing(run: Run, *, among: ArrayLike | None = None) -> float:
    """The orders of magnitude from a species' lowest biomass to its highest, averaged over species.

    It is NaN if the run failed or no species is counted.

    Parameters
    ----------
    run : Run
    among : array_like of bool, shape (S,), optional
        The species to count, such as `lasting_species`. Those that died are never counted.
    """
    swings = _checked(run).summary.log10_max - run.summary.log10_min
    counted = np.isfinite(swings)
    if among is not None:
        mask = np.asarray(by_name("among", among, run.names))
        if mask.dtype != bool or mask.shape != swings.shape:
            raise ValueError(
                f"among must be True or False for each of the {len(swings)} species, "
                f"not {among!r:.80}."
            )
        counted &= mask
    return float(swings[counted].mean()) if counted.any() else np.nan


def total_biomass_cv(run: Run) -> float:
    """The coefficient of variation of total biomass; NaN if the run failed or all species died."""
    summary = _checked(run).summary
    return float(summary.total_std / summary.total_mean) if summary.total_mean > 0 else np.nan


def _checked(run: Run) -> Run:
    check_kind("run", run, Run)
    return run
