"""What a reader should know beside each verdict: what was tried, and what would decide it."""

import math
from collections.abc import Iterator

from foodweb.studies.claims import NOT_REPRODUCED, REPRODUCED, UNDECIDED
from foodweb.studies.feng2023 import analysis
from foodweb.studies.feng2023.analysis import PUBLISHED, TOLERANCE, r2
from foodweb.studies.feng2023.tables import DETRITUS, MAIN, ONE_PER_NAME, POOLED, SECOND, Tables
from foodweb.studies.findings import Finding


def remark(finding: Finding, tables: Tables) -> str:
    """Sentences that fit the verdict. Without the samples of `run_chapter` there are none."""
    if not tables.samples:
        return ""
    own = {"F1": _f1, "F2": _f2, "F3": _f3, "F4": _f4, "F5": _f5}
    own |= {"F7": _f7, "F8": _f8, "F9": _f9, "F10": _f10}
    sentences = list(own[finding.id](finding, tables)) if finding.id in own else []
    if finding.verdict == UNDECIDED:
        sentences.append(_sample_to_decide(finding, tables))
    elif finding.verdict == NOT_REPRODUCED and not sentences:
        sentences.append("These are not the paper's webs, and we know of no other cause.")
    return " ".join(sentences)


def _sample_to_decide(finding: Finding, tables: Tables) -> str:
    sizes = []
    for check in finding.checks:
        if check.verdict == UNDECIDED:
            webs, kind = tables.real, "real webs"
            if finding.id == "F10":
                webs, kind = tables.simulated, "simulated webs"
            elif "on matrices" in check.statistic:
                webs, kind = tables.random, "random matrices"
            elif "both collections" in check.statistic:
                webs = tables.samples[POOLED]
            sizes.append((check.sample_to_decide(len(webs)), len(webs), kind))
    needed, present, kind = max(sizes)
    if math.isinf(needed):
        return f"From these {present:,} {kind} we cannot tell how many would decide it."
    return f"If the estimate held, about {needed:,} {kind} would decide it; we have {present:,}."


def _elsewhere(predictor: str, tables: Tables) -> str:
    main, detritus, named, second = (
        r2(tables.samples[name], predictor) for name in (MAIN, DETRITUS, ONE_PER_NAME, SECOND)
    )
    return (
        f"R² is {main:.2f} in EcoBase, {detritus:.2f} with detritus, {named:.2f} with one model "
        f"per name and {second:.2f} in Beauchesne's webs."
    )


def _f1(finding: Finding, tables: Tables) -> Iterator[str]:
    if finding.verdict != REPRODUCED:
        highest = max(check.estimate.high for check in finding.checks)
        if highest < PUBLISHED["may"] + TOLERANCE:
            yield (
                f"The paper's conclusion holds, since no interval reaches above {highest:.2f}. "
                f"The doubt is only whether we match its figures."
            )
    if finding.verdict != REPRODUCED and "variation" in finding.weakest.statistic:
        pooled = "both collections" in finding.weakest.statistic
        real = tables.samples[POOLED] if pooled else tables.real
        rest = real.drop(index=real["cv"].nlargest(2).index)
        yield (
            f"The coefficient of variation divides by a mean that can be near zero, so it reaches "
            f"{real['cv'].max():,.0f} where its median is {real['cv'].median():.1f}. Without the "
            f"two largest its R² is {r2(rest, 'cv'):.2f}, but we picked those out after seeing "
            f"them, so the verdict keeps them."
        )


def _f2(finding: Finding, tables: Tables) -> Iterator[str]:
    if finding.verdict == REPRODUCED:
        gap = max(abs(check.estimate.value - check.published) for check in finding.checks)
        lowest = min(check.estimate.low for check in finding.checks)
        yield (
            f"{'A narrow pass: our' if gap > 0.8 * TOLERANCE else 'Our'} furthest R² is {gap:.3f} "
            f"from the paper's, where {TOLERANCE} is allowed, and the intervals reach down to "
            f"{lowest:.2f}."
        )
    yield f"For a₃/a₂, {_elsewhere('ratio3', tables)}"
    named = r2(tables.samples[ONE_PER_NAME], "ratio3")
    if finding.verdict == REPRODUCED and abs(named - PUBLISHED["ratio3"]) > TOLERANCE:
        yield "So without the repeated ecosystems it falls outside the tolerance."
    lower = tables.real.nsmallest(math.ceil(len(tables.real) / 2), "ratio3")
    yield f"In the half of the webs with the smaller ratios, R² is {r2(lower, 'ratio3'):.2f}."


