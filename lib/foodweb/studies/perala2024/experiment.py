"""The chapter's sweeps. A task draws one web, and runs it at each interference and type."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import foodweb as fw
from foodweb.generation.isomorphism import fingerprint, is_isomorphic
from foodweb.studies.perala2024 import model as paper
from foodweb.studies.perala2024.design import Design
from foodweb.studies.perala2024.hard_corner import corner_sweep
from foodweb.studies.perala2024.paper_solver import integrate
from foodweb.sweep import Runner, Sweep, task_rng

DECIMALS = {"o_indiv": 4, "o_indiv_strict": 4, "o_tot": 4, "log10_smallest": 1}
MEASURES = (*DECIMALS, *paper.EXTINCTION_RULES)
KEPT = (*paper.EXTINCTION_RULES, "o_indiv")  # of the runs under other readings
CHAOTIC = {"perala2024-grid": [*MEASURES, "ending"], "perala2024-readings": list(KEPT)}
SMALL_CASE: dict[str, Any] = {
    "species": 10,
    "connectance": 0.1,
    "chi": 0.25,
    "interference": (1.0, 5.0),
    "metabolic_types": ("invertebrate", "vertebrate"),
    "burn_in": 20.0,
    "recorded": 30.0,
    "model_options": {},
}
_TOP_UPS = 8

Cell = dict[str, Any]


def simulate_web(
    rng: np.random.Generator,
    *,
    species: int,
    connectance: float,
    chi: float,
    interference: Sequence[float],
    metabolic_types: Sequence[str],
    burn_in: float,
    recorded: float,
    model_options: dict[str, float],
) -> dict[str, Any]:
    """Draw one web and measure it under each metabolic type and level of interference."""
    web = fw.extended_niche(species, connectance, chi, rng=rng)
    models = paper.paper_models(web, interference, metabolic_types, **model_options)
    start = paper.initial_biomass(web, len(models), rng)
    runs = fw.simulate_many(models, start, **paper.solver_options(burn_in, recorded))
    measured = [paper.run_measures(run) for run in runs]
    return {
        "web_hash": int.from_bytes(fingerprint(web)[:4], "little"),
        "specialists": np.int16(paper.specialists(web)),
        "metabolic_type": np.repeat(metabolic_types, len(interference)),
        "interference": np.tile(interference, len(metabolic_types)),
        "ending": [run.ending for run in runs],
        **{
            name: np.round([row[name] for row in measured], DECIMALS.get(name, 0)).astype("float32")
            for name in MEASURES
        },
    }


def grid_sweep(design: Design) -> Sweep:
    """The sweep of the whole grid."""
    names = ("interference", "metabolic_types", "burn_in", "recorded", "model_options")
    return Sweep(
        "perala2024-grid",
        simulate_web,
        cells=design.cells,
        replicates=design.replicates,
        seed=design.seed,
        fixed={name: getattr(design, name) for name in names},
        fingerprint=small_case,
    )


def small_case() -> list[float]:
    """A few short, damped runs, which change if the generator, the model or a measure does."""
    rows = simulate_web(np.random.default_rng(0), **SMALL_CASE)
    return [rows["web_hash"] % 1000, *(1 + rows["o_indiv"]), *(1 + rows["o_tot"])]


def compare_readings(
    rng: np.random.Generator,
    *,
    species: int,
    connectance: float,
    chi: float,
    interference: Sequence[float],
    metabolic_types: Sequence[str],
    burn_in: float,
    recorded: float,
    model_options: dict[str, Any],
) -> list[dict[str, Any]]:
    """Run one of the grid's webs at one random d, with both mass exponents and both solvers."""
    web = fw.extended_niche(species, connectance, chi, rng=rng)
    d, (start,) = float(rng.choice(interference)), paper.initial_biomass(web, 1, rng)
    offsets = sorted({0.0, 1.0, model_options.get("mass_offset", 0.0)})
    labels: list[dict[str, Any]] = [
        {"metabolic_type": k, "mass_offset": o} for k in metabolic_types for o in offsets
    ]
    models = [paper.paper_model(web, d, **(model_options | label)) for label in labels]
    runs = fw.simulate_many(models, start, **paper.solver_options(burn_in, recorded))
    times = burn_in + np.linspace(0, recorded, 2001)
    rows = []
    for label, model, run in zip(labels, models, runs, strict=True):
        plain = paper.series_measures(times, integrate(model, start, times))
        for solver, measures in (("ours", paper.run_measures(run)), ("ode45", plain)):
            kept = {name: round(measures[name], 3) for name in KEPT}
            rows.append({"interference": d, **label, "solver": solver, **kept})
    return rows


