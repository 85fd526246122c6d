"""Wherever a pandas table is accepted, its labels decide which species a value belongs to."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import foodweb as fw

NAMES = ["alga", "water flea", "roach", "pike"]
LINKS = np.array([[0, 0, 0, 0], [1, 0, 0, 0], [1, 1, 0, 0], [0, 0, 1, 1]])
TYPES = ["", "invertebrate", "vertebrate", "vertebrate"]
WEB = fw.FoodWeb(LINKS, NAMES)
orders = st.permutations(NAMES)


def series(values, order):
    return pd.Series(values, NAMES)[order]


def frame(values, rows, columns):
    return pd.DataFrame(values, NAMES, NAMES).loc[rows, columns]


@given(orders, orders)
def test_a_web_takes_its_names_from_a_table_and_matches_its_columns(rows, columns):
    assert fw.FoodWeb(frame(LINKS, rows, columns)) == WEB.subweb(rows)
    assert fw.FoodWeb(frame(LINKS, rows, columns), NAMES) == WEB


def test_a_table_with_names_on_one_side_or_none_goes_by_position():
    assert fw.FoodWeb(pd.DataFrame(LINKS, columns=NAMES)) == WEB
    assert fw.FoodWeb(pd.DataFrame(LINKS)) == fw.FoodWeb(LINKS)
    assert fw.Model(WEB, mortality=pd.Series([4, 3, 2, 1])).mortality.tolist() == [4, 3, 2, 1]


def test_numbered_species_are_matched_as_read_csv_labels_them():
    web = fw.FoodWeb(pd.DataFrame([[0, 0], [0, 1]], index=[7, 9], columns=["9", "7"]))
    assert web == fw.FoodWeb([[0, 0], [1, 0]], ["7", "9"])


@pytest.mark.parametrize("index", [pd.Index([3, 2, 1]), pd.RangeIndex(3, 0, -1), [3.0, 2.0, 1.0]])
def test_evenly_spaced_numbers_are_labels_too(index):
    web = fw.FoodWeb(np.tri(3, k=-1), masses=pd.Series([1000.0, 10.0, 1.0], index))
    assert web.masses.tolist() == [1, 10, 1000]


@pytest.mark.parametrize(
    ("names", "labels", "fault"),
    [
        ([101, 205, 309], [309, 205, 110], "lack '101' and have the unknown '110'"),
        ([101, 205, 309], [110, 205, 309], "lack '101' and have the unknown '110'"),
        ([1, 2, 3], [2, 3, 4], "lack '1' and have the unknown '4'"),
        ("abc", [2, 0, 1], "lack 'a', 'b', 'c'"),
        ("abc", [0.5, 1.5, 2.5], "lack 'a', 'b', 'c'"),
        ([2, 0, 1], pd.RangeIndex(3), "could be the species' or those of rows"),
    ],
)
def test_numbers_that_are_not_the_names_are_refused(names, labels, fault):
    with pytest.raises(ValueError, match=f"{fault}.*to_numpy"):
        fw.FoodWeb(np.tri(3, k=-1), list(names), masses=pd.Series([1, 2, 3], labels))


def test_the_row_numbers_that_a_filter_leaves_go_by_position():
    assert fw.Model(WEB, mortality=pd.Series([4, 3, 2, 1], [0, 2, 5, 6])).mortality[0] == 4
    assert fw.FoodWeb(pd.DataFrame(LINKS, range(1, 5), NAMES)) == WEB


@pytest.mark.parametrize("names", [NAMES, [7, 8, 9, 10]])
@given(st.permutations(range(4)))
def test_columns_of_the_table_that_gave_the_names_stay_with_them(names, order):
    table = pd.DataFrame({"name": names, "mass": [1.0, 2, 3, 4]}).iloc[order]
    web = fw.FoodWeb(LINKS, table.name, masses=table.mass)
    assert web.masses.tolist() == table.mass.tolist()
    assert fw.Model(web, mortality=table.mass).mortality.tolist() == table.mass.tolist()
    assert (
        pickle.loads(pickle.dumps(web))
        == web
        == fw.FoodWeb(LINKS, [*table.name], masses=web.masses)
    )


@given(orders)
def test_traits_follow_their_labels(order):
    ranges = np.arange(8).reshape(4, 2) / 8
    web = fw.FoodWeb(
        LINKS,
        NAMES,
        masses=series([1, 2, 3, 4], order),
        metabolic_types=series(TYPES, order),
        niche_ranges=pd.DataFrame(ranges, NAMES, ["low", "high"]).loc[order],
    )
    assert (web.masses.tolist(), list(web.metabolic_types)) == ([1, 2, 3, 4], TYPES)
    assert (web.niche_ranges == ranges).all()
    model = fw.bioenergetic(WEB, metabolic_type=series(TYPES, order))
    assert (model.gain == fw.bioenergetic(WEB, metabolic_type=TYPES).gain).all()


@given(orders, orders)
def test_ecopath_and_community_matrices_follow_their_labels(rows, columns):
    values = {"biomass": [9, 3, 2, 1], "production": [50, 9, 2, 1], "consumption": [0, 30, 8, 4]}
    diet = LINKS / np.maximum(LINKS.sum(axis=1, keepdims=True), 1)
    labelled = {name: series(each, columns) for name, each in values.items()}
    matrix = fw.community_matrix(fw.Ecopath(NAMES, diet=diet, **values))
    model = fw.Ecopath(NAMES, diet=frame(diet, rows, columns), **labelled)
    assert (fw.community_matrix(model) == matrix).all()

    matrix -= np.diag([1, 2, 3, 4])
    table = frame(matrix, rows, columns)
    assert fw.loop_traces(table, 4) == pytest.approx(fw.loop_traces(matrix, 4))
    assert fw.largest_real_part(table) == pytest.approx(max(np.linalg.eigvals(matrix).real))


def test_a_threshold_follows_its_labels_in_each_web_of_a_batch():
    models = [fw.bioenergetic(web) for web in (WEB, WEB.subweb(NAMES[::-1]))]
    threshold = series([0, 0, 0, 10], NAMES)
    for run in fw.simulate_many(models, 0.5, t_end=1, extinction_threshold=threshold):
        assert np.array(run.names)[~run.survivors].tolist() == ["pike"]


@pytest.mark.parametrize(
    ("labels", "fault"),
    [
        (["alga", "water flea", "roach", "Pike"], "lack 'pike' and have the unknown 'Pike'"),
        (["alga", "alga", "roach", "pike"], "lack 'water flea' and repeat 'alga'"),
    ],
)
@pytest.mark.parametrize(
    "use",
    [
        lambda labels: fw.FoodWeb(pd.DataFrame(LINKS, NAMES, labels)),
        lambda labels: fw.FoodWeb(LINKS, NAMES, masses=pd.Series(1, labels)),
        lambda labels: fw.bioenergetic(WEB, masses=pd.Series(1, labels)),
        lambda labels: fw.bioenergetic(WEB, metabolic_type=pd.Series("vertebrate", labels)),
        lambda labels: fw.simulate(fw.bioenergetic(WEB), pd.Series(1, labels)),
        lambda labels: fw.loop_traces(pd.DataFrame(LINKS, NAMES, labels), 3),
    ],
)
def test_a_label_that_is_no_species_is_named(use, labels, fault):
    with pytest.raises(ValueError, match=fault):
        use(labels)


def test_a_dict_can_give_the_names_and_a_batch_takes_one_for_each_model():
    assert fw.web_from_masses({"alga": 1, "flea": 100}, producers=1).names == ("alga", "flea")
    assert fw.Nutrients({"nitrate": 10, "phosphate": 8}).names == ("nitrate", "phosphate")
    starts = [
        dict(zip(NAMES[::-1], values, strict=True)) for values in ([1, 2, 3, 4], [5, 6, 7, 8])
    ]
    runs = fw.simulate_many([fw.bioenergetic(WEB)] * 2, starts, t_end=1, times=[0])
    assert np.allclose([run.biomass[0] for run in runs], [[4, 3, 2, 1], [8, 7, 6, 5]])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"pike": 0.1}, "keys of mortality .* lack 'alga', 'water flea', 'roach'.*dict.fromkeys"),
        ({}, r"shape \(0,\)"),
        (dict.fromkeys([*NAMES, "eel"], 0), "have the unknown 'eel'.*pass a list"),
        (dict.fromkeys(NAMES, "high"), "mortality must be a number"),
        (dict.fromkeys(NAMES, 0) | {"roach": None}, "not nan .*'roach'"),
    ],
)
def test_a_fault_in_a_dict_is_named(values, message):
    with pytest.raises(ValueError, match=message):
        fw.Model(WEB, mortality=values)
