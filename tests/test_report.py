"""What a notebook's text and outputs become on a page. tests/browser opens whole reports."""

import base64
import re
from html import unescape

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from foodweb.cli.report.page import page
from foodweb.studies.catalogue import chapters
from tests.chapters.notebooks import read

BIB = r"""@book{mine, author = {de la M{\"u}ller, Jean-Luc and {Lake Trust}},
  title = {Fish \& <b>{DNA}</b>?}, publisher = {Pond Press}, year = 1999}"""


@pytest.fixture
def render(tmp_path):
    """The page for some cells, below its title, and its problems. Text is a Markdown cell."""

    def run(*cells, **options):
        cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
        html, problems = page(new_notebook(cells=cells), tmp_path / "mine.ipynb", **options)
        return re.search(r'(?s)class="origin">.*?</p>(.*)</main>', html)[1], problems

    return run


def words(html):
    return " ".join(unescape(re.sub("<[^>]*>", "", html)).split())


def cell(source, *outputs, tags=()):
    return new_code_cell(source, outputs=list(outputs), metadata={"tags": list(tags)})


def printed(text, name="stdout"):
    return new_output("stream", name=name, text=text)


def shown(data, **note):
    return new_output("display_data", data, metadata={"foodweb": note} if note else {})


@pytest.mark.parametrize("chapter", chapters())
def test_no_chapter_has_text_that_a_page_cannot_show(chapter, render):
    html, problems = render(*(c for c in read(chapter).cells if c.cell_type == "markdown"))
    assert problems == []
    assert not re.search(r"[$\\`]|\{\w+\}|:::", words(re.sub(r"(?s)<(pre|code).*?</\1>", "", html)))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("{cite:t}`williams2000` saw", "Williams and Martinez (2000) saw"),
        (
            "{cite:p}`{see}brose2006,williams2008{p. 3}`",
            "(see Brose et al., 2006; Williams, 2008, p. 3)",
        ),
        ("{cite}`mine`", "(de la Müller and Lake Trust, 1999) References"),
        ("{cite}`mine`", "de la Müller JL, Lake Trust (1999). Fish & <b>DNA</b>? Pond Press."),
        ("{eq}`b` and $\\eqref{a}$\n\n$$x$$ (a)\n\n$$y$$\n\n$$z$$ (b)", "(2) and (1) x(1) y z(2)"),
        ("\\begin{align}a&=b\\\\c&=d\\label{e}\\end{align}\n\nSee {eq}`e`", "a=bc=d(1) See (1)"),
        ("```{math}\n:label: m\n\\alpha\n```\n{eq}`m`", "α(1) (1)"),
        ("$\\newcommand{\\B}{Q}$ so $\\B$", "so Q"),
        ("(here)=\n## A *part*\n\n{ref}`here`, [](#here)", "A part A part, A part"),
        (":::{note} First\nsecond\n:::", "Note First second"),
        ("````{admonition} Mind\n:class: dropdown\n```{tip}\n$x$\n```\n````", "Mind Tip x"),
        ("a\n\n% unseen\n+++\n\nb[^1]\n\n[^1]: foot", "a b[1] foot"),
        ("$\\text{<b>}$ and {doc}`the guide <own_data>`", "<b> and the guide"),
    ],
)
def test_myst_becomes_words(source, expected, render, tmp_path):
    (tmp_path / "refs.bib").write_text(BIB, encoding="utf-8")
    html, problems = render(source)
    assert expected in words(html)
    assert problems == []


