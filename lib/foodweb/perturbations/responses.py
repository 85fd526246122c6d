"""How an equilibrium answers a lasting change (a press) or a passing one (a pulse)."""

from __future__ import annotations

from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray, listing
from foodweb.dynamics import Model
from foodweb.dynamics.equations import State, checked_biomass, nutrient_levels
from foodweb.dynamics.equilibria import is_stable, newton
from foodweb.loops._matrix import square

NEAR = 1e-3  # how close to an equilibrium a state must be, as in steady_state


def press_response(model: Model, biomass: ArrayLike) -> pd.DataFrame:
    r"""How far each biomass shifts per unit of constant inflow to each species: :math:`-J^{-1}`.

    It sums the direct and all indirect effects of a small, lasting change.

    Parameters
    ----------
    model : Model
    biomass : array_like, shape (S,)
        Within 0.1% of a stable equilibrium, as from `steady_state`. Species with no biomass are
        left out and stay absent. Nutrients respond too, but have no row or column.

    Returns
    -------
    pandas.DataFrame
        Indexed ``[affected, cause]``.

    Raises
    ------
    ValueError
        If the state is not at rest, is not stable, or has a singular Jacobian.

    Examples
    --------
    >>> pair = fw.Model(fw.FoodWeb([[0, 0], [0, 0]]), competition=[[1, 0.2], [0.3, 1]])
    >>> press_response(pair, fw.steady_state(pair, 1)).to_numpy().round(3)
    array([[ 1.25 , -0.286],
           [-0.375,  1.429]])
    """
    rest = _at_rest(model, biomass)
    return _sensitivity(rest).div(rest.amounts[: len(rest.names)])


def sensitivity(model: Model, biomass: ArrayLike) -> pd.DataFrame:
    r"""How far each biomass shifts per unit of each species' growth per capita.

    This is :math:`Z = -J^{-1} \operatorname{diag}(B)`, indexed ``[affected, cause]``. A small
    added mortality δ, one value per species, shifts the biomasses by ``-Z @ δ``. The arguments
    are as for `press_response`.

    References
    ----------
    Novak et al. (2016), doi:10.1146/annurev-ecolsys-032416-010215.
    """
    return _sensitivity(_at_rest(model, biomass))


def keystoneness(model: Model, biomass: ArrayLike) -> pd.Series:
    r"""How much a change in each species' growth moves the others: :math:`\sum_{i \ne j} |Z_{ij}|`.

    Z is the `sensitivity`, and the arguments are as for `press_response`.
    """
    effects = sensitivity(model, biomass).abs()
    others = effects.mask(np.eye(len(effects), dtype=bool), 0.0)
    return others.sum().rename("keystoneness").rename_axis("species")


def resilience(system: ArrayLike | Model, biomass: ArrayLike | None = None) -> float:
    r"""The rate at which a small disturbance dies away in the end: :math:`-\max \mathrm{Re}\,λ`.

    It is positive for a stable equilibrium and negative for an unstable one.

    Parameters
    ----------
    system : array_like of shape (S, S), or Model
        A Jacobian; or a model, whose Jacobian is taken over its survivors and any nutrients.
    biomass : array_like, shape (S,), optional
        For a model: within 0.1% of an equilibrium.

    Examples
    --------
    >>> resilience([[-0.2, 2], [0, -1]])
    0.2
    """
    return float(-np.linalg.eigvals(_jacobian(system, biomass)).real.max())


def reactivity(system: ArrayLike | Model, biomass: ArrayLike | None = None) -> float:
    r"""The fastest rate at which a small disturbance can grow at first.

    It is the largest eigenvalue of :math:`(J + J^T) / 2`, and can be positive at a stable
    equilibrium. Unlike `resilience`, whose arguments it takes, it changes if biomasses are logged
    or measured in different units.

    References
    ----------
    Neubert and Caswell (1997), Ecology 78, 653–665.

    Examples
    --------
    >>> round(reactivity([[-1, -4], [0, -2]]), 4)
    0.5616
    """
    matrix = _jacobian(system, biomass)
    return float(np.linalg.eigvalsh(matrix / 2 + matrix.T / 2)[-1])


