"""Which tasks of a sweep are on disk, and adding more."""

import json
import os
import platform
import shutil
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq
from platformdirs import user_cache_path

from foodweb._checks import listing
from foodweb.sweep.chunks import Outcome
from foodweb.sweep.columns import Types, types_in_use
from foodweb.sweep.definitions import names_of
from foodweb.sweep.errors import StoreError
from foodweb.sweep.identity import digest
from foodweb.sweep.parts import (
    GROUP_ROWS,
    Block,
    DamagedPartError,
    Footer,
    Label,
    named_as_part,
    new_part,
    opened,
    reachable,
    read_footer,
    write_footer,
)

_MOST_COMPARED = 50  # earlier folders of a sweep's name, in search of why none is used


class Piece(NamedTuple):
    """The replicates from `start` up to `stop` of a block that begins at row `offset` of a part."""

    path: Path
    offset: int
    block: Block
    start: int
    stop: int

    @property
    def cpu_seconds(self) -> float:
        share = (self.stop - self.start) / (self.block.stop - self.block.start)
        return self.block.cpu_seconds * share


class Index:
    """The blocks in some folders that were computed with the model of `label`.

    Nothing is changed, except that damaged parts are set aside in a run's `own` folder.
    """

    def __init__(self, label: Label, folders: Iterable[Path], own: Path | None = None) -> None:
        self.label, self.own = label, own
        self.by_cell: dict[str, list[Piece]] = defaultdict(list)
        self.schemas: list[pa.Schema] = []
        self.provenance: list[dict[str, str]] = []
        for path, footer in footers(folders, own):
            if label.fits(footer.label):
                self._add(path, footer)

    def _add(self, path: Path, footer: Footer) -> None:
        offset = 0
        for block in footer.blocks:
            self.by_cell[block.cell].append(Piece(path, offset, block, block.start, block.stop))
            offset += block.rows
        schema = pa.schema(f for f in footer.schema if f.name not in self.label.identity["factors"])
        if offset and schema not in self.schemas:
            self.schemas.append(schema)
        self.provenance += [entry for entry in footer.provenance if entry not in self.provenance]

    def pieces(self, cell: str, replicates: int) -> Iterator[Piece]:
        """The stored ones of a cell's first replicates, in order, and each only once."""
        reached = 0
        for piece in sorted(self.by_cell.get(cell, ()), key=lambda piece: piece.start):
            start, stop = max(piece.start, reached), min(piece.stop, replicates)
            if start < stop:
                yield piece._replace(start=start, stop=stop)
                reached = stop

    def gaps(self, cell: str, replicates: int) -> Iterator[tuple[int, int]]:
        """The ranges of a cell's first replicates that are not stored."""
        reached = 0
        for piece in self.pieces(cell, replicates):
            if reached < piece.start:
                yield reached, piece.start
            reached = piece.stop
        if reached < replicates:
            yield reached, replicates

    def types_in_use(self, name: str) -> Types:
        """The types in which some part has values in a column."""
        found: Types = set()
        for path in {piece.path for pieces in self.by_cell.values() for piece in pieces}:
            with self.reading(path) as file:
                if name in file.schema_arrow.names:
                    batches = file.iter_batches(GROUP_ROWS, columns=[name], use_threads=False)
                    found |= types_in_use(batch[name] for batch in batches)
        return found

    @contextmanager
    def reading(self, path: Path) -> Iterator[pq.ParquetFile]:
        """One of the parts, whose pages may yet prove corrupt."""
        try:
            with opened(path) as file:
                yield file
        except DamagedPartError as error:
            mend = "Run" if _set_aside(path, self.own) else "Restore it, or move it away and run"
            raise StoreError(
                f"{error} {mend} the sweep again to compute its tasks afresh."
            ) from error


def footers(folders: Iterable[Path], own: Path | None = None) -> Iterator[tuple[Path, Footer]]:
    """Each sound part in the folders: oldest first, and then any that have been renamed."""
    for folder in folders:
        for path in _parquet_files(folder):
            ours = named_as_part(path)
            try:
                footer = read_footer(path)
            except FileNotFoundError:
                continue  # another run has just compacted it
            except PermissionError:
                if ours:
                    raise
            except DamagedPartError as error:
                _set_aside(path, own)
                if ours:
                    warnings.warn(f"{error} Its tasks count as not done.", stacklevel=2)
            else:
                if footer:
                    yield path, footer
                elif ours:
                    warnings.warn(
                        f"{path} has been rewritten by another program, so its tasks count as "
                        f"not done.",
                        stacklevel=2,
                    )


