"""Reports, opened as lone files in a browser that can reach nothing else."""

import csv
import json
import re
from itertools import pairwise
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell

from foodweb.cli import main
from foodweb.cli.report.cells import note_of
from foodweb.cli.report.page import page
from tests.browser import gallery
from tests.browser.driving import CHAPTERS, ROOT, Visit, numbers
from tests.chapters.notebooks import read

NAMES = [*gallery.AWKWARD, "*a* [b](c) {eq}`d`", "<!--<script>"]
PROSE = """() => {
  const main = document.querySelector('main').cloneNode(true);
  main.querySelectorAll('pre, code, script, style').forEach((node) => node.remove());
  return main.textContent;
}"""
FAULTS = """() => [
  ...[...document.images].filter((image) => !image.naturalWidth).map((image) => image.alt),
  ...[...document.links].map((a) => a.getAttribute('href')).filter((to) =>
    !to.startsWith('https:') && !document.getElementById(decodeURIComponent(to.slice(1)))),
  ...(document.documentElement.scrollWidth > innerWidth ? ['the page scrolls sideways'] : []),
]"""


@pytest.fixture
def open_report(browser):
    """As `visit`, but any request at all for another file is a problem."""
    visits = []

    def open_page(path, **options):
        visits.append(Visit(browser, path.as_uri(), "", **options))
        return visits[-1]

    yield open_page
    for each in visits:
        each.page.context.close()
    assert [problem for each in visits for problem in each.problems] == []


@pytest.mark.parametrize("chapter", [Path(path).name for path in CHAPTERS])
def test_a_chapter_is_whole_on_a_phone(chapter, site, open_report, tmp_path):
    notebook = nbformat.read(site.parent / "executed" / f"{chapter}.ipynb", 4)
    html, problems = page(notebook, ROOT / "notebooks" / f"{chapter}.ipynb")
    assert problems == []
    (tmp_path / "report.html").write_text(html, encoding="utf-8")
    visit = open_report(tmp_path / "report.html", width=375)
    assert visit.page.evaluate(FAULTS) == []
    assert not re.findall(r"[$\\`]|\{[\w:]+\}|:::|\*\*", visit.page.evaluate(PROSE))

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    notes = [note_of(output) for output in outputs]
    count = sum(note.get("kind") == "figure" for note in notes)
    numbered = visit.page.locator("figcaption > b:first-child").all_text_contents()
    assert numbered == [f"Figure {k + 1}." for k in range(count)]
    for claim in (claim for note in notes for claim in note.get("claims", ())):
        assert visit.page.get_by_text(claim["id"], exact=True).count()
    assert visit.page.locator("math").first.bounding_box()["width"] > 0
    assert len(visit.explorers) == json.dumps(outputs).count("widget-view+json")
    for explorer in visit.explorers:
        drawings = {explorer.drawing()}
        for key in ("End", "Home"):
            explorer.press(explorer.labels[0], key)
            drawings.add(explorer.drawing())
        assert len(drawings) > 1


@pytest.fixture(scope="module")
def own_report(chromium, tmp_path_factory):
    """A reader's copy of your_web, with some cells more, run on a chain of awkward names."""
    folder = tmp_path_factory.mktemp("report")
    with (folder / "lake.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("prey", "predator"), *pairwise(NAMES)])
    notebook = read("your_web")
    more = [
        Path(gallery.__file__).read_text("utf-8") + "gallery()",
        "display.living_web(web)",
        "display.playground(web)",
    ]
    notebook.cells += map(new_code_cell, more)
    nbformat.write(notebook, folder / "mine.ipynb")
    values = {"path": "lake.csv", "scale": "quick", "hill": "2", "model_webs": "5"}
    flags = [word for item in values.items() for word in ("-p", *item)]
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert main(["run", "mine.ipynb", *flags, "-o", "report.html"]) == 0
    return folder / "report.html"


def test_names_stay_text_and_everything_answers(own_report, open_report):
    visit = open_report(own_report, theme="dark")
    report = visit.page
    assert report.evaluate(FAULTS) == []
    assert report.locator("main pre, img:not([src^='data:'])").count() == 0
    assert "path = lake.csv" in report.locator(".origin").text_content()
    assert f"There are 1: {NAMES[0]}." in " ".join(report.evaluate(PROSE).split())
    first_column = report.locator("table").first.locator("td:first-child")
    assert first_column.all_text_contents() == NAMES[::-1]
    assert report.locator("img").first.evaluate("(image) => image.currentSrc !== image.src")

    removals, views, live = visit.explorers
    assert set(removals.root.locator("option").all_text_contents()) >= set(NAMES)
    removals.set("Remove", NAMES[0])
    assert removals.note("Network") == "Others lost: 4."
    removals.set("Remove", NAMES[2])
    assert NAMES[2] in removals.root.locator(".fw-title").text_content()
    assert views.setting("Gain") == "10"
    views.set("Gain", "100")
    views.set("Sign", "minus")
    assert numbers(views.read("HeatMap"))[-1] in (-100, -400)
    assert live.root.locator(":is(input, select):enabled").count() == 0
    assert "only in a running notebook" in live.root.text_content()

    species = report.locator("fw-living-web .web button").last
    assert NAMES[-1] in species.text_content()
    species.click()
    report.locator("fw-living-web [data-state=removed]").wait_for()
