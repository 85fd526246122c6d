"""Write webs so that `read_web` returns them unchanged, and tables so that text stays text."""

import csv
import io
import math
import os
import secrets
from pathlib import Path

import numpy as np
import pandas as pd

from foodweb._checks import listing
from foodweb._kinds import check_kind
from foodweb.io.files import PathLike, checked_path
from foodweb.io.formats.graphs import DIRECTION_KEY
from foodweb.io.formats.link_columns import NUMBER_HEADING
from foodweb.io.tables import cells
from foodweb.web import FoodWeb


def write_web(web: FoodWeb, path: PathLike) -> None:
    """Save a web with its names, order, weights, masses, metabolic types and niches.

    Parameters
    ----------
    web : FoodWeb
    path : str or path
        Ending in ``.csv`` for a list of links, or in ``.graphml``. An existing file is replaced
        only once the new one is complete.

    Notes
    -----
    In CSV, a species without prey has one row with a blank resource, and a name that a
    spreadsheet would take for a formula gets a leading apostrophe, which `read_web` removes.
    In GraphML, edges run from prey to predator, and the file says so.
    """
    check_kind("web", web, FoodWeb)
    location = checked_path("path", path)
    writer = {".csv": _as_csv, ".graphml": _as_graphml}.get(location.suffix.lower())
    if writer is None:
        raise ValueError(f"path must end in .csv or .graphml, not {location.name!r}.")
    untidy = [name for name in web.names if not name or name != cells.clean(name)]
    if untidy := untidy + [x for x in web.metabolic_types or () if x != cells.clean(x)]:
        raise ValueError(
            f"{listing(untidy)} would not be read back the same. Names must not be blank, or "
            f"have stray spaces, line breaks, invisible characters or decomposed accents."
        )
    _replace(location, writer(web))


def write_table(table: pd.DataFrame, path: PathLike) -> None:
    """Save a table as CSV in which a spreadsheet finds no formula."""

    def guarded(value: object) -> object:
        return cells.escape(value) if isinstance(value, str) else value

    safe = table.map(guarded).rename(index=guarded, columns=guarded)
    text = safe.to_csv(index=any(table.index.names), quoting=csv.QUOTE_NONNUMERIC)
    _replace(checked_path("path", path), text.encode("utf-8-sig"))


def _as_csv(web: FoodWeb) -> bytes:
    low, high = (None, None) if web.niche_ranges is None else web.niche_ranges.T
    traits = {
        "mass": web.masses,
        "metabolic_type": web.metabolic_types,
        "niche_value": web.niche_values,
        "niche_low": low,
        "niche_high": high,
    }
    known = {f"consumer_{key}": values for key, values in traits.items() if values is not None}
    weighted = [] if web.weights is None else ["weight"]
    text = io.StringIO()
    text.write(",".join(["consumer", "resource", NUMBER_HEADING, *known, *weighted]) + "\n")
    # Quotes keep a name whole in spreadsheets that split at semicolons.
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    names = list(map(cells.escape, web.names))
    for i, name in enumerate(names):
        about = [i + 1, *(_cell(values[i]) for values in known.values())]
        for j in np.flatnonzero(web.adjacency[i]):
            weight = [] if web.weights is None else [_cell(web.weights[i, j])]
            writer.writerow([name, names[j], *about, *weight])
        if not web.adjacency[i].any():
            writer.writerow([name, "", *about, *[""] * len(weighted)])
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: float | str) -> float | str:
    if isinstance(value, str):
        return cells.escape(value)
    return "" if math.isnan(value) else float(value)


def _as_graphml(web: FoodWeb) -> bytes:
    import networkx as nx

    graph = web.to_networkx()
    graph.graph[DIRECTION_KEY] = "target"
    content = io.BytesIO()
    nx.write_graphml_xml(graph, content, named_key_ids=True)
    return content.getvalue()


def _replace(location: Path, content: bytes) -> None:
    if not location.parent.is_dir():
        raise ValueError(f"The folder {str(location.parent)!r} does not exist. Create it first.")
    partial = location.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        partial.write_bytes(content)
        os.replace(partial, location)
    except PermissionError as error:
        advice = "Close it if another program has it open, or choose another place"
        raise PermissionError(error.errno, f"{error.strerror}. {advice}", str(location)) from None
    finally:
        partial.unlink(missing_ok=True)