def _parquet_files(folder: Path) -> list[Path]:
    try:  # not by glob, which takes a folder that it cannot list for an empty one
        with os.scandir(folder) as entries:
            files = [Path(entry) for entry in entries if entry.is_file()]
    except (FileNotFoundError, NotADirectoryError):
        return []
    files = [path for path in files if path.match("[!.]*.parquet")]
    return sorted(files, key=lambda path: (not named_as_part(path), path))


def _set_aside(path: Path, own: Path | None) -> bool:
    """Take a damaged part out of the store, without deleting it, if it is this run's to move."""
    if path.parent == own and named_as_part(path):
        with suppress(OSError):
            path.replace(path.with_suffix(".damaged"))
            return True
    return False


def folder_name(label: Label) -> str:
    key = digest(json.dumps(label.identity, sort_keys=True))
    return f"{label.identity['name']}-{key[:12]}"


def _difference(label: Label, earlier: Footer) -> str | None:
    """How a part differs from `label`, if not by something that the user has just set."""
    new, old = label.identity, earlier.label.identity
    differing = {key for key in {*new, *old} if new.get(key) != old.get(key)}
    pythons = {entry["python"].rpartition(".")[0] for entry in earlier.provenance}
    if differing <= {"edits", "release"} and new["release"] != old["release"]:
        return (
            f"they are from foodweb {old['release']}, and a sweep without a fingerprint is reused "
            f"only by the release that computed it"
            if new["release"] and old["release"]
            else "it has gained or lost a fingerprint"
        )
    if differing == {"edits"}:
        edited = set(new.get("edits", ())) ^ set(old.get("edits", ()))
        return f"its code has changed, in {listing(names_of(edited))}"
    if differing == {"task"} and platform.python_version().rpartition(".")[0] not in pythons:
        return (
            f"they are from Python {', '.join(sorted(pythons))}, which compiles its task otherwise"
        )
    if not differing and not label.agrees(earlier.label.fingerprint):
        return f"its model has changed: {label.contrast(earlier.label.fingerprint)}"
    return None


class Store:
    """One sweep's folder in the user's results, and its folder among the book's."""

    def __init__(self, label: Label, results: Path, shelves: Iterable[Path]) -> None:
        name = folder_name(label)
        self.label = label
        self.folder = reachable(results / name)
        self._folders = [*(reachable(shelf / name) for shelf in shelves), self.folder]
        self._refuge = reachable(user_cache_path("foodweb") / "rescued" / name)

    def index(self) -> Index:
        return Index(self.label, self._folders, self.folder)

    def why_afresh(self) -> str | None:
        """Why earlier results of this very design are not used, where a user would wonder."""
        pattern = f"{self.label.identity['name']}-{'[0-9a-f]' * 12}"
        others = [other for folder in self._folders for other in folder.parent.glob(pattern)]
        others.sort(key=os.path.getmtime, reverse=True)
        for folder in [*self._folders, *others[:_MOST_COMPARED]]:
            for path in _parquet_files(folder)[:1]:
                with suppress(OSError):
                    if (footer := read_footer(path)) and (why := _difference(self.label, footer)):
                        return why
        return None

    def prepare(self) -> None:
        """Fail now, not after the first chunk, if nothing can be written; fetch rescued parts."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=self.folder).close()
            for path in _parquet_files(self._refuge):
                with suppress(FileNotFoundError):  # another run was first
                    draft = shutil.copyfile(path, self.folder / f".{path.stem}.tmp")
                    draft.replace(self.folder / path.name)
                    path.unlink()
        except OSError as error:
            raise StoreError(
                f"results must be a folder that can be written to, but {self.folder.parent} "
                f"is not ({error})."
            ) from error

    def add(self, outcome: Outcome) -> None:
        """Write a chunk's rows. If that fails they go to the user's cache, for the next run."""
        try:
            self._write(self.folder, outcome)
        except OSError as error:
            try:
                self._write(self._refuge, outcome)
                fate = f"are kept in {self._refuge}, and the next run will fetch them"
            except OSError:
                fate = "could not be kept elsewhere either, and will be computed again"
            raise StoreError(
                f"Could not write to {self.folder} ({error}). The tasks in hand {fate}. "
                f"Make room there and run again; all that was written before is safe."
            ) from error

    def _write(self, folder: Path, outcome: Outcome) -> None:
        with new_part(folder, outcome.table.schema) as writer:
            writer.write_table(outcome.table, row_group_size=GROUP_ROWS)
            write_footer(writer, self.label, outcome.blocks, [outcome.provenance])
