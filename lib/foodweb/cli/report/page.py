"""The whole page: which cells show, and what stands around them."""

import re
from datetime import date
from html import escape
from importlib.resources import files
from pathlib import Path

from nbformat import NotebookNode

from foodweb._version import __version__
from foodweb.cli.report.cells import note_of, without_words
from foodweb.cli.report.elements import box, fold, highlighted, highlighting_css
from foodweb.cli.report.outputs import Outputs
from foodweb.cli.report.prose import Prose

# The browser itself then refuses whatever a notebook's own HTML would fetch.
POLICY = "default-src data: blob: 'unsafe-inline' 'unsafe-eval'"
LEFT_OUT = {"remove-cell", "not-in-report"}
# Parameters that say where and how to compute, and change no result.
MACHINERY = {"engines", "cluster", "results", "use_stored"}


def page(notebook: NotebookNode, source: Path, *, code: bool = False) -> tuple[str, list[str]]:
    """The HTML of a notebook that was run from `source`, and what could not be shown as written."""
    # A reference may come before its equation or figure, so a first pass finds the numbers.
    first = Prose(source.parent)
    _cells(notebook, Outputs(notebook, first), code)
    prose = Prose(source.parent, first.labels)
    outputs = Outputs(notebook, prose)
    body = _cells(notebook, outputs, code) + prose.references()

    title = next((text for level, _, text in prose.headings if level == 1), None)
    if title is None:
        title = escape(source.stem)
        body = f"<h1>{title}</h1>\n{body}"
    sections = [each for each in prose.headings if each[0] <= 2 and each[2] != title]
    before, end, after = body.partition("</h1>")
    styles = [_file("foodweb.display", "js/tables.css"), _file(__package__, "report.css")]
    styles += [highlighting_css()] * ('class="highlight"' in body)
    html = f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<link rel="icon" href="data:,">
<title>{re.sub("<[^>]*>", "", title)}</title>
<style>{"".join(styles)}</style>
</head>
<body>
<main>
{before}{end}
{_origin(notebook, source, code)}
{_caveat(notebook)}
{_contents(sections)}
{after}
</main>
{outputs.explorers.shared()}
<script type="module">{_file(__package__, "report.js")}</script>
</body>
</html>
"""
    return html, list(dict.fromkeys(prose.problems))


def _cells(notebook: NotebookNode, outputs: Outputs, code: bool) -> str:
    shown = [c for c in notebook.cells if not LEFT_OUT.intersection(c.metadata.get("tags", ()))]
    return "\n".join(filter(None, (_cell(cell, outputs, code) for cell in shown)))


def _cell(cell: NotebookNode, outputs: Outputs, code: bool) -> str:
    tags = set(cell.metadata.get("tags", ()))
    if cell.cell_type == "raw":
        kinds = {cell.metadata.get(key) for key in ("format", "raw_mimetype")}
        return cell.source if "text/html" in kinds else ""
    if cell.cell_type == "markdown":
        text = outputs.prose.blocks(cell.source, cell.get("attachments"))
        return fold("Show more", text) if "hide-cell" in tags else text
    source = without_words(cell.source) if code and "remove-input" not in tags else ""
    listing = highlighted(source, "ipython3") if source else ""
    results = "" if "remove-output" in tags else outputs.html(cell.outputs)
    if "solution" in tags:
        # Some solutions are code alone, and an exercise should not end without one.
        return fold("Show the solution", listing + results or highlighted(cell.source, "ipython3"))
    if "hide-cell" in tags:
        return fold("Show the code and its result" if code else "Show more", listing + results)
    if "hide-input" in tags:
        listing = fold("Show the code", listing, "quiet")
    return listing + (fold("Show the result", results) if "hide-output" in tags else results)


def _origin(notebook: NotebookNode, source: Path, code: bool) -> str:
    """What a reader who was sent the page needs in order to make it again."""
    given = _parameters(notebook)
    settings = ", ".join(f"<code>{escape(f'{k} = {v}')}</code>" for k, v in given.items())
    hint = "" if code else " The code is left out, and <code>--code</code> adds it."
    return (
        f'<p class="origin">Made by foodweb {__version__} on {date.today()} from '
        f"<code>{escape(source.name)}</code>{settings and ', with '}{settings}.{hint}</p>"
    )


def _caveat(notebook: NotebookNode) -> str:
    """Verdicts at other parameters must not be taken for the book's by whoever is sent them."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    has_claims = any(note_of(output).get("kind") == "claims" for output in outputs)
    given = _parameters(notebook)
    changed = {
        name for name in given.keys() - MACHINERY if (name, given[name]) != ("scale", "book")
    }
    if not (has_claims and changed):
        return ""
    words = (
        "Figures, tables and verdicts come from this run. The text around them was written for "
        "the notebook's own parameters, and may not fit."
    )
    if given.get("scale") == "quick":
        words += " The quick scale is a small trial, and no test of the claims."
    return box("", f"<p>{words}</p>", "note")


def _parameters(notebook: NotebookNode) -> dict[str, object]:
    return notebook.metadata.get("papermill", {}).get("parameters", {})


def _contents(sections: list[tuple[int, str, str]]) -> str:
    items = [f'<li><a href="#{name}">{text}</a></li>' for level, name, text in sections]
    if len(items) < 3:
        return ""
    contents = fold("Contents", f"<ol>{''.join(items)}</ol>")
    return f'<nav aria-label="Contents">{contents}</nav>'


def _file(package: str | None, name: str) -> str:
    return files(str(package)).joinpath(name).read_text("utf-8")
