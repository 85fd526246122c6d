"""Simple loops, which visit no species twice: summed as they are found, and never stored."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray, integer
from foodweb.loops._matrix import off_diagonal

if TYPE_CHECKING:
    import pandas as pd

    from foodweb.loops._kernels import Links, Tally

_STEPS_PER_CALL = 20_000_000  # compiled code cannot be interrupted, so it returns this often


class Loop(NamedTuple):
    """A feedback loop.

    Attributes
    ----------
    species : tuple of int
        Positions in the matrix, or among a table's rows, the lowest first. They start at 0, whereas
        default names start at "1"; ``web.names[i]`` is the name. Each species affects
        the next, and the last affects the first.
    weight : float
        The geometric mean of the sizes of those effects.
    sign : int
        1 for positive feedback and -1 for negative.
    """

    species: tuple[int, ...]
    weight: float
    sign: int


def simple_loops(
    matrix: ArrayLike, max_length: int = 5, *, max_steps: int = 200_000_000
) -> pd.DataFrame:
    """Count and weigh the loops that visit no species twice, length by length.

    The two directions round a set of species are different loops. Memory does not grow with the
    number of loops, but time does, and that number grows exponentially with `max_length`.

    Parameters
    ----------
    matrix : array_like, shape (S, S)
        A community matrix; ``[i, j]`` is the effect of ``j`` on ``i``. The diagonal is ignored.
    max_length : int
    max_steps : int
        The most links to follow. The default takes a few seconds.

    Returns
    -------
    pandas.DataFrame
        Indexed by ``length``, from 2. ``count`` is the number of loops, ``positive`` the number
        with positive feedback, and ``total`` the sum of the products of their effects.
        ``max_weight``, ``sign`` and ``species`` describe the heaviest, as in `Loop`; they are NaN,
        0 and empty where there is no loop.

    Raises
    ------
    ValueError
        If the search needs more than `max_steps`.

    Examples
    --------
    >>> simple_loops([[0, -2, -3], [1, 0, -4], [1, 1, 0]], 3)["total"].to_dict()
    {2: -9.0, 3: 5.0}
    """
    import pandas as pd

    from foodweb.loops import _kernels

    values = off_diagonal(matrix)
    max_length = integer("max_length", max_length, at_least=2, at_most=max(len(values), 1000))
    max_steps = integer("max_steps", max_steps, at_least=1)
    tally = _kernels.new_tally(max_length)
    if _search(_kernels.links_of(values), tally, max_length, max_steps) < 0:
        raise ValueError(
            f"Finding every loop of up to {max_length} links among these {len(values)} species "
            f"takes more than max_steps={max_steps:,}. Lower max_length or raise max_steps; "
            f"loop_traces and heaviest_loop need far less work."
        )

    rows = []
    for length in range(2, max_length + 1):
        count = tally.counts[length]
        best = _loop(values, tally.best_paths[length, :length].tolist()) if count else _NO_LOOP
        total = tally.totals[length]
        rows.append((count, tally.positives[length], total, best.weight, best.sign, best.species))
    return pd.DataFrame(
        rows,
        columns=["count", "positive", "total", "max_weight", "sign", "species"],
        index=pd.RangeIndex(2, max_length + 1, name="length"),
    )


def heaviest_loop(
    matrix: ArrayLike, *, min_length: int = 2, max_steps: int = 200_000_000
) -> Loop | None:
    """The simple loop of any length with the largest weight; None if there is no loop.

    The answer is exact. Paths that cannot beat the best loop so far are not followed, so this is
    quick on webs whose loops are far too many to count.

    Parameters
    ----------
    matrix : array_like, shape (S, S)
        A community matrix; ``[i, j]`` is the effect of ``j`` on ``i``. The diagonal is ignored.
    min_length : int
        Use 3 to leave out the loop that each predator makes with each of its prey.
    max_steps : int
        The most links to follow, beyond which a ValueError is raised.

    References
    ----------
    Neutel, Heesterbeek and de Ruiter (2002), doi:10.1126/science.1068326.

    Examples
    --------
    >>> heaviest_loop([[0, -1, -1], [1, 0, -8], [8, 1, 0]]).species
    (0, 2, 1)
    """
    from scipy.linalg.lapack import dgebal
    from scipy.sparse.csgraph import connected_components

    from foodweb.loops import _kernels

    values = off_diagonal(matrix)
    size = len(values)
    min_length = integer("min_length", min_length, at_least=2)
    steps = max_steps = integer("max_steps", max_steps, at_least=1)
    if min_length > size:
        return None
    # Neither step changes a loop's weight, and both make hopeless paths show themselves sooner.
    component = connected_components(values != 0, connection="strong")[1]
    links = _kernels.links_of(dgebal(values * (component == component[:, None]), scale=1)[0])

    # Short loops go first: they are cheap, and set a record that prunes the long ones.
    tally, record, longest = _kernels.new_tally(size), np.array([-np.inf]), min_length
    while (steps := _search(links, tally, longest, steps, record, min_length)) >= 0:
        if longest == size:
            means = tally.best_logs[min_length:] / np.arange(min_length, size + 1)
            length = min_length + int(means.argmax())
            found = tally.counts[length] > 0
            return _loop(values, tally.best_paths[length, :length].tolist()) if found else None
        longest = min(2 * longest, size)
    raise ValueError(
        f"Finding the heaviest loop of {min_length} or more links among these {size} species takes "
        f"more than max_steps={max_steps:,}. Raise max_steps, or use simple_loops for short loops."
    )


def _search(
    links: Links,
    tally: Tally,
    max_length: int,
    steps: int,
    record: FloatArray | None = None,
    record_from: int = 0,
) -> int:
    """Add to `tally`, and return the steps to spare, or -1 if there were too few."""
    from foodweb.loops import _kernels

    record = np.array([-np.inf]) if record is None else record
    arrays = [*links, *_kernels.new_search(max_length), *tally]
    while True:
        allowed = min(steps, _STEPS_PER_CALL)
        steps -= allowed
        arguments: list[Any] = [*arrays, record, record_from, allowed]
        spare = _kernels.follow_loops(*arguments)
        if spare >= 0:
            return steps + spare
        if not steps:
            return -1


_NO_LOOP = Loop((), math.nan, 0)


def _loop(matrix: FloatArray, path: list[int]) -> Loop:
    species = np.roll(path, -np.argmin(path))
    effects = matrix[np.roll(species, -1), species]
    return Loop(
        tuple(species.tolist()),
        float(np.exp(np.log(np.abs(effects)).mean())),
        int(np.sign(effects).prod()),
    )
