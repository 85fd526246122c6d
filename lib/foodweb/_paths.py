"""Where the book's sources are: inside the package when installed, above it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

INSTALLED = (_PACKAGE / "_book" / "notebooks").is_dir()
BOOK = _PACKAGE / "_book" if INSTALLED else _PACKAGE.parents[1]
NOTEBOOKS = BOOK / "notebooks"
STORED_RESULTS = _PACKAGE / "_results" if INSTALLED else NOTEBOOKS / "results"


def library_and_results() -> list[Path]:
    """The library's parts and the stored sweeps, which have the same names in both layouts."""
    apart = ("_book", "_results")
    library = [path for path in sorted(_PACKAGE.iterdir()) if not path.name.startswith(apart)]
    return [*library, *sorted(STORED_RESULTS.glob("*"))]
