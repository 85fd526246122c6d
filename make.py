"""Build and test foodweb on any system: python make.py TARGET. `make TARGET` does the same.

book    run the chapters, and write _build/html/index.html
test    ruff, mypy and all tests; further arguments go to pytest
quick   the tests for everyday work; further arguments go to pytest
lint    ruff and mypy
bench   time the solver beside its peers
setup   install the pinned packages into .venv, as the targets above do when they need to
pins    renew requirements.txt after a change to pyproject.toml, and check its wheels
clean   remove what was built
"""

# The standard library alone, and nothing that stops an old Python before it can be told so.
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST = (3, 11)
WORKERS = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadgroup", "--no-loadscope-reorder"]


def run(*arguments: str, python: object = PYTHON, advice: str = "", needed: bool = True) -> None:
    """Run the Python of .venv. If that fails, give the `advice`, and stop if it was `needed`."""
    print("python", *arguments, flush=True)
    status = subprocess.call([str(python), *arguments], cwd=ROOT)
    if status and advice:
        print(advice, file=sys.stderr)
    if status and needed:
        sys.exit(status)


def install(*arguments: str, advice: str = "", needed: bool = True) -> None:
    run("-m", "pip", "install", "--quiet", *arguments, advice=advice, needed=needed)


def setup() -> None:
    ready, inputs = VENV / ".ready", [ROOT / "requirements.txt", ROOT / "pyproject.toml"]
    if ready.exists() and all(path.stat().st_mtime <= ready.stat().st_mtime for path in inputs):
        return
    if not (PYTHON.exists() and any(PYTHON.parent.glob("pip*"))):
        if sys.version_info < OLDEST:
            sys.exit(
                "foodweb needs Python 3.11 or later. Name one, as in `python3.13 make.py book`, "
                "`py -3.13 make.py book` or `make book PYTHON=python3.13`."
            )
        run("-m", "venv", ".venv", python=sys.executable)
    install(
        *("--no-compile", "--only-binary=:all:", "--requirement=requirements.txt"),
        advice="The packages could not be installed. book/guide/systems.md lists the systems and "
        "Pythons that they exist for. To try another Python, first delete the folder .venv.",
    )
    install("--no-deps", "--no-build-isolation", "--editable", ".")
    # Older Pythons read this file in the locale's encoding, and so lose a folder such as Perälä.
    packages = "Lib/site-packages" if os.name == "nt" else "lib/*/site-packages"
    for link in VENV.glob(f"{packages}/*foodweb*.pth"):
        link.write_bytes(os.path.relpath(ROOT / "lib", link.parent).encode())
    ready.touch()


def book() -> None:
    run("-m", "foodweb", "build", ".")


def lint() -> None:
    run("-m", "ruff", "check", ".")
    run("-m", "ruff", "format", "--check", ".")
    run("-m", "mypy")


def test(*options: str) -> None:
    lint()
    run("-m", "pytest", *WORKERS, "--durations", "15", *options)


def quick(*options: str) -> None:
    run("-m", "pytest", *WORKERS, "--quick", *options)


def bench() -> None:
    pinned = "--constraint=requirements.txt"
    unbuilt = "numbalsoda did not build (it needs CMake, C++ and Fortran), so it is left out."
    install(pinned, "numbalsoda", advice=unbuilt, needed=False)
    no_wheel = "heyoka has no wheel for this system, so it is left out."
    install(pinned, "--only-binary=:all:", "heyoka", advice=no_wheel, needed=False)
    run("-m", "tests.benchmarks.solver")


def pins() -> None:
    run(
        *("-m", "uv", "pip", "compile", "pyproject.toml", "--extra=dev", "--quiet"),
        *("--universal", "--python-version=3.11", "--no-annotate"),
        *("--custom-compile-command=python make.py pins", "--output-file=requirements.txt"),
    )
    run(".ci/check_pins.py")


def clean() -> None:
    for name in ("_build", "build", "dist"):
        if (ROOT / name).exists():
            shutil.rmtree(ROOT / name)


def main(name: str = "--help", *options: str) -> None:
    targets = {f.__name__: f for f in (book, test, quick, lint, bench, setup, pins, clean)}
    if name in ("-h", "--help"):
        print(__doc__)
        return
    if name not in targets:
        sys.exit(f"There is no target {name!r}.\n\n{__doc__}")
    if options and name not in ("test", "quick"):
        sys.exit(f"{name} takes no arguments, but was given {' '.join(options)}.")
    # Packages are compiled to bytecode as they are first used; without that every import is slow.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if name not in ("setup", "clean"):
        setup()
    targets[name](*options)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
