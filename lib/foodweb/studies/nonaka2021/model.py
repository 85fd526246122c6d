"""The paper's webs and their dynamics."""

from typing import Any

import numpy as np

import foodweb as fw
from foodweb._checks import FloatArray, Seed
from foodweb.studies.nonaka2021.design import Parameters


def replicate(parameters: Parameters, *, rng: Seed) -> tuple[fw.StagedWeb, fw.Model, FloatArray]:
    """A web, its model and its starting biomasses, uniform from 0.1 to 100 µg C per litre."""
    random = np.random.default_rng(rng)
    # Separate streams, so that a change to the grouping leaves the other draws as they were.
    for_web, for_model = random.integers(2**63, size=2)
    staged = parameters.draw_web(rng=for_web)
    masses = staged.masses(
        fish_ratio=10**parameters.fish_log_mass_ratio,
        invertebrate_ratio=10**parameters.invertebrate_log_mass_ratio,
    )
    model = fw.aquatic(
        staged.web, masses=masses, fish=staged.stage > 0, rng=for_model, **parameters.model_options
    )
    return staged, model, random.uniform(0.1, 100, parameters.species)


def life_cycles(staged: fw.StagedWeb, parameters: Parameters) -> list[fw.LifeCycle]:
    return [fw.LifeCycle(fish, **parameters.cycle_options) for fish in staged.fishes]


def run_seasons(
    staged: fw.StagedWeb,
    model: fw.Model,
    biomass: FloatArray,
    parameters: Parameters,
    *,
    linked: bool,
    **options: Any,
) -> fw.SeasonalRun:
    """One run, with or without the flows between stages; `options` go to `simulate_seasons`."""
    cycles = life_cycles(staged, parameters) if linked else []
    options.setdefault("refill", parameters.refill)
    options.setdefault("years", parameters.years)
    options.setdefault("recorded_years", min(parameters.measured_years, options["years"]))
    return fw.simulate_seasons(model, biomass, life_cycles=cycles, **options)
