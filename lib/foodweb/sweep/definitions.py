"""The functions, classes and constants of shipped experiments that a task reaches.

Each is given as "name digest". Digests come from the syntax tree and from values as they are now,
so they ignore comments, docstrings, annotations, layout, the module that holds a definition, and
the versions of Python and of other packages.
"""

import ast
import dataclasses
import importlib
import inspect
import sys
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from enum import Enum
from functools import cached_property, lru_cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from foodweb.sweep.identity import (
    Describer,
    as_text,
    bytecode,
    closure_of,
    digest,
    global_names,
    in_foodweb,
)

_UNREAD = {"annotation", "returns", "type_comment", "type_params", "kind", "ctx", "simple"}
_UNREAD |= {"is_lazy"}  # of an import, from Python 3.15; it starts as 0 rather than empty
_Function = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda


def definitions(roots: Any, packages: Collection[str], home: str) -> set[str]:
    """Those in `packages` that `roots` lead to, directly or through the user's own code."""
    if not packages:
        return set()
    reader = _Reader(packages, home)
    reader.describe(roots)
    for code in reader.met:  # the list grows as we go
        reader.read(code)
    return reader.found


def names_of(definitions: Iterable[str]) -> list[str]:
    return sorted({definition.split()[0] for definition in definitions})


class _Reader(Describer):
    def __init__(self, packages: Collection[str], home: str) -> None:
        super().__init__(home)
        self._prefixes = tuple(f"{package}." for package in packages)
        self.met: list[FunctionType | type] = []
        self.found: set[str] = set()

    def read(self, code: FunctionType | type) -> None:
        if isinstance(code, type):
            self._note(code.__qualname__, [code.__bases__, self._members(code)])
            return
        nodes = [node for tree in _trees(code) for node in _walk(tree)]
        names = global_names(code)
        if nodes:  # not those that only an annotation mentions
            names &= {node.id for node in nodes if isinstance(node, ast.Name)}
        used = {name: code.__globals__[name] for name in sorted(names)}
        for name, value in used.items():
            self._note_constant(name, value)
        closure = closure_of(code)
        modules = [item for item in (*used.values(), *closure) if isinstance(item, ModuleType)]
        modules += [importlib.import_module(m) for m in _imports(nodes) if self._shipped(m)]
        mentioned = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        mentioned |= {node.name for node in nodes if isinstance(node, ast.alias)}
        reached = self._attributes(modules, sorted(mentioned))
        parts = [code, code.__defaults__, code.__kwdefaults__, closure, used, reached]
        self._note(code.__qualname__, parts)

    def _note(self, name: str, value: Any) -> None:
        self.found.add(f"{name} {digest(as_text(self.describe(value)))[:12]}")

    def _note_constant(self, name: str, value: Any) -> None:
        if not callable(value) and not isinstance(value, ModuleType):
            self._note(name, value)

    def _shipped(self, module: str | None) -> bool:
        return f"{module}.".startswith(self._prefixes)

    def _once(self, code: FunctionType | type) -> Any:
        module = code.__module__ if isinstance(code, type) else code.__globals__.get("__name__")
        if self._shipped(module):
            if code not in self.met:
                self.met.append(code)
            return code.__qualname__ if isinstance(code, type) else _shape(code)
        if self._owns(code) or in_foodweb(module or ""):
            return super()._once(code)
        wrapped = vars(code).get("__wrapped__")
        return self.describe(wrapped) if wrapped else code.__name__

    def _container(self, value: Any) -> Any:
        if isinstance(value, ModuleType):
            return value.__name__.partition(".")[0]
        if isinstance(value, Path):  # wherever it is installed, and however git ends its lines
            return digest(value.read_bytes().replace(b"\r", b"")) if value.is_file() else value.name
        return super()._container(value)

    def _instance(self, value: Any) -> Any:
        kind = type(value)
        if self._shipped(kind.__module__) or in_foodweb(kind.__module__) or self._owns(kind):
            return super()._instance(value)
        # What is inside another package's object changes from one of its releases to the next.
        if hasattr(kind, "tolist"):
            return self.describe(value.tolist())
        standard = kind.__module__.partition(".")[0] in sys.stdlib_module_names
        plain = repr(value) if standard and " at 0x" not in repr(value) else kind.__name__
        return getattr(value, "__name__", plain)

    def describe(self, value: Any) -> Any:
        if isinstance(value, tuple) and self._shipped(type(value).__module__):
            self._once(type(value))  # a named tuple is described as a list, but may have methods
        return super().describe(value)

    def _attributes(self, modules: list[ModuleType], names: list[str]) -> list[Any]:
        found = super()._attributes([*modules], names)
        modules = modules + [item for item in found if isinstance(item, ModuleType)]
        for module in modules:  # the list grows, so that `package.module.function` is followed
            shipped = self._shipped(module.__name__)
            if shipped or in_foodweb(module.__name__):
                for name in filter(vars(module).__contains__, names):
                    value = vars(module)[name]
                    if isinstance(value, ModuleType):
                        modules += [value] * (value not in modules)
                    elif shipped:
                        self._note_constant(name, value)
                        found.append(value)
        return found

    def _members(self, kind: type) -> dict[str, Any]:
        """What the author wrote, and not what Python or a decorator added."""
        members: dict[str, Any] = {}
        for name, member in vars(kind).items():
            if name.startswith("_") and name.endswith("_"):
                written = inspect.isfunction(member) and not name.startswith("__annotate")
                if written and _trees(member) and self._shipped(member.__globals__["__name__"]):
                    members[name] = member
            elif isinstance(member, property | cached_property | staticmethod) or not (
                hasattr(member, "__get__") or name == "_abc_impl"
            ):
                members[name] = member
            elif inspect.isroutine(function := getattr(member, "__func__", member)) and (
                self._shipped(getattr(function, "__module__", None))
            ):
                members[name] = function
        if issubclass(kind, Enum):
            members |= kind.__members__
        if dataclasses.is_dataclass(kind):
            for field in dataclasses.fields(kind):
                defaults = (field.default, field.default_factory)
                members[field.name] = [each for each in defaults if each is not dataclasses.MISSING]
        return dict(sorted(members.items()))


