"""The bioenergetic model: rates from body masses."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray, choice, flag, listing, number
from foodweb._labels import by_name
from foodweb.dynamics._arrays import hill_exponents, per_pair, per_species
from foodweb.dynamics.model import Model, check_web
from foodweb.trophic import diet_shares, trophic_levels
from foodweb.web import FoodWeb

__all__ = ["bioenergetic"]

# Metabolic coefficient and maximum consumption (Brose et al. 2006,
# doi:10.1111/j.1461-0248.2006.00978.x). Vertebrates are ectotherms.
METABOLIC_TYPES = {"invertebrate": (0.314, 8.0), "vertebrate": (0.88, 4.0)}
PRODUCTION_MODELS = ("per_species", "system", "competitive")
GENERALISTS = ("weak", "strong")
EFFICIENCY_ON_PRODUCERS, EFFICIENCY_ON_CONSUMERS = 0.45, 0.85


def bioenergetic(
    web: FoodWeb,
    *,
    mass_ratio: float = 10,
    hill: ArrayLike = 2,
    half_saturation: ArrayLike = 0.5,
    interference: ArrayLike = 0,
    carrying_capacity: ArrayLike = 1,
    production: str = "per_species",
    generalists: str = "weak",
    metabolic_type: str | Sequence[str] = "invertebrate",
    masses: ArrayLike | None = None,
    growth_rate: ArrayLike = 1,
    extra_mortality: ArrayLike = 0,
    metabolic_rate: ArrayLike | None = None,
    max_consumption: ArrayLike | None = None,
    efficiency: ArrayLike | None = None,
    preference: ArrayLike | None = None,
    competition: ArrayLike | None = None,
    renormalise: bool = False,
    traits: bool | None = None,
    weighted: bool = False,
) -> Model:
    r"""The consumer-resource model of Yodzis and Innes (1992, doi:10.1086/285380) on a web.

    Producers grow logistically, consumers lose biomass at their metabolic rate x, and

    .. math::

        \frac{\mathrm{d}B_i}{\mathrm{d}t} = r_i G_i B_i - x_i B_i + x_i B_i \sum_j y_{ij} F_{ij}
            - \sum_k \frac{x_k y_{ki} B_k F_{ki}}{e_{ki}}

    .. math::

        F_{ij} = \frac{w_{ij} B_j^h}{B_0^h (1 + d B_i) + \sum_k w_{ik} B_k^h}

    Values per species and per link are given as for `Model`.

    Parameters
    ----------
    web : FoodWeb
    mass_ratio : float
        Z, a consumer's mass over its prey's.
        Unless `masses` is given, a species' mass is Z ** (prey-averaged level - 1).
    hill : float, or one per species
        h: 1 is a type II response, 2 a type III.
    half_saturation : per link
        B0, the density of food at which a consumer feeds at half its greatest rate.
    interference : per link
        d, how much the consumers of one species get in each other's way.
    carrying_capacity : per species
        K, the biomass that a producer would reach by itself.
    production : {"per_species", "system", "competitive"}
        Each producer has K to itself; or K divided by the number of producers; or all compete
        for one K.
    generalists : {"weak", "strong"}
        w is 1 over the consumer's number of prey; or 1.
    metabolic_type : {"invertebrate", "vertebrate"}, or one per species
        x = 0.314 M^-0.25 and y = 8; or x = 0.88 M^-0.25 and y = 4. Producers' entries are ignored.
    masses : per species, optional
        M, in units of the mass of a producer whose growth rate is 1.
    growth_rate : per species
        r, a producer's growth per unit of biomass when it is rare.
        Consumers' entries are ignored.
    extra_mortality : per species
        A further loss per unit of biomass and time, such as harvesting.
    metabolic_rate : per species, optional
        x, in place of the value from mass and type. By default 0 for producers.
    max_consumption : per link, optional
        y, in place of the value from the type.
    efficiency : per link, optional
        e, the share of a meal that is assimilated.
        By default 0.45 on producers and 0.85 on consumers.
    preference : per link, optional
        w, in place of the value from `generalists`.
    competition : array_like, shape (S, S), optional
        a in :math:`G_i = 1 - \sum_j a_{ij} B_j / K_i`, in place of the value from `production`.
    renormalise : bool
        Whether consumers turn to their remaining prey when some die out.
    traits : bool, optional
        Whether to use the web's own masses, divided by its smallest producer's, and its metabolic
        types, with `metabolic_type` where one is unknown. By default they are not used, and a
        warning says so.
    weighted : bool
        Whether preferences are in proportion to the web's weights. `generalists` sets their sum.

    Returns
    -------
    Model

    Examples
    --------
    >>> bioenergetic(FoodWeb([[0, 0], [1, 0]])).mortality.round(4)
    array([0.    , 0.1766])
    """
    check_web(web)
    mass_ratio = number("mass_ratio", mass_ratio, above=0)
    hill = hill_exponents(hill, web)
    choice("production", production, PRODUCTION_MODELS)
    choice("generalists", generalists, GENERALISTS)
    producers = web.producers

    def per_link(name: str, values: ArrayLike, rule: str) -> FloatArray:
        return per_pair(name, values, web, rule, where=web.adjacency, elsewhere=1.0)

    types = _metabolic_types(web, metabolic_type)
    if traits is None:
        ignored_types = "vertebrate" in (web.metabolic_types or ()) and "vertebrate" not in types
        if masses is None and metabolic_rate is None and (web.masses is not None or ignored_types):
            warnings.warn(
                "This web has masses or metabolic types of its own, and the model does not use "
                "them. Pass traits=True to use them, or traits=False to say that you mean not to.",
                stacklevel=2,
            )
    elif flag("traits", traits):
        if web.masses is None and web.metabolic_types is None:
            raise ValueError("traits=True, but the web has neither masses nor metabolic types.")
        masses = _relative_masses(web) if masses is None else masses
        types = [
            own or other for own, other in zip(web.metabolic_types or types, types, strict=True)
        ]
    if masses is None:
        masses = mass_ratio ** (trophic_levels(web) - 1)
    masses = per_species("masses", masses, web, "positive")
    coefficient, typical_consumption = _metabolic_constants(web, types)
    if metabolic_rate is None:
        metabolic_rate = coefficient * masses**-0.25
    if max_consumption is None:
        max_consumption = typical_consumption
    if efficiency is None:
        efficiency = usual_efficiency(web)
    if flag("weighted", weighted):
        if preference is not None:
            raise ValueError("Give either preference or weighted=True, not both.")
        total = 1 if generalists == "weak" else web.adjacency.sum(axis=1, keepdims=True)
        preference = total * diet_shares(web, weighted=True)
    elif preference is None:
        preference = 1 / np.maximum(web.adjacency.sum(axis=1), 1) if generalists == "weak" else 1
    if competition is None and production == "competitive":
        competition = np.outer(producers, producers)

    metabolism = per_species("metabolic_rate", metabolic_rate, web, "zero or more")
    gain = metabolism[:, None] * per_link("max_consumption", max_consumption, "zero or more")
    saturation = per_link("half_saturation", half_saturation, "positive") ** (
        hill if isinstance(hill, float) else hill[:, None]
    )
    capacity = per_species("carrying_capacity", carrying_capacity, web, "positive")
    return Model(
        web,
        growth_rate=per_species("growth_rate", growth_rate, web, "zero or more") * producers,
        carrying_capacity=capacity / (max(producers.sum(), 1) if production == "system" else 1),
        competition=competition,
        mortality=metabolism + per_species("extra_mortality", extra_mortality, web, "zero or more"),
        gain=gain,
        loss=gain / per_link("efficiency", efficiency, "positive"),
        preference=preference,
        saturation_constant=saturation,
        interference=per_link("interference", interference, "zero or more") * saturation,
        hill=hill,
        renormalise=renormalise,
        masses=masses,
    )


def usual_efficiency(web: FoodWeb) -> FloatArray:
    """The share of a meal that is assimilated, ``[consumer, prey]``, by the kind of prey."""
    by_prey = np.where(web.producers, EFFICIENCY_ON_PRODUCERS, EFFICIENCY_ON_CONSUMERS)
    return np.broadcast_to(by_prey, web.adjacency.shape)


def _relative_masses(web: FoodWeb) -> FloatArray | None:
    """The web's masses in units of its smallest producer's. Other producers' are not needed."""
    if web.masses is None:
        return None
    unknown = np.isnan(web.masses)
    measured = web.masses[web.producers & ~unknown]
    if lacking := web.names_of(unknown & ~web.producers if len(measured) else unknown):
        raise ValueError(
            f"traits=True needs the mass of every consumer and of some producer, but the web has "
            f"none for {listing(lacking)}. Fill them in, and pass masses= in units of a producer's."
        )
    return np.where(unknown, 1.0, web.masses / measured.min(initial=np.inf))


def _metabolic_types(web: FoodWeb, types: str | Sequence[str]) -> list[str]:
    types = by_name("metabolic_type", types, web.names)
    if isinstance(types, str) or np.ndim(types) != 1:
        return [choice("metabolic_type", str(types), METABOLIC_TYPES)] * web.n_species
    if len(types) != web.n_species:
        raise ValueError(
            f"metabolic_type has {len(types)} entries, but there are {web.n_species} species."
        )
    return list(map(str, types))


def _metabolic_constants(web: FoodWeb, types: list[str]) -> FloatArray:
    """Each species' metabolic coefficient and maximum consumption, as two rows."""
    constants = []
    for name, kind, producer in zip(web.names, types, web.producers.tolist(), strict=True):
        if not producer and kind not in METABOLIC_TYPES:
            choice(f"metabolic_type of species {name!r}", kind, METABOLIC_TYPES)
        constants.append((0.0, 0.0) if producer else METABOLIC_TYPES[kind])
    return np.transpose(constants)
