"""Checks of the values that webs, Ecopath models and flow networks hold for their members."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import BoolArray, FloatArray, listing
from foodweb._labels import as_series, by_name, labels_of, with_index


def freeze(instance: object, **values: object) -> None:
    """Fill in a frozen dataclass, and make its arrays read-only."""
    vars(instance).update(values)
    for value in values.values():
        if isinstance(value, np.ndarray):
            value.flags.writeable = False


def texts(name: str, values: Iterable[object], size: int | None) -> tuple[str, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ValueError(f"{name} must be a list with one entry per species, not {values!r}.")
    found = tuple(map(str, values))
    if size is not None and len(found) != size:
        raise ValueError(f"{name} has {len(found)} entries, but there are {size} species.")
    return found


def distinct_names(names: Iterable[object], size: int | None) -> tuple[str, ...]:
    found = texts("names", names, size)
    if len(set(found)) < len(found):
        repeated = [name for name, count in Counter(found).items() if count > 1]
        raise ValueError(f"names must be distinct, but these repeat: {listing(repeated)}.")
    return with_index(found, names)


def named_matrix(
    name: str, values: ArrayLike, names: Iterable[object] | None, entry: str
) -> tuple[FloatArray, tuple[str, ...]]:
    """A square matrix of amounts in the order of its groups, and their names."""
    matrix = numbers(name, values)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.size == 0:
        raise ValueError(
            f"{name} must be a square matrix with a row for each group, not shape {matrix.shape}."
        )
    check_amounts(name, matrix, entry)
    if names is None:
        names = labels_of(values) or range(1, len(matrix) + 1)
    groups = distinct_names(names, len(matrix))
    return numbers(name, by_name(name, values, groups)) if labels_of(values) else matrix, groups


def check_amounts(name: str, matrix: FloatArray, entry: str) -> None:
    if (bad := ~np.isfinite(matrix) | (matrix < 0)).any():
        i, j = np.argwhere(bad)[0]
        raise ValueError(f"{name}[{i}, {j}] is {matrix[i, j]}; give {entry}, or 0.")


def per_group(
    name: str,
    values: ArrayLike,
    groups: tuple[str, ...],
    *,
    signed: bool = False,
    known: bool = False,
) -> FloatArray:
    """One finite value for each group. It may be negative if `signed`, and NaN unless `known`."""
    array = numbers(name, by_name(name, values, groups))
    if array.shape not in ((), (len(groups),)):
        raise ValueError(
            f"{name} must be one value, or one for each of the {len(groups)} groups, "
            f"not shape {array.shape}."
        )
    array = np.full(len(groups), array)
    if (bad := np.isinf(array) | ((array < 0) & (not signed)) | (np.isnan(array) & known)).any():
        first = int(np.argmax(bad))
        raise ValueError(
            f"{name} of {groups[first]!r} is {array[first]:g}; it must be finite"
            f"{'' if signed else ' and not negative'}{'' if known else ', or NaN where unknown'}."
        )
    return array


def flag_per_group(name: str, values: ArrayLike, groups: tuple[str, ...]) -> BoolArray:
    array = per_group(name, values, groups)
    if not np.isin(array, (0, 1)).all():
        raise ValueError(f"{name} must be True or False for each group, not {values!r}.")
    return array.astype(bool)


def numbers(name: str, values: ArrayLike, shape: tuple[int, ...] | None = None) -> FloatArray:
    values = as_series(name, values)
    try:
        array = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be numbers: {error}") from error
    if shape is not None and array.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, not {array.shape}.")
    return array
