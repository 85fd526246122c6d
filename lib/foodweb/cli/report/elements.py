"""Small pieces of HTML that prose and outputs share."""

from functools import cache
from html import escape

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexer import Lexer
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound


def fold(title: str, body: str, kind: str = "") -> str:
    """A part that opens on a click; nothing if it has no body. Both arguments hold HTML."""
    return body and f'<details class="{kind}"><summary>{title}</summary>\n{body}</details>\n'


def box(title: str, body: str, kind: str) -> str:
    """A note or a warning. `title` and `body` hold HTML."""
    heading = title and f'<p class="title">{title}</p>'
    return f'<aside class="{kind}">{heading}\n{body}</aside>\n'


def preformatted(text: str) -> str:
    return f'<pre tabindex="0">{escape(text.rstrip())}</pre>\n' if text.strip() else ""


def highlighted(code: str, language: str) -> str:
    marked = highlight(code, _lexer(language), HtmlFormatter(nowrap=True))
    return f'<pre class="highlight" tabindex="0">{marked}</pre>\n'


def highlighting_css() -> str:
    styles = {"light": "default", "dark": "github-dark"}
    return "\n".join(
        rule
        for theme, style in styles.items()
        for rule in HtmlFormatter(style=style).get_token_style_defs(f"[data-theme={theme}] pre")
    )


@cache  # the search goes through every installed package
def _lexer(language: str) -> Lexer:
    try:
        return get_lexer_by_name(language or "text")
    except ClassNotFound:
        return get_lexer_by_name("text")
