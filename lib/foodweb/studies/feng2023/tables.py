"""The chapter's results, read or computed, and sorted into its samples."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

import foodweb as fw
from foodweb._checks import FloatArray
from foodweb.io.datasets import DataUnavailableError
from foodweb.io.ecobase import ecobase_files
from foodweb.studies.feng2023 import ecobase, experiment
from foodweb.studies.feng2023.design import Design
from foodweb.sweep import Runner, Sweep

MAIN, DETRITUS, ONE_PER_NAME = "EcoBase", "With detritus", "One per name"
SECOND, POOLED = "Beauchesne", "Both collections"
# Each changes one stand-in, on the first few simulated webs of each size.
OTHER_STAND_INS = (
    ("hill", 1.2),
    ("hill", 1.5),
    ("handling_time", 0.1),
    ("handling_time", 0.8),
    ("metabolic_exponent", 0.0),
    ("plant_metabolism", 0.138),
)
STAND_IN_REPLICATES = 5
# Words that EcoBase's titles spell in two ways, and words that tell no two places apart.
_SPELLINGS = {"gergia": "georgia", "mauritanie": "mauritania", "northern": "north"}
_FILLERS = {"of", "de", "act"}


class Tables(NamedTuple):
    """The study's results, with one row per web or matrix.

    `real` and `randomised` hold the webs that the design selects, and `every_real` all 118 of
    Beauchesne's. `shuffles` is the number behind each row of `randomised`. `run_chapter` adds
    the `samples` of real webs by name, `second_randomised` where EcoBase's are the main sample,
    the first simulated webs with their other `readings`, and the simulated webs under other
    `stand_ins`, by parameter and value.
    """

    real: pd.DataFrame
    every_real: pd.DataFrame
    randomised: pd.DataFrame
    shuffles: int
    random: pd.DataFrame
    simulated: pd.DataFrame
    samples: Mapping[str, pd.DataFrame] = {}
    second_randomised: pd.DataFrame | None = None
    readings: pd.DataFrame | None = None
    stand_ins: Mapping[tuple[str, float], pd.DataFrame] = {}


def available_models(*, download: bool = False) -> dict[str, fw.Ecopath]:
    """Beauchesne's models, or an empty dict if they are not on this machine and cannot be had."""
    try:
        return fw.load_ecopath_webs(download=download)
    except DataUnavailableError:
        return {}


def has_data(*, download: bool = False) -> bool:
    """Whether both collections are on this machine, after fetching them if `download` allows."""
    if not available_models(download=download):
        return False
    try:
        return bool(ecobase_files(download=download))
    except DataUnavailableError:
        return False


def run(design: Design, runner: Runner) -> Tables:
    """Read or compute the sweeps of Beauchesne's webs, random matrices and simulated webs.

    Without the Ecopath models on this machine, the results for real webs are those that come with
    the book, whatever the design's seed and number of shuffles.
    """
    return _run(design, runner, *_on_real(design, runner, bool(available_models())))


def run_chapter(design: Design, runner: Runner) -> Tables:
    """As `run`, with every sample, and with `real` from the design's main collection."""
    on_real, real_runner = _on_real(design, runner, has_data())
    tables = _run(design, runner, on_real, real_runner)
    both_ways = real_runner.run(ecobase.ecobase_sweep()).table()
    main, detritus = (rows.reset_index(drop=True) for _, rows in both_ways.groupby("detritus"))
    samples = {
        MAIN: main,
        DETRITUS: detritus,
        ONE_PER_NAME: main[~main["title"].map(_place).duplicated()],
        SECOND: tables.real,
    }
    if design.main == "ecobase":
        shared = real_runner.run(ecobase.overlap_sweep()).table().set_index("web")["shared"]
        others = tables.real[shared[tables.real["web"]].to_numpy() <= 0.5]
        samples[POOLED] = pd.concat([main, others], join="inner", ignore_index=True)
        randomised = real_runner.run(ecobase.randomised_ecobase_sweep(on_real)).table()
        tables = tables._replace(
            real=main,
            randomised=main[["number", "web"]].merge(randomised, on="number"),
            second_randomised=tables.randomised,
        )
    stand_ins = {key: runner.run(sweep).table() for key, sweep in _stand_in_sweeps(design).items()}
    again = runner.run(experiment.readings_sweep(design)).table()
    readings = tables.simulated.merge(again, on=["species", "replicate"])
    return tables._replace(samples=samples, readings=readings, stand_ins=stand_ins)


