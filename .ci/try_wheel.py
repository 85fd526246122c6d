"""Install foodweb away from the checkout, and check what it can do and where it writes.

    python .ci/try_wheel.py install EMPTY_FOLDER
    python .ci/try_wheel.py use THE_SAME_FOLDER     (quickest after `make book`)

Three installs go into one new environment in turn: the plain wheel, the wheel with [book], and
[book] from git. This needs a package index, which is why `make test` does not do it.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from platformdirs import user_cache_path

ROOT = Path(__file__).resolve().parents[1]

PLAIN_USE = """
from importlib.util import find_spec
import foodweb as fw
from foodweb.sweep import Runner, Sweep

extras = ["IPython", "ipyparallel", "jupyter_core", "matplotlib", "papermill", "statsmodels"]
assert not [name for name in extras if find_spec(name)]
assert "site-packages" in fw.__file__

def task(rng):
    web = fw.niche(10, 0.2, rng=rng)
    return {"persistence": fw.persistence(fw.simulate(fw.bioenergetic(web), rng.random(10)))}

table = Runner().run(Sweep("plain", task, replicates=3)).table()
assert table.persistence.between(0.1, 1).sum() == 3
"""

# A chapter that is reused is not run here, so see that [book] holds all that it imports.
BOOK_IMPORTS = """
import ast, importlib, pkgutil
import foodweb
from foodweb._paths import NOTEBOOKS

names = {module.name for module in pkgutil.walk_packages(foodweb.__path__, "foodweb.")}
for script in NOTEBOOKS.glob("*.py"):
    for node in ast.walk(ast.parse(script.read_bytes())):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names.add(node.module)
assert {"numpy", "foodweb.studies.feng2023.figures"} <= names
for name in sorted(names):
    importlib.import_module(name)
"""


class User:
    """Someone with an environment, a home and a working folder of their own."""

    def __init__(self, folder: Path) -> None:
        self.venv, self.home, self.work = folder / "venv", folder / "home", folder / "work"
        self.cache = self.home / ".cache"

    def pip(self, *arguments: str) -> None:
        print("pip", *arguments, flush=True)
        subprocess.run(
            [self.venv / "bin" / "pip", "--quiet", *arguments], cwd=self.work, check=True
        )

    def install(self, requirement: str) -> None:
        self.pip(
            "install", "--no-compile", f"--constraint={ROOT / 'requirements.txt'}", requirement
        )

    def run(self, program: str, *arguments: str, status: int = 0) -> str:
        """Run a program of the environment, and fail if it writes anywhere it should not."""
        print(program, *(argument.strip().partition("\n")[0] for argument in arguments), flush=True)
        ours = ("PYTHON", "XDG_", "NUMBA_", "IPYTHON", "JUPYTER", "MPL", "FOODWEB_RESULTS")
        environment = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
        environment |= {"HOME": str(self.home)}
        environment["PYTHONPYCACHEPREFIX"] = str(self.cache / "python")
        before = self._files()
        done = subprocess.run(
            [self.venv / "bin" / program, *arguments],
            cwd=self.work,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stdout + done.stderr
        strays = sorted(str(path) for path, _ in self._files() - before)
        assert not strays, f"written outside the user's folder and cache: {strays[:10]}"
        return done.stdout + done.stderr

    def _files(self) -> set[tuple[Path, int]]:
        return {
            (path, path.stat().st_mtime_ns)
            for folder in (self.venv, self.home)
            for path in folder.rglob("*")
            if path.is_file() and not path.is_relative_to(self.cache)
        }


def try_install(folder: Path) -> None:
    # With no option, this builds the wheel from the source distribution, which tries both.
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    (wheel,) = folder.glob("*.whl")
    user = User(folder)
    user.cache.mkdir(parents=True)
    user.work.mkdir()
    subprocess.run([sys.executable, "-m", "venv", user.venv], check=True)

    user.install(str(wheel))
    assert_all_files_arrived(user)
    user.run("python", "-c", PLAIN_USE)
    assert "foodweb[book]" in user.run("foodweb", "run", "primer", status=2)

    user.install(f"{wheel}[book]")
    user.run("python", "-c", BOOK_IMPORTS)


def try_use(folder: Path) -> None:
    user = User(folder)
    # The plain install compiled from nothing. What the checkout has since compiled, fetched or
    # executed is reused, but only if the installed files are the same.
    built = user.work / "mine" / "_build"
    for theirs, ours in {
        user_cache_path("foodweb") / "numba": user.cache / "foodweb" / "numba",
        user_cache_path("foodweb") / "scripts": user.cache / "foodweb" / "scripts",
        ROOT / "_build" / "executed": built / "executed",
    }.items():
        if theirs.exists():
            drafts = shutil.ignore_patterns("*." + "[0-9a-f]" * 8)  # of a compilation under way
            shutil.copytree(theirs, ours, ignore=drafts, dirs_exist_ok=True)

    user.run("foodweb", "run", "williams2008", "-p", "scale", "quick", "-p", "engines", "2")
    assert (user.work / "williams2008-output.ipynb").exists()
    assert list(user.work.glob("foodweb-results/williams2008-*/*.parquet"))
    assert "\nW1," in user.run("foodweb", "claims", "williams2008")
    said = user.run("foodweb", "build", "mine")
    print("chapters executed again:", re.findall(r"running (\S+) with papermill", said))
    assert (built / "html" / "notebooks" / "perala2024.html").exists()

    user.pip("uninstall", "--yes", "foodweb")
    # Older versions of pip refuse a git address that has no host.
    user.install(f"foodweb[book] @ git+{ROOT.as_uri().replace('//', '//localhost', 1)}")
    assert_all_files_arrived(user)
    assert "scale must" in user.run("foodweb", "run", "primer", "-p", "scale", "huge", status=2)


def assert_all_files_arrived(user: User) -> None:
    (package,) = user.venv.glob("lib/*/site-packages/foodweb")
    shipped = ["lib", "book", "notebooks", "_config.yml", "_toc.yml"]
    tracked = subprocess.check_output(["git", "ls-files", *shipped], cwd=ROOT, text=True)
    assert [name for name in tracked.splitlines() if not (package / place(name)).exists()] == []
    assert not list(package.rglob("foodweb-results"))


def place(name: str) -> str:
    """Where a file of the checkout lies in the installed package."""
    for start, moved in {"lib/foodweb/": "", "notebooks/results": "_results"}.items():
        if name.startswith(start):
            return moved + name.removeprefix(start)
    return f"_book/{name}"


if __name__ == "__main__":
    stage, scratch = sys.argv[1:]
    {"install": try_install, "use": try_use}[stage](Path(scratch).resolve())
