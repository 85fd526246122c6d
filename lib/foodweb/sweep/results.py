"""Reading a finished sweep, whole or a piece at a time."""

import json
import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from foodweb._checks import IntArray, listing
from foodweb.sweep.columns import common_schema, conformed, joined
from foodweb.sweep.design import MOST_REPLICATES, cell_id
from foodweb.sweep.errors import StoreError
from foodweb.sweep.parts import (
    GROUP_ROWS,
    Block,
    Label,
    named_as_part,
    new_part,
    reachable,
    read_footer,
    write_footer,
)
from foodweb.sweep.rows import REPLICATE, Cell, factor_table, labelled
from foodweb.sweep.shelf import check_not_shelved
from foodweb.sweep.store import Index, Piece, folder_name, footers

Columns = str | Iterable[str] | None


class Results:
    """The rows of a sweep, which stay on disk until asked for. `Runner.run` returns one.

    Columns are the factors, ``replicate``, and those of the task. Rows are in the order of the
    design: by cell, then by replicate, then as the task gave them. ``len()`` counts them.
    """

    def __init__(self, index: Index, cells: Sequence[Cell], replicates: int) -> None:
        self._index = index
        self._cells = cells
        self._factors = factor_table(cells, mixed=True)
        self._pieces = [list(index.pieces(cell_id(cell), replicates)) for cell in cells]
        schemas = [pa.schema({REPLICATE: pa.int32()}), *index.schemas]
        self._schema, mixed = common_schema(schemas, index.types_in_use)
        if mixed:
            warnings.warn(
                f"The tasks of {index.label.identity['name']!r} gave values of several types for "
                f"{listing(mixed)}, so all of them are read as text.",
                stacklevel=3,
            )

    @property
    def cpu_seconds(self) -> float:
        """The processor time that these tasks took, whenever and wherever they ran."""
        return sum(piece.cpu_seconds for pieces in self._pieces for piece in pieces)

    @property
    def provenance(self) -> pd.DataFrame:
        """The dates, versions and platforms with which the sweep's files were computed."""
        return pd.DataFrame(self._index.provenance)

    def table(self, columns: Columns = None) -> pd.DataFrame:
        """All rows at once, with all columns or those named."""
        return joined([rows for _, rows in self._read(columns)]).to_pandas()

    def by_cell(self, columns: Columns = None) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
        """Each cell and its rows, with only one cell in memory at a time."""
        held: list[pa.Table] = []
        for position, rows in self._read(columns):
            held.append(rows)
            if len(held) == len(self._pieces[position]):
                yield dict(self._cells[position]), joined(held).to_pandas()
                held = []

    def batches(self, columns: Columns = None) -> Iterator[pd.DataFrame]:
        """All rows in tables of about 130,000, none of which splits a task."""
        for batch in _batched(rows for _, rows in self._read(columns)):
            yield batch.to_pandas()

    def compact(self, folder: str | os.PathLike[str]) -> Path:
        """Write these rows as one well-compressed file, and return the folder that it is in.

        That folder is made inside `folder`, so a `Runner` with ``results=folder`` finds it. This
        sweep's files there that hold nothing more are removed: do not compact a folder that a run
        is using.
        """
        check_not_shelved("folder", Path(folder).expanduser())
        return self._compact(Path(folder).expanduser(), self._index.label)

    def _compact(self, folder: Path, label: Label) -> Path:
        target = reachable(folder / folder_name(label))
        before = [(p, f) for p, f in footers([target]) if named_as_part(p) and label.fits(f.label)]
        blocks: list[Block] = []

        def listed() -> Iterator[pa.Table]:
            pieces = (piece for pieces in self._pieces for piece in pieces)
            for piece, (_, rows) in zip(pieces, self._read(None), strict=True):
                cell, start, size, cpu = piece.block.cell, piece.start, len(rows), piece.cpu_seconds
                # Blocks are read whole, so they must not grow without limit.
                if blocks and blocks[-1].rows < GROUP_ROWS and blocks[-1][:3:2] == (cell, start):
                    last = blocks.pop()
                    start, size, cpu = last.start, last.rows + size, last.cpu_seconds + cpu
                blocks.append(Block(cell, start, piece.stop, size, cpu))
                yield rows

        batches = _batched(listed())
        first = next(batches)
        with new_part(target, first.schema, **_tightest_encoding(first)) as writer:
            writer.write_table(first, row_group_size=2 * GROUP_ROWS)
            for batch in batches:
                writer.write_table(batch, row_group_size=2 * GROUP_ROWS)
            write_footer(writer, label, blocks, self._index.provenance)

        reach: dict[str, int] = {}
        for block in blocks:
            if block.start == reach.get(block.cell, 0):
                reach[block.cell] = block.stop
        for path, footer in before:
            if all(block.stop <= reach.get(block.cell, 0) for block in footer.blocks):
                path.unlink(missing_ok=True)
        index = Index(label, [target])
        self._pieces = [
            list(index.pieces(pieces[0].block.cell, pieces[-1].stop)) for pieces in self._pieces
        ]
        return target

    def __len__(self) -> int:
        return sum(len(rows) for _, rows in self._read(REPLICATE))

    def __repr__(self) -> str:
        tasks = sum(piece.stop - piece.start for pieces in self._pieces for piece in pieces)
        return f"<Results of {self._index.label.identity['name']!r}: {tasks:,} tasks>"

    def _only_file(self) -> Path | None:
        """The file that holds these tasks and no others, if there is one."""
        pieces = [piece for pieces in self._pieces for piece in pieces]
        path = pieces[0].path
        used = [(piece.path, piece.block.cell, piece.start, piece.stop) for piece in pieces]
        blocks = footer.blocks if (footer := read_footer(path)) else []
        held = [(path, block.cell, block.start, block.stop) for block in blocks]
        return path if sorted(used) == sorted(held) else None

    def _read(self, columns: Columns) -> Iterator[tuple[int, pa.Table]]:
        """The rows of each piece in turn, with the position of its cell."""
        known = self._factors.column_names + self._schema.names
        names = known if columns is None else [columns] if isinstance(columns, str) else [*columns]
        if unknown := [name for name in names if name not in known]:
            raise ValueError(f"columns must be among {listing(known, 50)}, not {listing(unknown)}.")
        schema = pa.schema(f for f in self._schema if f.name in names or f.name == REPLICATE)
        bounds = lru_cache(16)(partial(_group_bounds, self._index))
        group = lru_cache(4)(partial(_read_group, self._index, schema))
        for position, pieces in enumerate(self._pieces):
            for piece in pieces:
                rows = _piece_rows(piece, bounds(piece.path), group, schema)
                yield position, labelled(rows, self._factors, position).select(names)


