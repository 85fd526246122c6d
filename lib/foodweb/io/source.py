"""What a reader is given: the user's file, folder or DataFrame, and the options."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import pandas as pd

from foodweb._checks import choice, flag
from foodweb.io.files import File, Log, PathLike, checked_path, open_file
from foodweb.io.foreign import foreign_xml, refuse_foreign
from foodweb.io.tables import cells
from foodweb.io.tables.delimited import text_table
from foodweb.io.tables.frames import frame_table
from foodweb.io.tables.table import Table
from foodweb.io.tables.workbooks import is_workbook, sheet_tables

Data = PathLike | pd.DataFrame
SpeciesData = Data | pd.Series | Mapping[str, Any]

_CHOICES = {
    "life_stages": ("merge", "split"),
    "repeats": ("merge", "number"),
    "negative": ("skip", "link"),
    "decimal": (".", ","),
}


@dataclass(frozen=True)
class Options:
    """The options of `read_web` and `read_ecopath`; None where the user has said nothing."""

    consumers: str | None = None
    resources: str | None = None
    weight: str | None = None
    header: bool | None = None
    species: SpeciesData | None = None
    sheet: str | None = None
    web: str | None = None
    interactions: str | Sequence[str] | None = None
    life_stages: str | None = None
    repeats: str | None = None
    negative: str | None = None
    ignore: str | Sequence[str] | None = None
    encoding: str | None = None
    decimal: str | None = None
    diet: Data | None = None
    catch: Data | Sequence[Data] | None = None
    stanzas: Data | Sequence[Data] | None = None

    def __post_init__(self) -> None:
        for name, allowed in _CHOICES.items():
            choice(name, getattr(self, name), (None, *allowed))
        if self.header is not None:
            flag("header", self.header)
        for name in ("consumers", "resources", "weight", "sheet", "web", "interactions", "ignore"):
            value = getattr(self, name)
            values = several(value) if name in ("interactions", "ignore") else [value]
            if value is not None and not all(isinstance(each, str) for each in values):
                raise ValueError(f"{name} must be text, not {value!r}.")

    @property
    def given(self) -> list[str]:
        return [name for name, value in vars(self).items() if value is not None]

    @cached_property
    def ignored(self) -> set[str]:
        return set(map(cells.clean, several(self.ignore)))


def several(value: Any) -> list[Any]:
    """An option that takes one value or a list of them, as a list."""
    if value is None:
        return []
    return (
        list(value) if isinstance(value, Sequence | set) and not isinstance(value, str) else [value]
    )


def _species_frame(traits: Mapping[str, Any]) -> pd.DataFrame:
    if not (traits and all(isinstance(each, Mapping | pd.Series) for each in traits.values())):
        raise ValueError(
            "As a dict, species must name each trait, and give its values by species: "
            "species={'mass': {'roach': 20, 'pike': 900}}."
        )
    return pd.DataFrame(dict(traits)).rename_axis("species")


class Source:
    """Something to read, as text, XML or tables. Each is made once, when it is first asked for."""

    def __init__(self, argument: str, data: Any, options: Options, log: Log) -> None:
        self.options, self.log = options, log
        if argument == "species" and isinstance(data, Mapping):
            data = _species_frame(data)
        self.frame = pd.DataFrame(data) if isinstance(data, pd.DataFrame | pd.Series) else None
        self.path = Path() if self.frame is not None else checked_path(argument, data)
        self.is_folder = self.frame is None and argument == "path" and self.path.is_dir()
        if self.frame is not None:
            self.file = File(
                "the DataFrame" if argument == "path" else f"the {argument} table", b""
            )
        elif self.is_folder:
            self.file = File(self.path.resolve().name, b"")
        else:
            self.file = open_file(argument, data)
            refuse_foreign(self.file)
        self.name = self.file.name
        self.is_workbook = is_workbook(self.file)

    def another(self, argument: str, data: Any) -> "Source":
        """A file that comes with this one, such as its table of species."""
        return Source(argument, data, self.options, self.log)

    @cached_property
    def text(self) -> str:
        return self.file.text(self.options.encoding, self.log)

    @cached_property
    def xml(self) -> Element:
        return self.file.xml(self.options.encoding, self.log)

    @property
    def xml_root(self) -> str | None:
        return self.xml.tag if self.file.is_xml else None

    @cached_property
    def tables(self) -> list[Table]:
        """The one table of a text file or DataFrame, or a workbook's sheets that are not empty."""
        if self.xml_root:
            raise foreign_xml(self.name, self.xml_root)
        if self.frame is not None:
            found = [frame_table(self.name, self.frame)]
        elif self.is_workbook:
            found = sheet_tables(self.file)
        else:
            found = [text_table(self.name, self.text)]
        if not any(table.rows for table in found):
            raise ValueError(f"{self.name} is empty.")
        return [replace(table, decimal=self.options.decimal) for table in found if table.rows]
