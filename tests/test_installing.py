"""The pins, make.py and the wheel's layout, as far as they can be checked without an index."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib

import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from foodweb._paths import BOOK, STORED_RESULTS

PINS = runpy.run_path(str(BOOK / ".ci" / "check_pins.py"))


def markers(system, python):
    machine, _, kind = system.partition("-")
    platform = {"pc-windows-msvc": "win32", "apple-darwin": "darwin"}.get(kind, "linux")
    names = {("x86_64", "win32"): "AMD64", ("aarch64", "darwin"): "arm64"}
    return {
        "sys_platform": platform,
        "os_name": "nt" if platform == "win32" else "posix",
        "platform_machine": names.get((machine, platform), machine),
        "python_version": python,
        "python_full_version": f"{python}.0",
    }


@pytest.mark.parametrize("system", PINS["CLAIMED"])
def test_each_claimed_system_has_one_pin_of_each_package_within_its_range(system):
    def applying(requirements):
        return [each for each in requirements if not each.marker or each.marker.evaluate(there)]

    project = tomllib.loads((BOOK / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    del extras["bench"]  # it needs a compiler, so only `make bench` installs it
    ranges = [
        Requirement(r) for group in (project["dependencies"], *extras.values()) for r in group
    ]
    lines = PINS["requirements"]((BOOK / "requirements.txt").read_text("utf-8"))
    for python in PINS["CLAIMED"][system]:
        there = markers(system, python)
        pins = {pin.name: str(pin.specifier).removeprefix("==") for pin in applying(lines)}
        assert len(pins) == len(applying(lines))
        for needed in applying(ranges):
            name = canonicalize_name(needed.name)
            assert name == "foodweb" or pins[name] in needed.specifier, (python, name)


def test_installed_files_leave_windows_room_for_the_folder_above_them():
    """The Microsoft Store's Python installs 134 characters deep, plus the user's name."""
    files = WheelBuilder(str(BOOK)).recurse_included_files()
    paths = [file.distribution_path.replace(os.sep, "/") for file in files]
    stored = [path for path in paths if path.endswith(".parquet")]
    assert len(stored) == len(list(STORED_RESULTS.glob("*/*.parquet")))
    assert all(path.startswith("foodweb/_results/") for path in stored)
    assert [path for path in paths if len(path) > 259 - 134 - 15] == []


@pytest.fixture
def make(tmp_path, monkeypatch):
    """Runs a copy of make.py, with stand-ins for the commands that it starts, and returns those."""
    root = tmp_path / "Perälä"
    root.mkdir()
    for name in ("make.py", "requirements.txt", "pyproject.toml"):
        shutil.copy(BOOK / name, root)
    script = runpy.run_path(str(root / "make.py"))
    packages = "Lib/site-packages" if os.name == "nt" else "lib/python3/site-packages"
    link, python = root / ".venv" / packages / "foodweb.pth", script["PYTHON"]
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")

    def make(*arguments, failing=None):
        def call(command, cwd):
            assert cwd == root.resolve()
            make.started.append(command[2])
            if command[2] == "venv":
                for path in (python, python.with_name("pip"), link):
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_text(str(root / "lib"), encoding="utf-8")
            make.last = command
            return 3 if command[2] == failing else 0

        make.started = []
        monkeypatch.setattr(subprocess, "call", call)
        script["main"](*arguments)
        return make.started

    make.root, make.link = root, link
    return make


def test_make_installs_once_and_again_after_a_failure_or_a_change(make, capsys):
    with pytest.raises(SystemExit, match="3"):
        make("book", failing="pip")
    assert make.started == ["venv", "pip"]
    assert "systems.md" in capsys.readouterr().err
    assert make("book") == ["pip", "pip", "foodweb"]
    assert (
        make.link.parent / make.link.read_text("ascii")
    ).resolve() == make.root.resolve() / "lib"
    assert make("book") == ["foodweb"]
    os.utime(make.root / ".venv" / ".ready", (1e9, 1e9))
    assert make("setup") == ["pip", "pip"]


def test_make_stops_at_a_failure_and_hands_options_to_pytest(make):
    make("setup")
    assert make("test", "-k", "a or b") == ["ruff", "ruff", "mypy", "pytest"]
    assert make.last[-2:] == ["-k", "a or b"]
    with pytest.raises(SystemExit, match="3"):
        make("test", failing="mypy")
    assert "pytest" not in make.started


def test_make_explains_a_slip_or_an_old_python_before_it_installs(make, monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 10, 9))
    slips = {"bok": "no target 'bok'", "book -n 2": "no arguments", "book": "3.11 or later"}
    for words, advice in slips.items():
        with pytest.raises(SystemExit, match=advice):
            make(*words.split())
        assert make.started == []


def test_the_makefile_has_the_targets_of_the_script():
    script = runpy.run_path(str(BOOK / "make.py"))
    rules = re.findall(r"(?m)^([a-z ]+):$", (BOOK / "Makefile").read_text("utf-8"))
    assert set(" ".join(rules).split()) == set(re.findall(r"(?m)^(\w+)  ", script["__doc__"]))