class _Rest(NamedTuple):
    """An equilibrium: the species present, their amounts followed by those of any nutrients, and
    the derivative of the growth per capita of each by the logarithm of each."""

    names: list[str]
    amounts: FloatArray
    matrix: FloatArray
    stable: bool


def _at_rest(model: Model, biomass: Any) -> _Rest:
    if biomass is None:
        raise ValueError(
            "biomass must be an equilibrium of the model, not None. If steady_state gave None, "
            "the web does not come to rest."
        )
    given = checked_biomass(model, biomass)
    if not (alive := given > 0).any():
        raise ValueError("biomass is zero for every species, so nothing is there to respond.")
    state = State(model, np.append(given, nutrient_levels(model, given)))
    present, names = np.flatnonzero(state.amounts), model.web.names_of(alive)
    # Nutrients may be much further from their equilibrium than the biomasses that imply them.
    rest = newton(model, state.amounts, reach=1.0)
    if rest is not None and np.abs(np.log(rest.biomass[alive] / given[alive])).max() > NEAR:
        rest = None
    matrix = (rest or state).log_jacobian()[np.ix_(present, present)]
    # Growth that no change of NEAR in the logarithms could cancel.
    moving = np.abs((rest or state).growth()[present]) > NEAR * np.abs(matrix).sum(axis=1)
    if not moving.any() and (free := _undetermined(matrix)).any():
        raise ValueError(
            f"The Jacobian is singular: the equilibrium does not fix the biomasses of "
            f"{listing(list(compress(names, free)))}, as when species are interchangeable."
        )
    if rest is None:
        who = list(compress(names, moving))
        raise ValueError(
            f"biomass is not at rest{f' ({listing(who)} still changing)' if who else ''}. Take it "
            f"from steady_state or equilibrium, with zero for species that are dying out."
        )
    if not (stable := is_stable(rest)) and is_stable(rest, margin=-1):
        raise ValueError("Two nutrients limit a producer alike, so there is no one Jacobian here.")
    return _Rest(names, rest.amounts[present], matrix, stable)


def _undetermined(matrix: FloatArray) -> np.ndarray:
    """The species in the matrix's null space, judged so that slow or rare ones count in full."""
    for axis in (1, 0):
        largest = np.abs(matrix).max(axis=axis, keepdims=True)
        matrix = matrix / np.where(largest > 0, largest, 1)
    _, sizes, directions = np.linalg.svd(matrix)
    return (np.abs(directions[sizes <= 1e-13 * sizes[0]]) > 1e-6).any(axis=0)


def _sensitivity(rest: _Rest) -> pd.DataFrame:
    if not rest.stable:
        raise ValueError(
            "The equilibrium is not stable, so after a press the web would not settle beside it. "
            "Simulate the change instead."
        )
    size = len(rest.names)
    values = (-rest.amounts[:, None] * np.linalg.inv(rest.matrix))[:size, :size]
    rows, columns = (pd.Index(rest.names, name=name) for name in ("affected", "cause"))
    return pd.DataFrame(values, rows, columns)


def _jacobian(system: ArrayLike | Model, biomass: ArrayLike | None) -> FloatArray:
    if isinstance(system, Model):
        rest = _at_rest(system, biomass)
        return rest.amounts[:, None] * rest.matrix / rest.amounts
    if biomass is not None:
        raise ValueError("biomass goes with a Model. With a Jacobian, leave it out.")
    matrix = square(system)
    if not np.isfinite(matrix).all():
        i, j = np.argwhere(~np.isfinite(matrix))[0]
        raise ValueError(f"matrix[{i}, {j}] is {matrix[i, j]}; a Jacobian must be finite.")
    return matrix
