"""Serving the book, and using its pages and explorers as a reader does."""

import os
import re
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

ROOT = Path(__file__).parents[2]
SCALE = os.environ.get("FOODWEB_BOOK_SCALE") or "book"
SUB_PATH = "/some/folder/"
PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text("utf-8"))
CHAPTERS = [page for page in PAGES if page.startswith("notebooks/")]
NUMBER = r"−?\d+(?:\.\d+)?(?:e−?\d+)?"

READY = """() => (!window.MathJax?.startup || window.mathsDone
    || void window.MathJax.startup.promise.then(() => { window.mathsDone = true; }))
  && document.querySelectorAll('.fw-panels:has(.fw-panel[data-kind])').length
    === document.querySelectorAll('[type$="widget-view+json"], .fw-explorer > script').length"""
SETTLED = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Handler(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        inside = path.startswith(SUB_PATH)
        return super().translate_path("/" + path.removeprefix(SUB_PATH) if inside else "/nowhere")

    def log_message(self, *_):
        pass


@contextmanager
def serve(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        server.shutdown()


class Visit:
    """A loaded page, and a list of all that has gone wrong on it."""

    def __init__(self, browser, base, path, *, width=1280, height=800, theme="light"):
        self.base, self.problems = base, []
        context = browser.new_context(
            viewport={"width": width, "height": height}, color_scheme=theme
        )
        context.set_default_timeout(90_000)
        context.route(lambda url: not url.startswith(base), self._block)
        self.page = page = context.new_page()
        report = self.problems.append
        page.on("pageerror", lambda error: report(f"uncaught: {error}"))
        page.on("console", lambda m: m.type == "error" and report(f"console: {m.text}"))
        page.on("response", lambda r: r.status >= 400 and report(f"missing: {r.url}"))
        page.on("dialog", lambda dialog: (report("a dialog opened"), dialog.dismiss()))
        page.goto(base + path)
        try:
            page.wait_for_function(READY)
        except Exception as error:
            raise AssertionError(f"{path} never became ready: {self.problems}") from error
        page.evaluate(SETTLED)

    def _block(self, route):
        self.problems.append(f"outside request: {route.request.url}")
        route.abort()

    @property
    def explorers(self):
        return [ExplorerOnPage(root) for root in self.page.locator(".fw-explorer").all()]


class ExplorerOnPage:
    def __init__(self, root):
        self.root = root
        self.labels = root.locator(".fw-controls .widget-label").all_text_contents()

    def _control(self, label):
        """The control whose label is `label`, or else the only one whose label holds it."""
        found = [text for text in self.labels if text == label]
        (text,) = found or [text for text in self.labels if label.lower() in text.lower()]
        return self.root.locator(".fw-controls > *").nth(self.labels.index(text))

    def setting(self, label):
        control = self._control(label)
        if control.locator("select").count():
            return control.locator("select").input_value()
        return control.locator(".widget-readout").text_content()

    def press(self, label, key):
        self._control(label).locator("select, [role=slider]").press(key)
        self.root.evaluate(SETTLED)

    def set(self, label, text):
        """Bring a control to the option `text`, by keyboard alone."""
        self.press(label, "Home")
        is_list = self._control(label).locator("select").count()
        while (now := self.setting(label)) != text:
            self.press(label, "ArrowDown" if is_list else "ArrowRight")
            assert self.setting(label) != now, f"{label} has no option {text!r}"

    def drawing(self):
        """All that is drawn, less the words."""
        return self.root.locator(".fw-panel > svg > :not(text, .fw-ring)").evaluate_all(
            "(shapes) => shapes.map((shape) => shape.outerHTML).join()"
        )

    def panel(self, kind, which=0):
        return self.root.locator(f".fw-panel[data-kind={kind}]").nth(which)

    def read(self, kind, *, row=0, column=0, which=0):
        """What a panel says of one mark, reached with the arrow keys."""
        panel = self.panel(kind, which)
        panel.locator("> svg").press("Home")
        for key in ["ArrowDown"] * row + ["ArrowRight"] * column:
            self.root.page.keyboard.press(key)
        return panel.locator(".fw-readout").text_content()

    def point(self, kind, shape, index, which=0):
        """What a panel says when the pointer is over one of its shapes."""
        panel = self.panel(kind, which)
        panel.locator(shape).nth(index).hover(force=True)
        return panel.locator(".fw-readout").text_content()

    def note(self, kind, which=0):
        return self.panel(kind, which).locator(".fw-note").text_content()


def numbers(text):
    return [float(found.replace("−", "-")) for found in re.findall(NUMBER, text)]