def real_webs(
    *, habitat: str = "marine", keep_duplicates: bool = False, collection: str = "beauchesne"
) -> pd.DataFrame:
    """The book's statistics of the real webs, one row each. They need no download.

    The columns are ``web`` and those of `matrix_statistics`. The simple loops of 2 to 5 links are
    in ``count2``, ``total2``, ``max_weight2`` and so on, and the heaviest of three or more links
    in ``heaviest_weight`` and ``heaviest_length``. The eigenvalue of largest modulus is
    -``damping`` ± i ``frequency``. Beauchesne's webs also have ``habitat`` and ``repeats`` (the
    web that this one duplicates, if any), and those of the collection "ecobase" have ``title``.
    """
    design = Design(habitat=habitat, keep_duplicates=keep_duplicates, collection=collection)
    if design.main == "ecobase":
        table = Runner(engines=0).run(ecobase.ecobase_sweep()).table()
        table = table[~table.pop("detritus")].reset_index(drop=True)
    else:
        table = _selected(Runner(engines=0).run(experiment.real_sweep(design)).table(), design)
    return table.drop(columns=["number", "replicate"])


def extremes(design: Design) -> dict[str, tuple[fw.FoodWeb, FloatArray, FloatArray]]:
    """The least and the most stable web, for `figures.strong_links`. They need no download.

    Each is a web whose links have no meaningful direction, its levels and its links' strengths.
    """
    table = Runner(engines=0).run(ecobase.extremes_sweep()).table()
    table = table[(table["collection"] == design.main) & (table["habitat"] == design.habitat)]
    webs = {}
    for (name, growth), rows in table.groupby(["web", "largest_real_part"], sort=False):
        levels = rows["level"][rows["group"] == rows["other"]].to_numpy(float)
        strength = np.zeros((len(levels), len(levels)))
        strength[rows["other"], rows["group"]] = rows["strength"]
        title = f"{name}\nRe(λmax) = {growth:.2g} per year"
        webs[title] = (fw.FoodWeb(strength > 0), levels, strength)
    return webs


def eritrea() -> pd.DataFrame:
    """The length and signed weight of each simple loop of the paper's example; no download."""
    return Runner(engines=0).run(ecobase.eritrea_sweep()).table()


def stored_sweeps() -> list[Sweep]:
    design = Design()
    return [
        experiment.real_sweep(design),
        experiment.randomised_sweep(design),
        experiment.random_sweep(design),
        ecobase.ecobase_sweep(),
        ecobase.overlap_sweep(),
        ecobase.extremes_sweep(),
        ecobase.eritrea_sweep(),
        ecobase.randomised_ecobase_sweep(design),
        experiment.simulated_sweep(design),
        experiment.readings_sweep(design),
        *_stand_in_sweeps(design).values(),
    ]


def _place(title: str) -> str:
    """A title without case, spaces, years or a region before a comma, and in one spelling."""
    words = re.findall(r"[^\W\d_]+", title.lower().rpartition(",")[2])
    return "".join(_SPELLINGS.get(word, word) for word in words if word not in _FILLERS)


def _on_real(design: Design, runner: Runner, can_compute: bool) -> tuple[Design, Runner]:
    return (design, runner) if can_compute else (Design(), Runner(engines=0))


def _run(design: Design, runner: Runner, on_real: Design, real_runner: Runner) -> Tables:
    every_real = real_runner.run(experiment.real_sweep(on_real)).table()
    real = _selected(every_real, design)
    randomised = real_runner.run(experiment.randomised_sweep(on_real)).table()
    return Tables(
        real=real,
        every_real=every_real,
        randomised=real[["number", "web"]].merge(randomised, on="number"),
        shuffles=on_real.shuffles,
        random=runner.run(experiment.random_sweep(design)).table(),
        simulated=runner.run(experiment.simulated_sweep(design)).table(),
    )


def _stand_in_sweeps(design: Design) -> dict[tuple[str, float], Sweep]:
    few = design.replace(replicates=min(design.replicates, STAND_IN_REPLICATES))
    return {
        (name, value): experiment.simulated_sweep(few.replace(**{name: value}))
        for name, value in OTHER_STAND_INS
        if value != getattr(design, name)
    }


def _selected(webs: pd.DataFrame, design: Design) -> pd.DataFrame:
    in_habitat = (webs["habitat"] == design.habitat) | (design.habitat == "all")
    return webs[in_habitat & ((webs["repeats"] == "") | design.keep_duplicates)].reset_index(
        drop=True
    )
