"""The chapter's experiments. A task draws one web and runs all its treatments from one start.

A run that fails has NaN for its persistence.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import foodweb as fw
from foodweb.studies.williams2008.design import (
    GENERATORS,
    LATER_CAPACITY,
    LEVELS,
    WEB_RULES,
    Design,
    Setup,
    Treatment,
    crossed,
)
from foodweb.sweep import Sweep, grid, task_rng

RECORDED_SHARE = 0.25  # the end of a run, over which biomass varies about its mean
DURATIONS = (0.125, 0.25, 0.5, 1, 2)  # times t_end
THRESHOLD_POWERS = (0.4, 1, 2)  # 1e-6, 1e-15 and 1e-30 by default
_TYPE_III = ["weak type III"]
# The properties of the paper's Table 2, by their names in `foodweb.structure`.
PROPERTIES = [
    "top",
    "top_generality",
    "vulnerability_sd",
    "basal",
    "mean_trophic_level",
    "noninteger_omnivory",
]
CHAOTIC = {
    f"williams2008-{name}": ["persistence"]
    for name in ("calibration", "factorial", "properties", "many_properties", "duration")
} | {"williams2008-enrichment": ["persistence", "biomass_cv"]}


class Example(NamedTuple):
    """A web, and its run under each treatment."""

    web: fw.FoodWeb
    runs: dict[Treatment, fw.Run]


def draw_web(setup: Setup, structure: str, *, rng: Any = None) -> fw.FoodWeb:
    options = {"within_axis": setup.within_axis} if structure == "niche" else {}
    rules = WEB_RULES[setup.web_rules or "original"]
    return GENERATORS[structure](setup.species, setup.connectance, rng=rng, **rules, **options)


def draw_start(setup: Setup, *, rng: Any = None) -> np.ndarray:
    return np.random.default_rng(rng).uniform(0.1, 1, setup.species)


def paper_model(setup: Setup, web: fw.FoodWeb, treatment: Treatment) -> fw.Model:
    """The bioenergetic model, with masses set by the shortest path to a producer."""
    responses: dict[str, dict[str, Any]] = {
        "type II": {"hill": 1},
        "interference": {"hill": 1, "interference": setup.interference},
        "weak type III": {"hill": setup.hill},
    }
    return fw.bioenergetic(
        web,
        masses=np.power(setup.mass_ratio, fw.trophic_levels(web, "shortest") - 1),
        half_saturation=setup.half_saturation,
        carrying_capacity=treatment.carrying_capacity,
        production=treatment.production,
        generalists=treatment.generalists,
        **responses[treatment.response],
    )


def factorial_sweep(design: Design) -> Sweep:
    """Table 1 and Fig. 1: ``persistence`` under every structure and treatment."""
    cells = grid(structure=design.structures)
    return _sweep("factorial", _persistence, design, cells, design.treatments, design.replicates)


def calibration_sweep(design: Design) -> Sweep:
    """The whole factorial at each candidate K, on webs that no other sweep uses."""
    treatments = crossed(
        LEVELS["production"], LEVELS["response"], LEVELS["generalists"], design.candidate_capacities
    )
    cells = grid(structure=LEVELS["structure"], sample="calibration")
    return _sweep("calibration", _persistence, design, cells, treatments, design.side_replicates)


def enrichment_sweep(design: Design) -> Sweep:
    """Fig. 2: ``persistence`` and ``biomass_cv`` of niche webs as K rises."""
    treatments = crossed(
        design.productions, _TYPE_III, design.generalists, design.enrichment_capacities
    )
    return _sweep("enrichment", _enrichment, design, [{}], treatments, design.replicates)


def property_sweep(design: Design) -> Sweep:
    """Table 2: ``persistence`` and structure of niche webs, new for each production model."""
    treatments = crossed(
        design.productions, _TYPE_III, design.generalists, [design.carrying_capacity]
    )
    cells = grid(production=design.productions)
    return _sweep("properties", _properties, design, cells, treatments, design.replicates)


def large_property_sweep(design: Design) -> Sweep:
    """As `property_sweep`, on `sample_multiple` times as many webs, all of them new."""
    treatments = property_sweep(design).fixed["treatments"]
    cells = grid(production=design.productions, sample="large")
    webs = design.replicates * design.sample_multiple
    return _sweep("many_properties", _rounded_properties, design, cells, treatments, webs)


def weak_generalist_sweeps(design: Design) -> dict[str, Sweep]:
    """Large property sweeps with weak generalists, by name.

    There is one for each set of rules, and a smaller one at the K of the later program.
    """
    weak = design.replace(generalists="weak")
    designs = {f"{rules} rules": weak.replace(web_rules=rules) for rules in WEB_RULES}
    if "weak" in design.generalists:
        designs[f"{design.web_rules} rules"] = design  # whose sweep has those runs already
    designs[f"later rules, K = {LATER_CAPACITY:g}"] = weak.replace(
        web_rules="later",
        carrying_capacity=LATER_CAPACITY,
        sample_multiple=max(design.sample_multiple // 8, 1),
    )
    return {name: large_property_sweep(each) for name, each in designs.items()}


def duration_sweep(design: Design) -> Sweep:
    """The factorial's first webs again: ``persistence`` by ``time`` and ``threshold``."""
    cells = grid(structure=design.structures)
    return _sweep("duration", _duration, design, cells, design.treatments, design.side_replicates)


