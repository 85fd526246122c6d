"""The FoodWeb type: who eats whom."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from foodweb._checks import BoolArray, FloatArray, IntArray, listing
from foodweb._groups import distinct_names, numbers, texts
from foodweb._kinds import refuse_graph
from foodweb._labels import by_name, labels_of
from foodweb._links import link_matrices, listed_links

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from matplotlib.axes import Axes

__all__ = ["FoodWeb"]

Species = int | str


@dataclass(frozen=True, eq=False, init=False, repr=False)
class FoodWeb:
    """An immutable network of feeding links.

    Any argument may be a pandas table, and one with a value for each species may be a dict. Labels
    and keys are matched to the species by name.

    Parameters
    ----------
    adjacency : array_like, shape (S, S)
        ``adjacency[i, j]`` is true, or positive, when species ``i`` eats species ``j``.
    names : sequence of str, optional
        One distinct name per species. The default is the labels of `adjacency`, or else "1", "2",
        ... Wherever a species is asked for, text is its name and an integer is its position,
        counted from 0: by default, the first species is both "1" and 0.
    weights : array_like, shape (S, S), optional
        How much each link carries, as a flow or as a share of the diet: positive for a link, or
        NaN if unknown, and 0 where there is no link. They are kept only if given here, and count
        only in functions that say so.
    niche_values : array_like, shape (S,), optional
        Each species' place on the niche axis.
    niche_ranges : array_like, shape (S, 2), optional
        The lower and upper end of each species' feeding range on that axis.
    masses : array_like, shape (S,), optional
        Measured body masses, in any one unit; NaN where unknown.
    metabolic_types : sequence of str, optional
        Each species' metabolic type, as `bioenergetic` takes it; "" where unknown.

    Examples
    --------
    >>> web = FoodWeb([[0, 0], [1, 0]], names=["alga", "water flea"])
    >>> web.n_species, web.n_links
    (2, 1)
    """

    adjacency: BoolArray
    names: tuple[str, ...]
    niche_values: FloatArray | None = field(default=None)
    niche_ranges: FloatArray | None = field(default=None)
    masses: FloatArray | None = field(default=None)
    metabolic_types: tuple[str, ...] | None = field(default=None)
    weights: FloatArray | None = field(default=None, metadata={"added": True})

    def __init__(
        self,
        adjacency: ArrayLike,
        names: Iterable[object] | None = None,
        *,
        weights: ArrayLike | None = None,
        niche_values: ArrayLike | None = None,
        niche_ranges: ArrayLike | None = None,
        masses: ArrayLike | None = None,
        metabolic_types: Iterable[str] | None = None,
    ) -> None:
        links = _checked_adjacency(adjacency)
        size, labels = len(links), labels_of(adjacency)
        if names is None:
            names = labels or range(1, size + 1)
        names = distinct_names(names, size)
        if labels:
            links = _checked_adjacency(by_name("adjacency", adjacency, names))
        metabolic_types = by_name("metabolic_types", metabolic_types, names)
        vars(self).update(
            adjacency=links,
            names=names,
            weights=None if weights is None else _checked_weights(weights, links, names),
            niche_values=_trait("niche_values", niche_values, names),
            niche_ranges=_trait("niche_ranges", niche_ranges, names, 2),
            masses=_trait("masses", masses, names),
            metabolic_types=(
                None if metabolic_types is None else texts("metabolic_types", metabolic_types, size)
            ),
        )
        if self.masses is not None and (bad := (self.masses <= 0) | np.isinf(self.masses)).any():
            raise ValueError(
                f"masses must be positive and finite, or NaN where unknown; "
                f"check {listing(self.names_of(bad))}."
            )

    @classmethod
    def from_links(
        cls,
        links: Iterable[Iterable[object]] | pd.DataFrame,
        *,
        names: Iterable[object] | None = None,
        masses: ArrayLike | None = None,
        metabolic_types: Iterable[str] | None = None,
    ) -> FoodWeb:
        """A web from a list of who eats whom.

        Parameters
        ----------
        links : sequence of tuples, or DataFrame
            ``(consumer, prey)`` or ``(consumer, prey, weight)``; or a table with columns of those
            names, for which "predator" and "resource" also do. A weight of 0 is no link, and
            the weights of a repeated link add up. `read_web` takes less tidy tables.
        names : sequence of str, optional
            All species in order, those without links too. By default, as they first occur.
        masses, metabolic_types : optional
            As for `FoodWeb`. A Series or a dict is matched to the species by name.

        Examples
        --------
        >>> web = FoodWeb.from_links([("roach", "alga", 3), ("pike", "roach", 1)])
        >>> web.links
          consumer   prey  weight
        0    roach   alga     3.0
        1     pike  roach     1.0
        """
        refuse_graph("links", links)
        pairs, weights, species = listed_links(links)
        if names is not None:
            names = distinct_names(names, None)
            species = list(names)
        adjacency, weighted = link_matrices(species, pairs, weights)
        return cls(
            adjacency,
            names or species,
            weights=weighted,
            masses=masses,
            metabolic_types=metabolic_types,
        )

    @property
    def links(self) -> pd.DataFrame:
        """A row for each link, with the columns consumer, prey and, if the web has them, weight.

        The names are categories, so `from_links` gets back every species, in order.
        """
        import pandas as pd

        ends = dict(zip(("consumer", "prey"), np.nonzero(self.adjacency), strict=True))
        species = pd.Index(self.names)
        table = pd.DataFrame({k: pd.Categorical.from_codes(x, species) for k, x in ends.items()})
        return table if self.weights is None else table.assign(weight=self.weights[self.adjacency])

    @property
    def n_species(self) -> int:
        """The number of species, S."""
        return len(self.names)

    @property
    def n_links(self) -> int:
        """The number of feeding links, L, cannibalism included."""
        return int(self.adjacency.sum())

    @property
    def connectance(self) -> float:
        """Directed connectance, L / S²."""
        return self.n_links / self.n_species**2

    @property
    def producers(self) -> BoolArray:
        """Which species eat nothing."""
        return np.asarray(~self.adjacency.any(axis=1))

    def names_of(self, mask: ArrayLike) -> list[str]:
        """The names of the species for which `mask` is true."""
        return [self.names[i] for i in np.flatnonzero(by_name("mask", mask, self.names))]

    def positions(self, species: Species | Iterable[Species] | ArrayLike) -> IntArray:
        """The positions of species given by name, by position or as a boolean mask.

        Positions start at 0, and default names at "1".

        Examples
        --------
        >>> FoodWeb([[0, 0], [1, 0]]).positions(["1", 1]).tolist()
        [0, 1]
        """
        if isinstance(species, Mapping) and all(map(_is_flag, species.values())) and species:
            species = by_name("the mask", species, self.names)
        wanted: list[Any] = (
            list(species)
            if isinstance(species, Iterable) and not isinstance(species, str)
            else [species]
        )
        if wanted and all(map(_is_flag, wanted)):
            if hasattr(species, "axes"):
                wanted = list(by_name("the mask", species, self.names))
            if len(wanted) != self.n_species:
                raise ValueError(
                    f"A mask of species needs {self.n_species} entries, not {len(wanted)}."
                )
            return np.flatnonzero(wanted)
        position = {name: i for i, name in enumerate(self.names)}
        for item in wanted:
            is_number = isinstance(item, Integral) and not isinstance(item, bool)
            is_position = is_number and 0 <= int(item) < self.n_species
            if not is_position and not (isinstance(item, str) and item in position):
                hint = f" A number is a position; for the name, write {str(item)!r}, in quotes."
                raise ValueError(
                    f"There is no species {item!r}. Give a position from 0 to "
                    f"{self.n_species - 1} or a name: {listing(self.names)}."
                    + hint
                    * (str(item) in position)
                )
        return np.array([position.get(item, item) for item in wanted], dtype=np.int64)

    def subweb(self, species: Species | Iterable[Species] | ArrayLike) -> FoodWeb:
        """The web of the given species alone, in the given order.

        Text is a name, and an integer is a position, from 0. Species keep their names.

        A consumer that loses all its prey reads as a producer in the result. To let it starve
        instead, remove species from a model, with `remove_species`.
        """
        keep = self.positions(species)
        types = self.metabolic_types
        return FoodWeb(
            self.adjacency[np.ix_(keep, keep)],
            [self.names[i] for i in keep],
            weights=None if self.weights is None else self.weights[np.ix_(keep, keep)],
            niche_values=None if self.niche_values is None else self.niche_values[keep],
            niche_ranges=None if self.niche_ranges is None else self.niche_ranges[keep],
            masses=None if self.masses is None else self.masses[keep],
            metabolic_types=None if types is None else [types[i] for i in keep],
        )

    def plot(self, **options: Any) -> Axes:
        """Draw the web, with each species at its trophic level; see `foodweb.display.draw_web`."""
        from foodweb.display import draw_web

        return draw_web(self, **options)

    def to_networkx(self) -> nx.DiGraph:
        """A directed graph whose edges follow the energy, from prey to predator.

        Nodes are the species' names. What is known of them becomes the node attributes
        ``niche_value``, ``niche_low``, ``niche_high``, ``mass`` and ``metabolic_type``. Weights
        become the edge attribute ``weight``.
        """
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(self.names)
        for i, j in np.argwhere(self.adjacency):
            weight = {} if self.weights is None else {"weight": float(self.weights[i, j])}
            graph.add_edge(self.names[j], self.names[i], **weight)
        low, high = (None, None) if self.niche_ranges is None else self.niche_ranges.T
        attributes = {
            "niche_value": self.niche_values,
            "niche_low": low,
            "niche_high": high,
            "mass": self.masses,
            "metabolic_type": self.metabolic_types,
        }
        for key, values in attributes.items():
            if values is not None:
                of_node = dict(zip(self.names, np.asarray(values).tolist(), strict=True))
                nx.set_node_attributes(graph, of_node, key)
        return graph

    @classmethod
    def from_networkx(cls, graph: nx.DiGraph) -> FoodWeb:
        """The inverse of `to_networkx`. If edges run from predator to prey, reverse them first.

        Every edge is a link. Its ``weight`` is kept if it is a positive number, and is otherwise
        unknown. The weights of parallel edges add up.
        """
        import networkx as nx

        if not isinstance(graph, nx.DiGraph):
            raise ValueError(
                f"graph must be a networkx DiGraph with edges from prey to predator, "
                f"not a {type(graph).__name__}."
            )

        def attribute(key: str, missing: object = np.nan) -> list[Any] | None:
            found = nx.get_node_attributes(graph, key)
            return [found.get(node, missing) for node in graph] if found else None

        low, high = attribute("niche_low"), attribute("niche_high")
        edges = list(graph.edges(data="weight"))
        weights = [
            x if isinstance(x, Real) and 0 < float(x) < np.inf else np.nan for *_, x in edges
        ]
        adjacency, weighted = link_matrices(
            list(graph),
            [(consumer, prey) for prey, consumer, _ in edges],
            weights if any(x is not None for *_, x in edges) else None,
        )
        return cls(
            adjacency,
            list(graph),
            weights=weighted,
            niche_values=attribute("niche_value"),
            niche_ranges=np.column_stack([low, high]) if low and high else None,
            masses=attribute("mass"),
            metabolic_types=attribute("metabolic_type", ""),
        )

    def __eq__(self, other: object) -> bool:
        """Webs are equal when they have the same names, in the same order, and the same links."""
        if not isinstance(other, FoodWeb):
            return NotImplemented
        return self.names == other.names and np.array_equal(self.adjacency, other.adjacency)

    def __hash__(self) -> int:
        return hash((self.names, self.adjacency.tobytes()))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickling and copying would otherwise leave the arrays writeable.
        FoodWeb.__init__(self, **state)

    def __repr__(self) -> str:
        return f"FoodWeb({self.n_species} species, {self.n_links} links)"


def _is_flag(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def _checked_adjacency(adjacency: ArrayLike) -> BoolArray:
    refuse_graph("adjacency", adjacency)
    if isinstance(adjacency, Mapping):
        raise ValueError(
            "adjacency must be a square matrix, not a dict. For a dict of diets, use "
            "FoodWeb.from_links((name, prey) for name in diets for prey in diets[name])."
        )
    try:
        values = np.asarray(adjacency)
        if values.dtype != bool:
            values = values.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"adjacency must be a square matrix of numbers: {error}") from error
    if values.ndim != 2 or values.shape[0] != values.shape[1] or values.size == 0:
        raise ValueError(
            f"adjacency must be a square matrix of at least one species, not shape {values.shape}."
        )
    if (bad := ~np.isfinite(values) | (values < 0)).any():
        i, j = np.argwhere(bad)[0]
        raise ValueError(
            f"adjacency[{i}, {j}] is {values[i, j]}; use 1 for a link and 0 for no link."
        )
    links = np.ascontiguousarray(values > 0)
    links.flags.writeable = False
    return links


def _checked_weights(weights: ArrayLike, links: BoolArray, names: tuple[str, ...]) -> FloatArray:
    values = numbers("weights", by_name("weights", weights, names), links.shape)
    values[~links & np.isnan(values)] = 0
    if (bad := np.where(links, (values <= 0) | np.isinf(values), values != 0)).any():
        i, j = np.argwhere(bad)[0]
        raise ValueError(
            f"weights[{i}, {j}] is {values[i, j]:g}, but {names[i]!r} "
            f"{'eats' if links[i, j] else 'does not eat'} {names[j]!r}. Weights are "
            f"[consumer, prey]: positive and finite for a link, or NaN if unknown, and else 0."
        )
    values.flags.writeable = False
    return values


def _trait(
    name: str, values: ArrayLike | None, names: tuple[str, ...], *columns: int
) -> FloatArray | None:
    if values is None:
        return None
    array = numbers(name, by_name(name, values, names, rows_only=True), (len(names), *columns))
    array.flags.writeable = False
    return array
