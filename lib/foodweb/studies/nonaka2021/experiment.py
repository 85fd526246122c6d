"""The chapter's sweeps. A task draws one web, and runs it with its stages linked and unlinked."""

import re
from math import ceil
from typing import Any

import numpy as np
import pandas as pd

import foodweb as fw
from foodweb._checks import BoolArray, FloatArray
from foodweb.studies.nonaka2021 import measures as paper
from foodweb.studies.nonaka2021.design import (
    BASELINE,
    SENSITIVITY_SETS,
    STAND_IN_RANGES,
    Design,
    Parameters,
)
from foodweb.studies.nonaka2021.model import replicate, run_seasons
from foodweb.sweep import Runner, Sweep

ROUGH_TOLERANCE = 1e-4
TOLERANCES = (1e-3, 1e-4, 1e-6, 1e-8)
ROUNDING = 1e-16  # a census can repeat to the last digit, and zero has no logarithm


def one_web(
    rng: np.random.Generator, *, parameters: Parameters, unlinked: bool = True
) -> list[dict[str, Any]]:
    """A row for the linked run of one web, and one for its `unlinked` run.

    ``reason`` is the first criterion that the run failed, or "" if it persisted. The structure
    and the measures of the surviving web are NaN unless the run finished with enough fish;
    columns that start with ``original_`` describe the web before the run.
    """
    staged, model, biomass = replicate(parameters, rng=rng)
    original = paper.web_properties(staged)
    rows = []
    for linked in (True, False) if unlinked else (True,):
        outcome, found = judged_run(staged, model, biomass, parameters, linked)
        numbers = {
            name: found.get(name, np.nan) for name in (*paper.STRUCTURE, *paper.RUN_MEASURES)
        }
        numbers |= {f"original_{name}": value for name, value in original.items()}
        rows.append(outcome | {name: np.float32(value) for name, value in numbers.items()})
    return rows


def sweeps(design: Design) -> dict[str, Sweep]:
    """The sweep of the baseline and of each set. A replicate has the same seed in all."""
    sharing = _sharing_unlinked(design)
    return {
        name: Sweep(
            sweep_name(name),
            one_web,
            replicates=design.webs if name == BASELINE else design.sensitivity_webs,
            seed=design.seed,
            fixed={"parameters": parameters, "unlinked": name not in sharing},
            fingerprint=fingerprint,
        )
        for name, parameters in {BASELINE: design.parameters, **design.sets}.items()
    }


def run(design: Design, runner: Runner) -> pd.DataFrame:
    """One row for each ``set``, ``replicate`` and ``linked``, with the columns of `one_web`."""
    tables = {name: runner.run(sweep).table() for name, sweep in sweeps(design).items()}
    shared = tables[BASELINE].query("not linked and replicate < @design.sensitivity_webs")
    for name in _sharing_unlinked(design):
        tables[name] = pd.concat([tables[name], shared])
    runs = pd.concat(tables, names=["set"]).reset_index("set").reset_index(drop=True)
    runs = runs.astype(dict.fromkeys(runs.select_dtypes(np.float32), float))
    return runs.assign(persisted=runs["reason"] == "")


def noise_at_rest(rng: np.random.Generator, *, parameters: Parameters) -> list[dict[str, Any]]:
    """The log₁₀ CV of one web's fish at each of `TOLERANCES`, with every year simulated.

    It has no floor but rounding's, and is NaN unless the chapter's own run persists at rest.
    """
    staged, model, biomass = start = replicate(parameters, rng=rng)
    rows = []
    for linked in (True, False):
        outcome, found = judged_run(*start, parameters, linked)
        at_rest = not outcome["reason"] and found["fish_cv"] <= paper.CV_FLOOR
        for tolerance in TOLERANCES:
            cv = np.nan
            if at_rest:
                plainly = {"tolerance": tolerance, "shortcuts": False, "recorded_years": 0}
                run = run_seasons(staged, model, biomass, parameters, linked=linked, **plainly)
                fish = run.census[-parameters.measured_years :, run.survivors & (staged.stage > 0)]
                if fish.size and not run.failed:
                    cv = max(np.mean(fish.std(axis=0, ddof=1) / fish.mean(axis=0)), ROUNDING)
            row = {"linked": linked, "at_rest": at_rest, "tolerance": tolerance}
            rows.append(row | {"log_fish_cv": np.float32(np.log10(cv))})
    return rows


def noise_sweep(design: Design) -> Sweep:
    """The baseline's first webs, a quarter as many as a sensitivity set has."""
    return Sweep(
        "nonaka2021-noise",
        noise_at_rest,
        replicates=ceil(design.sensitivity_webs / 4),
        seed=design.seed,
        fixed={"parameters": design.parameters},
        fingerprint=fingerprint,
    )


