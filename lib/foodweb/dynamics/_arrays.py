"""Checks of arguments that have one value per species or per link."""

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import BoolArray, FloatArray, number
from foodweb._labels import as_series, by_name
from foodweb.web import FoodWeb

SMALLEST = float(np.finfo(float).tiny)
_LOWEST = {"finite": -np.finfo(float).max, "zero or more": 0.0, "positive": SMALLEST}


class Frozen:
    """A class whose arrays stay read-only when it is unpickled or copied."""

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False


def numbers(name: str, values: ArrayLike) -> FloatArray:
    """Return `values` as floats; text and None are refused, though NumPy would convert them."""
    values = as_series(name, values)
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biuf" or (array.dtype.kind == "O" and values is not None):
            return array.astype(float, copy=False)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name} must be a number or an array of numbers, not {values!r}.")


def per_species(name: str, values: ArrayLike, web: FoodWeb, rule: str = "finite") -> FloatArray:
    """Return one read-only value for each species, from one for all or one each."""
    given = numbers(name, by_name(name, values, web.names))
    if given.shape not in ((), (web.n_species,)):
        raise ValueError(
            f"{name} must be one number, or one for each of the {web.n_species} species, "
            f"not shape {given.shape}."
        )
    return _checked(name, np.full(web.n_species, given), web, rule)


def hill_exponents(hill: ArrayLike, web: FoodWeb) -> float | FloatArray:
    """Return one Hill exponent for the web, or one for each species, with 1 for producers."""
    hill = by_name("hill", hill, web.names)
    if np.ndim(hill) == 0:
        return number("hill", hill, at_least=1, at_most=10)
    given = numbers("hill", hill)
    if given.shape == web.producers.shape:
        given = np.where(web.producers, 1.0, given)
    exponents = per_species("hill", given, web)
    for name, value in zip(web.names, exponents.tolist(), strict=True):
        number(f"hill of species {name!r}", value, at_least=1, at_most=10)
    return exponents


def per_pair(
    name: str,
    values: ArrayLike,
    web: FoodWeb,
    rule: str = "finite",
    *,
    where: BoolArray | bool = True,
    elsewhere: float = 0.0,
) -> FloatArray:
    """Return a read-only S by S matrix, from one value for all, one per row or one per cell."""
    given, size = numbers(name, by_name(name, values, web.names)), web.n_species
    if given.shape not in ((), (size,), (size, size)):
        raise ValueError(
            f"{name} must be one number, one per consumer (shape {(size,)}) or one per consumer "
            f"and prey (shape {(size, size)}), not shape {given.shape}."
        )
    cells = np.where(where, given[:, None] if given.ndim == 1 else given, elsewhere)
    if cells.shape != (size, size):
        cells = np.full((size, size), cells)
    return _checked(name, cells, web, rule)


def _checked(name: str, array: FloatArray, web: FoodWeb, rule: str) -> FloatArray:
    if not (array.min() >= _LOWEST[rule] and array.max() < np.inf):
        place = tuple(np.argwhere(~((array >= _LOWEST[rule]) & (array < np.inf)))[0])
        whom = " on ".join(repr(web.names[i]) for i in place)
        wanted = rule if rule == "finite" else f"finite and {rule}"
        raise ValueError(f"{name} must be {wanted}, not {array[place]:g} (species {whom}).")
    array.flags.writeable = False
    return array
