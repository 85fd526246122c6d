import numpy as np
import pytest
from bs4 import BeautifulSoup
from hypothesis import given, settings
from hypothesis import strategies as st

from foodweb.display.verdicts import claims_html, claims_text
from foodweb.studies.claims import Claim, Estimate, claims_table
from foodweb.studies.findings import Check, Finding, findings_table

CHECKS = [
    Check.above("Gain", Estimate(0.62, 0.58, 0.66), 0.5),
    Check.within("Level", Estimate(-2.9, -3.1, -2.8), -2.4, 0.2),
]
TABLE = findings_table(
    [Finding("X1", "Most persist.", CHECKS, "Unexplained."), Finding("X2", "So.", CHECKS[:1])]
)


def page(table, **options):
    return BeautifulSoup(claims_html(table, **options), "html.parser")


def texts(soup, selector):
    return [tag.get_text() for tag in soup.select(selector)]


def alone(check):
    return page(findings_table([Finding("X", "So.", [check])]))


def test_a_claim_shows_its_weakest_check_and_folds_away_the_statistics():
    claim = page(TABLE).select_one(".fw-claim")
    assert claim.summary.get_text() == (
        "X1 Most persist. ✗ not reproduced 1 of 2 checks hold published −2.4 ± 0.2 ours −2.90"
    )
    assert texts(claim, "details > .fw-checks > *") == [
        "Gain ✓ reproduced claim: above 0.5 ours 0.620 (95% interval 0.580 to 0.660)",
        "Level ✗ not reproduced published −2.4 ± 0.2 ours −2.90 (95% interval −3.10 to −2.80)",
    ]
    assert texts(claim, "details + .fw-remark") == ["Unexplained."]
    assert texts(page(TABLE, brief=True), "details .fw-remark") == ["Unexplained."]
    assert "Level: published −2.4 ± 0.2; ours −2.90; 95% interval" in claims_text(TABLE)


@settings(max_examples=40, deadline=None)
@given(
    st.lists(st.integers(-30, 30), min_size=3, max_size=3).map(sorted),
    st.integers(-30, 30),
    st.integers(1, 9),
    st.sampled_from(["above", "below", "within"]),
    st.sampled_from([2.0**-30, 1, 2.0**30]),
)
def test_the_drawing_is_to_scale_and_shades_what_would_agree(ours, target, slack, rule, unit):
    low, value, high = ours
    limits = [target * unit, slack * unit][: 1 + (rule == "within")]
    check = getattr(Check, rule)("x", Estimate(value * unit, low * unit, high * unit), *limits)
    svg = alone(check).svg

    def at(part, name):
        return float(svg.select_one(f".fw-{part}")[name])

    left, right = at("agrees", "x"), at("agrees", "x") + at("agrees", "width")
    places = [at("range", "x1"), at("value", "cx"), at("range", "x2"), at("target", "x1")]
    numbers = [*ours, target]
    if rule == "within":
        places, numbers = [*places, left, right], [*numbers, target - slack, target + slack]
    else:
        expected = (places[3], 200) if rule == "above" else (0, places[3])
        assert (left, right) == pytest.approx(expected)
    assert all(4 < place < 196 for place in places)
    if len(set(numbers)) > 1:
        slope, intercept = np.polyfit(numbers, places, 1)
        assert slope > 1
        assert places == pytest.approx(slope * np.array(numbers) + intercept, abs=0.2)


def test_a_value_is_not_rounded_onto_the_border_that_it_misses():
    soup = alone(Check.above("x", Estimate(0.99996, 0.9991, 0.99998), 1))
    assert texts(soup, ".fw-checks :is(.fw-ours, .fw-interval)") == [
        "ours 0.99996",
        "(95% interval 0.999 to 0.99998)",
    ]


def test_a_missing_value_is_said_and_not_drawn():
    soup = alone(Check.within("x", Estimate(np.nan, np.nan, np.nan), 1, 0.1))
    assert texts(soup, "summary .fw-ours") == ["we have no value"]
    assert soup.select(".fw-target")
    assert not soup.select(".fw-value, .fw-range")


def test_a_table_without_findings_is_drawn_where_its_text_is_a_number():
    published = [0.78, "below -1e-3", "each within 0.05"]
    soup = page(
        claims_table(Claim(1, "So", each, Estimate(1, 0, 2), "undecided") for each in published)
    )
    assert texts(soup, "summary .fw-claimed") == [
        "published 0.78",
        "claim: below −1e-3",
        "published: each within 0.05",
    ]
    assert [bool(claim.svg) for claim in soup.select("summary")] == [True, True, False]


def test_the_rows_decide_what_is_shown_after_a_table_is_edited():
    assert texts(page(TABLE.iloc[::-1]), ".fw-id") == ["X2", "X1"]
    assert texts(page(TABLE.iloc[:0]), ".fw-id") == []
    assert texts(page(TABLE.assign(reproduced=7.0)), "summary .fw-ours") == ["ours 7"] * 2
    assert "X1 Mine" in page(TABLE.assign(claim="Mine")).get_text()
    with pytest.raises(ValueError, match=r"lacks the columns .?low"):
        claims_html(TABLE.drop(columns="low"))
    with pytest.raises(ValueError, match="verdict"):
        claims_html(TABLE.assign(verdict="true"))


def test_text_stays_text():
    name = "<img src=x> $a$ & \\(b\\)"
    table = findings_table([Finding(name, name, [Check.above(name, Estimate(2, 1, 3))], name)])
    soup = page(table, words={"reproduced": name})
    assert soup.get_text().count(name) == 6
    assert not soup.select("img, script")
