"""What a cell has shown, as HTML."""

import base64
import re
from html import escape
from itertools import groupby
from typing import Any

from nbformat import NotebookNode

from foodweb.cli.report.cells import note_of
from foodweb.cli.report.elements import box, fold, preformatted
from foodweb.cli.report.explorers import Explorers, is_explorer
from foodweb.cli.report.prose import Prose

WIDGET = "application/vnd.jupyter.widget-view+json"
WIDGET_STATE = "application/vnd.jupyter.widget-state+json"
PICTURES = ("image/svg+xml", "image/png", "image/jpeg", "image/gif")
# Python writes where a warning came from, its words, and then that line of code.
WARNING = re.compile(r"^.*:\d+: \w*Warning: (.*)\n(?:  .*\n)?", re.MULTILINE)


class Outputs:
    """Renders the outputs of one notebook in order."""

    def __init__(self, notebook: NotebookNode, prose: Prose) -> None:
        self.prose = prose
        self._models = notebook.metadata.get("widgets", {}).get(WIDGET_STATE, {}).get("state", {})
        self.explorers = Explorers(self._models)

    def html(self, outputs: list[NotebookNode]) -> str:
        parts = []
        for stream, run in groupby(outputs, lambda output: output.get("name")):
            if stream:
                parts.append(_stream(stream, "".join(output["text"] for output in run)))
            else:
                parts.extend(map(self._output, run))
        return "".join(parts)

    def _output(self, output: NotebookNode) -> str:
        if output["output_type"] == "error":
            message = _as_on_screen(f"{output['ename']}: {output['evalue']}")
            return box("Error", preformatted(message), "warning")
        data, note = output["data"], note_of(output)
        if note.get("kind") == "caption":  # the figure has it too
            return ""
        if WIDGET in data:
            absent = '<p class="absent">A widget stands here that needs a running notebook.</p>'
            return self._widget(data[WIDGET]["model_id"]) or absent
        if "text/html" in data:
            html = self.prose.embedded(data["text/html"])
            is_table = not note and "<table" in html and "<script" not in html
            return f'<div class="fw-table" tabindex="0">{html}</div>\n' if is_table else html
        if kind := next((kind for kind in PICTURES if kind in data), None):
            image = _image(kind, data[kind], output["metadata"].get(kind, {}), note.get("dark"))
            if note.get("kind") == "figure":
                return self.prose.figure(image, note["caption"])
            return f"<figure>{image}</figure>\n"
        for kind in ("text/markdown", "text/latex"):
            if kind in data:
                return self.prose.blocks(data[kind])
        text = data.get("text/plain", "")
        # Such as the <Axes: > that ends a cell of plotting: it means nothing without its code.
        return (
            ""
            if re.fullmatch(r"[\[(]?<[\w.]+[ :].*>[\])]?|Text\(.*\)", text, re.DOTALL)
            else preformatted(text)
        )

    def _widget(self, model_id: str) -> str:
        """An explorer, or what any other widget has shown inside it."""
        state = self._models.get(model_id.removeprefix("IPY_MODEL_"), {}).get("state", {})
        if is_explorer(state):
            return self.explorers.html(state)
        inside = "".join(map(self._widget, state.get("children", ())))
        return inside + self.html(state.get("outputs", []))


def _image(kind: str, data: str, look: dict[str, Any], dark: str | None) -> str:
    data = (
        base64.b64encode(data.encode()).decode() if kind.endswith("xml") else "".join(data.split())
    )
    width = f' width="{escape(str(look["width"]))}"' if "width" in look else ""
    image = f'<img src="data:{kind};base64,{data}" alt="{escape(look.get("alt", ""))}"{width}>'
    if dark is None:
        return image
    when = "screen and (prefers-color-scheme: dark)"
    return f'<picture><source media="{when}" srcset="data:{kind};base64,{dark}">{image}</picture>'


def _stream(name: str, text: str) -> str:
    text = _as_on_screen(text)
    if name == "stdout":
        return preformatted(text)
    warnings = "".join(f"<p>{escape(words)}</p>" for words in dict.fromkeys(WARNING.findall(text)))
    rest = fold("Show the messages", preformatted(WARNING.sub("", text)), "quiet")
    return (warnings and box("Warning", warnings, "warning")) + rest


def _as_on_screen(text: str) -> str:
    """Text without a terminal's colours, or the states that a progress bar has written over."""
    return re.sub(r"\x1b\[[0-9;]*[A-Za-z]|(?m:^[^\n]*\r(?=[^\r\n]))", "", text)
