"""Numbers and text, as tables and claims show them."""

import html
import math
import re
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

import pandas as pd

Format = str | Callable[[Any], str]


def true_minus(text: str) -> str:
    """Give negative numbers a minus sign in place of a hyphen, except within code."""
    pattern = r"(?s)(`+).*?\1|(?<![^\s(])-(?=\d)"
    return re.sub(pattern, lambda match: match[0] if match[1] else "−", text)


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def number_text(value: Any, style: Format | None = None) -> str:
    """A number in `style`, or to three digits; a dash if it is missing; anything else as it is."""
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "–"
    if callable(style):
        return style(value)
    if not is_number(value):
        return str(value)
    if style is None:
        exact = isinstance(value, Integral) or (math.isfinite(value) and value == round(value))
        style = ",.0f" if (exact or abs(value) >= 100) and abs(value) < 1e9 else "#.3g"
    text = format(value, style).removesuffix(".")
    return re.sub(r"^-", "−" if re.search("[1-9]|inf", text) else "", text)  # no negative zero


def as_html(text: object) -> str:
    """Text that neither the browser nor MathJax takes for markup."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(str(text)))
