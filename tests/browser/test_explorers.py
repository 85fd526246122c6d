"""Every explorer responds to every control, and what is read from it is what Python computes."""

import numpy as np
import pytest
from scipy.stats import linregress

import foodweb as fw
from foodweb.studies import (
    estimating_chi,
    feng2023,
    nonaka2021,
    other_models,
    perala2024,
    stability_measures,
    williams2008,
    your_web,
)
from foodweb.sweep import Runner
from tests.browser.driving import CHAPTERS, SCALE, numbers

EXPLORED = ["primer", "williams2008", "perala2024", "nonaka2021", "feng2023"]
FIGURES_IN_SECTION = """(node) => {
  let section = node.closest('section');
  while (!section.querySelector(':scope > :is(h1, h2)')) section = section.parentElement;
  return section.querySelectorAll('figure img').length;
}"""


def shown(value):
    """A value as an explorer gives it, to four digits."""
    return pytest.approx(value, rel=6e-4, abs=1e-30)


@pytest.mark.parametrize("chapter", [page.removeprefix("notebooks/") for page in CHAPTERS])
def test_each_control_has_a_name_and_changes_the_drawing_by_keyboard(visit, site, chapter):
    if "widget-view+json" not in (site / "notebooks" / f"{chapter}.html").read_text("utf-8"):
        assert chapter not in EXPLORED
        return
    explorers = visit(f"notebooks/{chapter}.html").explorers
    assert explorers
    for explorer in explorers:
        assert explorer.labels
        assert explorer.root.evaluate(FIGURES_IN_SECTION), "no static figure beside the explorer"
        for label in explorer.labels:
            slider = explorer.root.get_by_role("slider", name=label, exact=True)
            assert slider.or_(explorer.root.get_by_role("combobox", name=label, exact=True)).count()
            start, drawings = explorer.setting(label), {explorer.drawing()}
            for key in ("End", "Home"):
                explorer.press(label, key)
                drawings.add(explorer.drawing())
            assert len(drawings) > 1, f"{label} changes nothing"
            explorer.set(label, start)


def test_primer(visit):
    (explorer,) = visit("notebooks/primer.html").explorers
    for label, text in {"Species": "30", "Connectance": "0.25", "χ": "0.5"}.items():
        explorer.set(label, text)
    web = fw.extended_niche(30, 0.25, 0.5, rng=0, tolerance=0.1, producer_share=None, acyclic=False)
    assert explorer.panel("Matrix").locator(".fw-eats").count() == web.n_links
    top = int(np.argmax(web.niche_values))
    expected = [web.niche_values[top], *web.niche_ranges[top]]
    assert numbers(explorer.read("NicheAxis", row=29))[1:] == shown(expected)
    level, prey, predators = numbers(explorer.point("Network", ".fw-dot", top))[1:]
    assert level == shown(fw.trophic_levels(web)[top])
    assert (prey, predators) == (web.adjacency[top].sum(), web.adjacency[:, top].sum())
    handle = explorer.root.get_by_role("slider", name="Species S")
    assert handle.get_attribute("aria-valuetext") == "30"


@pytest.fixture
def runner():
    return Runner(engines=0)


def test_williams(visit, runner):
    (explorer,) = visit("notebooks/williams2008.html").explorers
    chosen = {"production": "competitive", "response": "interference", "generalists": "strong"}
    for label, text in (chosen | {"structure": "cascade"}).items():
        explorer.set(label, text)
    design = williams2008.Design(SCALE)
    runs = runner.run(williams2008.factorial_sweep(design)).table()
    runs = runs[(runs[list(chosen)] == list(chosen.values())).all(axis=1)]
    for row in range(4):
        structure, values = explorer.read("Bars", row=row).split(": ")
        assert numbers(values)[0] == shown(
            runs["persistence"][runs["structure"] == structure].mean()
        )

    example = williams2008.examples(design)["cascade"]
    (run,) = (run for key, run in example.runs.items() if key[:3] == tuple(chosen.values()))
    for species in np.flatnonzero(run.biomass[:4].min(axis=0) > 1e-9)[[0, -1]]:  # on the scale
        time, biomass = numbers(explorer.read("Lines", row=species, column=3))[-2:]
        assert (time, biomass) == shown((run.time[3], run.biomass[3, species]))


def test_perala(visit, runner):
    example, maps = visit("notebooks/perala2024.html").explorers
    design = perala2024.Design(SCALE)
    size, density = design.species[-1], design.connectance[-1]
    chi, d = design.chi[1], design.interference[-2]
    chosen = {"Measure": "Persistence", "Metabolic": "invertebrate"}
    for label, text in (chosen | {"Species": f"{size}", "Connectance": f"{density:g}"}).items():
        maps.set(label, text)
    cell = {"species": size, "connectance": density, "chi": chi}
    (runs,) = (rows for key, rows in perala2024.DistinctRuns(design, runner) if key == cell)
    runs = runs[(runs["metabolic_type"] == "invertebrate") & np.isclose(runs["interference"], d)]
    place = (len(design.interference) - 2) * len(design.chi) + 1
    *levels, value = numbers(maps.point("HeatMap", ".fw-cell", place))
    assert levels == pytest.approx([chi, d], rel=5e-3)
    assert value == shown(runs["survivors"].mean() / size)

    weakest = numbers(example.note("Lines"))[0]
    example.press("Interference", "End")
    assert numbers(example.note("Lines"))[0] < min(weakest, 0.01)


