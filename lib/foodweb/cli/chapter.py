"""Executing one notebook with papermill."""

import difflib
import os
import re
import sys
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from foodweb import _paths
from foodweb._checks import choice
from foodweb._extras import advice
from foodweb.studies.catalogue import chapters

_LONGEST_SOCKET_PATH = 100
# Parameters of the book that name a file, a sheet, a column or a cluster, and default to None.
_NAMES = {"cluster", "results", "path", "species_table", "diet", "catch", "export"}
_NAMES |= {"consumers", "resources", "weight", "sheet", "encoding"}
_NAMES |= {"which_web", "interactions", "ignore", "stanzas"}


def run(chapter: str, parameters: list[list[str]], output: Path | None, code: bool = False) -> int:
    """Execute a chapter in the working folder, so that paths mean what the user meant."""
    import papermill

    source = _notebook(chapter)
    values = _checked(parameters, papermill.inspect_notebook(source))
    output = output or Path(f"{source.stem}-output.ipynb")
    as_page = output.suffix.lower() in (".html", ".htm")
    if not (as_page or output.suffix == ".ipynb") or not output.parent.is_dir() or output.is_dir():
        raise ValueError(
            f"output must be an .html or .ipynb file in a folder that exists, not '{output}'."
        )
    if code and not as_page:
        raise ValueError("--code is for a page: add -o report.html. A notebook has its code.")
    if as_page and not find_spec("math_core"):
        raise ValueError(advice("A page", "math-core", "book"))
    if output.resolve() in [source.resolve(), *map(_notebook, chapters())]:
        raise ValueError(f"output must not overwrite the source '{output}'; choose another name.")
    # A run that fails must not replace one that worked.
    draft = output.with_suffix(".unfinished.ipynb")
    try:
        execute(source, draft, values, dark=as_page, progress_bar=sys.stderr.isatty())
    except papermill.PapermillExecutionError as error:
        message = re.sub(r"\x1b\[[0-9;]*m", "", error.evalue)
        print(f"foodweb: {error.ename}: {message}\nThe traceback is in {draft}.", file=sys.stderr)
        return 2 if error.ename in ("ValueError", "GenerationError") else 1
    if as_page:
        return _publish(draft, source, output, code)
    draft.replace(output)
    print(f"Wrote {output}. Open it in JupyterLab or VS Code; -o report.html gives a web page.")
    return 0


def _publish(executed: Path, source: Path, output: Path, code: bool) -> int:
    """Make the page. The notebook, which may have taken hours, stays until the page is in place."""
    draft = output.with_suffix(".unfinished.html")
    try:
        import nbformat

        from foodweb.cli.report.page import page

        html, problems = page(nbformat.read(executed, as_version=4), source, code=code)
        draft.write_text(html, encoding="utf-8", errors="xmlcharrefreplace")
        draft.replace(output)
    except Exception as error:
        print(
            f"foodweb: the run finished, but {output} could not be made: {type(error).__name__}: "
            f"{error}\nThe results are in {executed}, which JupyterLab or VS Code opens.",
            file=sys.stderr,
        )
        with suppress(OSError):
            draft.unlink()
        return 1
    executed.unlink()
    for problem in problems:
        print(f"foodweb: {problem}", file=sys.stderr)
    print(f"Wrote {output}. Open it in a browser; it needs no other file.")
    return 0


def execute(
    source: Path, output: Path, values: dict[str, Any], *, dark: bool = False, **options: Any
) -> Any:
    """papermill, with a kernel of this very Python whatever other kernels the user has.

    With `dark`, figures get a second version for dark pages.
    """
    import papermill
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager

    switches = {}
    if dark:
        from foodweb.display.dark import SWITCH

        switches[SWITCH] = "1"
    with tempfile.TemporaryDirectory() as private:
        # Sockets in a private folder, where the system has them, keep the kernel off the network.
        sockets = Path(private, "kernel")
        usable = os.name == "posix" and len(bytes(sockets)) < _LONGEST_SOCKET_PATH
        transport = {"transport": "ipc", "ip": str(sockets)} if usable else {}

        class OwnKernel(AsyncKernelManager):
            def __init__(self, **settings: Any) -> None:
                kernels = KernelSpecManager(kernel_dirs=[])
                super().__init__(kernel_spec_manager=kernels, **transport, **settings)

            async def start_kernel(self, **settings: Any) -> None:  # type: ignore[override]
                await super().start_kernel(**settings, env=os.environ | switches)

        return papermill.execute_notebook(
            source,
            output,
            values,
            kernel_name="python3",
            kernel_manager_class=OwnKernel,
            start_timeout=300,
            # No log, which Ctrl-C would fill, and none of the user's IPython start-up files.
            extra_arguments=["--log-level=CRITICAL", f"--profile-dir={private}"],
            **options,
        )


def _notebook(chapter: str) -> Path:
    if not chapter.endswith(".ipynb"):
        return _paths.NOTEBOOKS / f"{choice('CHAPTER', chapter, chapters())}.ipynb"
    if not Path(chapter).is_file():
        raise ValueError(f"There is no notebook {chapter!r}; chapters are {', '.join(chapters())}.")
    return Path(chapter)


def _checked(parameters: list[list[str]], known: dict[str, Any]) -> dict[str, Any]:
    values = {}
    for name, text in parameters:
        if name not in known:
            guess = "".join(
                f" Did you mean {n}?" for n in difflib.get_close_matches(name, known, 1)
            )
            raise ValueError(
                f"This notebook has no parameter {name!r}.{guess} "
                f"Its parameters are: {', '.join(known) or 'none'}."
            )
        if name in values:
            raise ValueError(f'{name} is set twice; give several levels as -p {name} "1, 2".')
        values[name] = _value(text, known[name])
    return values


def _value(text: str, parameter: dict[str, str]) -> Any:
    """Read a value as ``papermill -p`` does, except that a name such as 01 stays as typed."""
    value = _literal(text)
    default, types = parameter["default"], set(re.findall(r"\w+", parameter["inferred_type_name"]))
    if types := types - {"None", "Optional"}:
        is_name = types <= {"str", "Path"}
    elif default.startswith(("'", '"')):  # a default such as "auto" may give way to a number
        is_name = str(value) != text
    else:
        is_name = default == "None" and parameter["name"] in _NAMES
    return text if is_name and value is not None else value


def _literal(text: str) -> Any:
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return {"True": True, "False": False, "None": None}.get(text, text)
