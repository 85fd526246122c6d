import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import foodweb as fw

WEB = fw.FoodWeb.from_links([("flea", "alga")])
MODEL = fw.bioenergetic(WEB)


@pytest.fixture(scope="module")
def run():
    return fw.simulate(MODEL, 0.5, times=[0, 250, 500], burn_in=400)


def test_a_run_gives_tables_labelled_by_time_and_species(run):
    table = run.to_frame()
    assert table.loc[0].tolist() == [0.5, 0.5]
    assert table.loc[500, "alga"] == pytest.approx(0.188982, rel=1e-4)
    assert run.summary.to_frame().loc["flea", "mean"] == pytest.approx(0.390602, rel=1e-4)
    assert "flea 0.3906" in " ".join(repr(run.summary).split())


def test_a_run_draws_a_line_for_each_species(run):
    ax = run.plot(ax=Figure().subplots(), legend=False)
    assert pytest.approx(run.biomass) == np.array([line.get_ydata() for line in ax.lines]).T


def test_an_argument_of_the_wrong_kind_gets_the_mend(run):
    for function, given, mend in [
        (fw.structure, nx.DiGraph(), "from_networkx"),
        (fw.FoodWeb, nx.DiGraph([("a", "b")]), "from_networkx"),
        (fw.FoodWeb.from_links, nx.DiGraph([((0, 1), (1, 1))]), "from_networkx"),
        (fw.bioenergetic, "lake.csv", "read_web"),
        (fw.bioenergetic, WEB.links, "from_links"),
        (fw.trophic_levels, MODEL, r"its \.web"),
        (fw.persistence, [run, run], "one at a time"),
        (fw.biomass_cv, WEB, r"simulate\(bioenergetic"),
        (fw.total_biomass_cv, MODEL, r"simulate\(model"),
    ]:
        with pytest.raises(ValueError, match=mend):
            function(given)
