"""The front page's figures and verdicts, gathered from what the executed chapters show."""

import os
from collections import ChainMap
from pathlib import Path

import nbformat
import pandas as pd
from docutils import nodes
from nbformat import NotebookNode
from sphinx.util.docutils import SphinxDirective

from foodweb.cli.report.cells import note_of
from foodweb.display.verdicts import VERDICT_MARKS, claims_html, verdict_html
from foodweb_book import pictures
from foodweb_book.execution import executed_path


class _FromChapters(SphinxDirective):
    """A directive whose arguments are the names of chapters."""

    required_arguments = 1
    final_argument_whitespace = True

    def shown(self, chapter: str, kind: str, function: str) -> list[NotebookNode]:
        """The chapter's outputs of one kind, of which there must be some."""
        path = executed_path(self.env.app, chapter)
        cells = nbformat.reader.reads(path.read_text("utf-8")).cells if path.exists() else []
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        if found := [output for output in outputs if note_of(output).get("kind") == kind]:
            return found
        raise self.error(f"The book has no chapter {chapter!r} that calls {function}.")

    def claims(self) -> pd.DataFrame:
        notes = [
            note_of(output)
            for chapter in self.arguments[0].split()
            for output in self.shown(chapter, "claims", "show_claims")
        ]
        table = pd.DataFrame([row for note in notes for row in note["claims"]])
        table.attrs["findings"] = dict(ChainMap(*(note["findings"] for note in notes)))
        return table


class KeyFigure(_FromChapters):
    """The figure that a chapter shows with ``key=True``, or else its first."""

    def run(self) -> list[nodes.Node]:
        figures = self.shown(self.arguments[0], "figure", "show")
        figure = next((each for each in figures if note_of(each).get("key")), figures[0])
        file = pictures.save(
            figure, executed_path(self.env.app, self.arguments[0]).parent / "figures"
        )
        uri = Path(os.path.relpath(file, Path(self.env.doc2path(self.env.docname)).parent))
        return [nodes.image(uri=uri.as_posix(), alt=figure.metadata["image/png"]["alt"])]


class Tally(_FromChapters):
    """How many claims have each verdict, as a bar and in words."""

    def run(self) -> list[nodes.Node]:
        verdicts = self.claims()["verdict"].tolist()
        counts = {v: verdicts.count(v) for v in VERDICT_MARKS if v in verdicts}
        bar = "".join(f'<i class="fw-{v.replace(" ", "-")}"></i>' * n for v, n in counts.items())
        words = " ".join(verdict_html(verdict, count) for verdict, count in counts.items())
        if len(self.arguments[0].split()) > 1:
            words = f"<b>All {len(verdicts)} claims:</b> {words}"
        markup = f'<div class="fw-tally"><div aria-hidden="true">{bar}</div>{words}</div>'
        return [nodes.raw("", markup, format="html")]


class Scoreboard(_FromChapters):
    """Every claim, with its verdict."""

    def run(self) -> list[nodes.Node]:
        return [nodes.raw("", claims_html(self.claims(), brief=True), format="html")]