@pytest.mark.parametrize(
    ("source", "kept", "problem"),
    [
        ("$\\nosuch x$", "\\nosuch x", "shown as it was typed"),
        ("{cite}`nobody`", "(nobody)", "has the work 'nobody'"),
        ("{cite}`williams2008`", "(Williams, 2008)", "broken.bib was left out"),
        ("{eq}`gone`", "gone", "labelled 'gone'"),
        ("![a](gone.png)", "Picture: gone.png", "'gone.png' is no file"),
        ("![a](https://example.org/a.png)", "Picture: https", "is no file"),
        ("```{mermaid}\na to b\n```", "a to b", "no directive 'mermaid'"),
    ],
)
def test_what_cannot_be_shown_is_kept_and_named(source, kept, problem, render, tmp_path):
    (tmp_path / "broken.bib").write_text("@book{a, title = {", encoding="utf-8")
    html, problems = render(source)
    assert kept in words(html)
    assert any(problem in each for each in problems)


def test_pictures_are_embedded_and_figures_are_numbered_in_order(render, tmp_path):
    (tmp_path / "my map.png").write_bytes(b"map")
    attached = new_markdown_cell("![](attachment:a.png) <img src='my map.png' width=9>")
    attached.attachments = {"a.png": {"image/png": "YQ=="}}
    figure = shown({"image/png": "Yg=="}, kind="figure", caption="At $h$", dark="Yw==")
    html, problems = render(
        "{numref}`map`",
        attached,
        cell("", figure, shown({"text/markdown": "At $h$"}, kind="caption")),
        "```{figure} my map.png\n---\nname: map\n---\nThe *lake*\n```",
        cell("", shown({"image/svg+xml": "<svg/>"})),
    )
    pictures = [base64.b64decode(data) for data in re.findall(r'="data:[^,]*,([^"]*)', html)]
    assert pictures == [b"a", b"map", b"c", b"b", b"map", b"<svg/>"]
    assert words(html).endswith("Figure 2 Figure 1. At h Figure 2. The lake")
    assert problems == []


def test_only_links_that_lead_somewhere_stay(render):
    html, _ = render(
        "## The End\n[a](primer.ipynb) [b](../x.md#y) [c](#The-End) [d](https://a.b/c.md)"
    )
    assert re.findall('href="(.*?)"', html) == ["#the-end", "https://a.b/c.md"]


@pytest.mark.parametrize(
    ("tags", "plain", "with_code"),
    [
        ([], "out", "x = 1 out"),
        (["hide-input"], "out", "Show the code x = 1 out"),
        (["remove-input"], "out", "out"),
        (["remove-output"], "", "x = 1"),
        (["hide-cell", "solution"], "Show the solution out", "Show the solution x = 1 out"),
        (["remove-cell"], "", ""),
        (["not-in-report"], "", ""),
    ],
)
def test_code_shows_only_when_asked_for(tags, plain, with_code, render):
    for code, expected in {False: plain, True: with_code}.items():
        html, _ = render(cell("x = 1\nsay('words')", printed("out"), tags=tags), code=code)
        assert words(html) == expected


@pytest.mark.parametrize(
    ("kind", "parameters", "warned"),
    [
        ("claims", {"species": 20}, True),
        ("claims", {"scale": "paper"}, True),
        ("claims", {"scale": "book", "engines": 4}, False),
        ("table", {"species": 20}, False),
    ],
)
def test_verdicts_at_other_parameters_are_marked_as_such(kind, parameters, warned, tmp_path):
    notebook = new_notebook(cells=[cell("", shown({"text/html": "<p>W1</p>"}, kind=kind))])
    notebook.metadata["papermill"] = {"parameters": parameters}
    assert ("verdicts come from this run" in page(notebook, tmp_path / "a.ipynb")[0]) == warned


def test_streams_stay_text_and_warnings_lose_their_paths(render):
    html, _ = render(
        cell(
            "",
            printed("10%\r\x1b[1m<b>done"),
            printed("</b>\r\n"),
            printed("C:\\me\\cell.py:3: UserWarning: Left out '<i>'.\n  fw.f()\n", "stderr"),
            shown({"text/plain": "<Axes: ylabel='Biomass'>"}),
            shown({"application/vnd.jupyter.widget-view+json": {"model_id": "gone"}}),
        )
    )
    assert words(html) == (
        "<b>done</b> Warning Left out '<i>'. A widget stands here that needs a running notebook."
    )