def test_nonaka(visit, runner):
    grouping, dynamics = visit("notebooks/nonaka2021.html").explorers
    staged = nonaka2021.teaching_web(rng=0)
    arrows = grouping.panel("Network").locator(".fw-arrow")
    grouping.press("Move", "Home")
    assert arrows.count() == 0
    grouping.press("Move", "End")
    assert arrows.count() == sum(len(fish) - 1 for fish in staged.fishes)
    assert numbers(grouping.read("NicheAxis"))[1] == shown(staged.original.niche_values.min())

    design = nonaka2021.Design(SCALE)
    example = nonaka2021.example_runs(design, nonaka2021.run(design, runner), count=2)[1]
    dynamics.set("Web", f"Web {example.replicate}")
    for which, run in enumerate([example.linked, example.unlinked]):
        year, biomass = numbers(dynamics.read("Lines", column=1, which=which))[-2:]
        assert (year, biomass) == shown((1, run.census[1, 0]))
    left, right = (dynamics.panel("Lines", which).bounding_box() for which in (0, 1))
    assert left["y"] == right["y"]


def test_feng(visit):
    (explorer,) = visit("notebooks/feng2023.html").explorers
    explorer.set("Predictor", "|a₅/a₄|")
    webs = feng2023.real_webs(collection="ecobase").set_index("web")
    x, y = webs["ratio5"], webs["largest_real_part"]
    name, values = explorer.point("Scatter", ".fw-dot", int(np.argmax(x))).split(": ")
    assert name == x.idxmax()
    assert numbers(values) == shown([x[name], y[name]])

    assert numbers(explorer.read("Lines")) == shown([0, linregress(x, y).rvalue ** 2])
    explorer.set("dropped", "1")
    dropped = explorer.note("Scatter").split("Last dropped: ")[1].removesuffix(".")
    r2 = linregress(x.drop(dropped), y.drop(dropped)).rvalue ** 2
    assert numbers(explorer.read("Lines", column=1)) == shown([1, r2])
    assert f"R² = {r2:.2f}" in explorer.note("Scatter")
    assert explorer.panel("Scatter").locator(".fw-dot").count() == len(webs) - 1


def test_estimating_chi(visit, runner):
    (explorer,) = visit("notebooks/estimating_chi.html").explorers
    name, label = list(estimating_chi.HELD_OUT.items())[1]
    explorer.set("Property", label)
    explorer.set("Model", "χ fitted")
    web, values = explorer.read("Scatter", column=5).split(": ")
    fits = runner.run(estimating_chi.real_web_sweep(estimating_chi.Design(SCALE))).table()
    predicted = fits.set_index(["web", "property", "model"])["predicted"][web, name, "fitted"]
    assert numbers(values) == shown([predicted, estimating_chi.estimates(fits).loc[web, name]])


def test_stability_measures(visit, runner):
    (explorer,) = visit("notebooks/stability_measures.html").explorers
    design = stability_measures.Design(SCALE)
    explorer.set("Metabolic type", "vertebrate")
    explorer.press("Interference", "Home")
    runs = stability_measures.usable(runner.run(stability_measures.ensemble_sweep(design)).table())
    runs = runs[runs["metabolic_type"] == "vertebrate"]
    runs = runs[runs["interference"] == runs["interference"].min()]
    point = numbers(explorer.read("Scatter", column=3))
    assert any(point == shown(list(pair)) for pair in runs[["ratio3", "o_indiv"]].to_numpy())


def test_other_models(visit, runner):
    (explorer,) = visit("notebooks/other_models.html").explorers
    explorer.set("Model", "35 °C")
    explorer.set("Generalists", "strong")
    _, runs = other_models.example(design := other_models.Design(SCALE))
    alive = runs["35 °C", "weak type III", "strong"].survivors.sum()
    assert numbers(explorer.note("Network")) == [alive, design.species]
    table = runner.run(other_models.sweeps(design)["ranking"]).table()
    means = table.groupby(["model", "response", "generalists"])["persistence"].mean()
    model, values = explorer.read("Bars").split(": ")
    assert numbers(values)[0] == shown(means[model, "weak type III", "strong"])


def test_your_web(visit, runner):
    (explorer,) = visit("notebooks/your_web.html").explorers
    design, web = your_web.Design(scale=SCALE), your_web.load(None).web
    removals = your_web.removals(your_web.bodies(web, design), design, runner)
    explorer.set("Remove", removals.index[2])
    expected = removals.iloc[2][["lost", "shift"]].tolist()
    assert numbers(explorer.note("Network")) == pytest.approx(expected, abs=6e-4)
    assert explorer.read("Network").startswith(f"{web.names[0]}: ")