def _shape(function: FunctionType) -> str:
    """A digest of a function's own text; of its bytecode if no file has the text that runs."""
    if trees := _trees(function):
        return digest(as_text(_plain(trees)))
    return digest(as_text(Describer().describe(bytecode(function.__code__, function.__doc__))))


def _trees(function: FunctionType) -> list[_Function]:
    """A function's syntax, unless its file has been edited there since it was imported."""
    code = function.__code__

    def steps(code: CodeType) -> list[Any]:
        return bytecode(code, code.co_consts[0] if function.__doc__ and code.co_consts else None)

    with suppress(OSError, SyntaxError, ValueError):
        for compiled, trees in _functions(Path(code.co_filename).read_bytes())[code.co_qualname]:
            if steps(compiled) == steps(code):
                return trees
    return []


@lru_cache(64)
def _functions(source: bytes) -> dict[str, list[tuple[CodeType, list[_Function]]]]:
    module = ast.parse(source)
    by_line = defaultdict(list)
    for node in ast.walk(module):
        if isinstance(node, _Function):
            first = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])])
            by_line[first, getattr(node, "name", "<lambda>")].append(node)
    found = defaultdict(list)
    codes = [compile(module, "", "exec", dont_inherit=True)]
    for code in codes:
        found[code.co_qualname].append((code, by_line[code.co_firstlineno, code.co_name]))
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return found


def _fields(node: ast.AST) -> dict[str, Any]:
    """The parts of a node that bear on what it does. Each Python adds some, which start empty."""
    return {
        name: value
        for name, value in ast.iter_fields(node)
        if name not in _UNREAD and value is not None and value != []
    }


def _walk(node: Any) -> Iterator[ast.AST]:
    if isinstance(node, ast.AST):
        yield node
        node = list(_fields(node).values())
    for child in node if isinstance(node, list) else ():
        yield from _walk(child)


def _plain(node: Any) -> Any:
    if isinstance(node, list):
        return [_plain(item) for item in node if not _is_docstring(item)]
    if isinstance(node, ast.JoinedStr):  # some versions of Python add empty pieces
        return {"f": [_plain(part) for part in node.values if getattr(part, "value", None) != ""]}
    if isinstance(node, ast.AST):
        kind = "Assign" if isinstance(node, ast.AnnAssign) else type(node).__name__
        fields = {name: _plain(value) for name, value in _fields(node).items()}
        if isinstance(node, ast.AnnAssign):
            fields["targets"] = [fields.pop("target")]
        return {kind: fields}
    return ascii(node)


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _imports(nodes: list[ast.AST]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
