"""The general model of biomass dynamics."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import BoolArray, FloatArray, flag
from foodweb._kinds import check_kind
from foodweb.dynamics._arrays import Frozen, hill_exponents, per_pair, per_species
from foodweb.dynamics.nutrients import Nutrients, for_species
from foodweb.web import FoodWeb, Species

__all__ = ["Model", "remove_species"]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Model(Frozen):
    r"""A food web with the rates that govern its biomasses. It cannot be changed once made.

    .. math::

        \frac{\mathrm{d}B_i}{\mathrm{d}t} = r_i B_i \Big(1 - \sum_j \frac{a_{ij} B_j}{K_i}\Big)
            - m_i B_i + B_i \sum_j g_{ij} F_{ij} - \sum_k l_{ki} B_k F_{ki}

    .. math::

        F_{ij} = \frac{w_{ij} B_j^h}{H_{ij} + c_{ij} B_i + \sum_k v_{ik} B_k^h}

    `bioenergetic`, `classic`, `thermal` and `nutrient_limited` fill these in from body masses.
    A value per species is one number or an array
    of S. A value per link is one number, one per consumer, or a matrix indexed
    ``[consumer, prey]``, whose cells off the web's links are ignored. A pandas Series or
    DataFrame labelled with the species' names may be in any order. Each argument is also an
    attribute, as a full array.

    Parameters
    ----------
    web : FoodWeb
    growth_rate : per species, optional
        r. By default 1 for producers and 0 for consumers.
    carrying_capacity : per species
        K, the biomass at which a species' own crowding stops its growth.
    competition : array_like, shape (S, S), optional
        a, the effect of species j on the growth of i. By default the identity.
    mortality : per species
        m: metabolism, harvesting and any other loss in proportion to biomass.
    gain, loss : per link
        g and l, what the consumer gains and the prey loses per unit of feeding.
    preference : per link
        w, the effort that the consumer spends on this prey.
    handling : per link, optional
        v, by default equal to w. Zero gives a linear, Lotka-Volterra response.
    saturation_constant : per link
        H: the half-saturation density to the power h.
    interference : per link
        c, how much the consumer's own biomass slows its feeding.
    hill : float, or one per species
        h, from 1 to 10. A consumer's own serves for all its prey; producers' entries are ignored.
    diet_overlap : array_like, shape (S, S), optional
        p. If given, all the consumers of a prey interfere with each other:
        :math:`c_{ij} B_i` becomes :math:`\sum_k c_{kj} p_{ik} B_k`.
    renormalise : bool
        Whether a consumer turns to its remaining prey when some die out. Its w and v are then
        scaled up so that the sum of w over living prey keeps its value.
    masses : per species, optional
        Body masses, kept for reference. The equation does not use them.
    nutrients : Nutrients, optional
        If given, they limit growth in place of `carrying_capacity` and `competition`.

    Examples
    --------
    >>> web = FoodWeb([[0, 0], [1, 0]], names=["hare", "lynx"])
    >>> Model(web, mortality=[0, 0.2], gain=0.5, loss=1, handling=0)
    Model(2 species, 1 links, hill=1)
    """

    web: FoodWeb
    growth_rate: FloatArray
    carrying_capacity: FloatArray
    competition: FloatArray
    mortality: FloatArray
    gain: FloatArray
    loss: FloatArray
    preference: FloatArray
    handling: FloatArray
    saturation_constant: FloatArray
    interference: FloatArray
    hill: float | FloatArray
    diet_overlap: FloatArray | None
    renormalise: bool
    masses: FloatArray | None
    nutrients: Nutrients | None = field(default=None, metadata={"added": True})

    def __init__(
        self,
        web: FoodWeb,
        *,
        growth_rate: ArrayLike | None = None,
        carrying_capacity: ArrayLike = 1.0,
        competition: ArrayLike | None = None,
        mortality: ArrayLike = 0.0,
        gain: ArrayLike = 1.0,
        loss: ArrayLike = 1.0,
        preference: ArrayLike = 1.0,
        handling: ArrayLike | None = None,
        saturation_constant: ArrayLike = 1.0,
        interference: ArrayLike = 0.0,
        hill: ArrayLike = 1.0,
        diet_overlap: ArrayLike | None = None,
        renormalise: bool = False,
        masses: ArrayLike | None = None,
        nutrients: Nutrients | None = None,
    ) -> None:
        check_web(web)
        given = {
            "growth_rate": web.producers if growth_rate is None else growth_rate,
            "carrying_capacity": carrying_capacity,
            "competition": np.eye(web.n_species) if competition is None else competition,
            "mortality": mortality,
            "gain": gain,
            "loss": loss,
            "preference": preference,
            "handling": preference if handling is None else handling,
            "saturation_constant": saturation_constant,
            "interference": interference,
            "hill": hill,
            "diet_overlap": diet_overlap,
            "renormalise": renormalise,
            "masses": masses,
            "nutrients": nutrients,
        }
        vars(self).update({name: _checked(name, given[name], web) for name in given}, web=web)

    def replace(self, **changes: Any) -> Model:
        """A copy with some arguments changed, as in ``model.replace(mortality=m)``.

        Nothing else follows: `handling` stays as it is when `preference` changes.
        """
        arguments = {each.name: getattr(self, each.name) for each in fields(self)}
        if unknown := sorted(changes.keys() - arguments.keys()):
            raise ValueError(
                f"A model has no {unknown[0]!r}; it has {', '.join(arguments)}. "
                f"To change an argument of bioenergetic, call that again."
            )
        if "web" in changes:
            return Model(**arguments | changes)
        # Arrays are read-only, so a sweep's models can share those that do not change.
        copy = object.__new__(Model)
        checked = {name: _checked(name, value, self.web) for name, value in changes.items()}
        vars(copy).update(arguments | checked)
        return copy

    def __repr__(self) -> str:
        hill = "by species" if np.ndim(self.hill) else f"{self.hill:g}"
        pool = f", {self.nutrients}" if self.nutrients else ""
        return f"Model({self.web.n_species} species, {self.web.n_links} links, hill={hill}{pool})"


def remove_species(
    model: Model, species: Species | Iterable[Species], *, renormalise: bool = False
) -> Model:
    """The model without some species.

    The others keep their rates, so a consumer that loses all its prey starves.

    Parameters
    ----------
    model : Model
    species : name, position, or a list of them
        Positions start at 0 and default names at "1", so the species "3" is at 2.
    renormalise : bool
        By default the predators of a removed species keep their preferences, as if it had died
        out, and the effort that they spent on it is lost. If true, they spread that effort over
        their remaining prey. A model that itself has ``renormalise=True`` always does so.

    Returns
    -------
    Model
        A smaller model; ``.web.names`` says who is left.
    """
    check_model(model)
    stays = np.ones(model.web.n_species, dtype=bool)
    stays[model.web.positions(species)] = False
    if not stays.any():
        raise ValueError("species names every species of the model; leave at least one.")
    if flag("renormalise", renormalise) or model.renormalise:
        scale = effort_scale(model, stays)[:, None]
        model = model.replace(preference=model.preference * scale, handling=model.handling * scale)
    smaller: dict[str, Any] = {
        name: value[np.ix_(*[stays] * value.ndim)]
        for name, value in vars(model).items()
        if isinstance(value, np.ndarray)
    }
    if model.nutrients:
        smaller["nutrients"] = for_species(model.nutrients, model.web, stays)
    return model.replace(web=model.web.subweb(stays), **smaller)


def effort_scale(model: Model, living: BoolArray) -> FloatArray:
    """The factor that restores each consumer's total preference when only `living` are left."""
    remaining = model.preference @ living
    whole = model.preference.sum(axis=1)
    return np.divide(whole, remaining, out=np.ones_like(whole), where=remaining > 0)


