"""What Windows does otherwise, simulated where this is not Windows."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from foodweb.sweep import Runner, StoreError, open_results
from foodweb.sweep.parts import _windows_form
from tests.sweep.tasks import assert_undisturbed, draws, flip_a_bit


@pytest.mark.parametrize(
    ("start", "prefixed"), [("C:\\", "\\\\?\\C:\\"), ("\\\\lab\\me\\", "\\\\?\\UNC\\lab\\me\\")]
)
def test_a_folder_is_prefixed_once_and_only_if_its_parts_pass_the_limit(
    start, prefixed, runner, results
):
    runner.run(draws(1, [1]))
    (part,) = results.glob("*/*")
    fitting = "x" * (259 - len(f"{start}\\{part.name}"))
    assert _windows_form(start + fitting) is None
    assert _windows_form(f"{start}{fitting}y") == f"{prefixed}{fitting}y"
    assert _windows_form(f"{prefixed}{fitting}y") is None


def test_a_sweep_works_beyond_the_limit_on_paths(tmp_path):
    results, sweep = tmp_path / ("é" * 100), replace(draws(), name="n" * 100)
    done = Runner(engines=0, results=results).run(sweep)
    folder = results / done.compact(results).name
    assert len(str(folder)) > 220
    assert_undisturbed(open_results(folder).table(), sweep)


@pytest.mark.parametrize("damage", [flip_a_bit, lambda path: os.truncate(path, 10)])
@pytest.mark.filterwarnings("ignore:.*is damaged")
def test_no_file_is_renamed_or_removed_while_it_is_open(damage, runner, results, monkeypatch):
    def refusing(method):
        def call(path, *arguments, **options):
            assert str(path.resolve()) not in [file.path for file in psutil.Process().open_files()]
            return method(path, *arguments, **options)

        return call

    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    runner.run(draws(1, [2000]))
    damage(*results.glob("*/*"))
    with suppress(StoreError):  # corruption is found on reading
        runner.run(draws(1, [2000])).table()
    done = runner.run(draws(3, [2000]))
    done.compact(results)
    assert_undisturbed(done.table(), draws(3, [2000]))
    assert sorted(path.suffix for path in results.glob("*/*")) == [".damaged", ".parquet"]
