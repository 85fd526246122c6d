"""Ask the resolver whether requirements.txt installs from wheels on each system that we claim.

It needs a package index. book/guide/systems.md has the same table, and says what is left out.
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from packaging.requirements import Requirement

PINS = Path(__file__).resolve().parents[1] / "requirements.txt"
PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"]
# The resolver's name for each system, and the Pythons that we claim on it.
CLAIMED = {
    "x86_64-manylinux_2_28": PYTHONS,
    "aarch64-manylinux_2_28": PYTHONS,
    "x86_64-pc-windows-msvc": PYTHONS,
    "aarch64-apple-darwin": PYTHONS,
    "x86_64-apple-darwin": PYTHONS[:3],
}


def requirements(text: str) -> list[Requirement]:
    return [Requirement(line) for line in text.splitlines() if not line.startswith("#")]


def fault(system: str, python: str, pins: Path = PINS) -> str:
    """Why the pins do not serve there, or nothing if they do."""
    command = [sys.executable, "-m", "uv", "pip", "compile", pins, "--quiet", "--no-annotate"]
    command += ["--only-binary=:all:", f"--python-platform={system}", f"--python-version={python}"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        return done.stderr.strip() or f"uv ended with status {done.returncode}"
    pinned, chosen = (
        {f"{each.name}{each.specifier}" for each in requirements(text)}
        for text in (pins.read_text("utf-8"), done.stdout)
    )
    return f"not pinned: {', '.join(sorted(chosen - pinned))}" if chosen - pinned else ""


def main() -> int:
    cases = [(system, python) for system, pythons in CLAIMED.items() for python in pythons]
    with ThreadPoolExecutor(4) as pool:
        faults = list(pool.map(lambda case: fault(*case), cases))
    for (system, python), found in zip(cases, faults, strict=True):
        print(f"{system:24} Python {python}  {found or 'all wheels'}")
    return int(any(faults))


if __name__ == "__main__":
    sys.exit(main())
