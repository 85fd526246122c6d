import pytest
from foodweb_book import pages
from nbformat.v4 import new_code_cell, new_output


def said(text, kind="prose"):
    return new_output("display_data", {"text/markdown": text}, metadata={"foodweb": {"kind": kind}})


def printed(text):
    return new_output("stream", text=text)


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('say(f"""\n{x}\n""")\nsay("b")', ""),
        (
            'x = 1  # χ\nshow(\n  f(x, "χ"),\n  caption="c",\n  alt="a", key=True\n)',
            'x = 1  # χ\nshow(f(x, "χ"))',
        ),
        ('display.show_table(t, caption="c", index=True)', "display.show_table(t, index=True)"),
        ('if x:\n    say("a")', None),
        ('x = 1; say("a")', None),
        ('other.show(caption="c")', None),
        ("%time f()", None),
    ],
)
def test_code_on_the_page_loses_only_its_words(code, expected):
    assert pages.without_words(code) == (code if expected is None else expected)


def test_outputs_keep_their_order_among_the_prose(tmp_path):
    progress = new_output("display_data", {})
    outputs = [progress, printed("1"), said("two"), said("again", "caption"), printed("3")]
    first, prose, last = pages.page_cells(new_code_cell("f()", outputs=outputs), tmp_path, tmp_path)
    assert (first.source, first.outputs) == ("f()", [printed("1")])
    assert (prose.cell_type, prose.source) == ("markdown", "two")
    assert (last.metadata.tags, last.outputs) == (["remove-input"], [printed("3")])


def test_a_solution_folds_away_with_all_that_it_shows(tmp_path):
    cell = new_code_cell(
        "f()", outputs=[printed("41"), said("42")], metadata={"tags": ["solution"]}
    )
    (fold,) = pages.page_cells(cell, tmp_path, tmp_path)
    assert fold.source.startswith(f"{pages.FOLD}{{dropdown}} Show the solution")
    assert fold.source.index("f()") < fold.source.index("41") < fold.source.index("42")
