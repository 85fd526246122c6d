"""Published models that describe feeding by an attack rate and a handling time."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray, choice, number
from foodweb.dynamics._arrays import per_pair, per_species
from foodweb.dynamics.allometry import usual_efficiency
from foodweb.dynamics.model import Model, check_web
from foodweb.dynamics.nutrients import Nutrients
from foodweb.trophic import diet_shares, trophic_levels
from foodweb.web import FoodWeb

__all__ = ["classic", "nutrient_limited", "thermal"]

BOLTZMANN = 8.617333e-5  # eV per kelvin
FREEZING, REFERENCE = 273.15, 293.15  # kelvin
SECONDS = {"second": 1, "hour": 3600, "day": 86_400, "year": 365.25 * 86_400}


def classic(
    web: FoodWeb,
    *,
    masses: ArrayLike | None = None,
    mass_ratio: float | None = None,
    hill: ArrayLike = 2,
    interference: ArrayLike = 0,
    carrying_capacity: ArrayLike = 1,
    attack_rate: ArrayLike | None = None,
    handling_time: ArrayLike | None = None,
    efficiency: ArrayLike | None = None,
    preference: ArrayLike | None = None,
    extra_mortality: ArrayLike = 0,
    renormalise: bool = False,
) -> Model:
    r"""The classic functional response, with the rates of Miele et al. (2019).

    A unit of consumer i eats prey j at the rate

    .. math::

        Q_{ij} = \frac{1}{M_i} \frac{\omega_{ij} \alpha_{ij} B_j^h}
            {1 + c_i B_i + \sum_k \omega_{ik} \alpha_{ik} \tau_{ik} B_k^h}

    and gains :math:`e_{ij} Q_{ij}`. Producers grow logistically at the rate M^-0.25, and consumers
    lose 0.314 M^-0.25. Values per species and per link are given as for `Model`.

    Parameters
    ----------
    web : FoodWeb
    masses : per species, optional
        M, in units of the mass of a producer whose growth rate is 1.
    mass_ratio : float, optional
        Z, by default 10. Without `masses`, a species' mass is Z ** (prey-averaged level - 1).
    hill : float, or one per species
        h.
    interference : per link
        c.
    carrying_capacity : per species
    attack_rate : per link, optional
        α. By default 50 M_i^0.45 M_j^0.15, without the last factor if j is a producer.
    handling_time : per link, optional
        τ. By default 0.3 M_i^-0.48 M_j^-0.66.
    efficiency : per link, optional
        e. By default 0.45 on producers and 0.85 on consumers. Here it lowers the consumer's gain;
        in `bioenergetic` it raises the prey's loss.
    preference : per link, optional
        ω. By default 1 over the consumer's number of prey.
    extra_mortality : per species
    renormalise : bool
        As for `bioenergetic`.

    Examples
    --------
    >>> classic(FoodWeb([[0, 0], [1, 0]]), masses=[1, 16]).mortality
    array([0.   , 0.157])
    """
    mass = _masses(web, masses, mass_ratio, usual_ratio=10)
    consumer, producers = mass[:, None], web.producers
    if attack_rate is None:
        attack_rate = 50 * consumer**0.45 * np.where(producers, 1, mass**0.15)
    if handling_time is None:
        handling_time = 0.3 * consumer**-0.48 * mass**-0.66
    return Model(
        web,
        growth_rate=producers * mass**-0.25,
        carrying_capacity=carrying_capacity,
        mortality=~producers * 0.314 * mass**-0.25 + _extra(web, extra_mortality),
        interference=interference,
        hill=hill,
        renormalise=renormalise,
        masses=mass,
        **_feeding(web, attack_rate, handling_time, efficiency, preference, 1 / consumer),
    )


def thermal(
    web: FoodWeb,
    *,
    masses: ArrayLike | None = None,
    mass_ratio: float | None = None,
    celsius: float = 20,
    enrichment: float = 5,
    hill: ArrayLike = 1.2,
    interference: ArrayLike = 0,
    efficiency: ArrayLike = 0.85,
    preference: ArrayLike = 1,
    extra_mortality: ArrayLike = 0,
    renormalise: bool = False,
    time_unit: str = "second",
) -> Model:
    r"""Rates that depend on mass and temperature, as in Binzer et al. (2016).

    Feeding is as in `classic`, without the division by the consumer's mass. Growth, carrying
    capacity, metabolism, attack rate and handling time each have the form

    .. math::

        e^I M_i^b M_j^d \exp\frac{E (T - T_0)}{k T T_0}

    with the constants that the guide's page on the model lists. Biomass is in g/m².

    Parameters
    ----------
    web : FoodWeb
    masses : per species, optional
        In grams.
    mass_ratio : float, optional
        Z, by default 100. Without `masses`, a species weighs 0.01 Z ** (prey-averaged level - 1) g.
    celsius : float
        From -10 to 60.
    enrichment : float
        The carrying capacity of a producer of one gram at 20 °C.
    hill, interference, efficiency, preference, extra_mortality, renormalise
        As for `classic`.
    time_unit : {"second", "hour", "day", "year"}
        The unit of the model's time and of `extra_mortality`. A web takes thousands of years to
        settle, so in seconds `t_end` has to be about 3e11.

    Examples
    --------
    >>> thermal(FoodWeb([[0, 0], [1, 0]]), celsius=30, time_unit="day").growth_rate.round(3)
    array([0.127, 0.   ])
    """
    mass = _masses(web, masses, mass_ratio, usual_ratio=100, producer=0.01)
    if 200 < number("celsius", celsius) < 400:
        raise ValueError(
            f"celsius is {celsius:g}, which looks like kelvin. Pass {celsius - FREEZING:g} instead."
        )
    kelvin = number("celsius", celsius, at_least=-10, at_most=60) + FREEZING
    warmth = (kelvin - REFERENCE) / (BOLTZMANN * kelvin * REFERENCE)
    seconds = SECONDS[choice("time_unit", time_unit, SECONDS)]
    consumer, producers = mass[:, None], web.producers

    growth = np.exp(-15.68 + 0.84 * warmth) * mass**-0.25 * seconds
    capacity = number("enrichment", enrichment, above=0) * np.exp(-0.71 * warmth) * mass**0.28
    metabolism = np.exp(-16.54 + 0.69 * warmth) * mass**-0.31 * seconds
    attack_rate = np.exp(-13.1 + 0.38 * warmth) * consumer**-0.8 * mass**0.25 * seconds
    handling_time = np.exp(9.66 - 0.26 * warmth) * consumer**0.47 * mass**-0.45 / seconds
    return Model(
        web,
        growth_rate=producers * growth,
        carrying_capacity=capacity,
        mortality=~producers * metabolism + _extra(web, extra_mortality),
        interference=interference,
        hill=hill,
        renormalise=renormalise,
        masses=mass,
        **_feeding(web, attack_rate, handling_time, efficiency, preference, 1.0),
    )


def nutrient_limited(
    web: FoodWeb,
    *,
    nutrients: Nutrients | None = None,
    masses: ArrayLike | None = None,
    mass_ratio: float | None = None,
    hill: ArrayLike = 1.5,
    interference: ArrayLike = 0.8,
    capture: ArrayLike | None = None,
    efficiency: ArrayLike | None = None,
    preference: ArrayLike | None = None,
    extra_mortality: ArrayLike = 0,
    renormalise: bool = False,
) -> Model:
    """Producers that compete for nutrients, with the rates of Schneider et al. (2016).

    Feeding is as in `classic`, with α = 50 L M_i^0.47 M_j^0.15, or 20 L M_i^0.47 on a producer,
    and τ = 0.4 M_i^-0.48 M_j^-0.66. Producers grow at up to M^-0.25 and lose 0.138 M^-0.25.

    Parameters
    ----------
    web : FoodWeb
        Usually from `web_from_masses`, which has both the masses and L.
    nutrients : Nutrients, optional
        By default ``Nutrients()``: two, each with a supply of 10.
    masses : per species, optional
        By default the web's own, as they stand. Failing those, or if `mass_ratio` is given, they
        are as for `classic`, with a usual ratio of 100.
    mass_ratio : float, optional
    capture : per link, optional
        L, the chance that an attack succeeds, up to 1. By default the web's weights, or else 1.
    hill, interference, efficiency, preference, extra_mortality, renormalise
        As for `classic`.

    Examples
    --------
    >>> nutrient_limited(FoodWeb([[0, 0], [1, 0]]), nutrients=Nutrients(4, names=["nitrate"]))
    Model(2 species, 1 links, hill=1.5, Nutrients(nitrate=4))
    """
    check_web(web)
    if masses is None and mass_ratio is None:
        masses = web.masses
    mass = _masses(web, masses, mass_ratio, usual_ratio=100)
    consumer, producers = mass[:, None], web.producers
    name = "capture"
    if capture is None:
        name, capture = (
            "capture, from the web's weights,",
            1 if web.weights is None else web.weights,
        )
    success = _per_link(name, capture, web)
    if success.max() > 1 + 1e-9:
        raise ValueError(
            f"{name} is a chance, but reaches {success.max():g}. For a web whose weights are "
            f"flows, pass capture=1."
        )
    attack_rate = success * consumer**0.47 * np.where(producers, 20, 50 * mass**0.15)
    handling_time = 0.4 * consumer**-0.48 * mass**-0.66
    return Model(
        web,
        growth_rate=producers * mass**-0.25,
        nutrients=Nutrients() if nutrients is None else nutrients,
        mortality=np.where(producers, 0.138, 0.314) * mass**-0.25 + _extra(web, extra_mortality),
        interference=interference,
        hill=hill,
        renormalise=renormalise,
        masses=mass,
        **_feeding(web, attack_rate, handling_time, efficiency, preference, 1 / consumer),
    )


def _masses(
    web: FoodWeb, masses: Any, ratio: float | None, *, usual_ratio: float, producer: float = 1.0
) -> FloatArray:
    check_web(web)
    if masses is not None and ratio is not None:
        raise ValueError("Give either masses or mass_ratio, not both.")
    if masses is None:
        if ratio is None and web.masses is not None:
            warnings.warn(
                "This web has masses of its own, and the model does not use them, since their unit "
                "is unknown. Pass them as masses=, or give a mass_ratio.",
                stacklevel=3,
            )
        ratio = usual_ratio if ratio is None else number("mass_ratio", ratio, above=0)
        masses = producer * ratio ** (trophic_levels(web) - 1)
    return per_species("masses", masses, web, "positive")


def _extra(web: FoodWeb, mortality: ArrayLike) -> FloatArray:
    return per_species("extra_mortality", mortality, web, "zero or more")


def _per_link(name: str, values: Any, web: FoodWeb) -> FloatArray:
    return per_pair(name, values, web, "zero or more", where=web.adjacency)


def _feeding(
    web: FoodWeb, attack: Any, handling: Any, efficiency: Any, preference: Any, per_mass: Any
) -> dict[str, Any]:
    """The terms of `Model` for the classic response. The attack rate stays out of `preference`,
    whose sum `renormalise` keeps."""
    if efficiency is None:
        efficiency = usual_efficiency(web)
    if preference is None:
        preference = diet_shares(web, weighted=False)
    attack, effort = _per_link("attack_rate", attack, web), _per_link("preference", preference, web)
    return {
        "preference": effort,
        "handling": effort * attack * _per_link("handling_time", handling, web),
        "loss": per_mass * attack,
        "gain": per_mass * attack * _per_link("efficiency", efficiency, web),
    }