def under_stand_ins(
    rng: np.random.Generator, *, parameters: Parameters, **stand_ins: float
) -> dict[str, str]:
    """Why one web failed, or "", when unlinked, linked, and linked with refilling."""
    parameters = parameters.replace(**stand_ins)
    start = replicate(parameters, rng=rng)
    ways = {"unlinked": (False, False), "linked": (True, False), "refilled": (True, True)}
    return {
        way: judged_run(*start, parameters.replace(refill=refill), linked)[0]["reason"]
        for way, (linked, refill) in ways.items()
    }


def stand_in_sweep(design: Design) -> Sweep:
    """Up to 40 joint draws of the stand-ins, which share as many webs as a sensitivity set has."""
    draws, years = min(design.sensitivity_webs, 40), min(design.years, 200)
    low, high = np.transpose(list(STAND_IN_RANGES.values()))
    values = np.random.default_rng(design.seed).uniform(low, high, (draws, len(low))).round(3)
    return Sweep(
        "nonaka2021-stand-ins",
        under_stand_ins,
        cells=[dict(zip(STAND_IN_RANGES, row, strict=True)) for row in values.tolist()],
        replicates=design.sensitivity_webs // draws,
        seed=design.seed,
        fixed={"parameters": design.parameters.replace(years=years, measured_years=2)},
        fingerprint=fingerprint,
    )


def stored_sweeps() -> list[Sweep]:
    design = Design()
    return [*sweeps(design).values(), noise_sweep(design), stand_in_sweep(design)]


def sweep_name(name: str) -> str:
    """The name under which a set's results are stored."""
    return "nonaka2021-" + re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:60]


# A few runs never settle, so whatever a run decides may differ between processors.
_OUTCOMES = ["reason", "ending", "years_simulated", "fishes_removed"]
CHAOTIC = {
    sweep_name(name): [*_OUTCOMES, *paper.STRUCTURE, *paper.RUN_MEASURES]
    for name in (BASELINE, *SENSITIVITY_SETS)
} | {
    "nonaka2021-noise": ["at_rest", "log_fish_cv"],
    "nonaka2021-stand-ins": ["unlinked", "linked", "refilled"],
}


def fingerprint() -> FloatArray:
    """A short run of a small web, which changes if the grouping or the model does."""
    parameters = Parameters(species=20, max_fishes=2, years=3, measured_years=2)
    staged, model, biomass = replicate(parameters, rng=0)
    run = run_seasons(staged, model, biomass, parameters, linked=True)
    measures = paper.run_measures(staged, model, run, years=2)
    return np.concatenate([run.census[-1], list(measures.values())])


def _sharing_unlinked(design: Design) -> list[str]:
    """The sets that change only the yearly step, and so have the baseline's unlinked runs."""
    baseline, step = design.parameters, design.cycle_options | {"refill": design.refill}
    return [name for name, own in design.sets.items() if own.replace(**step) == baseline]


def judged_run(
    staged: fw.StagedWeb, model: fw.Model, biomass: FloatArray, parameters: Parameters, linked: bool
) -> tuple[dict[str, Any], dict[str, float]]:
    """How one run ended, and its measures if it kept enough fish."""
    stages = parameters.min_stages
    # Where a stage can be refilled, the case is lost only with the last fish.
    fewest, is_fish = 1 if linked and parameters.refill else stages, staged.stage > 0
    options: dict[str, Any] = {"linked": linked, "watch": is_fish, "stop_below": fewest}
    run = run_seasons(staged, model, biomass, parameters, tolerance=ROUGH_TOLERANCE, **options)
    # Only a small CV needs the default tolerance, and the runs that have one take few steps.
    if run.ending != "stopped" and not _swings(run, is_fish, parameters.measured_years):
        run = run_seasons(staged, model, biomass, parameters, **options)
    met = {"completed": not run.failed}
    met |= paper.criteria_met(staged, run.survivors, linked=linked, stages=stages)
    outcome = {
        "linked": linked,
        "reason": next((reason for name, reason in paper.CRITERIA.items() if not met[name]), ""),
        "ending": run.ending,
        "years_simulated": np.int32(run.years_simulated),
        "fishes_removed": np.int8(np.isfinite(run.removal_years).sum()),
    }
    if not (met["completed"] and met["kept_fish"]):
        return outcome, {}
    measures = paper.run_measures(staged, model, run, years=parameters.measured_years)
    return outcome, paper.web_properties(staged, run.survivors) | measures


def _swings(run: fw.SeasonalRun, is_fish: BoolArray, years: int) -> bool:
    """Whether a run went to its end, with fish that vary far more than a rough run's error."""
    fish = run.census[-years:, is_fish & run.survivors]
    return run.ending == "end_time" and np.mean(fish.std(axis=0) / fish.mean(axis=0)) > 0.002
