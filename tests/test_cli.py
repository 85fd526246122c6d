import io
import json
import runpy
import sys
import types

import nbformat
import pandas as pd
import papermill
import pytest

from foodweb import _paths
from foodweb.cli import book, main
from foodweb.studies.claims import VERDICTS, Claim, Estimate, claims_table
from foodweb.sweep import Sweep
from foodweb.sweep.shelf import SHELVES
from tests.sweep.tasks import snapshot


@pytest.fixture
def toy(tmp_path, monkeypatch):
    """A book of one chapter, "toy", with a study whose replicates and seed a test may change."""
    root = tmp_path / "source"
    (root / "notebooks").mkdir(parents=True)
    (root / "book").mkdir()
    for name in ("_config.yml", "_toc.yml", "book/index.md"):
        (root / name).write_text(name)
    cells = [
        "size = 1\nname = 'a'\nextra = 0",
        "assert size != 7\nif size < 0: raise ValueError('size!')\n"
        "if size == 10: import foodweb; foodweb.niche(size, 0.125, tolerance=0.001)",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.cells.append(
        nbformat.v4.new_code_cell("import os\nprint([size, name, extra, os.getcwd()])")
    )
    notebook.cells[0].metadata.tags = ["parameters"]
    notebook.metadata.kernelspec = {"name": "python3", "language": "python", "display_name": "3"}
    nbformat.write(notebook, root / "notebooks" / "toy.ipynb")

    study = types.ModuleType("foodweb.studies.toy")
    study.__spec__, study.options = types.SimpleNamespace(), {"replicates": 3}
    study.stored_sweeps = lambda: [Sweep("toy-a", lambda rng: {"x": rng.random()}, **study.options)]
    claim = Claim("T1", "χ rises, then falls", "yes", Estimate(0.5, 0.25, 0.75), "reproduced")
    study.book_claims = lambda runner: claims_table([claim])
    monkeypatch.setitem(sys.modules, study.__name__, study)
    monkeypatch.setattr(_paths, "BOOK", root)
    monkeypatch.setattr(_paths, "NOTEBOOKS", root / "notebooks")
    monkeypatch.setattr(_paths, "STORED_RESULTS", root / "notebooks" / "results")
    monkeypatch.setitem(SHELVES, "foodweb.studies", _paths.STORED_RESULTS)
    monkeypatch.chdir(tmp_path)
    return study


def test_run_passes_typed_values_to_this_python_in_the_users_folder(toy, tmp_path, monkeypatch):
    foreign = tmp_path / "jupyter" / "kernels" / "python3"
    foreign.mkdir(parents=True)
    (foreign / "kernel.json").write_text(json.dumps({"argv": ["false"], "display_name": "other"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    values = ["-p", "size", "2.5", "-p", "name", 'lake "A".csv', "-p", "extra", "-1e-3"]
    assert main(["run", "toy", *values]) == 0
    (printed,) = nbformat.read(tmp_path / "toy-output.ipynb", 4).cells[-1].outputs
    assert printed.text.strip() == str([2.5, 'lake "A".csv', -0.001, str(tmp_path)])


@pytest.mark.parametrize(
    ("size", "status", "text"),
    [("-1", 2, "size!"), ("10", 2, "GenerationError"), ("7", 1, "Assertion")],
)
def test_an_error_in_a_cell_is_brief_and_keeps_the_last_output(
    size, status, text, toy, tmp_path, capsys
):
    (tmp_path / "toy-output.ipynb").write_text("a good run")
    assert main(["run", "toy", "-p", "size", size]) == status
    message, pointer = capsys.readouterr().err.splitlines()[-2:]
    assert text in message
    assert "toy-output.unfinished.ipynb" in pointer
    assert (tmp_path / "toy-output.ipynb").read_text() == "a good run"


@pytest.mark.parametrize("fault", ["run", "page", "save", None])
def test_a_failure_loses_neither_the_last_page_nor_the_run(
    fault, toy, tmp_path, monkeypatch, capsys
):
    def execute(source, output, values, **_):
        output.write_bytes(source.read_bytes())
        if fault == "run":
            raise papermill.PapermillExecutionError(0, 1, "", "KeyError", "lake", [])

    def refuse(*_, **__):
        raise PermissionError("it is open in another program")

    monkeypatch.setattr("foodweb.cli.chapter.execute", execute)
    broken = {"page": "foodweb.cli.report.page.page", "save": "pathlib.Path.replace"}
    if fault in broken:
        monkeypatch.setattr(broken[fault], refuse)
    page = tmp_path / "r.html"
    page.write_text("a good report", encoding="utf-8")
    assert main(["run", "toy", "-o", "r.html", "--code"]) == bool(fault)
    left = {path.name for path in tmp_path.glob("r.*")} - {page.name}
    if fault:
        assert page.read_text("utf-8") == "a good report"
        assert left == {"r.unfinished.ipynb"}
        assert "r.unfinished.ipynb" in capsys.readouterr().err
    else:
        assert "getcwd" in page.read_text("utf-8")
        assert not left


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [("", "Execute a chapter"), ("run toy a.csv", "as -p NAME"), ("run toy -p a=1", "as -p NAME")],
)
def test_a_slip_on_the_command_line_gets_advice(arguments, advice, toy, capsys):
    with pytest.raises(SystemExit):
        main(arguments.split())
    assert advice in "".join(capsys.readouterr())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run tox", "must be one of 'toy', not 'tox'"),
        ("run mine.ipynb", "no notebook 'mine.ipynb'"),
        ("run toy -p sise 3", "no parameter 'sise'. Did you mean size?"),
        ("run toy -p size 3 -p size 4", "size is set twice"),
        ("run toy -o nowhere/out.ipynb", "folder that exists"),
        ("run toy -o out.pdf", "must be an .html or .ipynb file"),
        ("run toy --code", "add -o report.html"),
        ("run toy -o source/notebooks/toy.ipynb", "must not overwrite"),
        ("claims tox", "must be one of 'toy', not 'tox'"),
        ("store tox", "must be one of 'toy', not 'tox'"),
        ("build source/book/copy", "outside the book's own sources"),
    ],
)
def test_bad_arguments_are_explained_and_nothing_is_written(
    arguments, message, toy, tmp_path, capsys
):
    before = set(tmp_path.rglob("*"))
    assert main(arguments.split()) == 2
    assert message in capsys.readouterr().err
    assert set(tmp_path.rglob("*")) == before


def test_build_copies_the_sources_once_and_overwrites_nothing(toy, tmp_path, monkeypatch, capsys):
    commands = []
    monkeypatch.setattr(book.subprocess, "call", lambda command: commands.append(command) or 3)
    assert main(["build"]) == 3
    assert commands[0][-4:] == ["build", tmp_path / "foodweb-book", "-W", "--keep-going"]
    page = tmp_path / "foodweb-book" / "book" / "index.md"
    assert page.read_text() == "book/index.md"
    page.write_text("my own")
    main(["build", "foodweb-book"])
    assert page.read_text() == "my own"
    (tmp_path / "blog").mkdir()
    (tmp_path / "blog" / "_config.yml").write_text("another site")
    assert main(["build", "blog"]) == 2
    assert "already holds '_config.yml'" in capsys.readouterr().err


def test_store_keeps_one_current_file_and_leaves_it_alone(toy):
    def stored():
        assert main(["store", "toy", "--engines", "0"]) == 0
        (file,) = _paths.STORED_RESULTS.glob("*/*")
        assert len(list(_paths.STORED_RESULTS.iterdir())) == 1
        return file, pd.read_parquet(file).x.tolist()

    first = stored()
    assert stored() == first
    toy.options["replicates"] = 2
    assert stored()[1] == first[1][:2]
    toy.options["seed"] = 1
    assert stored()[1] != first[1][:2]


def test_store_records_a_tidied_task_and_refuses_a_changed_one(toy, tmp_path, monkeypatch, capsys):
    def store(formula, **options):
        source = tmp_path / "experiment.py"
        source.write_text(f"def task(rng): return {{'x': {formula}}}", encoding="utf-8")
        task = runpy.run_path(str(source), run_name="foodweb.studies.toy")["task"]
        sweep = Sweep("toy-a", task, fingerprint=lambda: 1, **{"replicates": 3} | options)
        toy.stored_sweeps = lambda: [sweep]
        status = main(["store", "toy", "--engines", "0"])
        return status, "edits" not in sweep._identity()[0], snapshot(_paths.STORED_RESULTS)

    monkeypatch.setenv("FOODWEB_RESULTS", str(tmp_path / "results"))
    *recorded, files = store("2 * rng.random()")
    assert recorded == [0, True]
    assert store("rng.random() * 2") == (0, True, files)
    assert "3 tasks recomputed and unchanged after edits to 'task'" in capsys.readouterr().out
    assert store("rng.random() * 3") == (2, False, files)
    assert "raise the sweep's version" in capsys.readouterr().err
    *recorded, renewed = store("rng.random() * 3", version=2)
    assert recorded == [0, True]
    old, new = (pd.read_parquet(io.BytesIO(*each.values())).x for each in (files, renewed))
    assert new.tolist() == pytest.approx(1.5 * old)
    assert store("rng.random() * 3", version=2) == (0, True, renewed)


def test_store_removes_no_file_but_its_own(toy):
    main(["store", "toy", "--engines", "0"])
    notes = next(_paths.STORED_RESULTS.iterdir()) / "notes.txt"
    notes.touch()
    assert main(["store", "toy", "--engines", "0"]) == 0
    assert notes.exists()


@pytest.mark.parametrize(
    ("chapter", "name", "text", "value"),
    [
        *(("your_web", "sheet", text, text) for text in ("01", "1.10", "2019", "nan")),
        *(("your_web", name, "2024_01", "2024_01") for name in ("export", "results", "weight")),
        ("your_web", "sheet", "None", None),
        ("your_web", "hill", "1.10", 1.1),
        ("your_web", "t_end", "1_000", 1000),
        ("toy.ipynb", "name", "007", "007"),
        ("toy.ipynb", "name", "7", 7),
        ("toy.ipynb", "lake", "7", "7"),
    ],
)
def test_names_stay_as_typed(chapter, name, text, value, tmp_path, monkeypatch):
    def execute(source, output, values, **_):
        given.update(values)
        output.touch()

    cell = nbformat.v4.new_code_cell("name = 'a'\nlake: Optional[str] = None")
    cell.metadata.tags = ["parameters"]
    kernel = {"name": "python3", "language": "python", "display_name": "3"}
    notebook = nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": kernel})
    nbformat.write(notebook, tmp_path / "toy.ipynb")
    given = {}
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("foodweb.cli.chapter.execute", execute)
    assert main(["run", chapter, "-p", name, text]) == 0
    assert given == {name: value}


def test_claims_are_printed_as_csv(toy, capsys):
    assert main(["claims"]) == 0
    assert capsys.readouterr().out == (
        "id,claim,published,reproduced,low,high,verdict\n"
        'T1,"χ rises, then falls",yes,0.5,0.25,0.75,reproduced\n'
    )


def test_the_books_claims_are_all_there_and_need_no_sweep_to_run(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("FOODWEB_RESULTS", str(tmp_path / "results"))
    monkeypatch.setattr("foodweb.sweep.runner.compute", lambda s, *_: pytest.fail(f"ran {s.name}"))
    assert main(["claims"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    counts = {"W": 10, "P": 12, "N": 9, "F": 10}
    expected = {f"{paper}{n}" for paper, last in counts.items() for n in range(1, last + 1)}
    assert expected <= set(table.id.str.extract(r"([A-Z]\d+)")[0])
    assert table.id.is_unique
    assert set(table.verdict) <= set(VERDICTS)
