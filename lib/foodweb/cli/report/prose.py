"""The Markdown of Jupyter and MyST as HTML, with its maths as MathML, which browsers draw."""

import base64
import mimetypes
import re
from collections import Counter
from collections.abc import Callable, Mapping
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token
from math_core import LatexError, LatexToMathML
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin
from mdit_py_plugins.myst_role import myst_role_plugin

from foodweb.cli.report.citations import Citations
from foodweb.cli.report.elements import box, fold, highlighted

NOTES = {"note", "tip", "hint", "important", "seealso"}
WARNINGS = {"warning", "attention", "caution", "danger", "error"}


class Prose:
    """Renders the text of one page in order, and numbers its equations and figures as it goes.

    `known` holds the `labels` of an earlier pass. Pictures and .bib files are sought in `folder`.
    """

    def __init__(self, folder: Path, known: Mapping[str, str] | None = None) -> None:
        self.labels: dict[str, str] = {}  # the HTML that a reference to each one shows
        self.headings: list[tuple[int, str, str]] = []  # level, id and HTML
        self.problems: list[str] = []
        self._folder, self._known = folder, known or {}
        self._counts: Counter[str] = Counter()
        self._attachments: Mapping[str, Mapping[str, str]] = {}
        self._targets: list[str] = []
        self._citations = Citations(folder, self.problems)
        self._tex = LatexToMathML(global_group=True, fancy_error=False)
        self._markdown = MarkdownIt("commonmark").enable(["table", "strikethrough"])
        self._markdown.use(dollarmath_plugin, double_inline=True)
        for plugin in (amsmath_plugin, colon_fence_plugin, deflist_plugin, footnote_plugin):
            self._markdown.use(plugin)
        self._markdown.use(myst_block_plugin).use(myst_role_plugin)
        self._markdown.core.ruler.push("report", self._headings_and_links)
        rules: dict[str, Callable[[Token], str]] = {
            "math_inline": lambda token: self._maths(token.content),
            "math_inline_double": lambda token: self._equation(token.content),
            "math_block": lambda token: self._equation(token.content),
            "math_block_label": lambda token: self._equation(token.content, token.info),
            "amsmath": self._environment,
            "fence": self._fence,
            "colon_fence": self._fence,
            "myst_role": lambda token: self._role(token.meta["name"], token.content),
            "myst_target": lambda token: f'<a id="{escape(token.content)}"></a>',
            "myst_line_comment": lambda _: "",
            "myst_block_break": lambda _: "",
            "table_open": lambda _: '<div class="fw-table" tabindex="0"><table>',
            "table_close": lambda _: "</table></div>\n",
        }
        for name, rule in rules.items():
            self._markdown.add_render_rule(name, lambda _, ts, k, *__, rule=rule: rule(ts[k]))

    def blocks(self, text: str, attachments: Mapping[str, Any] | None = None) -> str:
        self._attachments = attachments or self._attachments
        self._counts["blocks"] += 1  # keeps apart the footnotes of different cells
        return self.embedded(self._markdown.render(text, {"docId": str(self._counts["blocks"])}))

    def inline(self, text: str) -> str:
        return self._markdown.renderInline(text)

    def figure(self, image: str, caption: str, label: str = "") -> str:
        """A numbered figure, from the HTML of its image and the Markdown of its caption."""
        self._counts["figure"] += 1
        number = self.labels[label] = f"Figure {self._counts['figure']}"
        words = f"<figcaption><b>{number}.</b> {self.inline(caption)}</figcaption>"
        return f"<figure{_id(label)}>{image}{words}</figure>\n"

    def references(self) -> str:
        works = self._citations.listing()
        if works and not (self.headings and self.headings[-1][2] in ("References", "Bibliography")):
            return self.blocks("## References") + works
        return works

    def embedded(self, html: str) -> str:
        """The HTML with its pictures inside it."""

        def replace(match: re.Match[str]) -> str:
            address = unescape(match["source"]).strip("\"'")
            if address.startswith("data:"):
                return match[0]
            name = unquote(address)
            if attached := self._attachments.get(name.removeprefix("attachment:")):
                kind, data = next(iter(attached.items()))
            elif (kind := mimetypes.guess_type(name)[0] or "").startswith("image/") and (
                not urlsplit(address).netloc and (self._folder / name).is_file()
            ):
                data = base64.b64encode((self._folder / name).read_bytes()).decode()
            else:
                self.problems.append(f"The picture {name!r} is no file here, so it is left out.")
                return f'<span class="absent">Picture: {escape(name)}</span>'
            return f'{match["start"]}"data:{kind};base64,{data}"{match["end"]}'

        tag = r"""(?P<start><img\b[^>]*?\ssrc=)(?P<source>"[^"]*"|'[^']*'|[^\s>]+)(?P<end>[^>]*>)"""
        return re.sub(
            rf"(?is)<script\b.*?</script>|{tag}",
            lambda m: replace(m) if m["source"] else m[0],
            html,
        )

    def _headings_and_links(self, state: Any) -> None:
        for k, token in enumerate(state.tokens):
            if token.type == "myst_target":
                self._targets.append(token.content)
            elif token.type == "heading_open":
                words = state.tokens[k + 1].content
                name = _slug(words)
                self._counts[f"#{name}"] += 1
                name += f"-{self._counts[f'#{name}'] - 1}" * (self._counts[f"#{name}"] > 1)
                token.attrs["id"] = name
                targets, self._targets = self._targets, []
                html = re.sub(r"</?a\b[^>]*>", "", self.inline(words))
                self.labels |= dict.fromkeys([name, *targets], html)
                self.headings.append((int(token.tag[1]), name, html))
            links = [t for t in token.children or () if t.type in ("link_open", "link_close")]
            for start, end in zip(links[::2], links[1::2], strict=True):
                address = unquote(start.attrs["href"])
                label = address.removeprefix("#")
                if found := [each for each in (label, _slug(label)) if each in self._known]:
                    start.attrs["href"] = f"#{found[0]}"
                    if f"[]({address})" in token.content:  # MyST then supplies the words
                        end.type, end.content = "html_inline", f"{self._known[found[0]]}</a>"
                elif re.fullmatch(r"[^:]*\.(md|ipynb|rst)(#.*)?", address):
                    # The book's other pages do not travel with this one.
                    start.tag = end.tag = "span"
                    start.attrs = {}

    def _maths(self, tex: str, *, display: bool = False) -> str:
        if reference := re.fullmatch(r"\s*\\(?:eq)?ref\{(.*)\}\s*", tex):
            return self._role("eq", reference[1])
        try:
            return self._tex.convert_with_global_state(tex, displaystyle=display)
        except LatexError as error:
            self.problems.append(f"The maths {tex.strip()!r} is shown as it was typed: {error}")
            return f"<code>{escape(tex.strip())}</code>"

    def _equation(self, tex: str, label: str = "", *, numbered: bool = False) -> str:
        if found := re.search(r"\\label\{(.*?)\}", tex):
            tex, label = tex.replace(found[0], ""), label or found[1]
        # The page numbers an equation as a whole, so no environment may number its rows.
        tex = re.sub(r"(\\(begin|end)\{(align|alignat|equation|gather|multline))\}", r"\1*}", tex)
        number = ""
        if label or numbered:
            self._counts["equation"] += 1
            number = self.labels[label] = f"({self._counts['equation']})"
        maths = self._maths(tex, display=True)
        return (
            f'<span class="equation"{_id(label)}><span>{maths}</span><span>{number}</span></span>\n'
        )

    def _environment(self, token: Token) -> str:
        return self._equation(token.content, numbered=token.meta["numbered"] != "*")

    def _role(self, name: str, content: str) -> str:
        if name.partition(":")[0] == "cite":
            return self._citations.cite(content, in_text=name.startswith(("cite:t", "cite:ct")))
        if name == "math":
            return self._maths(content)
        if name in ("sub", "sup", "kbd"):
            return f"<{name}>{escape(content)}</{name}>"
        titled = re.fullmatch(r"(.*?)\s*<(.+)>", content)
        words, label = titled.groups() if titled else ("", content)
        if name in ("eq", "ref", "numref") and label in self._known:
            number = self._known[label].removeprefix("Figure ")
            shown = escape(words).replace("%s", number).replace("{number}", number)
            return f'<a href="#{escape(label)}">{shown or self._known[label]}</a>'
        if name in ("eq", "numref"):
            self.problems.append(f"No equation or figure on this page is labelled {label!r}.")
        is_code = name.rpartition(":")[2] in ("func", "class", "meth", "mod", "attr", "code")
        return f"<code>{escape(words or label)}</code>" if is_code else escape(words or label)

    def _fence(self, token: Token) -> str:
        if not (directive := re.match(r"\s*\{([\w:-]+)\}(.*)", token.info)):
            if token.type == "colon_fence":
                return self.blocks(token.content)
            return highlighted(token.content, token.info.strip().partition(" ")[0])
        name, argument = directive[1], directive[2].strip()
        head = re.match(r"(?s)---\n.*?\n---\n|(:[\w-]+:[^\n]*\n)*", token.content)
        assert head
        options = dict(re.findall(r"(?m)^:?([\w-]+): *\"?(.*?)\"?$", head[0]))
        return self._directive(name, argument, options, token.content[head.end() :])

    def _directive(self, name: str, argument: str, options: dict[str, str], body: str) -> str:
        if name == "math":
            return self._equation(f"{argument} {body}", options.get("label", ""))
        if name in ("code", "code-block", "code-cell", "sourcecode"):
            return highlighted(body, argument)
        if name in ("figure", "image"):
            image = f'<img src="{escape(argument)}" alt="{escape(options.get("alt", ""))}">'
            return image if name == "image" else self.figure(image, body, options.get("name", ""))
        if name == "raw":
            return body if argument == "html" else ""
        if name == "bibliography":
            return ""
        kinds = {name, *options.get("class", "").split()}
        if name in NOTES | WARNINGS:
            argument, body = name.replace("see", "see ").capitalize(), f"{argument}\n{body}"
        elif name not in ("admonition", "dropdown", "toggle", "margin", "sidebar", "card"):
            self.problems.append(f"Reports have no directive {name!r}, so it is shown as a box.")
        title, content = self.inline(argument), self.blocks(body)
        if kinds & {"dropdown", "toggle"}:
            return fold(title or "Show more", content)
        return box(title, content, "warning" if kinds & WARNINGS else "note")


def _slug(words: str) -> str:
    return re.sub(r"[^\w-]", "", words.strip().lower().replace(" ", "-"))


def _id(label: str) -> str:
    return label and f' id="{escape(label)}"'
