"""What a verdict leaves out: reversals, what was tried on a miss, and choices made late."""

import math
from collections.abc import Iterator

import pandas as pd
from scipy.special import bdtr, bdtrc

from foodweb.studies.claims import NOT_REPRODUCED, REPRODUCED, UNDECIDED
from foodweb.studies.findings import Finding, number_text, with_interval
from foodweb.studies.perala2024.analysis import (
    CALM,
    FACTORS,
    GridSummary,
    peaks_at_most_specialists,
)
from foodweb.studies.perala2024.design import PERSISTENCE_TOLERANCE, PUBLISHED_PERSISTENCE
from foodweb.studies.perala2024.effects import (
    HIGH_D,
    LARGE_AND_DENSE,
    MODERATE_D,
    Effects,
    mean_over_webs,
    readings_table,
)
from foodweb.studies.perala2024.hard_corner import SEARCHES
from foodweb.studies.statistics import line

_ADDED = "We added this claim after seeing results."
_LATE = {
    "P1": "We chose our reading of the search rules because it matches this table.",
    "P8": "We added the tests of O_tot and of “consistently” after seeing results.",
    "P13": f"{_ADDED} The ranges of d are ours: the paper gives them only in words.",
    "P14": _ADDED,
    "P15": _ADDED,
}


def persistence_gaps(readings: pd.DataFrame) -> pd.DataFrame:
    """From `readings_table`, each reading's persistence less the paper's, by metabolic type."""
    means = readings.pivot(
        index=["mass_offset", "solver", "rule"], columns="metabolic_type", values="persistence"
    )
    return means - pd.Series(PUBLISHED_PERSISTENCE)[means.columns]


