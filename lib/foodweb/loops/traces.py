"""Total loop weights as traces of matrix powers, and their ratios."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray, integer, number
from foodweb.loops._matrix import off_diagonal

# A sum this small beside its terms, per link of the loop, is rounding error.
_ROUNDING = 8 * np.finfo(float).eps


def loop_traces(matrix: ArrayLike, max_length: int = 7) -> dict[int, float]:
    r"""The total weight :math:`a_n = \operatorname{tr}(\Gamma^n)` of the loops of each length.

    A loop here is a closed walk, which may visit a species more than once, and its weight is the
    product of its interaction strengths. For loops without repeats, see `simple_loops`.

    Parameters
    ----------
    matrix : array_like, shape (S, S)
        A community matrix. Its diagonal is taken as zero.
    max_length : int

    Returns
    -------
    dict
        ``{2: a2, ..., max_length: ...}``. A trace that cancels to within rounding error is
        exactly 0. One too large for a float is infinite, with a warning; `loop_ratios` is still
        right in that case.

    References
    ----------
    Feng et al. (2023), doi:10.1007/s12080-023-00568-y.

    Examples
    --------
    >>> loop_traces([[0, -2, -3], [1, 0, -4], [1, 1, 0]], 3)
    {2: -18.0, 3: 15.0}
    """
    traces = {}
    for length, (fraction, power) in _scaled_traces(matrix, max_length, shortest=2).items():
        try:
            traces[length] = math.ldexp(fraction, power)
        except OverflowError:
            traces[length] = math.copysign(math.inf, fraction)
    if too_large := [length for length, trace in traces.items() if math.isinf(trace)]:
        warnings.warn(
            f"a{too_large[0]} is too large for a float. Divide the matrix by a constant, "
            f"or use loop_ratios.",
            RuntimeWarning,
            stacklevel=2,
        )
    return traces


def loop_ratios(
    matrix: ArrayLike, max_length: int = 7, *, exponent: float | Callable[[int], float] = 1.0
) -> dict[int, float]:
    r"""The feedback metrics :math:`|a_n / a_{n-1}|^l`, from the traces of `loop_traces`.

    Parameters
    ----------
    matrix : array_like, shape (S, S)
        A community matrix. Its diagonal is taken as zero.
    max_length : int
    exponent : float or callable
        The power :math:`l`, or a function that gives it for each :math:`n`.

    Returns
    -------
    dict
        ``{3: |a3/a2|, ..., max_length: ...}``, with NaN where the denominator is zero. The traces
        themselves need not fit in a float.

    Examples
    --------
    >>> loop_ratios([[0, -2], [1, 0]], 4)
    {3: 0.0, 4: nan}
    """
    traces = _scaled_traces(matrix, max_length, shortest=3)
    ratios = {}
    for length in list(traces)[1:]:
        power = number("exponent", exponent(length) if callable(exponent) else exponent, above=0)
        (top, top_power), (bottom, bottom_power) = traces[length], traces[length - 1]
        if bottom == 0:
            ratios[length] = math.nan
        elif top == 0:
            ratios[length] = 0.0
        else:
            log2_ratio = math.log2(abs(top / bottom)) + (top_power - bottom_power)
            ratios[length] = float(np.exp2(power * log2_ratio))
    return ratios


def _scaled_traces(
    matrix: ArrayLike, max_length: int, *, shortest: int
) -> dict[int, tuple[float, int]]:
    """Each trace as (f, p), meaning f 2^p. Scaling by powers of two adds no rounding error."""
    from scipy.linalg.lapack import dgebal

    max_length = integer("max_length", max_length, at_least=shortest)
    # Balancing keeps every loop's weight, and evens out entries of very different sizes. It also
    # sets aside, outside first:last, species that lie on no loop.
    balanced, first, last, _, _ = dgebal(off_diagonal(matrix), scale=1, permute=1)
    base, base_power = _normalised(balanced[first : last + 1, first : last + 1])

    # tr(AB) needs no product, so powers up to half the length are enough.
    traces = {}
    lower, lower_power = upper, upper_power = base, base_power
    for length in range(2, max_length + 1):
        if length % 2:
            upper, gained = _normalised(upper @ base)
            upper_power += base_power + gained
        else:
            lower, lower_power = upper, upper_power
        terms = lower * upper.T
        total = float(terms.sum())
        if abs(total) <= length * _ROUNDING * np.abs(terms).sum():
            total = 0.0
        fraction, power = math.frexp(total)
        traces[length] = fraction, power + lower_power + upper_power
    return traces


def _normalised(matrix: FloatArray) -> tuple[FloatArray, int]:
    power = math.frexp(np.abs(matrix).max())[1]
    return np.ldexp(matrix, -power), power
