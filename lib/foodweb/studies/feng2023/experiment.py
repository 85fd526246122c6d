"""The sweeps of Beauchesne's webs and of made-up ones, and the small cases that identify them."""

from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

import foodweb as fw
from foodweb._checks import FloatArray
from foodweb.studies.feng2023 import model as paper
from foodweb.studies.feng2023.design import HABITATS, Design
from foodweb.sweep import Sweep, grid

N_WEBS = 118
RANDOM_MATRICES = 5  # of each size and kind
READ_AGAIN = 50  # simulated webs of each size, which is the paper's number
TESTS = tuple(f"H{n}" for n in range(1, 9))
EXTINCTION_THRESHOLD = 1e-6  # individuals
# Where an oscillating web stands at the end of its run depends on rounding.
CHAOTIC = {"feng2023-readings": ("ending", "last_ratio3", "last_largest_real_part")}

Row = dict[str, Any]


class RealWeb(NamedTuple):
    """An Ecopath model, and the name of an earlier one that it repeats, if any."""

    model: fw.Ecopath
    habitat: str
    repeats: str


@cache
def catalogue() -> list[RealWeb]:
    """The real webs in order of name. Models with the same biomasses count as one ecosystem."""
    found = {
        name: (model, habitat)
        for habitat in HABITATS
        for name, model in fw.load_ecopath_webs(habitat=habitat, download=False).items()
    }
    first_with: dict[bytes, str] = {}
    webs = []
    for name, (model, habitat) in sorted(found.items()):
        first = first_with.setdefault(np.sort(model.biomass).tobytes(), name)
        webs.append(RealWeb(model, habitat, "" if first == name else first))
    return webs


def real_web(rng: np.random.Generator, *, number: int) -> Row:
    model, habitat, repeats = catalogue()[number]
    return {"web": model.title, "habitat": habitat, "repeats": repeats} | _measure(model)


def randomised_web(rng: np.random.Generator, *, number: int, test: str, shuffles: int) -> Row:
    return _average(fw.community_matrix(catalogue()[number].model), test, shuffles, rng)


def random_web(rng: np.random.Generator, *, signs: str, species: int, connectance: float) -> Row:
    return _single(paper.predictors(fw.random_matrix(species, connectance, signs=signs, rng=rng)))


def simulated_web(
    rng: np.random.Generator, *, species: int, connectance: float, t_max: float, **options: float
) -> Row:
    model, start, threshold = _niche_model(rng, species, connectance, options)
    rest, failed = None, False
    try:
        rest = fw.steady_state(model, start, t_max=t_max, extinction_threshold=threshold)
    except RuntimeError:
        failed = True
    matrix = np.empty((0, 0)) if rest is None else paper.consumer_matrix(model, rest)
    consumers, links = len(matrix), np.count_nonzero(matrix)
    return {"steady": rest is not None, "failed": failed} | _single(
        _predictors(matrix)
        | {
            "consumers": np.nan if rest is None else consumers,
            "matrix_connectance": links / consumers**2 if consumers else np.nan,
        }
    )


def web_read_again(
    rng: np.random.Generator, *, species: int, connectance: float, t_max: float, **options: float
) -> Row:
    """How a `simulated_web` ends: measured with its plants if at rest, and otherwise as it is."""
    model, start, threshold = _niche_model(rng, species, connectance, options)
    plants = last = np.empty((0, 0))
    try:
        rest = fw.steady_state(model, start, t_max=t_max, extinction_threshold=threshold)
    except RuntimeError:
        rest, ending = None, "failed"
    else:
        ending = "at rest"
    if rest is not None:
        plants = fw.jacobian(model, rest)[np.ix_(rest > 0, rest > 0)]
    elif ending != "failed":
        times = np.linspace(0.9, 1, 400) * t_max
        run = fw.simulate(model, start, t_end=t_max, times=times, extinction_threshold=threshold)
        ending = "failed" if run.failed else paper.unrest(run.biomass)
        last = last if run.failed else paper.consumer_matrix(model, run.final_biomass)
    measured = {"plants": _predictors(plants), "last": _predictors(last)}
    return {"ending": ending} | _single(
        {
            f"{reading}_{name}": values[name]
            for reading, values in measured.items()
            for name in ("ratio3", "largest_real_part")
        }
    )


def real_sweep(design: Design) -> Sweep:
    """The statistics of every real web. Nothing here is random."""
    return Sweep(
        "feng2023-real",
        real_web,
        cells=grid(number=range(N_WEBS)),
        fingerprint=real_fingerprint,
    )


