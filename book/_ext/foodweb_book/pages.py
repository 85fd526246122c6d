"""Turns an executed notebook into a page: computed prose as prose, figures with numbers."""

import json
import os
from collections.abc import Iterator
from importlib.resources import files
from itertools import groupby
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell
from sphinx.application import Sphinx
from sphinx.util import logging

from foodweb.cli.report.cells import note_of, without_words
from foodweb_book import pictures
from foodweb_book.execution import executed_path

logger = logging.getLogger(__name__)

FOLD = ":" * 8  # longer than any fence that it may enclose


def add_styles(app: Sphinx) -> None:
    """Serve the library's style sheets for tables and verdicts, which reports use too."""
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    for name in ("tables.css", "verdicts.css"):
        (static / name).write_bytes((files("foodweb.display") / "js" / name).read_bytes())
        app.add_css_file(name)


def use_executed(app: Sphinx, page: str, source: list[str]) -> None:
    """Give Sphinx the executed notebook in place of its source, which stays the download."""
    path = Path(app.env.doc2path(page))
    if path.suffix != ".ipynb":
        return
    executed = executed_path(app, page)
    notebook = nbformat.read(executed, as_version=4)
    figures = executed.parent / "figures"
    notebook.cells = [
        new for cell in notebook.cells for new in page_cells(cell, figures, path.parent)
    ]
    for key in ("papermill", "jupytext"):
        notebook.metadata.pop(key, None)
    source[0] = json.dumps(notebook)


def page_cells(cell: NotebookNode, figures: Path, page_folder: Path) -> Iterator[NotebookNode]:
    """The cells that stand for `cell` on the page, with its outputs in their order."""
    tags = cell.metadata.get("tags", [])
    if cell.cell_type != "code" or {"remove-cell", "remove-output"} & set(tags):
        yield cell
        return
    # A finished sweep leaves an empty output where its progress was.
    outputs = [
        o for o in cell.outputs if o.get("data") != {} and note_of(o).get("kind") != "caption"
    ]
    blocks = [_markdown(output, figures, page_folder) for output in outputs]
    if "solution" in tags or "hide-cell" in tags:
        title = "Show the solution" if "solution" in tags else "Show the code and its result"
        parts = [b or _quoted(output) for b, output in zip(blocks, outputs, strict=True)]
        code = without_words(cell.source)
        body = "\n\n".join([f"````python\n{code}\n````" if code else "", *parts])
        yield new_markdown_cell(f"{FOLD}{{dropdown}} {title}\n{body}\n{FOLD}")
        return

    runs = [
        (is_markdown, list(run))
        for is_markdown, run in groupby(
            zip(blocks, outputs, strict=True), lambda pair: bool(pair[0])
        )
    ]
    cell.outputs = [output for _, output in runs.pop(0)[1]] if runs and not runs[0][0] else []
    cell.source = without_words(cell.source)
    if not cell.source:
        cell.metadata["tags"] = ["remove-input"]
    elif {note_of(output).get("kind") for output in outputs} == {
        "prose"
    } and "fw." not in cell.source:
        # What is left only prepares numbers for the prose, and shows nothing of the library.
        cell.metadata["tags"] = [*tags, "hide-input"]
    if cell.source or cell.outputs:
        yield cell
    for is_markdown, run in runs:
        if is_markdown:
            yield new_markdown_cell("\n\n".join(block for block, _ in run))
        else:
            rest = new_code_cell(metadata={"tags": ["remove-input"]})
            rest.outputs = [output for _, output in run]
            yield rest


def _markdown(output: NotebookNode, figures: Path, page_folder: Path) -> str:
    """The MyST for prose, a figure or a table; nothing for other outputs."""
    note = note_of(output)
    if note.get("kind") == "prose":
        return output.data["text/markdown"] or " "
    if note.get("kind") in ("table", "claims"):
        return f"````{{raw}} html\n{output.data['text/html'].replace('`', '&#96;')}\n````"
    if note.get("kind") != "figure":
        return ""
    file = pictures.save(output, figures)
    image = output.metadata["image/png"]
    if not (note["caption"] and image["alt"]):
        logger.warning(
            "A figure of the book needs show(figure, caption=..., alt=...): see %s", file
        )
    alt = json.dumps(image["alt"], ensure_ascii=False)
    return (
        f"````{{figure}} {Path(os.path.relpath(file, page_folder)).as_posix()}\n"
        f"---\nalt: {alt}\nwidth: {image['width']}px\n---\n"
        f"{note['caption']}\n````"
    )


def _quoted(output: NotebookNode) -> str:
    """Any other output, inside a fold, as its text."""
    if output.get("name") == "stderr":
        return ""
    text = output.get("text") or output.get("data", {}).get("text/plain", "")
    return f"````text\n{text.rstrip()}\n````"
