import matplotlib.pyplot as plt
import pandas as pd
import pytest

from foodweb.studies.williams2008 import REGRESSIONS, figures


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def means(**levels):
    index = pd.MultiIndex.from_product(levels.values(), names=list(levels))
    values = pd.Series(range(len(index)), index) / 100
    return pd.DataFrame({"mean": values, "low": values - 0.01, "high": values + 0.01})


def curves(ax):
    return {line.get_label(): list(line.get_ydata()) for line in ax.lines}


def test_each_mean_of_figure_1_stands_over_its_own_level():
    table = means(structure=["random", "niche"], generalists=["weak", "strong"])
    (ax,) = figures.persistence(table).axes
    assert [label.get_text() for label in ax.get_xticklabels()] == ["random", "niche"]
    assert curves(ax) == {"weak generalists": [0, 0.02], "strong generalists": [0.01, 0.03]}


def test_figure_1a_has_a_curve_for_each_response():
    table = means(structure=["random", "niche"], response=["type II", "interference"])
    (ax,) = figures.responses(table).axes
    assert [label.get_text() for label in ax.get_xticklabels()] == ["random", "niche"]
    assert curves(ax) == {"type II": [0, 0.02], "interference": [0.01, 0.03]}


def test_figure_2_has_a_column_for_each_production_model():
    table = means(
        production=["system", "competitive"], generalists=["weak"], carrying_capacity=[1, 4]
    )
    _, top_right, _, bottom_right = figures.enrichment(table, 2 * table).axes
    assert "Competitive" in (top_right.get_title(), top_right.get_title("left"))
    assert curves(top_right) == {"weak generalists": [0.02, 0.03]}
    assert curves(bottom_right) == {"weak generalists": [0.04, 0.06]}


def test_an_undefined_r2_is_a_dash_in_the_tables():
    fit = REGRESSIONS.assign(slope=0.0, slope_low=0.0, slope_high=0.0, webs=18)
    fit[["r2", "r2_low", "r2_high"]] = float("nan")  # as when no species dies
    assert figures.trials_table({"short": fit}).loc["short", "Producers"] == "–"
    table = figures.production_table(fit, pd.concat({"system": fit}, names=["production"]))
    assert set(table["system-wide"]) == {"0.00\N{NO-BREAK SPACE}(–)"}
