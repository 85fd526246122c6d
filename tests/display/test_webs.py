import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import foodweb as fw
from foodweb import display
from foodweb.display.layout import group_colours, web_positions
from tests.support import web_from


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@given(st.integers(0, 1000), st.sampled_from([10, 20, 40]))
def test_species_stand_apart_at_their_trophic_levels(seed, species):
    web = fw.niche(species, 0.15, rng=seed)
    points = web_positions(web)
    np.testing.assert_array_equal(points[:, 1], fw.trophic_levels(web))
    assert ((points[:, 0] > 0) & (points[:, 0] < 1)).all()
    assert len(np.unique(points, axis=0)) == species


def test_an_omnivores_link_does_not_hide_behind_the_herbivore():
    x, y = web_positions(web_from("2>1 3>2 3>1")).T
    assert abs(x[1] - np.interp(y[1], y[::2], x[::2])) > 0.1


def test_names_are_never_taken_for_mathematics_or_left_out():
    names = ["$\\nonsense{$", "_hidden", "=1+1"]
    ax = display.draw_web(fw.FoodWeb(web_from("2>1 3>2").adjacency, names), groups=names)
    ax.figure.canvas.draw()  # raises if the first name is parsed
    for texts in (ax.texts, ax.get_legend().texts):
        drawn = {text.get_text().replace("\\$", "$").lstrip("\u200b") for text in texts}
        assert drawn == set(names)


def test_a_web_without_links_can_be_drawn():
    ax = display.draw_web(fw.FoodWeb([[0]]))
    ax.figure.canvas.draw()
    assert ax.collections[-1].get_offsets().tolist() == [[0.5, 1]]


def test_the_matrix_has_consumers_in_rows_by_niche_value():
    web = fw.FoodWeb([[0, 1], [0, 0]], niche_values=[0.9, 0.1])
    assert display.draw_matrix(web).images[0].get_array().tolist() == [[0, 0], [1, 0]]


def test_the_niche_axis_puts_each_range_in_its_species_row():
    web = fw.FoodWeb([[0, 1], [0, 0]], niche_values=[0.9, 0.1], niche_ranges=[[0, 0.3], [0, 0]])
    bars, dots = display.draw_niche_axis(web).collections
    assert bars.get_segments()[0].tolist() == [[0, 1], [0.3, 1]]
    assert dots.get_offsets().tolist() == [[0.9, 1], [0.1, 0]]


def test_a_dead_species_leaves_through_the_floor():
    ax = display.draw_biomass([0, 1], [[1, 1], [1, 0]], web_from("2>1"), floor=1e-3)
    assert 0 < ax.lines[1].get_ydata()[-1] < ax.get_ylim()[0] == 1e-3


def test_groups_outside_the_palette_take_other_colours():
    colours, legend = group_colours(["a", "b", "a"], {"b": display.COLOURS[0], "unused": "red"})
    assert colours == [display.COLOURS[1], display.COLOURS[0], display.COLOURS[1]]
    assert set(legend) == {"a", "b"}


def test_options_of_the_wrong_length_are_named():
    with pytest.raises(ValueError, match="sizes must have 2 entries"):
        display.draw_web(web_from("2>1"), sizes=[1])


@pytest.mark.parametrize("draw", [display.draw_web, display.draw_matrix, display.draw_niche_axis])
def test_a_model_in_place_of_its_web_gets_the_mend(draw):
    with pytest.raises(ValueError, match=r"not a Model; pass its \.web"):
        draw(fw.bioenergetic(fw.FoodWeb([[0, 0], [1, 0]])))
