"""The check that every function of a community matrix starts with."""

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray
from foodweb._labels import as_series, by_name, labels_of


def square(matrix: ArrayLike) -> FloatArray:
    """A copy of a real square matrix. A labelled table's columns are put in its rows' order."""
    matrix = as_series("matrix", matrix)
    if names := labels_of(matrix):
        matrix = by_name("matrix", matrix, names)
    try:
        if np.iscomplexobj(matrix):
            raise TypeError("it has complex entries")
        values = np.array(matrix, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"matrix must be a square matrix of real numbers, as from community_matrix or "
            f"jacobian: {error}"
        ) from error
    if values.ndim != 2 or values.shape[0] != values.shape[1] or values.size == 0:
        raise ValueError(
            f"matrix must be square, with at least one species, not shape {values.shape}."
        )
    return values


def off_diagonal(matrix: ArrayLike) -> FloatArray:
    """As `square`, with the diagonal set to zero and every other entry finite."""
    values = square(matrix)
    np.fill_diagonal(values, 0.0)
    if not np.isfinite(values).all():
        i, j = np.argwhere(~np.isfinite(values))[0]
        raise ValueError(f"matrix[{i}, {j}] is {values[i, j]}; use 0 where there is no effect.")
    return values
