"""The files of figures, and the pairing of each with its twin for the dark theme."""

import base64
import hashlib
from pathlib import Path
from typing import Any

from docutils import nodes
from PIL import Image
from sphinx.application import Sphinx

TWIN = "-dark.png"


def save(output: dict[str, Any], folder: Path) -> Path:
    """Write a figure that `show` made, and beside it its twin."""
    light, dark = output["data"]["image/png"], output["metadata"]["foodweb"].get("dark", "")
    name = hashlib.sha256((light + dark).encode()).hexdigest()[:16]
    folder.mkdir(exist_ok=True)
    for ending, png in {".png": light, TWIN: dark}.items():
        if png:
            (folder / f"{name}{ending}").write_bytes(base64.b64decode(png))
    return folder / f"{name}.png"


def pair(app: Sphinx, page: nodes.document) -> None:
    """Put each image that has a twin into a box with it. book.css shows the one or the other."""
    for image in list(page.findall(nodes.image)):
        uri = image["uri"].removesuffix(".png") + TWIN
        file = Path(app.env.relfn2path(uri)[1])
        if not file.is_file():
            continue
        # Only the one on view is fetched, and late, so the box keeps its place on the page.
        with Image.open(file) as png:
            size = f"aspect-ratio: {png.width} / {png.height}; width: {image.get('width', '100%')}"
        image["loading"] = "lazy"
        image["classes"].append("dark-light")  # or the theme would dim it
        twin = image.deepcopy()
        twin["uri"] = uri
        start, end = (
            nodes.raw("", tag, format="html")
            for tag in (f'<div class="fw-picture" style="{size}">', "</div>")
        )
        image.parent.replace(image, [start, image, twin, end])
