import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from foodweb import display
from foodweb.display import outputs
from foodweb.studies.claims import VERDICTS, Claim, Estimate, claims_table


@pytest.fixture
def shown(monkeypatch):
    found = []
    monkeypatch.setattr(
        outputs, "display", lambda data, metadata, raw: found.append(data | metadata)
    )
    return found


def cells(markup):
    rows = BeautifulSoup(markup, "html.parser").select("tr")
    return [[cell.get_text() for cell in row.children] for row in rows]


@given(st.text("ab1 .-+*_`$\\()[]{}<>&#!|~:/=", min_size=1).filter(str.strip))
@example("1. <b>cod</b> $x$ \\(y\\) [a](b)")
@example("- 1) x")
def test_plain_text_survives_markdown(name):
    markup = MarkdownIt().use(dollarmath_plugin).render(display.plain(name))
    soup = BeautifulSoup(markup, "html.parser")
    assert soup.get_text().strip() == " ".join(name.split())
    assert {tag.name for tag in soup.find_all()} <= {"p", "span"}
    assert all(text in "$\\" for text in soup.strings if set(text) & set("$\\"))


def test_indented_prose_is_not_taken_for_code(shown):
    display.say("""
        One
        two""")
    assert shown[0]["text/markdown"] == shown[0]["text/plain"] == "One\ntwo"


def test_negative_numbers_get_a_minus_sign_but_code_and_names_do_not(shown):
    display.say(f"It is -0.5 (-1 to 2-3) at `-p x -1` for {display.plain('cod -1')}")
    assert shown[0]["text/markdown"] == "It is −0.5 (−1 to 2-3) at `-p x -1` for cod &#45;1"


def test_a_figure_is_described_and_closed(shown):
    figure, _ = display.subplots(height=1, width=1)
    display.show(figure, caption="A\n   caption.", alt="Nothing.")
    image, caption = shown
    assert image["image/png"]["alt"] == image["text/plain"] == "Nothing."
    assert caption["text/markdown"] == "A caption."
    assert not plt.fignum_exists(figure.number)


def test_a_figure_has_a_dark_twin_only_for_a_page_that_asks(shown, monkeypatch):
    for switch in ("", "1"):
        monkeypatch.setenv("FOODWEB_DARK_FIGURES", switch)
        display.show(plt.figure(figsize=(1, 1)), key=bool(switch))
    assert [set(each["foodweb"]) - {"kind", "caption"} for each in shown] == [
        set(),
        {"key", "dark"},
    ]


def test_a_number_that_rounds_to_zero_has_no_minus_sign(shown):
    display.show_table(pd.Series([-0.0, -1e-4, -1e-3, -np.inf]), formats=".3f")
    assert cells(shown[0]["text/html"])[1:] == [["0.000"], ["0.000"], ["−0.001"], ["−inf"]]


def test_a_table_formats_numbers_and_keeps_text(shown):
    table = pd.DataFrame(
        {
            "<b>": ["=1+1", "$x$", None],
            "n": [12345, 0, -2],
            "x": [0.5, np.nan, -1.234e-7],
            "p": 0.25,
        },
        index=pd.Index([0.25, 1.0, 4.0], name="χ"),
    )
    display.show_table(table, formats={"p": ".0%"})
    assert cells(shown[0]["text/html"]) == [
        ["χ", "<b>", "n", "x", "p"],
        ["0.25", "=1+1", "12,345", "0.500", "25%"],
        ["1", "$x$", "0", "–", "25%"],
        ["4", "–", "−2", "−1.23e-07", "25%"],
    ]
    assert "12,345" in shown[0]["text/plain"]


def test_claims_show_every_verdict_and_are_kept_for_the_scoreboard(shown):
    estimates = [Estimate(0.5, 0.4, 0.6), *[Estimate(1, np.nan, np.nan)] * 3]
    claims = claims_table(
        Claim("W1", "a < b", 0.78, *pair) for pair in zip(estimates, VERDICTS, strict=True)
    )
    display.show_claims(claims)
    badges = BeautifulSoup(shown[0]["text/html"], "html.parser").select("summary .fw-verdict")
    assert [badge.get_text()[2:] for badge in badges] == list(VERDICTS)
    assert "published 0.78; ours 0.500; 95% interval 0.400 to 0.600" in shown[0]["text/plain"]
    pd.testing.assert_frame_equal(pd.DataFrame(shown[0]["foodweb"]["claims"]), claims)


def test_agreement_is_counted_by_label_and_a_difference_is_reported(shown):
    fresh = pd.Series({"a": 1.0, "b": 2.0, "c": 3.0}).rename_axis("measure")
    display.show_agreement(fresh, pd.Series({"c": 3.001, "b": 2.1, "a": 1.0, "d": 0.0}))
    assert cells(shown[0]["text/html"])[::2] == [
        ["measure", "computed above", "in the sweep"],
        ["b", "2", "2.1"],
    ]
    assert shown[1]["text/markdown"].startswith("Of these 3 values, 2 agree to within 0.1%.")