def readings_sweep(design: Design) -> Sweep:
    """The first web of each cell of the grid, or more of them in a large run."""
    return replace(
        grid_sweep(design),
        name="perala2024-readings",
        task=compare_readings,
        replicates=max(design.replicates // 100, 1),
        fingerprint=_small_readings,
    )


def _small_readings() -> list[float]:
    """A few short runs, which change if the model or either solver does."""
    rows = compare_readings(np.random.default_rng(0), **SMALL_CASE)
    return [1 + row["o_indiv"] for row in rows]


def compare_logarithms(
    rng: np.random.Generator,
    *,
    species: int,
    connectance: float,
    chi: float,
    interference: Sequence[float],
    metabolic_types: Sequence[str],
    burn_in: float,
    recorded: float,
    model_options: dict[str, float],
) -> dict[str, Any]:
    """O_indiv of one of the grid's webs at the highest d, under each base in the slope rule."""
    web = fw.extended_niche(species, connectance, chi, rng=rng)
    models = paper.paper_models(web, [max(interference)], metabolic_types, **model_options)
    start = paper.initial_biomass(web, len(models), rng)
    runs = fw.simulate_many(models, start, **paper.solver_options(burn_in, recorded))
    rows: dict[str, Any] = {"metabolic_type": list(metabolic_types)}
    for name, base in {"o_indiv": 10, "o_indiv_ln": math.e}.items():
        limit = paper.SLOPE_LIMIT * math.log10(base)
        swings = [fw.biomass_swing(run, among=fw.lasting_species(run, slope=limit)) for run in runs]
        rows[name] = np.round(swings, 4).astype("float32")
    return rows


def logarithm_sweep(design: Design) -> Sweep:
    """The first few webs of each cell of the grid."""
    return replace(
        grid_sweep(design),
        name="perala2024-logarithms",
        task=compare_logarithms,
        replicates=min(design.replicates, 4),
        fingerprint=_small_logarithms,
    )


def _small_logarithms() -> list[float]:
    """Two short runs, which change if the model or a measure does."""
    return list(1 + compare_logarithms(np.random.default_rng(0), **SMALL_CASE)["o_indiv_ln"])


def web_degrees(
    rng: np.random.Generator, *, species: int, connectance: float, chi: float
) -> dict[str, Any]:
    """Each species' numbers of prey and predators in one web."""
    links = fw.extended_niche(species, connectance, chi, rng=rng).adjacency
    return {"prey": links.sum(axis=1, dtype="int16"), "predators": links.sum(axis=0, dtype="int16")}


def degree_sweep(design: Design) -> Sweep:
    """The degrees in the grid's own webs, and in further ones, at contrasting χ."""
    return Sweep(
        "perala2024-degrees",
        web_degrees,
        cells=[cell for cell in design.cells if cell["chi"] in design.contrasting_chi],
        replicates=design.replicates if design.scale == "quick" else max(design.replicates, 60),
        seed=design.seed,
        fingerprint=_small_degrees,
    )


def _small_degrees() -> dict[str, Any]:
    """One web's degrees, which change if the generator does."""
    return web_degrees(np.random.default_rng(0), species=10, connectance=0.1, chi=0.25)


def stored_sweeps() -> list[Sweep]:
    book, sweeps = Design(), (corner_sweep, degree_sweep, readings_sweep, logarithm_sweep)
    # Two spare webs a cell, which `DistinctRuns` asks for where one web repeats another.
    with_spares = replace(grid_sweep(book), replicates=book.replicates + 2)
    return [*(sweep(book) for sweep in sweeps), with_spares]


def grid_web(seed: int, cell: Cell, replicate: int) -> fw.FoodWeb:
    """The web that a task of the grid draws."""
    return fw.extended_niche(**cell, rng=task_rng(seed, cell, replicate))


class DistinctRuns:
    """The runs of the grid, cell by cell, with no two webs of a cell isomorphic.

    Tasks draw their webs independently, so that they can run anywhere and in any order. A web
    that repeats an earlier one of its cell is passed over here, and a further draw takes its
    place. Iterating yields each cell with its rows, and can be done more than once.
    """

    def __init__(self, design: Design, runner: Runner) -> None:
        self._design = design
        sweep = grid_sweep(design)
        self._parts = []
        self._kept: dict[tuple[float, ...], list[int]] = {}
        self.cpu_seconds = 0.0
        self.repeats = 0
        for _ in range(_TOP_UPS):
            done = runner.run(sweep)
            self.cpu_seconds = self.cpu_seconds or done.cpu_seconds
            short, lacking, complete = [], 0, set()
            for cell, rows in done.by_cell(["replicate", "web_hash"]):
                kept = self._distinct(cell, rows)[: design.replicates]
                if len(kept) < design.replicates:
                    short.append(cell)
                    lacking = max(lacking, design.replicates - len(kept))
                else:
                    complete.add(_key(cell))
                    self._kept[_key(cell)] = kept
                    self.repeats += kept[-1] + 1 - len(kept)
            self._parts.append((done, complete))
            if not short:
                return
            sweep = replace(sweep, cells=short, replicates=sweep.replicates + 2 * lacking)
        raise fw.GenerationError(
            f"The cell {short[0]} has too few different webs for {design.replicates} replicates. "
            f"Lower replicates, or raise species."
        )

    def __iter__(self) -> Iterator[tuple[Cell, pd.DataFrame]]:
        for done, complete in self._parts:
            for cell, rows in done.by_cell():
                if _key(cell) in complete:
                    kept = np.isin(rows["replicate"].to_numpy(), self._kept[_key(cell)])
                    yield cell, rows if kept.all() else rows[kept]

    def _distinct(self, cell: Cell, rows: pd.DataFrame) -> list[int]:
        replicates, firsts = np.unique(rows["replicate"].to_numpy(), return_index=True)
        codes = rows["web_hash"].to_numpy()[firsts].tolist()
        kept: list[int] = []
        with_hash: dict[int, list[fw.FoodWeb]] = {}
        counts = Counter(codes)
        for replicate, code in zip(replicates.tolist(), codes, strict=True):
            if counts[code] > 1:
                web = grid_web(self._design.seed, cell, replicate)
                if any(is_isomorphic(web, other) for other in with_hash.setdefault(code, [])):
                    continue
                with_hash[code].append(web)
            kept.append(replicate)
        return kept


def _key(cell: Cell) -> tuple[float, ...]:
    return cell["species"], cell["connectance"], cell["chi"]
