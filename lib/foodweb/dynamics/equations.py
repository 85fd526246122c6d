"""The model's equation and its derivatives at one state, as matrices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import FloatArray
from foodweb.dynamics._arrays import per_species
from foodweb.dynamics.model import Model, check_model, effort_scale
from foodweb.dynamics.solver.jacobian import AMOUNTS, HIDING, WORK_ROWS, differentiate, terms_of

__all__ = ["derivative", "functional_response", "jacobian", "nutrient_levels"]


def functional_response(model: Model, biomass: ArrayLike) -> FloatArray:
    """The matrix F of `Model`, indexed ``[consumer, prey]``, at the given biomasses."""
    given = checked_biomass(model, biomass)
    return _exposure(model, given) * given


def derivative(
    model: Model, biomass: ArrayLike, *, nutrients: ArrayLike | None = None
) -> FloatArray:
    """dB/dt for every species at the given biomasses, followed by dN/dt for any nutrients.

    The levels of the `nutrients` are by default the `nutrient_levels` of these biomasses.
    """
    return _state(model, biomass, nutrients).change()


def jacobian(model: Model, biomass: ArrayLike, *, nutrients: ArrayLike | None = None) -> FloatArray:
    """The analytic Jacobian: cell ``[i, j]`` is the derivative of dB_i/dt by B_j.

    Extinct species keep their rows and columns. The diagonal cell of one is its growth rate
    when rare, so a positive value means that it could invade. For the survivors alone, take
    ``matrix[np.ix_(run.survivors, run.survivors)]``.

    Parameters
    ----------
    model : Model
    biomass : array_like, shape (S,)
    nutrients : array_like, optional
        The levels of the model's nutrients; by default the `nutrient_levels` of these biomasses.

    Returns
    -------
    ndarray, shape (S, S)
        Any nutrients have further rows and columns, after the species.
    """
    state, size = _state(model, biomass, nutrients), model.web.n_species
    matrix, hiding = state.sensitivity()
    matrix[:size] *= state.biomass[:, None]
    matrix[range(size), range(size)] += state.species_growth() - hiding[:size]
    return matrix


def nutrient_levels(model: Model, biomass: ArrayLike) -> FloatArray:
    """The levels at which a model's nutrients would settle if the biomasses were held as given.

    At an equilibrium, these are the levels that go with it. If the producers differ in the ratio
    in which they take nutrients up, there can be more than one answer; this is the one that is
    reached from the initial levels. It is empty for a model without nutrients.
    """
    from scipy.integrate import odeint

    given = checked_biomass(model, biomass)
    if (pool := model.nutrients) is None:
        return np.empty(0)
    if not pool.turnover.all():
        raise ValueError("A nutrient with no turnover has no level at which it would settle.")

    def change(levels: FloatArray, _: float) -> FloatArray:
        return State(model, np.append(given, levels)).nutrient_change()

    close = {"rtol": 1e-12, "atol": 1e-18 * pool.half_saturation.min(), "mxstep": 100_000}
    path = odeint(change, pool.initial, [0, 100 / pool.turnover.min()], **close)
    return np.maximum(path[-1], 0) * (pool.supply > 0)


def checked_biomass(model: Model, biomass: ArrayLike, name: str = "biomass") -> FloatArray:
    """Return one biomass for each species of the model."""
    check_model(model)
    return per_species(name, biomass, model.web, "zero or more")


def with_nutrients(model: Model, biomass: FloatArray, nutrients: ArrayLike | None) -> FloatArray:
    """Checked biomasses, followed by the levels of any nutrients: by default the initial ones."""
    if (pool := model.nutrients) is None:
        if nutrients is not None and np.size(nutrients):
            raise ValueError("nutrients gives levels of nutrients, but this model has none.")
        return biomass
    levels = pool.initial if nutrients is None else pool.levels("nutrients", nutrients)
    return np.append(biomass, levels)


def _state(model: Model, biomass: ArrayLike, nutrients: ArrayLike | None) -> State:
    given = checked_biomass(model, biomass)
    if nutrients is None and model.nutrients is not None:
        nutrients = nutrient_levels(model, given)
    return State(model, with_nutrients(model, given, nutrients))


def _exposure(model: Model, biomass: FloatArray) -> FloatArray:
    """F_ij / B_j, which is defined for absent prey too."""
    risk = biomass ** (np.reshape(model.hill, (-1, 1)) - 1)
    if model.renormalise:
        risk = risk * effort_scale(model, biomass > 0)[:, None]
    if model.diet_overlap is None:
        interference = model.interference * biomass[:, None]
    else:
        interference = (model.diet_overlap * biomass) @ model.interference
    food = (model.handling * risk) @ biomass
    return model.preference * risk / (model.saturation_constant + interference + food[:, None])


class State(NamedTuple):
    """A model at given amounts: the biomasses, and then the levels of any nutrients."""

    model: Model
    amounts: FloatArray

    @property
    def biomass(self) -> FloatArray:
        return self.amounts[: self.model.web.n_species]

    @property
    def levels(self) -> FloatArray:
        return self.amounts[self.model.web.n_species :]

    def limits(self) -> FloatArray:
        """The share of its greatest growth that each nutrient allows each species."""
        pool = self.model.nutrients
        return (
            np.ones((1, 1)) if pool is None else self.levels / (pool.half_saturation + self.levels)
        )

    def species_growth(self) -> FloatArray:
        """Growth per unit of biomass, which is defined for absent species too."""
        model, biomass = self.model, self.biomass
        exposure, crowding = _exposure(model, biomass), terms_of(model).crowding
        production = model.growth_rate * self.limits().min(axis=1) - crowding @ biomass
        feeding = (model.gain * exposure) @ biomass - biomass @ (model.loss * exposure)
        return production - model.mortality + feeding

    def nutrient_change(self) -> FloatArray:
        """dN/dt."""
        if (pool := self.model.nutrients) is None:
            return np.empty(0)
        production = self.model.growth_rate * self.limits().min(axis=1) * self.biomass
        return pool.turnover * (pool.supply - self.levels) - production @ pool.content

    def change(self) -> FloatArray:
        """The derivative of each amount by time."""
        return np.append(self.biomass * self.species_growth(), self.nutrient_change())

    def growth(self) -> FloatArray:
        """The derivative of the logarithm of each amount by time."""
        return np.append(self.species_growth(), self.nutrient_change() / self._divisors())

    def sensitivity(self) -> tuple[FloatArray, FloatArray]:
        """The two parts of the Jacobian, as `solver.jacobian.sensitivity` gives them."""
        size = len(self.amounts)
        matrix, work = np.empty((size, size)), np.empty((WORK_ROWS, size))
        work[AMOUNTS] = self.amounts
        differentiate(terms_of(self.model), work, matrix)
        return matrix, work[HIDING]

    def log_jacobian(self) -> FloatArray:
        """The derivative of growth i by the log of amount j. At rest it has the Jacobian's
        eigenvalues."""
        (matrix, hiding), size = self.sensitivity(), len(self.biomass)
        matrix *= self.amounts
        matrix[size:] /= self._divisors()[:, None]
        hiding[size:] = self.nutrient_change() / self._divisors()
        matrix.flat[:: len(matrix) + 1] -= hiding
        return matrix

    def _divisors(self) -> FloatArray:
        return np.where(self.levels > 0, self.levels, np.inf)  # a nutrient that is gone stays so
