"""What must hold on every page, and the site's search, citations, downloads and scoreboard."""

import json
import re
from collections import Counter
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup

import foodweb as fw
from foodweb.studies.catalogue import scoreboard
from tests.browser.driving import CHAPTERS, PAGES, ROOT, SCALE, numbers

RAW_TEX = re.compile(r"\\[a-zA-Z]{2,}|\\[(\[]|\$[^$\n]+\$|[_^]\{|\{(?:cite|eq|ref)[^}]*\}")

PROSE = """() => {
  const copy = document.querySelector('article').cloneNode(true);
  copy.querySelectorAll('pre, code, script, style, mjx-container').forEach((node) => node.remove());
  return copy.textContent;
}"""


def parsed(site, page):
    return BeautifulSoup((site / f"{page}.html").read_text("utf-8"), "html.parser")


@pytest.mark.parametrize("path", PAGES)
def test_a_page_loads_cleanly_with_its_maths_set_and_fits_a_phone(visit, path):
    page = visit(f"{path}.html", width=375).page
    assert page.locator("article h1").count() == 1
    assert RAW_TEX.findall(page.evaluate(PROSE)) == []
    assert page.locator("[data-mjx-error], mjx-container [fill=red]").count() == 0
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_the_checks_notice_a_faulty_page(visit):
    faulty = visit("book/bibliography.html")
    with faulty.page.expect_response("**/absent.png"), faulty.page.expect_event("pageerror"):
        faulty.page.evaluate("""() => {
          new Image().src = 'absent.png';
          document.querySelector('article').append('$B_i$');
          setTimeout(() => undefinedFunction());
        }""")
    # The same server, but outside the book's sub-path: blocked as any other host would be.
    faulty.page.evaluate("fetch('/elsewhere').catch(() => {})")
    assert {"uncaught", "missing", "outside request"} <= {p.split(":")[0] for p in faulty.problems}
    assert RAW_TEX.findall(faulty.page.evaluate(PROSE)) == ["$B_i$"]
    faulty.page.context.close()
    faulty.problems.clear()


def test_every_link_within_the_site_leads_somewhere(site):
    pages = {(site / f"{page}.html").resolve(): parsed(site, page) for page in PAGES}
    anchors = {path: {tag["id"] for tag in soup.select("[id]")} for path, soup in pages.items()}
    broken = []
    for path, soup in pages.items():
        for link in soup.select("a[href]"):
            url = urlsplit(link["href"])
            if url.scheme:
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            fragment = unquote(url.fragment)
            if not target.exists() or (
                fragment and fragment not in anchors.get(target, [fragment])
            ):
                broken.append((path.name, link["href"]))
    assert broken == []


@pytest.mark.parametrize("path", CHAPTERS)
def test_a_chapter_is_light_and_its_figures_are_described(site, path):
    soup, file = parsed(site, path), site / f"{path}.html"
    images = soup.select("article img")
    assert images
    for image in images:
        assert image.find_parent("figure").figcaption.get_text(strip=True)
        assert len(image["alt"].split()) > 3
    themes = [[i["src"] for i in images if i["src"].endswith("-dark.png") == d] for d in (0, 1)]
    assert len(themes[0]) == len(themes[1])
    for sources in themes:
        weight = file.stat().st_size + sum((file.parent / s).stat().st_size for s in sources)
        assert weight < 5_000_000


@pytest.mark.parametrize("path", CHAPTERS)
def test_a_chapter_downloads_as_its_notebook(site, path):
    link = parsed(site, path).select_one("a.btn-download-source-button")
    download = (site / path).parent / link["href"]
    assert json.loads(download.read_bytes()) == json.loads((ROOT / f"{path}.ipynb").read_bytes())


def test_search_finds_chapters_and_the_api(visit):
    page = visit("book/index.html").page
    page.locator(".search-button__button:visible").click()
    page.keyboard.type("persistence")
    page.keyboard.press("Enter")
    page.wait_for_url("**/search.html?q=persistence")
    page.locator("#search-results a[href*='notebooks/primer']").first.wait_for()
    page.locator("#search-results a[href*='#foodweb.persistence']").first.wait_for()


def test_the_menus_open_on_a_phone(visit):
    page = visit("book/index.html", width=375).page
    page.locator(".secondary-toggle:visible").click()
    page.get_by_role("link", name="The scoreboard", exact=True).click(timeout=20_000)
    page.wait_for_url("**#the-scoreboard")
    page = visit("book/index.html", width=375).page
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="Bibliography").click(timeout=20_000)
    page.wait_for_url("**/bibliography.html")


