import pytest

from foodweb.studies.perala2024 import Design


def test_the_paper_scale_is_the_published_design():
    paper = Design("paper")
    assert paper.runs == 390 * 1000 * 60
    assert (paper.chi[0], paper.chi[-1]) == (0.25, 4.0)
    assert (paper.interference[0], paper.interference[-1]) == (0.01, 10)
    assert (paper.scaled(300), Design(replicates=20).scaled(300)) == (300, 6)


def test_levels_can_come_as_text_in_any_order():
    assert Design("quick", species="30, 10", chi=None).species == (10, 30)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"species": 1}, "species must be"),
        ({"species": 6, "connectance": 0.25}, "No whole number of producers"),
        ({"connectance": 0.5}, "connectance must be"),
        ({"connectance": 0.05}, "Raise connectance"),
        ({"chi": [1, 0]}, "chi must be above 0"),
        ({"interference": -1}, "interference must be"),
        ({"metabolic_types": "bird"}, "metabolic_types must be"),
        ({"replicates": 0}, "replicates must be"),
        ({"hill": 0.2}, "hill must be"),
        ({"seed": -1}, "seed must be"),
        ({"specie": 10}, "no parameter 'specie'"),
    ],
)
def test_impossible_designs_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        Design("quick").replace(**changes)
