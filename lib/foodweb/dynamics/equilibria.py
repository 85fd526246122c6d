"""Equilibria, by Newton's method in log biomass."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray
from foodweb.dynamics.equations import State, checked_biomass, nutrient_levels, with_nutrients
from foodweb.dynamics.model import Model

__all__ = ["equilibrium"]

_MOST_ITERATIONS = 100


def equilibrium(model: Model, guess: ArrayLike) -> FloatArray | None:
    """The equilibrium near a guess at which the same species are present, stable or not.

    Parameters
    ----------
    model : Model
    guess : array_like, shape (S,)
        Species with zero biomass stay absent. The mean of an oscillation is a good guess for
        the equilibrium that it circles.

    Returns
    -------
    ndarray, shape (S,), or None
        None if Newton's method finds no isolated equilibrium with all those species in it.
        `nutrient_levels` gives the levels of any nutrients there.

    Examples
    --------
    >>> import foodweb as fw
    >>> equilibrium(fw.bioenergetic(fw.FoodWeb([[0, 0], [1, 0]])), [0.2, 0.4]).round(4)
    array([0.189 , 0.3906])
    """
    biomass = checked_biomass(model, guess, "guess")
    start = with_nutrients(model, biomass, nutrient_levels(model, biomass))
    state = newton(model, start, reach=100.0)
    return None if state is None else np.array(state.biomass)


def newton(model: Model, guess: FloatArray, *, reach: float) -> State | None:
    """The state at an equilibrium no further than `reach` from the guess, in logarithms."""
    present = np.flatnonzero(guess)
    state, moved = State(model, guess), np.zeros(len(present))
    if not len(present):
        return state
    with np.errstate(all="ignore"):  # a search that overflows has failed, and says so
        for _ in range(_MOST_ITERATIONS):
            matrix = state.log_jacobian()[present][:, present]
            try:
                change = np.linalg.solve(matrix, -state.growth()[present])
            except np.linalg.LinAlgError:
                return None
            size = abs(change).max()
            moved += change / max(size, 1.0)
            if not abs(moved).max() <= reach:
                return None
            amounts = np.zeros(len(guess))
            amounts[present] = guess[present] * np.exp(moved)
            state = State(model, amounts)
            if size < 1e-7:  # the next change would be its square
                return state
    return None


def is_stable(state: State, margin: float = 1e-6) -> bool:
    """Whether every small disturbance of the species present is known to die away.

    The Jacobian cannot tell where two nutrients limit a producer alike, to within `margin`.
    """
    if (pool := state.model.nutrients) and len(pool.names) > 1:
        growing = state.model.growth_rate * state.biomass > 0
        plenty = np.sort(state.levels / pool.half_saturation[growing])
        if (plenty[:, 1] <= plenty[:, 0] * (1 + margin)).any():
            return False
    present = np.flatnonzero(state.amounts)
    matrix = state.log_jacobian()[present][:, present]
    # A neutral direction comes out as rounding error of either sign.
    return not len(present) or np.linalg.eigvals(matrix).real.max() < -1e-13 * abs(matrix).max()
