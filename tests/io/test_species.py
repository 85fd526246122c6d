"""Tables of species, and cheddar's communities."""

import shutil
import warnings

import numpy as np
import pandas as pd
import pytest
import rdata

import foodweb as fw
from foodweb.io.reading import read_any
from tests.io.helpers import INPUTS, by_species, eats

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LINKS = INPUTS / "links.csv"


@pytest.mark.parametrize("name", ["nodes_names_only.csv", "nodes_blank_traits.csv"])
def test_a_bare_name_adds_a_species_without_links(name):
    web = fw.read_web(LINKS, species=INPUTS / name)
    assert (web.names[-1], web.n_species, web.n_links) == ("silt", 4, 2)


def test_a_dict_of_traits_is_a_table_of_species():
    masses = {"glimfish": 30, "mossweed": 1, "nibbler": 2}
    web = fw.read_web(LINKS, species={"mass": masses, "metabolic type": {"glimfish": "endotherm"}})
    assert dict(zip(web.names, web.masses, strict=True)) == masses
    assert [web.names[i] for i, kind in enumerate(web.metabolic_types) if kind] == ["glimfish"]
    with pytest.raises(ValueError, match="must name each trait"):
        fw.read_web(LINKS, species=masses)


def test_bare_names_of_several_words(save):
    table = save("Tarn 2020\n\nspecies name\nmossweed\nnibbler\nglimfish\nlesser reed bird")
    assert fw.read_web(LINKS, species=table).names[-1] == "lesser reed bird"


def test_a_footnote_is_no_species(save):
    table = save("node\nmossweed\nnibbler\nglimfish\nSource: our survey")
    with pytest.warns(UserWarning, match="no species: 'Source: our survey'"):
        assert fw.read_web(LINKS, species=table).n_species == 3


def test_other_headings():
    web = fw.read_web(LINKS, species=INPUTS / "nodes_empty_label.csv")
    assert web.metabolic_types == ("invertebrate", "vertebrate", "producer")
    masses = {"mossweed": 1e-9, "nibbler": 1e-6, "glimfish": 0.01}
    for table in (INPUTS / "nodes_plural.csv", pd.Series(masses, name="mass")):
        assert by_species(fw.read_web(LINKS, species=table), "masses") == masses


@pytest.mark.parametrize(
    ("headings", "message"),
    [
        ("Gewicht,Typ", "Only names were read"),
        ("log mass,type", "'log mass' .* not read as masses"),
    ],
)
def test_traits_that_were_not_understood_are_pointed_out(save, headings, message):
    table = save(f"species,{headings}\nmossweed,1,plant\nnibbler,2,invert\nglimfish,3,fish")
    with pytest.warns(UserWarning, match=message):
        assert fw.read_web(LINKS, species=table).masses is None


def test_one_of_two_masses_is_chosen_by_ignoring_the_other(save):
    table = save("species,dry mass,wet mass\nmossweed,1,5\nnibbler,2,6\nglimfish,3,-9999")
    with pytest.raises(ValueError, match="ignore='wet mass'"):
        fw.read_web(LINKS, species=table)
    np.testing.assert_equal(
        fw.read_web(LINKS, species=table, ignore="dry mass").masses, [6, np.nan, 5]
    )


def test_codes_in_the_links_get_the_names_in_the_table(save):
    nodes = save("Id,Label,mass\n1,alga,0.5\n2,flea,7", "nodes.csv")
    web = fw.read_web(save("Source,Target\n1,2"), consumers="second", species=nodes)
    assert (list(eats(web)), by_species(web, "masses")) == (["flea>alga"], {"alga": 0.5, "flea": 7})


def test_a_table_of_species_is_not_offered_as_a_web():
    with pytest.raises(ValueError, match="describes species, but has no links"):
        fw.read_web(INPUTS / "cheddar_nodes.csv")


@pytest.fixture
def community(tmp_path):
    (folder := tmp_path / "communities" / "Tarn").mkdir(parents=True)
    shutil.copy(INPUTS / "cheddar_links.csv", folder / "trophic.links.csv")
    shutil.copy(INPUTS / "cheddar_nodes.csv", folder / "nodes.csv")
    return folder


def test_cheddars_metabolic_types_make_a_model(community):
    web = fw.read_web(community)
    assert web.metabolic_types == ("producer", "invertebrate", "vertebrate", "vertebrate")
    joined = fw.read_web(community / "trophic.links.csv", species=community / "nodes.csv")
    assert by_species(joined, "metabolic_types") == by_species(web, "metabolic_types")
    model = fw.bioenergetic(web, masses=np.ones(4), metabolic_type=web.metabolic_types)
    assert model.mortality[3] == model.mortality[2] > model.mortality[1]


def test_a_collection_lists_its_communities(community, tmp_path):
    with pytest.raises(ValueError, match="web='name': 'Tarn'"):
        fw.read_web(tmp_path)
    assert fw.read_web(tmp_path, web="Tarn") == fw.read_web(community)


def test_a_faulty_community_is_refused(community):
    (community / "nodes.csv").write_text("node\nmossweed\nnibbler\nglimfish", "utf-8")
    with pytest.raises(ValueError, match=r"names 'reedbird', which nodes.csv lacks"):
        fw.read_web(community)
    (community / "nodes.csv").unlink()
    with pytest.raises(ValueError, match=r"the folder 'Tarn' has no nodes.csv"):
        fw.read_web(community)


@pytest.mark.parametrize("name", ["Benguela", "SkipwithPond", "TL84", "YthanEstuary"])
def test_real_communities_read_as_their_r_data_does(data_dir, tmp_path, name):
    with warnings.catch_warnings(action="ignore"):  # rdata does not know cheddar's class
        parts = rdata.read_rda(data_dir / f"cheddar/{name}.RData", default_encoding="latin1")[name]
    for part in ("nodes", "trophic.links"):
        parts[part].to_csv(tmp_path / f"{part}.csv", index=False, na_rep="NA")
    found, expected = read_any(tmp_path), fw.load_cheddar_webs()[name]
    assert (found.web, found.doubts) == (expected, [])
    np.testing.assert_equal(found.web.masses, expected.masses)
    np.testing.assert_equal(found.web.weights, expected.weights)
    if "N" in parts["nodes"]:
        np.testing.assert_allclose(found.biomass, parts["nodes"]["M"] * parts["nodes"]["N"])
