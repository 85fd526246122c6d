"""Trophic levels that weigh each prey by its share of the diet."""

from __future__ import annotations

from foodweb._checks import FloatArray
from foodweb.ecopath import Ecopath
from foodweb.trophic import trophic_levels


def ecopath_trophic_levels(ecopath: Ecopath) -> FloatArray:
    """Each group's trophic level as Ecopath defines it: 1 plus the mean level of its diet.

    Producers and detritus are at level 1. Imported food is left out, and the rest of the diet is
    rescaled to sum to 1; a group that imports all its food is therefore at level 1 too. That is
    Rpath's rule. EwE appears not to rescale a cannibal's share of itself, so its level for a
    cannibal that also imports food is lower.

    Returns
    -------
    ndarray, shape (S,)
        In the order of ``ecopath.names``.

    Examples
    --------
    >>> pond = Ecopath(["alga", "water flea", "roach"], biomass=1, production=1, consumption=1,
    ...                diet=[[0, 0, 0], [1, 0, 0], [0.25, 0.75, 0]])
    >>> ecopath_trophic_levels(pond).tolist()
    [1.0, 2.0, 2.75]
    """
    if not isinstance(ecopath, Ecopath):
        raise ValueError(
            f"ecopath must be an Ecopath model, not a {type(ecopath).__name__}. "
            f"For a FoodWeb, use trophic_levels."
        )
    return trophic_levels(ecopath.web, weighted=True)
