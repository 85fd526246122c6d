"""Tables and dicts as arguments: labels say which species a value belongs to, whatever the order.

Only a dict makes this import pandas, which is slow to load and which most callers never need.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence, Sized
from itertools import pairwise
from numbers import Integral
from typing import Any

from foodweb._checks import counts_from_zero, listing


def as_series(name: str, values: Any) -> Any:
    """A dict as a Series. Anything else is returned as it is."""
    if not isinstance(values, Mapping):
        return values
    # pandas takes the outer keys for columns and most people for rows, so neither is assumed.
    if any(
        isinstance(x, Sized) and getattr(x, "ndim", not isinstance(x, str)) for x in values.values()
    ):
        raise ValueError(
            f"As a dict, {name} must have one value for each key. For a matrix, pass "
            f"pd.DataFrame.from_dict(..., orient='index') if the keys are its rows, or "
            f"pd.DataFrame(...) if they are its columns."
        )
    import pandas as pd

    return pd.Series(list(values.values()), pd.Index(list(values), tupleize_cols=False))


def labels_of(table: Any) -> list[str] | None:
    """The labels of a table's rows, or else of its columns; None if it has neither."""
    if isinstance(table, Mapping):
        return _texts(table)
    axes = [labels for labels in _axes(table) if not _is_default(labels)]
    if len(axes) == 2 and _are_row_numbers(axes[0], _texts(axes[1])):
        del axes[0]
    return _texts(axes[0]) if axes else None


class Names(tuple[str, ...]):
    """Species' names that were a column of a table, and so are also known by that table's index."""

    index_given: Any


def with_index(names: tuple[str, ...], given: Any) -> tuple[str, ...]:
    """`names`, remembering the index of the Series, if any, in which they were `given`."""
    index = given.index if len(_axes(given)) == 1 else getattr(given, "index_given", None)
    if index is None:
        return names
    known = Names(names)
    known.index_given = index
    return known


def by_name(
    name: str,
    table: Any,
    names: Sequence[str],
    *,
    rows_only: bool = False,
    columns_only: bool = False,
) -> Any:
    """A labelled table, or a dict as a Series, in the order of `names`.

    Only row numbers go by position: 0, 1, 2..., or rising whole numbers, such as a filter leaves,
    where no species has a number for its name. Other labels must be exactly the names, or the
    index of the table that the names came from. What has no labels is returned as it is.
    """
    is_dict, table = isinstance(table, Mapping), as_series(name, table)
    index = getattr(names, "index_given", None)
    for axis, labels in enumerate(_axes(table)):
        if rows_only if axis else columns_only:
            continue
        side = f"The {'keys' if is_dict else 'columns' if axis else 'rows'} of {name}"
        unlabelled = "a list" if is_dict else "its .to_numpy()"
        found = [_order(labels, names)]
        if index is not None and not (found[0] and isinstance(labels[0], str)):
            same = labels.equals(index)
            found.append(list(range(len(labels))) if same else _order(labels, _texts(index)))
        readings = [order for order in found if order is not None]
        if not readings:
            if not (counts_from_zero(labels) or _are_row_numbers(labels, names)):
                partial = is_dict and set(_texts(labels)) < set(names)
                mend = (
                    "To give the others one value, pass dict.fromkeys(web.names, value) | yours"
                    if partial
                    else f"To go by position instead, pass {unlabelled}"
                )
                raise ValueError(
                    f"{side} must be {'' if is_dict else 'labelled with '}the species' names, but "
                    f"they {_faults(_texts(labels), names)}. {mend}."
                )
            continue
        if _is_default(labels) and labels.name is None:
            beside_names = index is not None and labels.equals(index)
            readings = [*([] if beside_names else readings), list(range(len(labels)))]
        if any(order != readings[0] for order in readings):
            raise ValueError(
                f"{side} have numbers for labels, which could be the species' or those of rows. To "
                f"go by position, pass {unlabelled}; by name, label it with the names, as text."
            )
        table = table.take(readings[0], axis=axis)
    return table


def in_step(table: Any, *others: Any, axis: int = 0) -> Any:
    """A table in the order of the first of `others` that has the same labels, or that lists them.

    It is for charts, whose captions need not be the labels: without such a one, nothing changes.
    """
    table = as_series("a chart's argument", table)
    if len(_axes(table)) > axis:
        labels = table.axes[axis]
        for other in (each for each in others if each is not None):
            listed = [] if len(_axes(other)) > 1 or _is_default(labels) else [other]
            for wanted in (*_axes(other)[:1], *listed):
                if (order := _order(labels, _texts(wanted))) is not None:
                    return table.take(order, axis=axis)
    return table


def _order(labels: Any, names: Sequence[str]) -> list[int] | None:
    """Where each of `names` is among `labels`, if those are just the same, once each."""
    for texts in (map(str, labels), _texts(labels)):
        position = {text: i for i, text in enumerate(texts)}
        if len(labels) == len(position) == len(names) and position.keys() == set(names):
            return [position[each] for each in names]
    return None


def _faults(texts: Sequence[str], names: Sequence[str]) -> str:
    counts = Counter(texts)
    faults = {
        "lack": [each for each in names if each not in counts],
        "have the unknown": sorted(counts.keys() - set(names)),
        "repeat": [text for text, count in counts.items() if count > 1],
    }
    return " and ".join(f"{how} {listing(which)}" for how, which in faults.items() if which)


def _axes(table: Any) -> list[Any]:
    return list(getattr(table, "axes", ()))


def _is_default(labels: Any) -> bool:
    # The class alone does not tell: pandas 3 gives it to any evenly spaced whole numbers.
    return type(labels).__name__ == "RangeIndex" and counts_from_zero(labels)


def _are_row_numbers(labels: Any, names: Sequence[str]) -> bool:
    return (
        all(isinstance(label, Integral) for label in labels)
        and all(earlier < later for earlier, later in pairwise(labels))
        and not any(re.fullmatch(r"-?\d+(\.0*)?", each) for each in names)
    )


def _texts(labels: Any) -> list[str]:
    """Labels as names. pandas makes 7 into 7.0 beside a gap, and into (7,) in `value_counts`."""
    plain = labels.get_level_values(0) if getattr(labels, "nlevels", 0) == 1 else labels
    return [f"{x:.0f}" if isinstance(x, float) and x.is_integer() else str(x) for x in plain]