def open_results(folder: str | os.PathLike[str]) -> Results:
    """All that is stored in one sweep's folder, without the code that computed it.

    This also reads a sweep that is unfinished, or that an earlier release ran. If the model
    changed while the folder was in use, the results of the latest one are returned. No file is
    changed, and files of your own in the folder are ignored.
    """
    path = reachable(Path(folder).expanduser())
    label = None
    with warnings.catch_warnings(action="ignore"):  # the index will warn of damage
        for file, footer in footers([path]):
            if label is None or named_as_part(file):
                label = footer.label
    if label is None and (lost := [file for file in path.glob("*") if named_as_part(file)]):
        raise StoreError(f"{lost[0]} is damaged, and its folder holds no sound results.")
    if label is None:
        inside = sorted({part.parent.name for part in path.glob("*/*.parquet")})
        hint = f"; choose one of {listing(inside)} inside it" if inside else ""
        raise ValueError(f"folder must hold one sweep's Parquet files, unlike {str(path)!r}{hint}.")
    index = Index(label, [path])
    return Results(index, [dict(json.loads(cell)) for cell in index.by_cell], MOST_REPLICATES)


def _piece_rows(piece: Piece, bounds: IntArray, group: Any, schema: pa.Schema) -> pa.Table:
    first, last = piece.offset, piece.offset + piece.block.rows
    if first == last:
        return schema.empty_table()
    groups = range(np.searchsorted(bounds, first, "right") - 1, np.searchsorted(bounds, last))
    rows = joined([group(piece.path, number) for number in groups])
    rows = rows.slice(first - bounds[groups[0]], last - first)
    begin, end = np.searchsorted(rows[REPLICATE].to_numpy(), [piece.start, piece.stop])
    return rows.slice(begin, end - begin)


def _group_bounds(index: Index, path: Path) -> IntArray:
    with index.reading(path) as file:
        sizes = [file.metadata.row_group(n).num_rows for n in range(file.num_row_groups)]
    return np.cumsum([0, *sizes])


def _read_group(index: Index, schema: pa.Schema, path: Path, number: int) -> pa.Table:
    with index.reading(path) as file:
        rows = file.read_row_group(number, schema.names, use_threads=False)
    return conformed(rows, schema)


def _batched(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    held, size = [], 0
    for table in tables:
        held.append(table)
        size += len(table)
        if size >= GROUP_ROWS:
            yield joined(held)
            held, size = [], 0
    if held:
        yield joined(held)


def _tightest_encoding(sample: pa.Table) -> dict[str, Any]:
    """Dictionaries suit columns that repeat themselves; other floats shrink when split by byte."""
    varied = [
        field.name
        for field in sample.schema
        if pa.types.is_floating(field.type)
        and pc.count_distinct(sample[field.name]).as_py() > len(sample) / 8
    ]
    return {
        "compression_level": 12,
        "use_dictionary": [name for name in sample.column_names if name not in varied],
        "use_byte_stream_split": varied,
    }
