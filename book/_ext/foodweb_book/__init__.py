"""The Sphinx extension that runs the chapters and makes a site that needs no other host."""

from typing import Any

from sphinx.application import Sphinx

from foodweb_book import api, citations, execution, pages, pictures, pond, scoreboard, scripts


def setup(app: Sphinx) -> dict[str, Any]:
    citations.register()
    app.connect("config-inited", scripts.configure)
    app.connect("builder-inited", scripts.install)
    app.connect("builder-inited", pages.add_styles)
    app.connect("env-get-outdated", execution.run_chapters)
    app.connect("source-read", pages.use_executed)
    app.connect("doctree-read", pictures.pair, priority=400)  # before images are collected
    app.connect("html-page-context", scripts.drop_thebe, priority=900)
    app.connect("autodoc-process-docstring", api.keep_symbols, priority=400)  # before napoleon
    app.connect("autodoc-skip-member", api.skip_tuple_fields)
    app.add_directive("key-figure", scoreboard.KeyFigure)
    app.add_directive("pond", pond.Pond)
    app.add_directive("public-names", api.PublicNames)
    app.add_directive("scoreboard", scoreboard.Scoreboard)
    app.add_directive("tally", scoreboard.Tally)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
