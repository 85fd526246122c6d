from functools import cache

import numpy as np
import pandas as pd
import pytest

from foodweb.studies import perala2024 as study
from foodweb.studies.perala2024.hard_corner import TABLE_1
from tests.studies.perala2024.synthetic import synthetic_cells


def judged(design, change=lambda rows: rows, **tables):
    summary = study.summarise(design, ((c, change(rows)) for c, rows in synthetic_cells(design)))
    corner = pd.DataFrame(
        [(*cell, count, count + 1, count - 9, count + 9) for cell, count in TABLE_1.items()],
        columns=["species", "chi", "published", "found", "low", "high"],
    )
    corner.loc[4, ["found", "low", "high"]] += 100
    return summary, study.evidence(summary, corner, widths(design.chi), **tables)


@cache
def widths(chi):
    return study.width_statistics(study.range_widths(study.Design(connectance=0.2, chi=chi)))


def findings(parts):
    return {finding.id: finding for finding in parts.attrs["claims"]}


@pytest.fixture(scope="module")
def known():
    return judged(study.Design("quick", replicates=30))


@pytest.mark.parametrize(
    ("id", "words", "slope"),
    [
        ("P4", "O_indiv", 0.2),
        ("P4", "O_tot", 0.1),
        ("P5", "invertebrate", -0.01),
        ("P6", "invertebrate", -1),
        ("P7", "χ", 0.02),
        ("P8", "^invertebrate O_indiv per specialist$", 0.03),
        ("P8", "^vertebrate O_indiv", 0.03),
        ("P8", "invertebrate O_tot.*C ≤ 0.15", 0.015),
        ("P13", "C ≤ 0.15", 0.03 * (2 / 3) / 0.75),  # of its three levels of d, two oscillate
        ("P9", "of C", -0.5),
        ("P14", "invertebrate", -0.005),
    ],
)
def test_planted_effects_are_recovered(known, id, words, slope):
    parts = known[1]
    (row,) = parts[(parts.id == id) & parts.claim.str.contains(words)].itertuples()
    # One of the four levels of d has no oscillation.
    assert row.reproduced == pytest.approx(0.75 * slope, abs=max(row.high - row.low, 1e-3))
    assert row.high - row.low < abs(slope)


def test_a_claim_is_as_weak_as_its_weakest_part(known):
    claims = study.claims(known[1]).set_index("id")
    assert list(claims.index) == [f"P{k}" for k in range(1, 16)]
    assert set(claims.verdict[["P3", "P4", "P5", "P6", "P7"]]) == {"reproduced"}
    assert set(claims.verdict[["P1", "P8", "P9", "P12"]]) == {"not reproduced"}
    assert "S = 20 and χ = 0.4" in claims.claim["P1"]
    assert claims.reproduced["P8"] > 0 > claims.reproduced["P9"]


def test_main_effects_are_the_variances_of_marginal_means(known):
    summary = known[0]
    shares = study.main_effect_table(summary)["o_indiv"]
    variances = [summary.cells.groupby(name).o_indiv.mean().var(ddof=0) for name in shares.index]
    np.testing.assert_allclose(shares, np.divide(variances, sum(variances)))


def test_claims_that_a_design_cannot_test_are_undecided():
    one_level = {"species": 20, "connectance": 0.2, "chi": 1, "interference": 1}
    _, parts = judged(study.Design("quick", metabolic_types="invertebrate", **one_level))
    verdicts = study.claims(parts).set_index("id").verdict
    assert set(verdicts.drop(["P1", "P10"])) == {"undecided"}
    assert "lacks the levels" in findings(parts)["P5"].remark


def test_a_rise_on_average_is_not_a_consistent_one():
    def change(rows):
        dense = (rows.connectance == 0.25) & (rows.species == 20)
        swing = rows.o_indiv + rows.specialists * np.where(dense, -0.05, 0.05)
        return rows.assign(o_indiv=swing, o_tot=swing)

    p8 = findings(judged(study.Design("quick"), change)[1])["P8"]
    failed = [check.statistic for check in p8.checks if check.verdict != "reproduced"]
    assert p8.verdict == "not reproduced" and "2 clearly go the other way" in p8.remark
    assert failed == [
        f"invertebrate {name} per specialist at C ≥ 0.25, S ≥ 20" for name in ("O_indiv", "O_tot")
    ]


def test_reversals_are_named_only_where_they_occur(known):
    def change(rows):
        invertebrate = rows.metabolic_type == "invertebrate"
        return rows.assign(
            o_tot=rows.o_tot + 0.15 * (invertebrate & (rows.interference == 1)),
            o_indiv=rows.o_indiv + rows.connectance * (invertebrate & (rows.species == 10)),
        )

    assert [findings(known[1])[id].remark for id in ("P4", "P6")] == ["", ""]
    found = findings(judged(study.Design("quick", replicates=10), change)[1])
    assert "at 1 of the 4 levels of d, between 1 and 1" in found["P4"].remark
    assert found["P6"].remark.startswith("In invertebrate webs of 10 species it reverses")
    assert found["P6"].remark.count("reverse") == 1


def test_reversals_of_the_swing_at_moderate_interference_are_named():
    def change(rows):
        moderate = (rows.metabolic_type == "invertebrate") & (rows.interference == 1)
        return rows.assign(o_indiv=rows.o_indiv + 0.36 * (moderate & (rows.connectance == 0.25)))

    found = findings(judged(study.Design("quick", replicates=10), change)[1])
    assert "2 of the 16 combinations of S, C and d, all with C ≥ 0.25" in found["P4"].remark
    assert found["P6"].remark.startswith("Over all invertebrate webs it reverses at d from 0.1")


@pytest.mark.parametrize(("natural", "passes"), [(0.005, True), (0.02, False)])
def test_another_base_is_reported_but_never_changes_the_verdict(natural, passes):
    design = study.Design("quick")
    logarithms = pd.DataFrame(design.cells).assign(replicate=0, o_indiv_ln=natural)
    _, parts = judged(design, lambda r: r.assign(o_indiv=r.o_indiv + 0.03), logarithms=logarithms)
    p3 = findings(parts)["P3"]
    assert p3.verdict == "not reproduced"
    assert f"gives {natural:.3f}" in p3.remark and ("would pass" in p3.remark) == passes


def test_an_undecided_claim_names_its_sample_and_late_claims_say_so():
    found = findings(judged(study.Design("quick", species=(20, 30)))[1])
    assert found["P15"].verdict == "undecided"  # no effect was planted
    size = max(check.sample_to_decide(5) for check in found["P15"].checks)
    assert size > 5 and f"About {size:,.0f} webs a cell" in found["P15"].remark
    assert all("after seeing results" in found[id].remark for id in ("P8", "P13", "P14", "P15"))
