"""The chapter's sweeps. A task draws one web, and runs it with its stages linked and unlinked."""

import re
from typing import Any

import numpy as np
import pandas as pd

import foodweb as fw
from foodweb._checks import FloatArray
from foodweb.studies.nonaka2021 import measures as paper
from foodweb.studies.nonaka2021.design import BASELINE, SENSITIVITY_SETS, Design, Parameters
from foodweb.studies.nonaka2021.model import replicate, run_seasons
from foodweb.sweep import Runner, Sweep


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


def stored_sweeps() -> list[Sweep]:
    return list(sweeps(Design()).values())


def sweep_name(name: str) -> str:
    """The name under which a set's results are stored."""
    return "nonaka2021-" + re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:60]


# A few runs never settle, so whatever a run decides may differ between processors.
_OUTCOMES = ["reason", "ending", "years_simulated", "fishes_removed"]
CHAOTIC = {
    sweep_name(name): [*_OUTCOMES, *paper.STRUCTURE, *paper.RUN_MEASURES]
    for name in (BASELINE, *SENSITIVITY_SETS)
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
    run = run_seasons(
        staged,
        model,
        biomass,
        parameters,
        linked=linked,
        watch=staged.stage > 0,
        stop_below=1 if linked and parameters.refill else stages,
    )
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
