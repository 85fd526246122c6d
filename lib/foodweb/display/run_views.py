"""Views of runs and of their means, which several explorers show."""

import pandas as pd

from foodweb.display.views import Bars, Lines, Network
from foodweb.dynamics import Run
from foodweb.web import FoodWeb


def persistence_bars(means: pd.DataFrame, highlight: str) -> Bars:
    """A bar for each row's ``mean``, with its interval from ``low`` to ``high``."""
    return Bars(
        list(means.index),
        means["mean"],
        low=means["low"],
        high=means["high"],
        label="Persistence",
        range=(0, 1),
        highlight=highlight,
        title="Mean of all webs",
    )


def surviving_web(web: FoodWeb, run: Run) -> Network:
    alive = f"{run.survivors.sum()} of {web.n_species} species survive; the others are hollow."
    note = f"This run failed ({run.ending})." if run.failed else alive
    return Network(web, faded=~run.survivors, title="One web at the end of its run", note=note)


def biomass_lines(web: FoodWeb, run: Run, title: str, *, points: int | None = None) -> Lines:
    """The first `points` of a run, or all, on an axis that is the same for every run."""
    return Lines(
        run.time[:points],
        run.biomass[:points],
        web=web,
        x_label="Time",
        y_label="Biomass",
        log_y=True,
        y_range=(1e-9, 100),
        title=title,
        wide=True,
    )
