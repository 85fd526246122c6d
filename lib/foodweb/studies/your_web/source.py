"""The reader's file: what it holds, which part can be analysed, and where results go."""

import ast
import re
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from foodweb._checks import FloatArray, listing
from foodweb.ecopath import Ecopath
from foodweb.flow_network import FlowNetwork
from foodweb.io.files import Log, PathLike, open_file
from foodweb.io.reading import read_any
from foodweb.io.writing import write_table
from foodweb.studies.your_web.traits import doubtful_types
from foodweb.trophic import steps_to_producer, trophic_levels
from foodweb.web import FoodWeb

EXAMPLE = Path(__file__).with_name("example")
MOST_SPECIES = 1_500  # each model that is simulated holds several S by S arrays
_LISTS = ("interactions", "ignore", "stanzas", "catch")
_ADVICE = re.compile(
    r"\b(consumers|header|sheet|web|interactions|life_stages|repeats|negative|ignore|stanzas"
    r"|encoding|decimal)=('[^']*'|\[[^]]*\]|\w+)"
)


@dataclass(frozen=True)
class Source:
    """A file as read.

    `web` is the part that is analysed, and `levels` are its trophic levels: Ecopath's own if the
    file is such a model. `notes` say what was done, and `doubts` what the reader should check.
    """

    name: str
    web: FoodWeb
    levels: FloatArray
    ecopath: Ecopath | None
    notes: list[str]
    doubts: list[str]
    network: FlowNetwork | None
    biomass: FloatArray | None

    @property
    def detritus(self) -> list[str]:
        whole = self.ecopath or self.network
        if whole is None:
            return []
        dead = whole.detritus if isinstance(whole, Ecopath) else ~whole.living
        basal = self.web.names_of(self.web.producers)
        return [name for name in whole.web.names_of(dead) if name in basal]


def load(path: PathLike | None, *, species_table: PathLike | None = None, **options: Any) -> Source:
    """Read any file, with the readers' options; None is the invented example."""
    if path is None:
        path = EXAMPLE / "mere_model.csv"
        species_table = species_table or EXAMPLE / "mere_species.csv"
    if species_table is not None:
        open_file("species_table", species_table)  # so that an error uses this name for it
    options = {name: _as_meant(name, value) for name, value in options.items()}
    try:
        found = read_any(path, species=species_table, **options)
    except ValueError as error:
        raise ValueError(_with_flag(str(error))) from None
    log, ecopath = Log(found.notes, list(map(_with_flag, found.doubts))), found.ecopath
    web = _usable(found.name, found.web, log)
    log.doubts += doubtful_types(web)
    network = _network(found.flow_network, log) if found.has_flows else None
    biomass = None if found.biomass is None else found.biomass[found.web.positions(web.names)]
    levels = trophic_levels(web, weighted=ecopath is not None)
    return Source(found.name, web, levels, ecopath, log.notes, log.doubts, network, biomass)


def species_table(source: Source) -> pd.DataFrame:
    """What is known of each species, from the highest trophic level down."""
    web = source.web
    table = pd.DataFrame(
        {
            "trophic level": source.levels,
            "prey": web.adjacency.sum(axis=1),
            "predators": web.adjacency.sum(axis=0),
        },
        index=pd.Index(web.names, name="species"),
    )
    if web.masses is not None:
        table["mass"] = web.masses
    if source.biomass is not None:
        table["B"] = source.biomass
    if source.ecopath is not None:
        titles = {"production": "P/B", "consumption": "Q/B", "ecotrophic_efficiency": "EE"}
        table = table.join(source.ecopath.to_frame()[list(titles)].rename(columns=titles))
    return table.iloc[np.argsort(-source.levels.round(9), kind="stable")]


def export_tables(tables: Mapping[str, pd.DataFrame], folder: Path) -> list[str]:
    """Save each table as NAME.csv, or NAME-new.csv if that is locked. Return the files' names."""
    folder.mkdir(exist_ok=True)
    return [_export(table, folder / f"{name}.csv").name for name, table in tables.items()]


def _export(table: pd.DataFrame, path: Path) -> Path:
    try:
        write_table(table.map(lambda c: "; ".join(c) if isinstance(c, tuple) else c), path)
    except PermissionError:
        if not path.exists():
            raise
        # On Windows a spreadsheet locks the file that it shows, and that must not cost the report.
        return _export(table, path.with_stem(f"{path.stem}-new"))
    return path


def _usable(name: str, web: FoodWeb, log: Log) -> FoodWeb:
    """The species that energy can reach and that are linked to another."""
    fed = steps_to_producer(web.adjacency) >= 0
    links = web.adjacency & fed & fed[:, None]
    linked = (links | links.T).sum(axis=1) > links.diagonal()
    if linked.sum() < 2:
        raise ValueError(
            f"In {name}, no species eats a producer (a species with no prey), so there is nothing "
            f"to analyse. Are consumers and resources the right way round?"
        )
    if linked.sum() > MOST_SPECIES:
        raise ValueError(
            f"{name} has {linked.sum():,} linked species, and this report takes up to "
            f"{MOST_SPECIES:,}. Merge species with foodweb.trophic_species and save the result "
            f"with foodweb.write_web, or use the library directly."
        )
    for dropped, reason in [
        (~fed, "no chain of prey leads from them to a producer"),
        (fed & ~linked, "they have no link to the rest"),
    ]:
        if dropped.any():
            log.doubts.append(f"Left out {listing(web.names_of(dropped))}: {reason}.")
    return web.subweb(linked)


def _network(build: Callable[[], FlowNetwork], log: Log) -> FlowNetwork | None:
    """A budget that cannot be made must not stop the rest of the report."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            network = build()
        except ValueError as error:
            log.doubts.append(f"There are no flow indices. {error}")
            return None
    log.doubts.extend(str(warning.message) for warning in caught)
    return network


def _as_meant(name: str, value: Any) -> Any:
    """On a command line, a name such as 2019 becomes a number, and a list becomes text."""
    if type(value) in (int, float) and name != "header":
        if not np.isfinite(value):
            raise ValueError(f"{name.replace('web', 'which_web')} must be text, not {value}.")
        return str(value)
    with suppress(ValueError, SyntaxError):
        if name in _LISTS and isinstance(listed := ast.literal_eval(value), list):
            return listed
    return value


def _with_flag(message: str) -> str:
    """The readers advise in Python, and this report is mostly run from a shell."""
    if not (advice := _ADVICE.search(message)):
        return message
    name, value = advice[1].replace("web", "which_web"), advice[2].strip("'")
    value = value if re.fullmatch(r"[\w.,-]+", value) else f'"{value}"'
    return f"{message} On the command line, write such an option as -p {name} {value}"
