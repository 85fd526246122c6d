"""The package as a whole: its layers, what it loads, and the examples in its docstrings."""

import ast
import doctest
import graphlib
import importlib
import pydoc
import subprocess
import sys

import pytest

import foodweb as fw
from foodweb import _aliases
from foodweb._paths import BOOK

SOURCES = sorted((BOOK / "lib" / "foodweb").rglob("*.py"))
# From the bottom. Private modules, such as _checks, lie under all of these.
LAYERS = [
    {"web", "trophic", "ecopath", "flow_network"},
    {"generation", "dynamics", "metrics", "loops", "flows"},
    {"perturbations"},
    {"io"},
    {"__init__"},
    {"display"},
    {"studies"},
    {"cli"},
    {"__main__"},
]
# These know no ecology and no book, or nothing of each other.
ONLY = {"sweep": {"_checks", "_version"}}
APART = [{"dynamics", "metrics"}]


def imports(node):
    """The parts of foodweb that code imports. A `plot` method alone may reach up, to `display`."""
    names = []
    if isinstance(node, ast.Import):
        names = [alias.name for alias in node.names]
    elif isinstance(node, ast.ImportFrom):
        assert not node.level, "imports are absolute"
        names = [f"{node.module}.{alias.name}" for alias in node.names]
    found = {f"{name}.".split(".")[1] for name in names if name.partition(".")[0] == "foodweb"}
    found = {name if name in PARTS else "__init__" for name in found}
    found = found.union(*map(imports, ast.iter_child_nodes(node)))
    return found - {"display"} if getattr(node, "name", "") == "plot" else found


def parts(path):
    return path.relative_to(BOOK / "lib").with_suffix("").parts


PARTS = {parts(path)[1] for path in SOURCES}


@pytest.fixture(scope="module")
def uses():
    found = {part: set() for part in PARTS}
    for path in SOURCES:
        part = parts(path)[1]
        found[part] |= imports(ast.parse(path.read_text("utf-8"))) - {part}
    return found


def test_every_form_of_import_is_seen():
    for code, expected in {
        "import foodweb as fw": {"__init__"},
        "from foodweb import niche, _paths": {"__init__", "_paths"},
        "def f():\n import foodweb.io.files, numpy": {"io"},
        "def plot():\n from foodweb import display, studies": {"studies"},
    }.items():
        assert imports(ast.parse(code)) == expected


def test_imports_point_down_the_layers(uses):
    level = {name: -1 for name in PARTS if name.startswith("_")}
    level |= {name: number for number, layer in enumerate(LAYERS) for name in layer}
    level["sweep"] = level["display"]
    assert set(level) >= PARTS, "give each new part of the package a layer"
    assert [(a, b) for a in uses for b in uses[a] if level[b] > level[a]] == []
    graphlib.TopologicalSorter(uses).prepare()  # raises on a cycle within a layer


def test_some_parts_know_nothing_of_others(uses):
    assert {part: uses[part] - allowed for part, allowed in ONLY.items()} == {"sweep": set()}
    assert [(part, uses[part] & pair) for pair in APART for part in pair if uses[part] & pair] == []


@pytest.mark.parametrize("old", _aliases.MODULES)
def test_an_old_module_is_the_new_one(old):
    assert importlib.import_module(old) is importlib.import_module(_aliases.MODULES[old])


def test_importing_the_library_loads_no_jupyter_or_plotting():
    script = "import sys, foodweb, foodweb.sweep, foodweb.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    heavy = {"IPython", "ipyparallel", "ipywidgets", "jupyter_core", "matplotlib", "statsmodels"}
    assert "numba" in loaded
    assert not heavy.intersection(loaded)


@pytest.mark.parametrize(
    "name",
    [
        ".".join(parts(p)).removesuffix(".__init__")
        for p in SOURCES
        if ">>> " in p.read_text("utf-8")
    ],
)
def test_the_examples_in_docstrings_hold(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    library = importlib.import_module("foodweb")
    module = importlib.import_module(name)
    names = {**vars(library), "fw": library, **vars(module)}
    result = doctest.testmod(module, globs=names, optionflags=doctest.NORMALIZE_WHITESPACE)
    assert result.attempted
    assert not result.failed


def test_help_does_not_spell_out_numpys_private_types():
    assert "_SupportsArray" not in pydoc.render_doc(fw)
