"""Runs each notebook through papermill, unless nothing that it depends on has changed."""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path

import papermill
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging

from foodweb import _paths
from foodweb._checks import choice
from foodweb.cli import chapter
from foodweb.studies.settings import SCALES
from foodweb.sweep.shelf import RECORD_SUFFIX, read_record

logger = logging.getLogger(__name__)


class ChapterError(SphinxError):
    category = "A chapter could not be run"


def executed_path(app: Sphinx, page: str) -> Path:
    return Path(app.doctreedir).parent / "executed" / f"{Path(page).name}.ipynb"


def run_chapters(app: Sphinx, env: BuildEnvironment, *_known_changes: set[str]) -> list[str]:
    """Bring the executed notebooks up to date, and return the pages to read again."""
    scale = os.environ.get("FOODWEB_BOOK_SCALE")
    try:
        parameters = {"scale": choice("FOODWEB_BOOK_SCALE", scale, SCALES)} if scale else {}
    except ValueError as error:
        raise ChapterError(str(error)) from None
    shared = shared_key(Path(app.srcdir), parameters)
    newest = 0.0
    for page in sorted(env.found_docs):
        source, target = Path(env.doc2path(page)), executed_path(app, page)
        if source.suffix == ".ipynb":
            execute(source, target, parameters, key=digest([source], shared))
            newest = max(newest, target.stat().st_mtime)
    # Not the chapters alone: the scoreboard is made from them too.
    return [page for page in env.found_docs if env.all_docs.get(page, 0) / 1e6 < newest]


def shared_key(book: Path, parameters: dict[str, str]) -> str:
    """What every chapter depends on. A checkout, a wheel and a copy of either have the same."""
    stored = ("results", f"results{RECORD_SUFFIX}", "foodweb-results")
    data = [
        path
        for path in sorted((book / "notebooks").glob("[!.]*"))
        if path.suffix not in (".py", ".ipynb") and path.name not in stored
    ]
    settings = [parameters, os.environ.get("FOODWEB_DATA"), read_record(_paths.STORED_RESULTS)]
    return digest([*_paths.library_and_results(), *data], str(settings))


def execute(source: Path, target: Path, parameters: dict[str, str], *, key: str) -> None:
    """Run `source` into `target`, unless that was already done, to the end, under `key`."""
    stamp = target.with_suffix(".key")
    if target.exists() and stamp.exists() and stamp.read_text("utf-8") == key:
        return
    logger.info("running %s with papermill", source.name)
    target.parent.mkdir(parents=True, exist_ok=True)
    stamp.unlink(missing_ok=True)
    try:
        chapter.execute(
            source.resolve(),
            target.resolve(),
            parameters,
            dark=True,
            cwd=source.parent,
            progress_bar=False,
            request_save_on_cell_execute=False,
        )
    except papermill.PapermillExecutionError as error:
        raise ChapterError(
            f"{source.name} stopped with {error.ename}: {error.evalue}\n"
            f"Open {target} to see the cell and its traceback."
        ) from None
    stamp.write_text(key, "utf-8")


def digest(paths: Iterable[Path], text: str) -> str:
    """A hash of `text` and of every file in or under `paths`, compiled files aside."""
    found = hashlib.sha256(text.encode())
    for path in paths:
        for file in [path, *sorted(path.rglob("*"))]:
            if file.is_file() and "__pycache__" not in file.parts:
                found.update(file.relative_to(path.parent).as_posix().encode() + file.read_bytes())
    return found.hexdigest()