def randomised_sweep(design: Design) -> Sweep:
    """The mean statistics of every real web under each randomisation."""
    return Sweep(
        "feng2023-randomised",
        randomised_web,
        cells=grid(number=range(N_WEBS), test=TESTS),
        seed=design.seed,
        fixed={"shuffles": design.shuffles},
        fingerprint=randomised_fingerprint,
    )


def random_sweep(design: Design) -> Sweep:
    """Random matrices, as drawn and with signs sorted into triangles. A link fills two cells."""
    return Sweep(
        "feng2023-random",
        random_web,
        cells=grid(signs=("random", "triangular"), species=design.species),
        replicates=RANDOM_MATRICES,
        seed=design.seed,
        fixed={"connectance": 2 * design.connectance},
        fingerprint=random_fingerprint,
    )


def simulated_sweep(design: Design) -> Sweep:
    """Niche webs run to a steady state."""
    model = ("hill", "handling_time", "metabolic_exponent", "plant_metabolism")
    return Sweep(
        "feng2023-simulated",
        simulated_web,
        cells=grid(species=design.species),
        replicates=design.replicates,
        seed=design.seed,
        fixed={name: getattr(design, name) for name in ("connectance", "t_max", *model)},
        fingerprint=simulated_fingerprint,
    )


def readings_sweep(design: Design) -> Sweep:
    """The first simulated webs of each size again, since the same cells draw the same numbers."""
    return replace(
        simulated_sweep(design),
        name="feng2023-readings",
        task=web_read_again,
        replicates=min(design.replicates, READ_AGAIN),
        fingerprint=readings_fingerprint,
    )


def real_fingerprint() -> Row:
    return _measure(_invented())


def randomised_fingerprint() -> list[Row]:
    matrix = fw.community_matrix(_invented())
    return [_average(matrix, test, 2, np.random.default_rng(0)) for test in TESTS]


def random_fingerprint() -> list[Row]:
    rng = np.random.default_rng(0)
    return [random_web(rng, signs=s, species=9, connectance=0.6) for s in ("random", "triangular")]


def simulated_fingerprint() -> Row:
    return simulated_web(np.random.default_rng(0), species=15, connectance=0.15, t_max=20_000)


def readings_fingerprint() -> list[Row]:
    return [
        web_read_again(np.random.default_rng(0), species=15, connectance=0.15, t_max=t_max)
        for t_max in (20_000, 5)
    ]


def _niche_model(
    rng: np.random.Generator, species: int, connectance: float, options: dict[str, float]
) -> tuple[fw.Model, FloatArray, FloatArray]:
    """A web's model, its starting biomasses and its thresholds of extinction."""
    # A small web cannot come within 3% of its target, so one link either way is allowed.
    tolerance = max(0.03, 1 / (connectance * species**2))
    web = fw.niche(species, connectance, tolerance=tolerance, rng=rng)
    model = paper.allometric_model(web, rng=rng, **options)
    return model, rng.uniform(0.05, 1, species), EXTINCTION_THRESHOLD * np.asarray(model.masses)


def _measure(model: fw.Ecopath) -> Row:
    matrix = fw.community_matrix(model)
    return (
        paper.matrix_statistics(matrix)
        | paper.cycle_statistics(matrix)
        | paper.fastest_mode(matrix)
    )


def _average(matrix: FloatArray, test: str, shuffles: int, rng: np.random.Generator) -> Row:
    """Means over the shuffles that define each statistic, and how many left one undefined."""
    rows = [paper.predictors(fw.randomise_matrix(matrix, test, rng=rng)) for _ in range(shuffles)]
    values = np.array([list(row.values()) for row in rows])
    defined = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        means = values.sum(axis=0, where=defined) / defined.sum(axis=0)
    undefined = int((~defined).any(axis=1).sum())
    return _single(dict(zip(rows[0], means, strict=True))) | {"undefined": undefined}


def _predictors(matrix: FloatArray) -> dict[str, float]:
    return (
        paper.predictors(matrix) if matrix.size else dict.fromkeys(paper.predictors([[0]]), np.nan)
    )


def _single(row: dict[str, float]) -> Row:
    return {name: np.float32(value) for name, value in row.items()}


def _invented() -> fw.Ecopath:
    """Six groups that need no download, each eating all below it."""
    rank = np.arange(1.0, 7)
    return fw.Ecopath(
        range(6),
        biomass=rank**-2,
        production=20 / rank**2,
        consumption=60 / rank,
        diet=np.tri(6, k=-1) * rank / rank[:, None] ** 2,
    )
