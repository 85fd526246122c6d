"""Explorers on a page without Jupyter's widget manager: the browser's controls drive their code."""

import base64
import json
from collections.abc import Mapping
from html import escape
from typing import Any

from foodweb.display.packing import header


def is_explorer(state: Mapping[str, Any]) -> bool:
    return "fw-explorer" in state.get("_dom_classes", ())


class Explorers:
    """Renders explorers from the state that a notebook has saved for its widgets."""

    def __init__(self, models: Mapping[str, Any]) -> None:
        self._models = models
        self._code: dict[str, str] = {}

    def html(self, state: Mapping[str, Any]) -> str:
        bar, canvas = self._children(state)
        self._code = {"script": canvas["state"]["_esm"], "style": canvas["state"]["_css"]}
        controls = canvas["state"]["controls"]
        data = next(buffer["data"] for buffer in canvas["buffers"] if buffer["path"] == ["data"])
        panels = header(base64.b64decode(data))["panels"]
        live = bool(controls) and not any(panel["controls"] for panel in panels)
        inputs = [
            _control(control, widget["state"], disabled=live)
            for control, widget in zip(controls, self._children(bar["state"]), strict=True)
        ]
        note = '<p class="absent">These controls move only in a running notebook.</p>' * live
        return (
            f'<div class="fw-explorer"><div class="fw-controls">{"".join(inputs)}</div>{note}'
            f"<noscript>This explorer needs JavaScript.</noscript>"
            f"{_json({'controls': controls, 'data': data})}</div>\n"
        )

    def shared(self) -> str:
        """The script and style that the page's explorers have in common, once."""
        return f'<div id="explorer-code" hidden>{_json(self._code)}</div>' if self._code else ""

    def _children(self, state: Mapping[str, Any]) -> list[Any]:
        return [self._models[child.removeprefix("IPY_MODEL_")] for child in state["children"]]


def _control(control: Mapping[str, Any], widget: Mapping[str, Any], *, disabled: bool) -> str:
    label, texts, start = escape(control["label"]), control["texts"], widget["index"]
    # Some browsers would otherwise restore a control after a reload, and not its drawing.
    common = f'aria-label="{label}" autocomplete="off"{" disabled" * disabled}'
    if widget["_model_name"] == "DropdownModel":
        options = (
            f"<option{' selected' * (k == start)}>{escape(text)}</option>"
            for k, text in enumerate(texts)
        )
        field = f"<select {common}>{''.join(options)}</select>"
    else:
        field = (
            f'<input type="range" role="slider" max="{len(texts) - 1}" value="{start}" {common}>'
            f'<span class="widget-readout">{escape(texts[start])}</span>'
        )
    return f'<label><span class="widget-label">{label}</span>{field}</label>'


def _json(value: object) -> str:
    text = json.dumps(value).replace("<", "\\u003c")  # no name can end the script
    return f'<script type="application/json">{text}</script>'
