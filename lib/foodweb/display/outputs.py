"""Prose, figures and tables that read well in the book and in JupyterLab, and that nbval checks.

Each output carries a note in its metadata, from which the book makes paragraphs, numbered figures
and the scoreboard.
"""

import base64
import inspect
import io
import json
import os
import re
from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from foodweb._labels import as_series
from foodweb.display import dark
from foodweb.display.fonts import find_fonts
from foodweb.display.markup import Format, as_html, is_number, number_text, true_minus

# Readers' copies of the first release's book import the marks and the badge from here.
from foodweb.display.verdicts import (  # noqa: F401
    VERDICT_MARKS,
    claims_html,
    claims_text,
    verdict_html,
)

DOTS_PER_INCH = 170
PIXELS_PER_INCH = 100  # as shown, so that figures are sharp on dense screens


def say(text: str) -> None:
    """Show Markdown, usually an f-string that holds computed numbers.

    In the book it is an ordinary paragraph, and the call itself is not shown.
    Pass names that come from a user's file through `plain`.
    """
    _emit({"text/markdown": true_minus(inspect.cleandoc(text))}, kind="prose")


def plain(text: object) -> str:
    """Text that Markdown shows as it stands, whatever markup or mathematics it seems to hold."""

    def escape(match: re.Match[str]) -> str:
        entity = f"&#{ord(match[0])};"
        # MathJax reads the finished page, but finds no delimiter that spans two elements.
        return f"<span>{entity}</span>" if match[0] in "$\\" else entity

    return re.sub(
        r"[!-&(-+/:-@\[-`{-~]|(?<![a-z])-|(?<=\d)\.(?= )", escape, " ".join(str(text).split())
    )


def show(figure: Figure, *, caption: str = "", alt: str = "", key: bool = False) -> None:
    """Show a figure, then close it. A figure of the book needs both `caption` and `alt`.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
    caption : str
        One paragraph of Markdown. The book numbers it.
    alt : str
        What the figure shows, in plain text, for a reader who cannot see it.
    key : bool
        Whether this is the chapter's key figure, which the book's front page shows on its card.
    """
    caption, alt = " ".join(caption.split()), " ".join(alt.split())
    find_fonts(figure)
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=DOTS_PER_INCH, facecolor="white")
    note: dict[str, Any] = {"kind": "figure", "caption": caption} | ({"key": True} if key else {})
    if os.environ.get(dark.SWITCH) and (
        twin := dark.dark_png(figure, png.getvalue(), DOTS_PER_INCH)
    ):
        note["dark"] = base64.b64encode(twin).decode()
    plt.close(figure)
    width = round(figure.get_figwidth() * PIXELS_PER_INCH)
    display(
        {"image/png": base64.b64encode(png.getvalue()).decode(), "text/plain": alt},
        metadata={
            "image/png": {"width": width, "alt": alt},
            "foodweb": note,
        },
        raw=True,
    )
    if caption:
        _emit({"text/markdown": caption}, kind="caption")


def show_table(
    table: pd.DataFrame | pd.Series | Mapping[Any, Any],
    *,
    caption: str = "",
    formats: Format | Mapping[Any, Format] | None = None,
    index: bool | None = None,
) -> None:
    """Show a table whose text, the caption included, stays text.

    Parameters
    ----------
    table : DataFrame, Series or dict
    caption : str
    formats : str or callable, or a mapping from column to either
        A format such as ".2f" or ".0%". By default numbers have three significant digits.
    index : bool, optional
        Whether to show the index. By default it is shown unless it is unnamed and of integers.
    """
    given = as_series("table", table)
    frame = given.to_frame(given.name or "value") if isinstance(given, pd.Series) else given
    if index is None:
        index = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
    columns = []
    if index:
        for level, title in enumerate(frame.index.names):
            labels = frame.index.get_level_values(level)
            columns.append((_label(title or ""), [_label(label) for label in labels], False))
    for name, values in frame.items():
        style = formats.get(name) if isinstance(formats, Mapping) else formats
        numeric = any(is_number(value) for value in values.dropna())
        columns.append((_label(name), [number_text(value, style) for value in values], numeric))
    head, cells, right = zip(*columns, strict=True) if columns else ((), (), ())
    rows = list(zip(*cells, strict=True))
    markup = _table_html(
        list(head), [list(map(as_html, row)) for row in rows], list(right), caption
    )
    lines = [caption, *(" | ".join(row) for row in [head, *rows])]
    _emit({"text/html": markup, "text/plain": "\n".join(lines).strip()}, kind="table")


def show_agreement(fresh: pd.Series, stored: pd.Series, *, tolerance: float = 1e-3) -> None:
    """Show values that were just computed beside the stored ones of the same labels.

    A sentence then says how many agree, to a relative `tolerance` or to 1e-6.
    """
    fresh, stored = as_series("fresh", fresh), as_series("stored", stored)
    columns = {"computed above": fresh, "in the sweep": stored[fresh.index].to_numpy()}
    table = pd.DataFrame(columns, dtype=float)
    same = np.isclose(table.iloc[:, 0], table.iloc[:, 1], rtol=tolerance, atol=1e-6, equal_nan=True)
    show_table(table, formats=lambda value: number_text(round(value, 6), ",.5g"), index=True)
    count = f"All {len(same)}" if same.all() else f"Of these {len(same)} values, {same.sum()}"
    say(
        f"{count} agree to within {100 * tolerance:g}%. Another processor or release may change "
        "the last digits, since the solver is exact only to its tolerance. A chaotic run magnifies "
        "such differences, and then agrees only on average over many webs."
    )


def show_claims(claims: pd.DataFrame, *, words: Mapping[str, str] | None = None) -> None:
    """Show each claim as a sentence, with published against ours drawn beside it.

    A click opens its checks. The book's scoreboard gathers what is shown this way.

    Parameters
    ----------
    claims : DataFrame
        From `findings_table`, or from `claims_table`, which has no tolerances or remarks to show.
    words : mapping from str to str, optional
        Other words for the verdicts, such as ``{"reproduced": "holds"}``.
    """
    _emit(
        {
            "text/html": claims_html(claims, words=words),
            "text/plain": claims_text(claims, words=words),
        },
        kind="claims",
        claims=json.loads(claims.to_json(orient="records", double_precision=15)),
        findings=claims.attrs.get("findings", {}),
    )


def _emit(data: dict[str, str], **note: Any) -> None:
    text = data.get("text/markdown") or data.get("text/html")
    display({"text/plain": text, **data}, metadata={"foodweb": note}, raw=True)


def _label(label: Any) -> str:
    if isinstance(label, tuple):
        return ", ".join(filter(None, map(_label, label)))
    return f"{label:g}" if isinstance(label, float) else str(label)


def _table_html(head: list[str], rows: list[list[str]], right: list[bool], caption: str) -> str:
    """`rows` hold HTML; `head` and `caption` hold text."""
    sides = [f'style="text-align:{"right" if flag else "left"}"' for flag in right]

    def line(tag: str, cells: list[str]) -> str:
        pairs = zip(sides, cells, strict=True)
        return "<tr>" + "".join(f"<{tag} {side}>{cell}</{tag}>" for side, cell in pairs) + "</tr>"

    return (
        '<div class="fw-table mathjax_ignore" tabindex="0"><table>'
        + (f"<caption>{as_html(caption)}</caption>" if caption else "")
        + f"<thead>{line('th', list(map(as_html, head)))}</thead><tbody>"
        + "\n".join(line("td", row) for row in rows)
        + "</tbody></table></div>"
    )