def _f3(finding: Finding, tables: Tables) -> Iterator[str]:
    if finding.verdict == REPRODUCED:
        yield (
            "The paper infers that the shortest loops matter most. That does not follow, since "
            "the ratios themselves grow with length."
        )


def _f4(finding: Finding, tables: Tables) -> Iterator[str]:
    ranked = analysis.fit_table(tables.real, analysis.EVEN_RATIOS, "rank", intervals=False)
    yield (
        f"This is for straight lines on linear axes. By ranks, which we tried afterwards, R² is "
        f"{ranked['r2'].iloc[0]:.2f} and {ranked['r2'].iloc[1]:.2f}"
        f"{', with larger ratios in the more stable webs' if (ranked['slope'] < 0).all() else ''}."
    )


def _f5(finding: Finding, tables: Tables) -> Iterator[str]:
    if finding.verdict != REPRODUCED:
        yield _elsewhere("tang", tables)
        yield (
            f"Why the paper has {PUBLISHED['tang']} is unexplained. Its own conclusion from that "
            f"number is only that the measure is a poor predictor."
        )


def _f7(finding: Finding, tables: Tables) -> Iterator[str]:
    yield "The medians count each simple loop 5 or 4 times, as a trace does."


def _f8(finding: Finding, tables: Tables) -> Iterator[str]:
    yield 'We read "only a few" exceptions as under 10%, a line drawn after seeing our first count.'
    if finding.verdict != REPRODUCED:
        real = tables.real
        threes = real["heaviest_length"][real["heaviest_length"] > 0] == 3
        if any("both collections" in check.statistic for check in finding.checks):
            yield (
                f"In EcoBase alone {1 - threes.mean():.0%} are exceptions, and we added the second "
                f"collection where the first left a check undecided."
            )
        yield (
            f"Why the paper finds few is unexplained. Its search was limited and ours is exact, "
            f"but loops of over five links make {(real['heaviest_length'] > 5).sum()} of the "
            f"{(~threes).sum()} exceptions in our main sample."
        )
        cubed = real.assign(product=real["max_weight3"] ** 3)
        yield f"For the heaviest 3-link loop, {_elsewhere('max_weight3', tables)}"
        yield (
            f"The product of its effects, in place of their mean, gives "
            f"{r2(cubed, 'product'):.2f}; why the paper has {PUBLISHED['max_weight3']:.2f} is "
            f"unexplained. The paper's wider point is that allowing longer loops hardly changes "
            f"the fit, and with them we have {r2(real, 'heaviest_weight'):.2f}."
        )


def _f9(finding: Finding, tables: Tables) -> Iterator[str]:
    if finding.verdict == REPRODUCED:
        return
    tests = {check.statistic[-2:]: check for check in finding.checks if "under" in check.statistic}
    words = {REPRODUCED: "holds", UNDECIDED: "is unclear", NOT_REPRODUCED: "is reversed"}
    named = {v: [test for test, check in tests.items() if check.verdict == v] for v in words}
    parts = [f"{words[v]} under {', '.join(named[v])}" for v in words if named[v]]
    yield f"The paper's order {'; it '.join(parts)}."
    if (second := tables.second_randomised) is not None and tests["H8"].verdict == NOT_REPRODUCED:
        value, low, high = analysis.lead(second[second["test"] == "H8"])
        yield f"In Beauchesne's webs the lead under H8 is {value:.2f} ({low:.2f} to {high:.2f})."
    yield (
        "We checked our shuffles against the slopes of Jacquet et al., which those with normal "
        "draws match least well. Without the paper's supplement we cannot tell whether its "
        "shuffles differ from ours."
    )


def _f10(finding: Finding, tables: Tables) -> Iterator[str]:
    variants = analysis.stand_in_variants(tables.simulated, tables.stand_ins).values()
    fits = [r2(analysis.with_paper_exponents(webs), "ratio3") for webs in variants]
    if known := [fit for fit in fits if not math.isnan(fit)]:
        yield (
            f"One change of a stand-in puts the first R² anywhere from {min(known):.2f} to "
            f"{max(known):.2f}, so this tests our stand-ins as much as the paper."
        )
    if finding.verdict != REPRODUCED:
        if finding.weakest.estimate.value > finding.weakest.published:
            yield "Our fit is better than the paper's, which does not count as a match."
        yield (
            "We fitted no value to close the gap, and without the authors' own we cannot say "
            "whether they explain it."
        )
