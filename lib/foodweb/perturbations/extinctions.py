"""Secondary extinctions, and a web's robustness to them."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from foodweb._checks import BoolArray, Seed, generator, listing
from foodweb.dynamics import Model
from foodweb.perturbations._removal import Community, experiment, secondary
from foodweb.web import FoodWeb, Species

ORDERS = ("most_connected", "least_connected", "random")


def secondary_extinctions(
    system: FoodWeb | Model,
    species: Species | Iterable[Species],
    *,
    threshold: float = 0,
    biomass: ArrayLike | None = None,
    **options: Any,
) -> list[str]:
    """The other species that are lost when some are removed together.

    For a `FoodWeb` the rule is topological: a consumer is lost when no chain of prey leads from
    it to a living producer. For a `Model` it is dynamic: the model settles, and then runs on with
    and without the species. Those that die only without them are lost.

    Parameters
    ----------
    system : FoodWeb or Model
    species : name, position, or a list of them
        Positions start at 0 and default names at "1", so the species "3" is at 2.
    threshold : float
        For a web: a consumer is also lost when less than this share of its diet is left. Prey
        count by ``web.weights``, or equally if there are none.
    biomass : float or array_like, shape (S,), optional
        For a model: where it settles from. By default 1.
    **options
        For a model: `t_end`, `extinction_threshold`, `tolerance` and `max_steps` of `simulate`.
        `t_end` is the length of the settling and of each later run. By default it is 200
        lifetimes of the slowest species, in whatever unit of time the model has. With
        ``settle=False``, species are removed from `biomass` as it stands.

    Returns
    -------
    list of str
        In the web's order.

    Raises
    ------
    RuntimeError
        If a simulation fails, so that it is not known who is lost.

    Examples
    --------
    >>> web = FoodWeb.from_links([("flea", "alga"), ("roach", "flea"), ("roach", "weed")])
    >>> secondary_extinctions(web, "alga")
    ['flea']
    >>> secondary_extinctions(web, "alga", threshold=0.6)
    ['flea', 'roach']
    """
    rule = experiment(system, threshold, biomass, options)
    web, start = rule.web, _finished(rule.start)
    removed = web.positions(species).tolist()
    if absent := [web.names[i] for i in removed if not start.alive[i]]:
        warnings.warn(f"{listing(absent)} died before any removal.", stacklevel=2)
    control, treated = map(_finished, rule.after([(start, []), (start, removed)]))
    return web.names_of(secondary(control, treated, removed))


def removal_effects(
    system: FoodWeb | Model,
    species: Species | Iterable[Species] | None = None,
    *,
    threshold: float = 0,
    biomass: ArrayLike | None = None,
    **options: Any,
) -> pd.DataFrame:
    """What follows from removing each species by itself, from the same starting state.

    Parameters
    ----------
    system : FoodWeb or Model
    species : names or positions, optional
        The species to try, by default all. Positions start at 0, and default names at "1".
    threshold, biomass, **options
        As for `secondary_extinctions`.

    Returns
    -------
    pandas.DataFrame
        A row for each species. ``outcome`` is "removed", or else "already extinct" or "run
        failed", and then the numbers are NaN. ``lost`` counts the secondary extinctions and
        ``lost_species`` names them. For a model, ``shift`` is the mean absolute change in the
        remaining species' log10 mean biomass, over the last quarter of the run.

    Examples
    --------
    >>> removal_effects(FoodWeb([[0, 0], [1, 0]], names=["alga", "flea"]))["lost"].to_dict()
    {'alga': 1.0, 'flea': 0.0}
    """
    rule = experiment(system, threshold, biomass, options)
    web, start = rule.web, rule.start
    wanted = range(web.n_species) if species is None else web.positions(species).tolist()
    blank = {"lost": math.nan, "shift": math.nan, "lost_species": ()}
    outcome = "run failed" if start.failed else "already extinct"
    rows = {i: blank | {"outcome": outcome} for i in wanted}
    if not start.failed:
        present = [i for i in rows if start.alive[i]]
        control, *others = rule.after([(start, []), *((start, [i]) for i in present)])
        for i, treated in zip(present, others, strict=True):
            rows[i]["outcome"] = "run failed"
            if not (control.failed or treated.failed):
                lost = tuple(web.names_of(secondary(control, treated, [i])))
                found = {"lost": len(lost), "shift": _shift(control, treated), "lost_species": lost}
                rows[i] = found | {"outcome": "removed"}
    index = pd.Index([web.names[i] for i in rows], name="species")
    columns = ["lost", *["shift"] * isinstance(system, Model), "outcome", "lost_species"]
    return pd.DataFrame(list(rows.values()), index, columns).astype({"lost": float})


@dataclass(frozen=True, eq=False, repr=False)
class Robustness:
    """What `robustness` returns.

    Attributes
    ----------
    r50 : float
        The removals that it took to lose at least half of the species in all, as a share of the
        species. It is about 0.5 if none takes another with it. NaN if the order ended, or a run
        failed, before that.
    curve : pandas.DataFrame
        A row for each removal, indexed from 1: who was ``removed``, how many ``secondary``
        extinctions followed, the total ``lost`` so far with the removed, how many species are
        ``remaining``, and the ``secondary_species``.
    n_species : int
        S, the species that were alive before the first removal.
    failed : bool
        Whether a simulation failed. The curve stops before it.
    """

    r50: float
    curve: pd.DataFrame
    n_species: int
    failed: bool

    def __repr__(self) -> str:
        ending = ", then a run failed" if self.failed else ""
        return (
            f"Robustness(r50={self.r50:.3g}; {len(self.curve)} of {self.n_species} species "
            f"removed{ending})"
        )


def robustness(
    system: FoodWeb | Model,
    *,
    order: str | Iterable[Species] = "most_connected",
    rng: Seed = None,
    threshold: float = 0,
    biomass: ArrayLike | None = None,
    **options: Any,
) -> Robustness:
    """Remove species one after another, and count those that go with them.

    A species that is already gone is skipped, and is no removal. A model is compared with a
    control run from which nothing is removed: a species that dies there too is not counted as
    lost.

    Parameters
    ----------
    system : FoodWeb or Model
    order : {"most_connected", "least_connected", "random"}, or a list of species
        Links are counted among the living, anew at each step, and a tie goes to the first species.
        In a list, positions start at 0, and default names at "1".
    rng : int or numpy.random.Generator, optional
        The seed of the random order.
    threshold, biomass, **options
        As for `secondary_extinctions`.

    Returns
    -------
    Robustness

    References
    ----------
    Dunne, Williams and Martinez (2002), doi:10.1046/j.1461-0248.2002.00354.x.

    Examples
    --------
    >>> chain = FoodWeb.from_links([("b", "a"), ("c", "b"), ("d", "c")])
    >>> robustness(chain, order=["a"]).r50, robustness(chain, order=["d", "c"]).r50
    (0.25, 0.5)
    """
    rule = experiment(system, threshold, biomass, options)
    web, control, state = rule.web, rule.start, rule.start
    choose = _chooser(web, order, rng)
    size, lost, rows = int(state.alive.sum()), 0, []
    failed = state.failed
    while not failed and (removed := choose(state.alive)) is not None:
        before = state.alive
        control, state = rule.after([(control, []), (state, [removed])])
        if not (failed := control.failed or state.failed):
            names = tuple(web.names_of(secondary(control, state, [removed]) & before))
            lost += 1 + len(names)
            rows.append((web.names[removed], len(names), lost, int(state.alive.sum()), names))
    columns = ["removed", "secondary", "lost", "remaining", "secondary_species"]
    curve = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="removals"), columns)
    enough = curve.index[2 * curve["lost"] >= size]
    return Robustness(int(enough[0]) / size if len(enough) else math.nan, curve, size, failed)


def _chooser(web: FoodWeb, order: Any, rng: Seed) -> Callable[[BoolArray], int | None]:
    """A function from who is alive to who is removed next."""
    random, named = generator(rng), isinstance(order, str)
    if order not in ORDERS if named else isinstance(order, set) or not isinstance(order, Iterable):
        raise ValueError(f"order must be a list of species or {listing(ORDERS)}, not {order!r}.")
    if not named or order == "random":
        queue = iter(random.permutation(web.n_species) if named else web.positions(order))
        return lambda alive: next((int(i) for i in queue if alive[i]), None)
    links = web.adjacency.astype(np.float32)  # counts are exact up to 2**24
    links = links + links.T - np.diag(links.diagonal())  # a cannibal's link counts once
    links *= 1 if order == "most_connected" else -1
    return lambda alive: (
        int(np.where(alive, links @ alive, -np.inf).argmax()) if alive.any() else None
    )


def _finished(community: Community) -> Community:
    if (run := community.run) and run.failed:
        raise RuntimeError(
            f"A simulation ended with {run.ending!r} at t = {run.time_reached:g}, so it is not "
            f"known who is lost. Use simulate to see why, lower t_end or raise max_steps."
        )
    return community


def _shift(control: Community, treated: Community) -> float:
    both = control.alive & treated.alive
    if not (control.run and treated.run and both.any()):
        return math.nan
    return float(np.abs(np.log10(treated.run.summary.mean / control.run.summary.mean)[both]).mean())
