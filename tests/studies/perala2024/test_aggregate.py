import tracemalloc

import numpy as np
import pandas as pd
import pytest

from foodweb.studies.perala2024 import Design, peaks_at_most_specialists, summarise
from tests.studies.perala2024.synthetic import synthetic_cells

DESIGN = Design("quick", replicates=40, species=(10, 20), connectance=0.2)
WEB = ["species", "connectance", "chi", "replicate"]
SETTING = ["metabolic_type", "interference"]
MEASURED = ["o_indiv", "o_indiv_strict", "o_tot", "survivors", "log10_smallest"]


@pytest.fixture(scope="module")
def spoilt():
    """Cells out of order, with an outlier, one failed run, and one setting that mostly fails."""
    cells = list(synthetic_cells(DESIGN))[::-1]
    first, second = cells[0][1], cells[1][1]
    first.loc[0, "o_indiv"] = 50
    for rows, failing in ((first, [9]), (second, second.index[2::8][:30])):
        rows.loc[failing, MEASURED] = np.nan
        rows.loc[failing, "ending"] = "stalled"
    table = pd.concat([rows for _, rows in cells]).astype(dict.fromkeys(MEASURED, float))
    return summarise(DESIGN, cells), table.assign(persistence=table.survivors / table.species)


def test_cells_are_the_means_of_runs_that_did_not_fail(spoilt):
    summary, table = spoilt
    groups = table.groupby([*WEB[:3], *SETTING])[["o_indiv", "o_tot", "persistence"]]
    expected = groups.mean().where(groups.count() >= 0.3 * 40)
    assert expected["o_indiv"].isna().sum() == 1
    found = summary.cells.set_index([*WEB[:3], *SETTING])[expected.columns]
    pd.testing.assert_frame_equal(found, expected)
    assert summary.failed == summary.endings["stalled"] == 31


def test_webs_are_in_design_order_with_their_own_means(spoilt):
    summary, table = spoilt
    expected = table.groupby(WEB)["specialists"].first().reset_index()
    pd.testing.assert_frame_equal(summary.webs, expected)
    for factor, found in zip(SETTING, (summary.by_type, summary.by_interference), strict=True):
        means = table.groupby([*WEB, factor])["o_indiv"].mean().unstack()
        np.testing.assert_allclose(found["o_indiv"], means)


def test_every_runs_oscillation_is_kept_and_a_failed_run_is_not_counted_as_calm(spoilt):
    summary, table = spoilt
    ordered = table.sort_values([*WEB, *SETTING])
    np.testing.assert_array_equal(summary.oscillation["o_tot"].ravel(), ordered["o_tot"])
    shares = summary.cells.dropna().groupby("interference")["oscillating"].mean()
    assert shares.tolist() == [1, 1, 1, 0]


def test_peaks_are_sought_only_among_the_counts_that_are_shown():
    rows = [(10, 1, 0.2), (10, 2, 0.3), (10, 3, np.nan), (20, 1, 0.5), (20, 2, 0.1)]
    table = pd.DataFrame(rows, columns=["species", "specialists", "o_tot"])
    table = table.assign(connectance=0.1, metabolic_type="vertebrate")
    assert peaks_at_most_specialists(table, "o_tot", "vertebrate") == (1, 2)
    assert peaks_at_most_specialists(table, "o_tot", "invertebrate") == (0, 0)


def test_specialism_drops_outliers_and_thin_cells(spoilt):
    summary, table = spoilt
    keys = ["species", "connectance", "specialists", *SETTING]

    def robust(values):
        values = values.dropna()
        near = abs(values - values.mean()) <= 4 * values.std()
        return values[near].mean() if len(values) >= 0.7 * 25 else np.nan

    looser = Design("quick", replicates=25, species=(10, 20), connectance=0.2)
    cells = [(rows[WEB[:3]].iloc[0].to_dict(), rows) for _, rows in table.groupby(WEB[:3])]
    found = summarise(looser, cells).specialism.set_index(keys)["o_indiv"]
    expected = table.groupby(keys)["o_indiv"].apply(robust)
    np.testing.assert_allclose(found, expected)
    assert expected.isna().any() and expected.max() < 2
    assert summary.specialism["runs"].sum() == len(table) - 31


def test_smallest_biomass_has_exact_quantiles(spoilt):
    summary, table = spoilt
    groups = table.groupby(["metabolic_type", "species", "connectance"])["log10_smallest"]
    for column, share in {"lowest": 0, "25%": 0.25, "median": 0.5}.items():
        expected = [np.nanquantile(values, share, method="inverted_cdf") for _, values in groups]
        assert summary.smallest[column].tolist() == expected


def test_the_runs_are_never_all_in_memory():
    wide = Design("book", species=10, connectance=0.2, replicates=200)
    ((_, rows),) = synthetic_cells(wide.replace(chi=1, replicates=20))
    rows = pd.concat([rows] * 10, ignore_index=True)

    class Copies:
        def __iter__(self):
            return ((cell, rows.copy()) for cell in wide.cells)

    tracemalloc.start()
    summary = summarise(wide, Copies())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert summary.endings.sum() == wide.runs
    assert peak < 0.5 * len(wide.chi) * rows.memory_usage().sum()
