"""The fluxes of energy that would keep measured biomasses as they are."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from foodweb._checks import BoolArray, FloatArray, choice, flag, listing
from foodweb._labels import as_series, by_name
from foodweb.trophic import links_of
from foodweb.web import FoodWeb, Species

EFFICIENCY_ON_ANIMALS, EFFICIENCY_ON_PLANTS, EFFICIENCY_ON_DETRITUS = 0.906, 0.545, 0.158


def fluxes(
    web: FoodWeb,
    *,
    biomass: ArrayLike,
    losses: ArrayLike | None = None,
    efficiency: ArrayLike | None = None,
    efficiency_by: str = "prey",
    detritus: Species | Iterable[Species] = (),
    shares_by_biomass: bool = True,
    total_losses: bool = False,
) -> pd.DataFrame:
    r"""The flux along each link, if every consumer eats just enough to make good its losses.

    What consumer i assimilates of its intake f covers its own losses and what predators take:

    .. math::

        f_i \sum_j W_{ij} e_{ij} = x_i B_i + \sum_k W_{ki} f_k .

    The diet shares W are in proportion to ``web.weights`` (or 1) times the prey's biomass, and the
    flux is :math:`W_{ij} f_i`. Values per species are one number for all or one each, and a
    labelled table is matched by name. A value that is not needed, such as a producer's losses,
    may be NaN.

    Parameters
    ----------
    web : FoodWeb
    biomass : per species
        B.
    losses : per species, optional
        x, metabolism and other losses per unit of biomass and time. By default
        ``0.71 * web.masses ** -0.25``.
    efficiency : per species or array_like of shape (S, S), optional
        e, the share of a meal that is assimilated; a matrix is ``[consumer, prey]``. By default
        0.906 on animals, 0.545 on plants and 0.158 on detritus.
    efficiency_by : {"prey", "consumer"}
        Whose the efficiency is, where there is one per species.
    detritus : list of species
        For the default efficiency: which of the species without prey are not plants.
    shares_by_biomass : bool
        False takes the weights alone, as is right if they are measured flows or diet shares.
    total_losses : bool
        Whether `losses` are those of whole populations, x B.

    Returns
    -------
    pandas.DataFrame
        Indexed ``[consumer, prey]``, in the unit of x B. `feeding_totals` sums it by kind of prey.

    Raises
    ------
    ValueError
        If cannibals, or the species on a loop, eat more of themselves than they can assimilate,
        so that only negative fluxes would balance.

    References
    ----------
    Gauzens et al. (2019), doi:10.1111/2041-210X.13109.
    The efficiencies are those of Lang et al. (2017), doi:10.1111/oik.04419.

    Examples
    --------
    >>> web = FoodWeb([[0, 0, 0], [1, 0, 0], [0, 1, 0]], names=["alga", "flea", "roach"])
    >>> fluxes(web, biomass=[50, 10, 2], losses=1, efficiency=0.5).sum(axis=1).to_dict()
    {'alga': 0.0, 'flea': 28.0, 'roach': 4.0}
    """
    links, eats = links_of(web), ~web.producers
    choice("efficiency_by", efficiency_by, ("prey", "consumer"))
    dead = _detritus(web, detritus)
    weighted = flag("shares_by_biomass", shares_by_biomass)
    per_biomass = not flag("total_losses", total_losses)
    stocks = _values("biomass", biomass, web, links.any(axis=0) & weighted | eats & per_biomass)
    if losses is None:
        if not per_biomass:
            raise ValueError("Give losses: their default is per unit of biomass, not a total.")
        losses = _metabolism(web)
    demand = _values("losses", losses, web, eats) * (stocks if per_biomass else 1)

    weights = links if web.weights is None else _values("web.weights", web.weights, web, links)
    shares = (weights * (stocks if weighted else 1)).astype(float)
    if (starved := eats & ~shares.any(axis=1)).any():
        raise ValueError(f"No prey of {listing(web.names_of(starved))} has any biomass.")
    shares[eats] /= shares[eats].sum(axis=1, keepdims=True)
    if efficiency is None:
        basal = np.where(dead, EFFICIENCY_ON_DETRITUS, EFFICIENCY_ON_PLANTS)
        efficiency, efficiency_by = np.where(eats, EFFICIENCY_ON_ANIMALS, basal), "prey"
    assimilated = (shares * _efficiency(efficiency, efficiency_by, web)).sum(axis=1)

    balance = np.diag(np.where(eats, assimilated, 1)) - shares.T
    _check_loops(balance, web)
    intake = np.maximum(np.linalg.solve(balance, demand), 0)  # a zero can round to below it
    rows, columns = (pd.Index(web.names, name=name) for name in ("consumer", "prey"))
    return pd.DataFrame(shares * intake[:, None], rows, columns)


def feeding_totals(
    fluxes: pd.DataFrame, *, detritus: Species | Iterable[Species] = ()
) -> pd.Series:
    """Sums of a ``[consumer, prey]`` table of fluxes, by the kind of prey.

    Parameters
    ----------
    fluxes : pandas.DataFrame
    detritus : list of species
        Which of the species that eat nothing are not plants.

    Returns
    -------
    pandas.Series
        ``herbivory``, ``detritivory``, ``carnivory`` and their ``total``.
    """
    web = FoodWeb(as_series("fluxes", fluxes))
    eaten = np.asarray(by_name("fluxes", fluxes, web.names), dtype=float).sum(axis=0)
    dead = _detritus(web, detritus)
    kinds = {"herbivory": web.producers & ~dead, "detritivory": dead, "carnivory": ~web.producers}
    return pd.Series(
        {kind: eaten[prey].sum() for kind, prey in kinds.items()} | {"total": eaten.sum()}
    )


def _metabolism(web: FoodWeb) -> FloatArray:
    masses = np.full(web.n_species, np.nan) if web.masses is None else web.masses
    if (unknown := np.isnan(masses) & ~web.producers).any():
        raise ValueError(
            f"Give losses: their default needs the masses of {listing(web.names_of(unknown))}."
        )
    return 0.71 * masses**-0.25


def _detritus(web: FoodWeb, species: Species | Iterable[Species]) -> BoolArray:
    dead = np.isin(np.arange(web.n_species), web.positions(species))
    if (feeding := dead & ~web.producers).any():
        raise ValueError(f"detritus eats nothing, but {listing(web.names_of(feeding))} has prey.")
    return dead


def _efficiency(values: ArrayLike, whose: str, web: FoodWeb) -> FloatArray:
    """Efficiencies in a shape that broadcasts to [consumer, prey]."""
    holders = ~web.producers if whose == "consumer" else np.asarray(web.adjacency.any(axis=0))
    needed = web.adjacency if np.ndim(values) == 2 else holders
    given = _values("efficiency", values, web, needed)
    if (bad := needed & ((given == 0) | (given > 1))).any():
        raise ValueError(f"efficiency must be above 0 and at most 1, {_first(given, bad, web)}.")
    return given[:, None] if whose == "consumer" and given.ndim == 1 else given


def _values(name: str, values: ArrayLike, web: FoodWeb, needed: BoolArray) -> FloatArray:
    """Numbers in the shape of `needed`, and zero where they are not needed."""
    values = by_name(name, values, web.names)
    try:
        given = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be numbers: {error}") from error
    if given.shape not in ((), needed.shape):
        raise ValueError(
            f"{name} must be one number or have shape {needed.shape}, not {given.shape}."
        )
    given = np.where(needed, given, 0.0)
    if (bad := ~np.isfinite(given) | (given < 0)).any():
        raise ValueError(f"{name} must be finite and zero or more, {_first(given, bad, web)}.")
    return given


def _first(values: FloatArray, bad: BoolArray, web: FoodWeb) -> str:
    place = tuple(np.argwhere(bad)[0])
    return f"not {values[place]:g} (species {' on '.join(repr(web.names[i]) for i in place)})"


def _check_loops(balance: FloatArray, web: FoodWeb) -> None:
    """Refuse a group of species that feed on each other and could meet no demand by eating more."""
    _, group = connected_components(csr_array(balance), connection="strong")
    culprits = balance.diagonal() < 1e-12
    for members in (group == each for each in np.flatnonzero(np.bincount(group) > 1)):
        if not culprits[members].any():
            try:
                intake = np.linalg.solve(balance[np.ix_(members, members)], np.ones(members.sum()))
                culprits[members] = not ((intake > 0) & (intake < 1e12)).all()
            except np.linalg.LinAlgError:
                culprits[members] = True
    if culprits.any():
        raise ValueError(
            f"Only negative fluxes would balance, because {listing(web.names_of(culprits))} "
            f"would lose more to cannibalism, or to each other, than they assimilate. Lower the "
            f"weights of those links, or raise the efficiency."
        )
