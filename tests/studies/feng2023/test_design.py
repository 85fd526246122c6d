import numpy as np
import pytest

from foodweb.studies import feng2023 as study
from foodweb.studies.claims import NOT_REPRODUCED, REPRODUCED, UNDECIDED
from foodweb.sweep import Runner


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return study.run_chapter(
        study.Design(), Runner(engines=0, results=tmp_path_factory.mktemp("results"))
    )


def test_the_book_has_three_times_the_papers_simulated_webs(tables):
    assert tables.simulated["species"].value_counts().to_dict() == dict.fromkeys(range(5, 101), 150)


@pytest.mark.parametrize(
    "change",
    [
        {"scale": "huge"},
        {"seed": -1},
        {"habitat": "sea"},
        {"collection": "mine"},
        {"collection": "ecobase", "habitat": "freshwater"},
        {"keep_duplicates": "no"},
        {"shuffles": 0},
        {"species": "10, 3"},
        {"replicates": 2.5},
        {"connectance": 0.5},
        {"connectance": 0.02},
        {"hill": 0.9},
        {"handling_time": -1},
        {"metabolic_exponent": "steep"},
        {"plant_metabolism": np.nan},
        {"t_max": 0},
    ],
)
def test_bad_settings_are_named(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        study.Design(**change)


@pytest.mark.parametrize(
    "name", ["hill", "handling_time", "metabolic_exponent", "plant_metabolism"]
)
def test_each_stand_in_reaches_the_model(name):
    usual = study.Design()
    changed = study.Design(**{name: getattr(usual, name) + 0.05})
    a, b = (
        study.simulated_sweep(d).compute({"species": 20}, 1)["ratio3"][0] for d in (usual, changed)
    )
    assert abs(a / b - 1) > 1e-3


def test_without_the_data_the_stored_real_webs_stand_in(tables, tmp_path, monkeypatch):
    monkeypatch.setenv("FOODWEB_DATA", str(tmp_path))
    design = study.Design(scale="quick", seed=3, species=10, replicates=2)
    offline = study.run_chapter(design, Runner(engines=0, use_stored=False))
    assert study.available_models() == {}
    assert not study.has_data()
    assert len(study.extremes(design)) == 2
    assert set(study.eritrea()["length"]) == {2, 3, 4, 5}
    assert offline.shuffles == 200
    assert offline.randomised.equals(tables.randomised)
    assert len(offline.simulated) == 2


def test_shuffles_without_normal_draws_give_the_slopes_of_jacquet_et_al(tables):
    second = tables.samples[study.SECOND]
    slopes = study.randomisation_table(second, tables.second_randomised)["may_slope"]
    for test in ("none", "H1", "H2", "H3", "H5"):
        assert slopes[test] == pytest.approx(study.JACQUET_SLOPES[test], abs=0.01)


def test_verdicts_follow_the_data(tables):
    def verdicts(tables):
        return study.claims(tables).set_index("id")["verdict"]

    few = tables._replace(simulated=tables.simulated.head(4), samples={})
    scrambled = few.real.assign(
        largest_real_part=np.random.default_rng(0).random(len(few.real)), a2=-1.001 * few.real["a2"]
    )
    true, false = verdicts(few), verdicts(few._replace(real=scrambled))
    assert true.index.tolist() == [f"F{n}" for n in range(1, 11)]
    assert set(true[["F3", "F6", "F7"]]) == {REPRODUCED}
    assert set(false[["F2", "F6", "F7"]]) == {NOT_REPRODUCED}
    assert true["F10"] == UNDECIDED


def test_the_explorers_tables_agree_with_a_direct_fit(tables):
    webs, lines = study.influence(tables.real, tables.randomised)
    webs, lines = (table.xs(("ratio3", "log", "H4"), level=[0, 1, 2]) for table in (webs, lines))
    kept = webs["web"][webs["dropped"] > 5]
    rows = tables.randomised.query("test == 'H4'").set_index("web").loc[kept]
    direct = np.corrcoef(np.log(rows[["ratio3", "largest_real_part"]].astype(float)).T)[0, 1] ** 2
    assert (lines.at[5, "points"], lines.at[5, "r2"]) == (195, pytest.approx(direct))


def test_the_samples_give_the_fits_of_an_independent_implementation(tables):
    fits = study.sample_table(tables.samples, [*study.ODD_RATIOS, "may", "max_weight3"])
    assert fits["EcoBase (200)"].tolist() == pytest.approx(
        [0.809, 0.849, 0.87, 0.058, 0.5], abs=3e-3
    )
    assert fits["With detritus (200)"].tolist() == pytest.approx(
        [0.884, 0.893, 0.891, 0.092, 0.61], abs=5e-3
    )
    second = tables.samples[study.SECOND]
    ordinary = second[~second["web"].str.contains("DellaRosa")]
    assert [round(study.r2(webs, "may", "log"), 2) for webs in (second, ordinary)] == [0.22, 0.04]


def test_one_model_per_name_sees_through_spellings_but_keeps_other_places(tables):
    titles = tables.samples[study.ONE_PER_NAME]["title"]
    patterns = {"Black ?Sea": 1, "Sierra Leone": 1, "Mauritani": 1, "Strait of Ge": 1}
    patterns |= {"Grand Banks": 1, "Benguela": 2, "Lawrence": 2}
    assert {pattern: titles.str.contains(pattern).sum() for pattern in patterns} == patterns
    assert len(titles) == 150


def test_the_webs_read_again_are_the_same_webs(tables):
    webs = tables.readings
    assert len(webs) == 96 * 50
    assert ((webs["ending"] == "at rest") == webs["steady"]).all()


def test_the_page_is_right_about_the_steps_that_decided_two_claims(tables):
    def verdicts(tables):
        return study.claims(tables).set_index("id")["verdict"][["F8", "F10"]].tolist()

    before = tables._replace(simulated=tables.simulated.query("replicate < 50"), samples={})
    assert verdicts(before) == [UNDECIDED] * 2
    assert verdicts(tables) == [NOT_REPRODUCED] * 2


def test_a_model_in_both_collections_is_pooled_once(tables):
    pooled = set(tables.samples[study.POOLED]["web"])
    assert "West coast of Sabah (305)" in pooled
    assert "WestCoastOfSabah" not in pooled
    assert "PalludeDellaRosaNLagVenice" in pooled


def test_only_undecided_parts_go_to_the_pool_and_every_open_claim_has_a_remark(tables):
    table = study.claims(tables)
    found = table.attrs["findings"]
    alone = study.verdicts_on(tables.real)
    for name, verdict in zip(table["id"], table["verdict"], strict=True):
        remark, checks = found[name]["remark"], found[name]["checks"]
        pooled = any("both collections" in check["statistic"] for check in checks)
        assert pooled == (alone.get(name) == UNDECIDED)
        assert ("would decide it" in remark) == (verdict == UNDECIDED)
        assert remark or verdict == REPRODUCED


@pytest.mark.parametrize("habitat", ["marine", "freshwater", "terrestrial", "all"])
def test_the_drawn_webs_are_the_ends_of_the_main_sample(habitat):
    design = study.Design(habitat=habitat)
    real = study.real_webs(habitat=habitat, collection=design.main)
    ends = real.sort_values("largest_real_part").iloc[[-1, 0]]
    drawn = study.extremes(design)
    assert [title.split("\n")[0] for title in drawn] == ends["web"].tolist()
    assert [web.n_species for web, _, _ in drawn.values()] == ends["species"].tolist()
    assert [web.n_links for web, _, _ in drawn.values()] == ends["count2"].tolist()


def test_the_stored_loops_of_eritrea_add_up_to_its_totals(tables):
    web, loops = tables.real.set_index("web").loc[study.ERITREA], study.eritrea()
    for length, weights in loops.groupby("length")["weight"]:
        products = np.sign(weights) * weights.astype(float).abs() ** length
        assert len(weights) == web[f"count{length}"]
        assert products.sum() == pytest.approx(web[f"total{length}"], rel=1e-3)
