"""Claims P1 to P15, each tested in all of its parts."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from foodweb.studies.claims import Claim, claims_table
from foodweb.studies.findings import Check, Finding, findings_table
from foodweb.studies.perala2024 import analysis
from foodweb.studies.perala2024.analysis import CALM, GridSummary
from foodweb.studies.perala2024.design import (
    PERSISTENCE_TOLERANCE,
    PUBLISHED_PERSISTENCE,
    Design,
)
from foodweb.studies.perala2024.effects import (
    DENSE,
    HIGH_D,
    LARGE_AND_DENSE,
    MIDDLING,
    MODERATE_D,
    SPARSE,
    Effects,
)
from foodweb.studies.perala2024.experiment import DistinctRuns, logarithm_sweep, readings_sweep
from foodweb.studies.perala2024.hard_corner import corner_sweep, corner_table
from foodweb.studies.perala2024.remarks import Remarks
from foodweb.studies.statistics import Estimate, bootstrap
from foodweb.sweep import Runner

CLAIMS = {
    "P1": "Valid webs are hard to find at low connectance and low χ, in the numbers of Table 1.",
    "P2": "A higher χ gives less lopsided diet widths of the same mean, and fewer specialists.",
    "P3": "Interference governs oscillation more than anything else, and enough of it ends it.",
    "P4": "Webs of vertebrates oscillate more than webs of invertebrates.",
    "P5": "Species swing less in larger webs.",
    "P6": "Species swing less in more connected webs.",
    "P7": "In vertebrate webs, species swing less at a lower χ.",
    "P8": "Specialists consistently make invertebrate webs oscillate more, but calm large, dense "
    "vertebrate webs.",
    "P9": "In invertebrate webs, total biomass varies more with connectance, and with χ.",
    "P10": "About 89% of species persist in vertebrate webs, and 88% in invertebrate webs.",
    "P11": "More species persist with more interference, which matters more than anything else.",
    "P12": "Size helps species to persist in dense webs, and hinders them in sparse ones.",
    "P13": "Where interference is not weak, specialists make sparser vertebrate webs swing more.",
    "P14": "Total biomass is steadier in larger invertebrate webs, and size steadies it more than "
    "it does single species.",
    "P15": "In webs of 20 or 30 species, more persist as connectance rises.",
}


def evidence(
    summary: GridSummary,
    corner: pd.DataFrame,
    widths: pd.DataFrame,
    *,
    trials: pd.DataFrame | None = None,
    logarithms: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """A row for each part of each claim, from `corner_table` and `width_statistics`.

    With the tables of `readings_sweep` and `logarithm_sweep`, the remarks on the misses also say
    what other readings of the paper give.
    """
    effects = Effects(summary)
    parts = [*_corner_checks(corner), *_width_checks(widths), *_grid_checks(effects)]
    table = claims_table(Claim(id, c.statistic, c.target, c.estimate, c.verdict) for id, c in parts)
    remarks, findings = Remarks(summary, corner, trials, logarithms), []
    for id, sentence in CLAIMS.items():
        checks = [check for owner, check in parts if owner == id]
        findings.append(Finding(id, sentence, checks, remarks.on(Finding(id, sentence, checks))))
    table.attrs["claims"] = findings
    return table


def claims(parts: pd.DataFrame) -> pd.DataFrame:
    """One row for each claim, from `evidence`: the first of its parts with the weakest verdict."""
    return findings_table(parts.attrs["claims"])


def book_claims(runner: Runner) -> pd.DataFrame:
    book = Design()
    parts = evidence(
        analysis.summarise(book, DistinctRuns(book, runner)),
        corner_table(runner.run(corner_sweep(book)).table()),
        analysis.width_statistics(analysis.range_widths(book)),
        trials=runner.run(readings_sweep(book)).table(),
        logarithms=runner.run(logarithm_sweep(book)).table(),
    )
    return claims(parts)


def _corner_checks(corner: pd.DataFrame) -> Iterator[tuple[str, Check]]:
    gap = (corner["found"] - corner["published"]).abs()
    for row in corner.loc[gap.sort_values(ascending=False).index].to_dict("records"):
        found = Estimate(row["found"], row["low"], row["high"])
        quantity = f"webs found in 1,000 searches, at S = {row['species']} and χ = {row['chi']:g}"
        yield "P1", Check.within(quantity, found, row["published"], 50)


def _width_checks(widths: pd.DataFrame) -> Iterator[tuple[str, Check]]:
    ends = widths["chi"].min(), widths["chi"].max()
    low, high = (widths[widths["chi"] == chi].set_index(["batch", "connectance"]) for chi in ends)

    def worst(changes: pd.Series) -> Estimate:
        if ends[0] == ends[1]:
            return Estimate(np.nan, np.nan, np.nan)
        return bootstrap(lambda batches: batches.mean(axis=0).max(), changes.unstack().to_numpy())

    skew, mean = worst(high["skew"] - low["skew"]), worst(high["mean"] / low["mean"] - 1)
    yield "P2", Check.below("least change in the skew of widths, lowest to highest χ", skew)
    yield "P2", Check.within("greatest relative rise in mean width", mean, 0, 0.01)


def _grid_checks(effects: Effects) -> Iterator[tuple[str, Check]]:
    of, over, mean, slope = effects.of, effects.over, effects.mean, effects.slope
    above, below, kinds = Check.above, Check.below, list(PUBLISHED_PERSISTENCE)
    specialists = effects.webs["specialists"].to_numpy(dtype=float)
    yield "P2", below("specialists per unit of χ", slope(specialists, "chi"))

    lead = "d's share of the main effects, less the next factor's"
    yield "P3", below("mean O_indiv at d = 10", mean(over("o_indiv", None, 10, 10)), CALM)
    yield "P3", above(lead, effects.lead_of_interference("o_indiv"))

    for measure in analysis.OSCILLATION:
        gap = of(measure, "vertebrate") - of(measure, "invertebrate")
        yield "P4", above(f"{measure.capitalize()}, vertebrate less invertebrate", mean(gap))

    for id, factor, unit in (("P5", "species", "species"), ("P6", "connectance", "unit of C")):
        for kind in kinds:
            yield id, below(f"{kind} O_indiv per {unit}", slope(of("o_indiv", kind), factor))

    yield "P7", above("vertebrate O_indiv per unit of χ", slope(of("o_indiv", "vertebrate"), "chi"))

    # "Consistently" must hold on both sides of the line at which vertebrate webs are said to turn.
    sparse, dense = " at C ≤ 0.15", " at C ≥ 0.25, S ≥ 20"
    for measure in analysis.OSCILLATION:
        name = f"{measure.capitalize()} per specialist"
        for words, where in {"": "", sparse: SPARSE, dense: LARGE_AND_DENSE}.items():
            rise = slope(of(measure, "invertebrate"), "specialists", where)
            yield "P8", above(f"invertebrate {name}{words}", rise)
        fall = slope(of(measure, "vertebrate"), "specialists", LARGE_AND_DENSE)
        yield "P8", below(f"vertebrate {name}{dense}", fall)

    total = of("o_tot", "invertebrate")
    for factor, symbol in (("connectance", "C"), ("chi", "χ")):
        yield "P9", above(f"invertebrate O_tot per unit of {symbol}", slope(total, factor))

    for kind, value in PUBLISHED_PERSISTENCE.items():
        kept = mean(of("persistence", kind))
        yield "P10", Check.within(f"{kind} persistence", kept, value, PERSISTENCE_TOLERANCE)
    gap = of("persistence", "vertebrate") - of("persistence", "invertebrate")
    yield "P10", above("persistence, vertebrate less invertebrate", mean(gap))

    rise = mean(effects.interference_slope("persistence"))
    yield "P11", above("rise in persistence for tenfold d", rise)
    yield "P11", above(lead, effects.lead_of_interference("persistence"))

    both, name = of("persistence"), "persistence per species"
    yield "P12", above(f"{name} at C ≥ 0.25", slope(both, "species", DENSE))
    yield "P12", below(f"{name} at C = 0.1", slope(both, "species", "connectance == 0.1"))

    for words, where, lowest in ((sparse, SPARSE, MODERATE_D), (" at C = 0.2", MIDDLING, HIGH_D)):
        rise = slope(over("o_indiv", "vertebrate", lowest), "specialists", where)
        yield "P13", above(f"vertebrate O_indiv per specialist{words}, d ≥ {lowest:g}", rise)

    yield "P14", below("invertebrate O_tot per species", slope(total, "species"))
    steeper = effects.relative_slope_gap(total, of("o_indiv", "invertebrate"), "species")
    yield "P14", below("relative change per species, O_tot less O_indiv", steeper)

    for kind in kinds:
        for size in (20, 30):
            rise = slope(of("persistence", kind), "connectance", f"species == {size}")
            yield "P15", above(f"{kind} persistence per unit of C at S = {size}", rise)
