"""Reports, opened as lone files in a browser that can reach nothing else."""

import csv
import io
import json
import re
from itertools import pairwise
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell
from PIL import Image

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
FIGURES_SUIT = """(theme) => [...document.images].every((image) =>
  image.complete && (image.currentSrc === image.src) === (theme === 'light'))"""
CLAIM = f"""from foodweb.studies.claims import Estimate
from foodweb.studies.findings import Check, Finding, findings_table
check = Check.above({NAMES[1]!r}, Estimate(2, 1, 3))
display.show_claims(findings_table([Finding("A1", {NAMES[0]!r}, [check])]))"""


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
        CLAIM,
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
    assert f"This web has 1: {NAMES[0]}." in " ".join(report.evaluate(PROSE).split())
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

    species = report.locator("fw-living-web .web button")
    assert sorted(species.all_text_contents()) == sorted(NAMES)
    species.filter(has_text=NAMES[-1]).click()
    assert report.locator("fw-living-web [data-state=removed]").text_content() == NAMES[-1]


def test_claims_and_figures_follow_the_theme(own_report, open_report):
    report = open_report(own_report, width=375).page
    assert "no test of the claims" in report.locator("aside.note").first.text_content()
    claim = report.locator(".fw-claim")
    assert NAMES[0] in claim.locator("summary").text_content()
    assert claim.locator(".fw-check").is_hidden()
    claim.locator("summary").press("Enter")
    assert claim.locator(".fw-check").is_visible()
    assert report.evaluate(FAULTS) == []

    def lightness(part):
        return np.asarray(Image.open(io.BytesIO(part.screenshot())).convert("L")) / 255

    for theme, ground in {"light": 1, "dark": 0}.items():
        report.emulate_media(color_scheme=theme)
        report.wait_for_function(FIGURES_SUIT, arg=theme)
        for part in (report.locator("figure img").first, claim.locator("summary svg")):
            from_ground = abs(lightness(part) - ground)
            assert np.median(from_ground) < 0.25 < 0.5 < from_ground.max()