def crowding(model: Model) -> FloatArray:
    """r a / K: how much each species' biomass slows each one's growth."""
    if model.nutrients:
        return np.zeros(model.competition.shape)
    return (model.growth_rate / model.carrying_capacity)[:, None] * model.competition


def check_web(web: object) -> None:
    """Refuse anything but a FoodWeb."""
    check_kind("web", web, FoodWeb)


def check_model(model: object) -> None:
    """Refuse anything but a Model."""
    check_kind("model", model, Model)


def _checked(name: str, value: Any, web: FoodWeb) -> Any:
    match name:
        case "diet_overlap" | "masses" | "nutrients" if value is None:
            return None
        case "hill":
            return hill_exponents(value, web)
        case "nutrients":
            return for_species(value, web)
        case "renormalise":
            return flag(name, value)
        case "growth_rate" | "mortality":
            return per_species(name, value, web, "zero or more")
        case "carrying_capacity" | "masses":
            return per_species(name, value, web, "positive")
        case "competition":
            return per_pair(name, value, web)
        case "diet_overlap":
            return per_pair(name, value, web, "zero or more")
        case "saturation_constant":
            return per_pair(name, value, web, "positive", where=web.adjacency, elsewhere=1.0)
        case _:
            return per_pair(name, value, web, "zero or more", where=web.adjacency)
