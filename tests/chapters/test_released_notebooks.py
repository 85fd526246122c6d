"""The notebooks of release 0.1.0 still run, and still find the results that they stored.

``released/`` holds their code cells, and the folders that each one wrote at the quick scale.
Those of nonaka2021 are 0.2.0's: its model was corrected, so its older results must not be reused.
"""

import json
import os
import shutil
from pathlib import Path

import pytest

from foodweb.studies import statistics

RELEASED = Path(__file__).with_name("released")
FOLDERS = json.loads((RELEASED / "folders.json").read_text("utf-8"))


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=pytest.mark.xdist_group(n)) for n in FOLDERS]
)
def test_a_released_notebook_runs_under_its_old_keys(name, run_cells, tmp_path, monkeypatch):
    defaults, *cells = (RELEASED / f"{name}.txt").read_text("utf-8").split("\n# %%\n")
    results = tmp_path / "results"
    # A sweep without a fingerprint belongs to one release; nothing else in its key may change.
    monkeypatch.setattr("foodweb.sweep.design.__version__", "0.1.0")
    # To be quick: rough intervals, and whatever test_execution has already computed.
    for function in (statistics.bootstrap, statistics.bootstrap_many):
        monkeypatch.setitem(function.__kwdefaults__, "resamples", 20)
    for folder in tmp_path.parent.glob(f"{name}0/results/*"):
        if folder.name in FOLDERS[name]:
            shutil.copytree(folder, results / folder.name)
    run_cells([defaults, f"scale, engines, results = 'quick', 0, {str(results)!r}", *cells])
    # Fewer without the real food webs, and none from a chapter that has no sweep.
    written = {folder.name for folder in results.glob("*/")}
    assert written <= set(FOLDERS[name])
    if name != "feng2023" or os.environ.get("FOODWEB_DATA"):  # its one new sweep needs real webs
        assert bool(written) == bool(FOLDERS[name])
