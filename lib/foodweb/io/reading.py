"""The public readers. Each opens its source, has its format identified, and finishes the draft."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from foodweb._checks import FloatArray, listing
from foodweb.ecopath import Ecopath
from foodweb.flow_network import FlowNetwork
from foodweb.io.draft import Draft, review_names
from foodweb.io.files import Log
from foodweb.io.formats import ECOPATH_TABLES, EIIXML, WEB_TABLE, Format, identify
from foodweb.io.formats.web_table import species_sheets
from foodweb.io.source import Data, Options, Source, SpeciesData
from foodweb.io.species import with_species
from foodweb.web import FoodWeb


def read_web(
    path: Data,
    *,
    consumers: str | None = None,
    resources: str | None = None,
    weight: str | None = None,
    header: bool | None = None,
    species: SpeciesData | None = None,
    sheet: str | None = None,
    web: str | None = None,
    interactions: str | Sequence[str] | None = None,
    life_stages: str | None = None,
    repeats: str | None = None,
    negative: str | None = None,
    ignore: str | Sequence[str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> FoodWeb:
    r"""Read a list of links or a matrix, GraphML, GML, Pajek, SCOR or a cheddar community.

    The format is told from the content. Who eats whom is never guessed: either the file says
    it, with headings such as predator and prey or a corner such as ``prey \ predator``, or
    `consumers` does. Amounts other than 0 and 1 become the web's weights.

    Parameters
    ----------
    path : str, path or DataFrame
        A table may be CSV, TSV, xlsx or xls. At most 250 MB and 10,000 species.
    consumers : str, optional
        Where the consumers are: "first" or "second" of the two columns of a list of links, or
        that column's heading; "rows" or "columns" of a matrix; "source" or "target" of a graph's
        edges.
    resources : str, optional
        The heading over the resources, in a list of links that has several candidates.
    weight : str, optional
        The heading of the links' weights, of which 0 means no link. Headings such as weight, flow
        and value are found unasked.
    header : bool, optional
        Whether the first row is a header, for tables that leave it in doubt.
    species : str, path, DataFrame or dict, optional
        A table with a column of species, which may have no links, and any of their masses and
        metabolic types. By default, a sheet called "species" in the same workbook. A dict names
        its traits, as in ``{"mass": {"roach": 20}}``.
    sheet : str, optional
        The name of the sheet to read, if several hold a web.
    web : str, optional
        Which web to read, of a list of links with a column such as ``foodweb.name`` or ``site``,
        or of a cheddar collection. Without it, the warning or error lists them.
    interactions : str or list of str, optional
        The kinds of link to keep, where a column such as ``type`` gives them. By default, all but
        those that are plainly not feeding, such as competition.
    life_stages : {"merge", "split"}, optional
        Whether a species whose links name several stages is one node, or one for each, such as
        "perch (larvae)". By default they are merged, with a warning.
    repeats : {"merge", "number"}, optional
        Whether rows, columns or nodes of one name are one species, or become "name", "name (2)"...
        By default they are refused.
    negative : {"skip", "link"}, optional
        Whether a negative amount is no link, or a link of that size. With "skip", a mass of 0 or
        less is unknown. By default both are refused, but -999 and -9999 always mean unknown.
    ignore : str or list of str, optional
        Species, rows or columns to leave out, by name.
    encoding : str, optional
        For text that is neither Unicode nor Windows-1252, such as "cp1250".
    decimal : {".", ","}, optional
        The decimal mark, for tables in which all numbers could be read either way, as 1,250 can.

    Returns
    -------
    FoodWeb

    Raises
    ------
    ValueError
        If the file is ambiguous, damaged or too large. The message gives the place and the mend.

    Warns
    -----
    UserWarning
        Of whatever could be read but may be a slip, such as names that differ only in case.
    """
    options = Options(
        consumers=consumers,
        resources=resources,
        weight=weight,
        header=header,
        species=species,
        sheet=sheet,
        web=web,
        interactions=interactions,
        life_stages=life_stages,
        repeats=repeats,
        negative=negative,
        ignore=ignore,
        encoding=encoding,
        decimal=decimal,
    )
    source = Source("path", path, options, Log())
    # A workbook may hold an Ecopath model and, on another sheet, the matrix that is wanted.
    kind = identify(source, skip=ECOPATH_TABLES)
    if kind is EIIXML:
        raise ValueError(f"{source.name} is an Ecopath model. Read it with read_ecopath.")
    found = _read(source, kind)
    source.log.warn()
    return found.web


def read_ecopath(
    path: Data,
    diet: Data | None = None,
    *,
    catch: Data | Sequence[Data] | None = None,
    stanzas: Data | Sequence[Data] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Ecopath:
    """Read a model of Ecopath with Ecosim (EwE) or Rpath, and solve its mass balance.

    Each living group may lack one of biomass, P/B and ecotrophic efficiency (EE). P/Q can stand
    in for P/B or Q/B. The values of detritus are returned as given;
    `Ecopath.flow_network` balances it.

    Parameters
    ----------
    path : str or path
        An ``.eiixml`` file, EwE's Basic input or Basic estimates, or Rpath's model file.
        Tables may be CSV, xlsx, xls or DataFrames. At most 250 MB and 5,000 groups.
    diet : str or path, optional
        The diet table, with prey in rows. By default, the sheet or the neighbouring file that is
        named for it, as ``Bay-Diet composition.csv`` is for ``Bay-Basic input.csv``, and
        ``bay_diet.csv`` for ``bay_model.csv``.
    catch : str or path, or several, optional
        EwE's Catch table, or its Landings and Discards, which are added. By default, a Catch
        table that is found as the diet is. The other formats hold their own catches.
    stanzas : list of str or path, optional
        Rpath's table of stanza groups and its table of stanzas, from which stanzas that lack a
        biomass and Q/B are solved. By default, ``bay_stanza_groups.csv`` and ``bay_stanzas.csv``.
    encoding, decimal : str, optional
        As for `read_web`.

    Returns
    -------
    Ecopath

    Raises
    ------
    ValueError
        For mixotrophs in Rpath's tables, unsolved stanzas without `stanzas`, an unknown Q/B
        without P/Q, and models that have no solution. The message names the groups.

    Warns
    -----
    UserWarning
        Of groups that are out of balance, and of diets that do not sum to 1.
    """
    options = Options(diet=diet, catch=catch, stanzas=stanzas, encoding=encoding, decimal=decimal)
    source = Source("path", path, options, Log())
    kind = identify(source)
    if kind not in (EIIXML, ECOPATH_TABLES, WEB_TABLE):
        raise ValueError(
            f"{source.name} is {kind.name}, not an Ecopath model. Read it with read_web."
        )
    model = (EIIXML if kind is EIIXML else ECOPATH_TABLES).read(source)
    assert isinstance(model, Ecopath)
    source.log.warn()
    return model


def read_flows(
    path: Data,
    *,
    consumers: str | None = None,
    sheet: str | None = None,
    repeats: str | None = None,
    ignore: str | Sequence[str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> FlowNetwork:
    """Read a network of flows from SCOR, from a matrix with a budget, or from an Ecopath model.

    Parameters
    ----------
    path : str, path or DataFrame
        A matrix needs a row or column ``Import``, and ``Respiration`` or ``Export``. It may have
        ``IsAlive`` and ``Biomass``. For an Ecopath model whose tables must be named, use
        ``read_ecopath(...).flow_network()``.
    consumers, sheet, repeats, ignore, encoding, decimal : optional
        As for `read_web`. The consumers are the recipients.

    Returns
    -------
    FlowNetwork

    Warns
    -----
    UserWarning
        Of compartments that are more than 5% out of balance.
    """
    options = Options(
        consumers=consumers,
        sheet=sheet,
        repeats=repeats,
        ignore=ignore,
        encoding=encoding,
        decimal=decimal,
    )
    source = Source("path", path, options, Log())
    found = identify(source).read(source)
    if isinstance(found, Draft):
        found = found.without(options.ignored)
    source.log.warn()
    return found.flow_network()


@dataclass(frozen=True)
class Reading:
    """All that a file holds, what was done with it (`notes`) and what to check (`doubts`)."""

    name: str
    web: FoodWeb
    ecopath: Ecopath | None
    biomass: FloatArray | None
    has_flows: bool
    flow_network: Callable[[], FlowNetwork]
    notes: list[str]
    doubts: list[str]


def read_any(path: Data, **options: Any) -> Reading:
    """Read a web or an Ecopath model, with the options of either reader, and warn of nothing."""
    for name in ("sheet", "web"):  # a command line makes a number of "2019"
        if type(options.get(name)) is int:
            options[name] = str(options[name])
    source = Source("path", path, Options(**options), Log())
    return _read(source, identify(source))


def _read(source: Source, kind: Format) -> Reading:
    options, log = source.options, source.log
    try:
        found = kind.read(source)
    except ValueError as error:  # a fault may only come of merging a table's webs
        merged = [doubt for doubt in log.doubts if "web='name'" in doubt]
        raise ValueError(" ".join([str(error), *merged])) from error.__cause__
    if isinstance(found, Ecopath):
        ecopath, draft = found, _ecopath_draft(source.name, found, log)
    else:
        ecopath, draft = None, found
        review_names([name for name in draft.names if name not in options.ignored], log)
    if options.species is not None:
        tables = source.another("species", options.species).tables
    else:
        tables = species_sheets(source) if kind is WEB_TABLE else []
    headed = {cell for table in tables for row in table.rows for cell in row if options.ignored}
    draft = draft.without(options.ignored, headed)
    if tables:
        draft = with_species(draft, tables, options, log)
    biomass = draft.values("biomass")
    return Reading(
        source.name,
        draft.web(options, log),
        ecopath,
        None if biomass is None else np.array(biomass, dtype=float),
        has_flows=ecopath is not None or draft.no_budget is None,
        flow_network=(ecopath or draft).flow_network,
        notes=log.notes,
        doubts=log.doubts,
    )


def _ecopath_draft(source: str, model: Ecopath, log: Log) -> Draft:
    if importers := model.web.names_of((model.imports > 0) & model.web.producers):
        log.doubts.append(
            f"{listing(importers)} eat only imports. With no prey in the web, they count as basal."
        )
    consumers, prey = np.nonzero(model.diet)
    traits = {"biomass": dict(zip(model.names, model.biomass, strict=True))}
    shares = model.diet[consumers, prey]
    return Draft(source, list(model.names), consumers, prey, shares, traits, weighted=True)