def test_a_citation_leads_to_its_entry(visit):
    page = visit("book/index.html").page
    page.locator("article a[href^='bibliography.html']:visible").first.click()
    entry = page.locator(":target").text_content()
    assert "Williams" in entry
    assert "10.1007/s12080-008-0013-5" in entry


def test_the_site_works_from_a_folder_on_disk(visit, site):
    (explorer,) = visit("notebooks/primer.html", base=site.as_uri() + "/").explorers
    before = explorer.drawing()
    explorer.press("Species", "ArrowRight")
    assert explorer.drawing() != before


def test_the_themes_differ_and_explorers_follow_them(visit):
    def brightness(locator, style):
        colour = locator.first.evaluate(f"(node) => getComputedStyle(node).{style}")
        return sum(map(int, re.findall(r"\d+", colour)[:3])) / 765

    page = visit("notebooks/primer.html", theme="dark").page
    for sign in (1, -1):
        ink = brightness(page.locator(".fw-panel text"), "fill")
        assert sign * (ink - brightness(page.locator(".fw-explorer"), "backgroundColor")) > 0.6
        page.locator(".theme-switch-button:visible").click()


@pytest.mark.skipif(SCALE != "book", reason="the library's scoreboard is that of scale book")
def test_the_front_page_has_all_four_papers_and_the_scoreboard_has_every_claim(visit):
    page = visit("book/index.html").page
    claims = scoreboard()
    papers = claims[claims["chapter"].str.contains(r"\d{4}$")]
    ids, verdicts, ours = (
        page.locator(f"summary .fw-{part}").all_text_contents()
        for part in ("id", "verdict", "ours")
    )
    assert ids == papers["id"].tolist()
    assert [verdict[2:] for verdict in verdicts] == papers["verdict"].tolist()
    assert papers["chapter"].nunique() == 4
    values = [
        numbers(text.replace(",", "").replace("e-", "e−").replace("e+", "e")) for text in ours
    ]
    firsts = [found[0] if found else float("nan") for found in values]
    assert firsts == pytest.approx(papers["reproduced"].tolist(), rel=6e-3, nan_ok=True)

    tallies = page.locator(".fw-tally").all()
    groups = [*(group for _, group in papers.groupby("chapter", sort=False)), papers]
    for tally, group in zip(tallies, groups, strict=True):
        badges = [text.split(" ", 2) for text in tally.locator(".fw-verdict").all_text_contents()]
        assert {verdict: int(count) for _, count, verdict in badges} == Counter(group["verdict"])


def test_a_claims_statistics_open_by_keyboard_with_no_script(browser, address):
    with browser.new_context(java_script_enabled=False) as context:
        context.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page = context.new_page()
        page.goto(f"{address}book/index.html")
        page.locator(".fw-scoreboard > input").first.focus()
        page.keyboard.press("ArrowRight")
        claim = page.locator(".fw-claim:visible").first
        assert claim.locator(".fw-id").text_content() == "P1"
        assert claim.locator("summary svg").is_visible()
        assert not claim.locator(".fw-checks").is_visible()
        for _ in range(6):  # past the links to the paper and its chapter
            if not claim.locator("summary:focus").count():
                page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        assert "ours" in claim.locator(".fw-checks:visible").inner_text()


def test_each_card_shows_the_key_figure_of_its_chapter(site):
    cards = parsed(site, "book/index").select(".fw-paper")
    assert len(cards) == 4
    for card in cards:
        name = card.select_one("a")["href"].rpartition("/")[2].removesuffix(".html")
        shown = [image["src"].rpartition("/")[2] for image in card.select("img")]
        own = parsed(site, f"notebooks/{name}").select(".fw-picture")
        assert shown in [[i["src"].rpartition("/")[2] for i in p.select("img")] for p in own]
        assert ("preprint" in card.get_text()) == (name == "nonaka2021")


def test_the_api_reference_has_every_public_name(site):
    pages = [parsed(site, page) for page in PAGES if page.startswith("book/api/")]
    documented = {tag["id"] for soup in pages for tag in soup.select("dt[id]")}
    assert {f"foodweb.{name}" for name in fw.__all__} <= documented
