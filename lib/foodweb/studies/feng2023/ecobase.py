"""The sweeps of EcoBase's webs, and what is stored so that single webs can be drawn."""

from functools import cache

import numpy as np
import pandas as pd

import foodweb as fw
from foodweb.studies.feng2023 import model as paper
from foodweb.studies.feng2023.design import HABITATS, Design
from foodweb.studies.feng2023.experiment import (
    TESTS,
    Row,
    _average,
    _invented,
    _measure,
    catalogue,
    randomised_fingerprint,
)
from foodweb.sweep import Sweep, grid

N_MARINE = 200
ERITREA = "Eritrea (496)"  # the model of the paper's Fig. 5d


@cache
def marine_models() -> dict[str, fw.Ecopath]:
    return fw.load_ecobase(habitat="marine", download=False)


def ecobase_web(rng: np.random.Generator, *, number: int) -> list[Row]:
    name, model = list(marine_models().items())[number]
    return [{"web": name, "title": model.title} | row for row in _both_ways(model)]


def randomised_ecobase_web(
    rng: np.random.Generator, *, number: int, test: str, shuffles: int
) -> Row:
    model = list(marine_models().values())[number]
    return _average(fw.community_matrix(model), test, shuffles, rng)


def overlap(rng: np.random.Generator) -> list[Row]:
    """For each of Beauchesne's webs, the most of its groups that one EcoBase model shares."""
    others = marine_models().values()
    return [
        {"web": model.title, "shared": max(paper.shared_groups(model, other) for other in others)}
        for model, _, _ in catalogue()
    ]


def extreme_webs(rng: np.random.Generator, *, collection: str, habitat: str) -> list[Row]:
    """The `_outline` of a sample's least stable web, and then of its most stable."""
    if collection == "ecobase":
        models = marine_models()
    else:
        models = {
            w.model.title or "": w.model for w in catalogue() if habitat in (w.habitat, "all")
        }
    growth = {name: fw.largest_real_part(fw.community_matrix(m)) for name, m in models.items()}
    ranked = sorted(growth, key=growth.__getitem__)
    return [
        {"web": name, "largest_real_part": growth[name]} | row
        for name in (ranked[-1], ranked[0])
        for row in _outline(models[name])
    ]


def eritrean_loops(rng: np.random.Generator) -> pd.DataFrame:
    return _loops(marine_models()[ERITREA])


def ecobase_sweep() -> Sweep:
    """The statistics of each marine model, without its detritus and with it."""
    cells = grid(number=range(N_MARINE))
    return Sweep("feng2023-ecobase", ecobase_web, cells=cells, fingerprint=ecobase_fingerprint)


def randomised_ecobase_sweep(design: Design) -> Sweep:
    return Sweep(
        "feng2023-ecobase-randomised",
        randomised_ecobase_web,
        cells=grid(number=range(N_MARINE), test=TESTS),
        seed=design.seed,
        fixed={"shuffles": design.shuffles},
        fingerprint=randomised_fingerprint,
    )


def overlap_sweep() -> Sweep:
    return Sweep("feng2023-overlap", overlap, fingerprint=overlap_fingerprint)


def extremes_sweep() -> Sweep:
    cells = grid(collection="ecobase", habitat="marine")
    cells += grid(collection="beauchesne", habitat=(*HABITATS, "all"))
    return Sweep("feng2023-extremes", extreme_webs, cells=cells, fingerprint=extremes_fingerprint)


def eritrea_sweep() -> Sweep:
    return Sweep("feng2023-eritrea", eritrean_loops, fingerprint=eritrea_fingerprint)


def ecobase_fingerprint() -> list[Row]:
    return _both_ways(_invented())


def overlap_fingerprint() -> float:
    return paper.shared_groups(_invented(), _invented())


def extremes_fingerprint() -> list[Row]:
    return _outline(_invented())


def eritrea_fingerprint() -> list[float]:
    return list(_loops(_invented())["weight"][::20])


def _both_ways(model: fw.Ecopath) -> list[Row]:
    matrix = fw.community_matrix(paper.with_detritus(model))
    heaviest = {"max_weight3": fw.simple_loops(matrix, 3)["max_weight"][3]}
    return [
        {"detritus": False} | _measure(model),
        {"detritus": True} | paper.matrix_statistics(matrix) | heaviest,
    ]


def _outline(model: fw.Ecopath) -> list[Row]:
    """Enough for a drawing: each group's level, and the larger of each link's two effects."""
    _, levels, matrix = paper.weighted_web(model)
    strength = np.maximum(abs(matrix), abs(matrix.T))
    return [
        {"group": i, "other": j, "level": np.float32(levels[i]), "strength": np.float32(size)}
        for (i, j), size in np.ndenumerate(strength)
        if i == j or (i < j and size > 0)
    ]


def _loops(model: fw.Ecopath) -> pd.DataFrame:
    loops = paper.loop_weights(fw.community_matrix(model))
    return loops[["length", "weight"]].astype({"weight": np.float32})
