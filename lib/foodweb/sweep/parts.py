"""The file format of the store.

A part is a tidy Parquet table: factors, replicate, then the tasks' columns. Its footer holds, as
JSON under the key "foodweb", the format's version, the sweep's identity and fingerprint, its
provenance, and the blocks that its rows are made of. A part needs no other file to be understood,
and appears under its name only when whole, so any number of runs can share a folder.
"""

import json
import os
import platform
import re
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from foodweb._version import __version__
from foodweb.sweep.errors import StoreError

FORMAT = 1
GROUP_ROWS = 131_072  # the unit of reading, and so of memory
_KEY = b"foodweb"
_NAME = re.compile(r"\d{8}T\d{12}-[0-9a-f]{8}\.parquet")
_LONGEST_WINDOWS_FOLDER = 259 - 39  # the limit on a path, less a separator and a part's name


class Block(NamedTuple):
    """The adjacent rows of one cell's replicates from `start` up to `stop`."""

    cell: str
    start: int
    stop: int
    rows: int
    cpu_seconds: float


@dataclass(frozen=True)
class Label:
    """Which sweep, and which behaviour of its model, a part belongs to."""

    identity: dict[str, Any]
    fingerprint: list[float]

    def fits(self, other: "Label") -> bool:
        return self.identity == other.identity and self.agrees(other.fingerprint)

    def agrees(self, fingerprint: Sequence[float]) -> bool:
        """Whether two fingerprints are as close as processors and solver settings leave them."""
        return len(fingerprint) == len(self.fingerprint) and self._close(fingerprint).all()

    def contrast(self, earlier: Sequence[float]) -> str:
        """The first difference from an earlier fingerprint, in words."""
        if len(earlier) != len(self.fingerprint):
            return f"the fingerprint had {len(earlier)} numbers and has {len(self.fingerprint)}"
        at = int(self._close(earlier).argmin())
        return (
            f"number {at + 1} of the fingerprint was {earlier[at]:.6g} "
            f"and is {self.fingerprint[at]:.6g}"
        )

    def _close(self, fingerprint: Sequence[float]) -> Any:
        return np.isclose(fingerprint, self.fingerprint, rtol=1e-3, atol=1e-9, equal_nan=True)


class Footer(NamedTuple):
    label: Label
    blocks: list[Block]
    provenance: list[dict[str, str]]
    schema: pa.Schema


class DamagedPartError(StoreError):
    """The file is cut short or corrupt."""


def named_as_part(path: Path) -> bool:
    """Whether a file has a name that `new_part` gives. No other is ever moved or removed."""
    return bool(_NAME.fullmatch(path.name))


def reachable(folder: Path) -> Path:
    """A folder of parts, in a form that the system accepts however long their paths are."""
    return Path(_windows_form(os.path.abspath(folder)) or folder) if os.name == "nt" else folder


def _windows_form(folder: str) -> str | None:
    """The prefixed form that lifts the limit of Windows, if a part in `folder` would pass it."""
    if len(folder) <= _LONGEST_WINDOWS_FOLDER or folder.startswith("\\\\?\\"):
        return None
    return rf"\\?\UNC{folder[1:]}" if folder.startswith("\\\\") else rf"\\?\{folder}"


@contextmanager
def opened(path: Path) -> Iterator[pq.ParquetFile]:
    """A file to read. Faults in its content are damage; those of the system pass as they are."""
    try:
        # Closed here even if it is unreadable, since Windows cannot rename an open file.
        # As bytes, or pyarrow would take the name for UTF-8 whatever the locale.
        with pa.OSFile(os.fsencode(path)) as raw:
            yield pq.ParquetFile(raw, page_checksum_verification=True)
    except (OSError, ValueError, KeyError, TypeError) as error:
        if getattr(error, "errno", None) or isinstance(error, FileNotFoundError | PermissionError):
            raise
        raise DamagedPartError(f"{path} is damaged ({str(error).strip()}).") from error


def read_footer(path: Path) -> Footer | None:
    """A part's footer; None for a sound Parquet file that is no part."""
    with opened(path) as file:
        if _KEY not in (file.metadata.metadata or {}):
            return None
        notes = json.loads(file.metadata.metadata[_KEY])
        if notes["format"] <= FORMAT:
            blocks = [Block(*block) for block in notes["blocks"]]
            if file.metadata.num_rows != sum(block.rows for block in blocks):
                raise ValueError("its rows are not those that it lists")
            label = Label(notes["identity"], notes["fingerprint"])
            return Footer(label, blocks, notes["provenance"], file.schema_arrow.remove_metadata())
    raise StoreError(
        f"{path} has store format {notes['format']}, but foodweb {__version__} reads only "
        f"up to format {FORMAT}. Upgrade foodweb, or choose another results folder."
    )


@contextmanager
def new_part(folder: Path, schema: pa.Schema, **options: Any) -> Iterator[pq.ParquetWriter]:
    """A writer whose file takes its name, and so joins the store, once it is safely on disk."""
    folder.mkdir(parents=True, exist_ok=True)
    name = f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}-{uuid.uuid4().hex[:8]}"
    draft = folder / f".{name}.tmp"
    try:
        with draft.open("wb") as file:
            with pq.ParquetWriter(
                file, schema, compression="zstd", write_page_checksum=True, **options
            ) as writer:
                yield writer
            file.flush()
            os.fsync(file.fileno())
        draft.replace(folder / f"{name}.parquet")
    finally:
        draft.unlink(missing_ok=True)


def write_footer(
    writer: pq.ParquetWriter,
    label: Label,
    blocks: Sequence[Block],
    provenance: Sequence[dict[str, str]],
) -> None:
    notes = {
        "format": FORMAT,
        "identity": label.identity,
        "fingerprint": label.fingerprint,
        "provenance": provenance,
        "blocks": [block._replace(cpu_seconds=round(block.cpu_seconds, 6)) for block in blocks],
    }
    writer.add_key_value_metadata({_KEY: json.dumps(notes, separators=(",", ":"))})


def provenance_here() -> dict[str, str]:
    """When and with what this process computes. It names no user, host or path."""
    return {"date": f"{datetime.now(UTC):%Y-%m-%d}", "foodweb": __version__, **_platform()}


@cache
def _platform() -> dict[str, str]:
    return {
        "python": platform.python_version(),
        **{package: version(package) for package in ("numpy", "numba")},
        "platform": f"{platform.system()} {platform.machine()}",
    }
