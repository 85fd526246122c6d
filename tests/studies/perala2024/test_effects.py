"""The quick intervals against resampling, with each statistic written out the slow way."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from foodweb.studies import perala2024 as study
from foodweb.studies.statistics import bootstrap_many
from tests.studies.perala2024.synthetic import synthetic_cells

DESIGN = study.Design("quick", replicates=30)


def test_intervals_are_those_of_resampling_the_webs_of_each_cell():
    rng = np.random.default_rng(0)
    cells = [
        (cell, rows.assign(o_tot=rows.o_tot * rng.lognormal(0, cell["species"] / 30, len(rows))))
        for cell, rows in synthetic_cells(DESIGN)
    ]
    summary = study.summarise(DESIGN, cells)
    effects, webs = study.Effects(summary), summary.webs
    swing, total = effects.of("o_indiv"), effects.of("o_tot")
    total[::17] = np.nan  # webs whose runs all failed
    size, connectance, chi, specialists = webs[[*study.FACTORS, "specialists"]].to_numpy().T
    panels = pd.get_dummies(webs.groupby(["species", "connectance"]).ngroup()).to_numpy(float)

    def fitted(rows, y, x, *held):
        rows = rows[~np.isnan(y[rows])]
        return np.linalg.lstsq(np.column_stack([x, *held])[rows], y[rows], rcond=None)[0][0]

    def slowly(sample):
        rows = sample["row"].to_numpy()
        held = (connectance, np.ones(len(webs)))
        relative = [fitted(rows, y, size, *held) / np.nanmean(y[rows]) for y in (total, swing)]
        by_d, by_type = (t["o_indiv"][rows] for t in (summary.by_interference, summary.by_type))
        variances = [by_d.mean(0).var(), by_type.mean(0).var()] + [
            np.var([swing[rows][x[rows] == level].mean() for level in set(x)])
            for x in (size, connectance, chi)
        ]
        return [
            np.nanmean(total[rows]),
            fitted(rows, total, specialists, panels),
            fitted(rows[connectance[rows] == 0.1], total, chi, panels),
            relative[0] - relative[1],
            (variances[0] - max(variances[1:])) / sum(variances),
        ]

    quick = [
        effects.mean(total),
        effects.slope(total, "specialists"),
        effects.slope(total, "chi", study.SPARSE),
        effects.relative_slope_gap(total, swing, "species"),
        effects.lead_of_interference("o_indiv"),
    ]
    table = pd.DataFrame({"row": webs.index, "cell": webs.index // DESIGN.replicates})
    slow = bootstrap_many(slowly, table, strata="cell", resamples=500)
    for ours, theirs in zip(quick, slow, strict=True):
        assert ours.value == pytest.approx(theirs.value)
        assert ours.high - ours.low == pytest.approx(theirs.high - theirs.low, rel=0.15)


def test_a_plain_mean_has_students_interval():
    values = [0.3, 1.2, 0.7, 2.9, 0.1, 0.8]
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert study.mean_over_webs([*values, np.nan]) == pytest.approx((1, *expected))
    assert np.isnan(study.mean_over_webs(values[:4]).low)
    assert np.isnan(study.mean_over_webs([])).all()