class Remarks:
    """The remark on each finding. A sentence appears only where the results bear it out."""

    def __init__(
        self,
        summary: GridSummary,
        corner: pd.DataFrame,
        trials: pd.DataFrame | None,
        logarithms: pd.DataFrame | None,
    ) -> None:
        self._summary, self._effects = summary, Effects(summary)
        self._corner, self._trials, self._logarithms = corner, trials, logarithms

    def on(self, finding: Finding) -> str:
        writers = {
            ("P1", REPRODUCED): self._shortfall,
            ("P2", REPRODUCED): self._no_fewer_specialists,
            ("P3", NOT_REPRODUCED): self._dying_species,
            ("P4", REPRODUCED): self._types_reversed,
            ("P5", NOT_REPRODUCED): self._size,
            ("P6", REPRODUCED): self._connectance_reversed,
            ("P8", NOT_REPRODUCED): self._specialists,
            ("P9", REPRODUCED): self._no_slight_rise,
            ("P10", NOT_REPRODUCED): self._persistence,
            ("P13", REPRODUCED): self._dense_webs_too,
            ("P14", REPRODUCED): self._no_fall_to_beat,
        }
        writer = writers.get((finding.id, finding.verdict))
        if finding.verdict == UNDECIDED:
            writer = self._sample
        sentences = [*(writer(finding) if writer else ()), _LATE.get(finding.id, "")]
        return " ".join(sentences).strip()

    def _sample(self, finding: Finding) -> Iterator[str]:
        unsettled = [check for check in finding.checks if check.verdict == UNDECIDED]
        size = max(check.sample_to_decide(self._summary.design.replicates) for check in unsettled)
        if any(math.isnan(check.estimate.value) for check in unsettled):
            yield "This design lacks the levels to test all of it."
        elif any(math.isnan(check.estimate.low) for check in unsettled):
            yield "These webs are too few for an interval."
        elif finding.id in ("P1", "P2"):  # whose samples are not only the grid's
            yield "The scale “book” has a larger sample."
        elif math.isfinite(size):
            yield f"About {size:,.0f} webs a cell would decide it, if the estimates held."
        else:
            yield "An estimate lies on the very border, so no sample would decide it."

    def _shortfall(self, _: Finding) -> Iterator[str]:
        corner, published = self._corner, self._corner["published"]
        # The paper's count is binomial. Give it the nearer end of our interval as its chance.
        low, high = (corner[end].clip(0, SEARCHES) / SEARCHES for end in ("low", "high"))
        tails = bdtr(published, SEARCHES, low), bdtrc(published - 1, SEARCHES, high)
        if apart := int(((tails[0] < 0.025) | (tails[1] < 0.025)).sum()):
            lower = (corner["found"].round() < published).sum()
            yield (
                f"This is a match within the tolerance of 50, and no closer. Our count is the "
                f"lower in {lower} of {len(corner)} cells, and in "
                f"at least {apart} the two differ by more than chance."
            )

    def _no_fewer_specialists(self, _: Finding) -> Iterator[str]:
        lowest = self._summary.design.connectance[0]
        counts = self._effects.webs["specialists"].to_numpy(dtype=float)
        change = self._effects.slope(counts, "chi", f"connectance == {lowest}")
        if change.high > 0:
            yield (
                f"At C = {lowest:g} there is no clear fall in specialists: "
                f"{with_interval(change, '+.3f')} per unit of χ."
            )

    def _dying_species(self, finding: Finding) -> Iterator[str]:
        strongest = self._summary.cells.query("interference == 10")
        strict = strongest["o_indiv_strict"].mean()
        if finding.weakest is not finding.checks[0] or not strict < CALM:
            return
        yield (
            f"Nearly all of this is the decline of dying species that the slope rule keeps. "
            f"Without them the mean is {strict:.4f}, and {strongest['oscillating'].mean():.1%} "
            f"of runs count as oscillating."
        )
        if self._logarithms is not None:
            webs = self._logarithms.groupby([*FACTORS, "replicate"])["o_indiv_ln"].mean()
            natural = mean_over_webs(webs)
            yield (
                f"After seeing this we tried natural logarithms in that rule, on {len(webs):,} "
                f"webs, which gives {with_interval(natural, '.3f')}"
                f"{' and would pass' if natural.high < CALM else ''}."
            )
        if self._trials is not None:
            runs = self._trials.query("solver == 'ours' and interference > 5")
            means = runs.groupby("mass_offset")["o_indiv"].mean()
            if list(means.index) == [0, 1]:
                yield (
                    f"On only {len(runs) // 2:,} runs at d > 5, the printed masses give "
                    f"{means[0]:.3f} and the other exponent {means[1]:.3f}."
                )
        yield (
            "The paper names no base and no limit for calm, so we keep our first choices. Whether "
            "its own runs had this remainder is unknown."
        )

    def _types_reversed(self, _: Finding) -> Iterator[str]:
        cells = self._summary.cells
        by_d = cells.pivot_table("o_tot", "interference", "metabolic_type")
        by_panel = cells.pivot_table("o_tot", ["species", "connectance"], "metabolic_type")
        # A smaller gap is lost in the rounding of the stored values.
        levels, panels = (
            t.index[t["invertebrate"] > t["vertebrate"] + 1e-4] for t in (by_d, by_panel)
        )
        if len(levels):
            yield (
                f"True on average, but not throughout: O_tot is the higher in invertebrate webs at "
                f"{len(levels)} of the {len(by_d)} levels of d, between {levels.min():.2g} and "
                f"{levels.max():.2g}, and at {len(panels)} of the {len(by_panel)} pairs of S and C."
            )
        swings = cells.pivot_table(
            "o_indiv", ["species", "connectance", "interference"], "metabolic_type"
        )
        higher = swings[swings["invertebrate"] > swings["vertebrate"] + CALM].reset_index()
        if len(higher):
            d = higher["interference"]
            yield (
                f"O_indiv is the higher in invertebrate webs at {len(higher)} of the {len(swings)} "
                f"combinations of S, C and d, all with C ≥ {higher['connectance'].min():g} and d "
                f"between {d.min():.2g} and {d.max():.2g}."
            )

    def _size(self, finding: Finding) -> Iterator[str]:
        vertebrate, invertebrate = finding.checks
        if (vertebrate.verdict, invertebrate.verdict) != (REPRODUCED, NOT_REPRODUCED):
            return
        strict = self._effects.slope(self._effects.of("o_indiv_strict", "invertebrate"), "species")
        cells = self._summary.cells.query("metabolic_type == 'invertebrate'")
        share = cells.groupby("species")["oscillating"].mean()
        yield (
            f"It holds in vertebrate webs, but in invertebrate webs the swing grows with size: "
            f"{share.iloc[0]:.0%} of the smallest oscillate, and {share.iloc[-1]:.0%} of the "
            f"largest. Leaving out dying species makes the slope {with_interval(strict)}."
        )
        fall = self._effects.slope(self._effects.over("o_indiv", "invertebrate", HIGH_D), "species")
        if fall.high < 0:
            yield f"Keeping to d ≥ {HIGH_D:g} does give a fall, {with_interval(fall)}."
        if self._trials is not None:
            runs = self._trials.query("metabolic_type == 'invertebrate'")
            ways = [rows for _, rows in runs.groupby(["mass_offset", "solver"])]
            slopes = [line(rows["species"], rows["o_indiv"]).slope for rows in ways]
            yield (
                f"Each mass exponent with each solver, on only {len(ways[0]):,} runs, gives "
                f"{number_text(min(slopes))} to {number_text(max(slopes))}."
            )
        yield "Why the paper finds a consistent fall is unexplained."

    def _connectance_reversed(self, _: Finding) -> Iterator[str]:
        effects, design = self._effects, self._summary.design
        for kind in design.metabolic_types:
            swing = effects.of("o_indiv", kind)
            for size in design.species:
                rise = effects.slope(swing, "connectance", f"species == {size}")
                if rise.value > 0:
                    yield (
                        f"In {kind} webs of {size} species it "
                        f"{'reverses' if rise.low > 0 else 'seems to reverse'}: O_indiv changes by "
                        f"{with_interval(rise, '+.2f')} per unit of C."
                    )
            rise = effects.slope(effects.over("o_indiv", kind, MODERATE_D, HIGH_D), "connectance")
            if rise.low > 0:
                yield (
                    f"Over all {kind} webs it reverses at d from {MODERATE_D:g} to {HIGH_D:g}: "
                    f"{with_interval(rise, '+.2f')}."
                )

    def _specialists(self, finding: Finding) -> Iterator[str]:
        effects = self._effects
        missed = sum(check.verdict == NOT_REPRODUCED for check in finding.checks)
        yield f"Of its {len(finding.checks)} parts, {missed} clearly go the other way."
        strict = effects.of("o_indiv_strict", "invertebrate")
        tried = {
            "leaving out dying species": strict,
            f"keeping to d ≥ {MODERATE_D:g}": effects.over("o_indiv", "invertebrate", MODERATE_D),
        }
        slopes = {way: effects.slope(v, "specialists", LARGE_AND_DENSE) for way, v in tried.items()}
        if not any(math.isnan(slope.value) for slope in slopes.values()):
            found = ", and ".join(f"{way} gives {with_interval(s)}" for way, s in slopes.items())
            yield f"For O_indiv in large, dense invertebrate webs, {found}."
        peaks, panels = peaks_at_most_specialists(self._summary.specialism, "o_tot", "invertebrate")
        if peaks < panels:
            yield (
                f"The paper judges by maps, where we fit slopes, but our maps disagree too: "
                f"invertebrate O_tot peaks at the most specialists in {peaks} of {panels} panels."
            )
        yield "The difference is unexplained."

    def _no_slight_rise(self, _: Finding) -> Iterator[str]:
        cells = self._summary.cells.query("metabolic_type == 'invertebrate'")
        by_c = cells.groupby("connectance")["o_tot"].mean()
        yield (
            f"Only the signs are tested. The paper calls the rise with C slight; our mean O_tot "
            f"goes from {by_c.iloc[0]:.3f} at the lowest C to {by_c.iloc[-1]:.3f} at the highest."
        )

    def _persistence(self, _: Finding) -> Iterator[str]:
        if self._trials is None:
            return
        gaps = persistence_gaps(readings_table(self._summary, self._trials))
        near = gaps[(gaps.abs() <= PERSISTENCE_TOLERANCE).all(axis="columns")]
        yield (
            f"After seeing this we tried {len(gaps)} combinations of mass exponent, solver and "
            f"rule of extinction, of which {len(near) or 'none'} came within the tolerance."
        )
        if len(near) and all("above" in rule for rule in near.index.get_level_values("rule")):
            yield "That takes a threshold of biomass, and the paper says that it set none."
        yield "What its authors did differently is unexplained."

    def _dense_webs_too(self, _: Finding) -> Iterator[str]:
        swing = self._effects.over("o_indiv", "vertebrate", MODERATE_D)
        rise = self._effects.slope(swing, "specialists", LARGE_AND_DENSE)
        if rise.low > 0:
            yield (
                f"Sparse webs are not special: at d ≥ {MODERATE_D:g}, large, dense ones rise too, "
                f"by {with_interval(rise)}. Any calming in P8 comes from weaker interference."
            )

    def _no_fall_to_beat(self, _: Finding) -> Iterator[str]:
        if self._effects.slope(self._effects.of("o_indiv", "invertebrate"), "species").low > 0:
            yield "The second part is easily met, since our O_indiv rises on average (P5)."
