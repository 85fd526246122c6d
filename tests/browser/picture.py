"""Remake the README's picture from a built book: ``python -m tests.browser.picture``."""

import io
import shutil

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.driving import ROOT, Visit

if __name__ == "__main__":
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        site = (ROOT / "_build" / "html").as_uri()
        page = Visit(browser, site, "/book/index.html", width=1100, height=800).page
        page.emulate_media(reduced_motion="reduce")  # the pond then answers with a still picture
        page.get_by_role("button", name="Rich, type II", exact=True).click()
        page.wait_for_timeout(1000)
        shot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    shot.quantize(256, Image.Quantize.MAXCOVERAGE).save(
        ROOT / "book" / "picture.png", optimize=True
    )