def stored_sweeps() -> list[Sweep]:
    sweeps = (calibration_sweep, factorial_sweep, enrichment_sweep, property_sweep, duration_sweep)
    return [*(sweep(Design()) for sweep in sweeps), *weak_generalist_sweeps(Design()).values()]


def examples(design: Design, *, points: int = 801) -> dict[str, Example]:
    """The factorial's first web of each structure, with biomass kept at evenly spaced times."""
    setup, treatments = design.setup, design.treatments
    times = np.linspace(0, setup.t_end, points)
    found = {}
    for structure in design.structures:
        rng = task_rng(design.seed, {"structure": structure}, 0)
        web = draw_web(setup, structure, rng=rng)
        runs = _run(setup, web, draw_start(setup, rng=rng), treatments, times=times)
        found[structure] = Example(web, dict(zip(treatments, runs, strict=True)))
    return found


def _sweep(
    name: str,
    task: Callable[..., Any],
    design: Design,
    cells: list[dict[str, Any]],
    treatments: Sequence[Treatment],
    replicates: int,
) -> Sweep:
    return Sweep(
        f"williams2008-{name}",
        task,
        cells=cells,
        replicates=replicates,
        seed=design.seed,
        fixed={"setup": design.setup, "treatments": treatments},
        fingerprint=_short_runs,
    )


def _run(
    setup: Setup,
    web: fw.FoodWeb,
    biomass: np.ndarray,
    treatments: Sequence[Treatment],
    **changes: Any,
) -> list[fw.Run]:
    changes.setdefault("t_end", setup.t_end)
    changes.setdefault("extinction_threshold", setup.extinction_threshold)
    return fw.simulate_many(
        [paper_model(setup, web, each) for each in treatments], biomass, **changes
    )


def _table(treatments: Sequence[Treatment], runs: list[fw.Run]) -> pd.DataFrame:
    return pd.DataFrame(treatments).assign(persistence=[fw.persistence(run) for run in runs])


def _persistence(
    rng: np.random.Generator,
    *,
    structure: str,
    setup: Setup,
    treatments: Sequence[Treatment],
    sample: str = "",  # only sets the webs apart, through the seed
) -> pd.DataFrame:
    web = draw_web(setup, structure, rng=rng)
    return _table(treatments, _run(setup, web, draw_start(setup, rng=rng), treatments))


def _enrichment(
    rng: np.random.Generator, *, setup: Setup, treatments: Sequence[Treatment]
) -> pd.DataFrame:
    web = draw_web(setup, "niche", rng=rng)
    burn_in = (1 - RECORDED_SHARE) * setup.t_end
    runs = _run(setup, web, draw_start(setup, rng=rng), treatments, burn_in=burn_in)
    return _table(treatments, runs).assign(
        biomass_cv=np.round([fw.biomass_cv(run) for run in runs], 6)
    )


def _properties(
    rng: np.random.Generator, *, production: str, setup: Setup, treatments: Sequence[Treatment]
) -> list[dict[str, Any]]:
    web = draw_web(setup, "niche", rng=rng)
    own = [treatment for treatment in treatments if treatment.production == production]
    runs = _run(setup, web, draw_start(setup, rng=rng), own)
    structure = fw.structure(web).to_dict()
    return [
        {name: getattr(treatment, name) for name in Treatment._fields if name != "production"}
        | {"persistence": fw.persistence(run)}
        | {name: structure[name] for name in [*PROPERTIES, "omnivory", "connectance"]}
        for treatment, run in zip(own, runs, strict=True)
    ]


def _rounded_properties(
    rng: np.random.Generator, *, sample: str, **cell: Any
) -> list[dict[str, Any]]:
    """Four decimals take far less room in the store."""
    return [
        {name: round(x, 4) if isinstance(x, float) else x for name, x in row.items()}
        for row in _properties(rng, **cell)
    ]


def _duration(
    rng: np.random.Generator, *, structure: str, setup: Setup, treatments: Sequence[Treatment]
) -> pd.DataFrame:
    web = draw_web(setup, structure, rng=rng)
    biomass = draw_start(setup, rng=rng)
    times = setup.t_end * np.array(DURATIONS)
    labels, tables = pd.DataFrame(treatments), []
    for power in THRESHOLD_POWERS:
        threshold = float(f"{setup.extinction_threshold**power:.6g}")
        runs = _run(
            setup, web, biomass, treatments, t_end=times[-1], extinction_threshold=threshold
        )
        deaths = np.array([run.extinction_times for run in runs])
        failed = [run.failed for run in runs]
        for time in times:
            alive = np.where(failed, np.nan, 1 - (deaths <= time).mean(axis=1))
            tables.append(labels.assign(threshold=threshold, time=time, persistence=alive))
    return pd.concat(tables, ignore_index=True)


def _short_runs() -> list[float]:
    """Total biomass soon after the start, under every structure and treatment."""
    setup, rng = Setup(species=10, connectance=0.2, t_end=5), np.random.default_rng(0)
    treatments = crossed(LEVELS["production"], LEVELS["response"], LEVELS["generalists"], [3])
    return [
        run.final_biomass.sum()
        for structure in LEVELS["structure"]
        for run in _run(
            setup, draw_web(setup, structure, rng=rng), draw_start(setup, rng=rng), treatments
        )
    ]
