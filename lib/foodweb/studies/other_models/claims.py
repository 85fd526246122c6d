"""The eight tests, as they were fixed before any of their results was seen.

They are ours and not the papers', so they are not on the book's scoreboard.
"""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from foodweb.studies.claims import NOT_REPRODUCED, REPRODUCED, UNDECIDED, Estimate, above, below
from foodweb.studies.findings import Check, Finding, findings_table
from foodweb.studies.other_models import analysis

HOLDS, FAILS, NO_TEST = "holds", "fails", "no test"
FEWEST_OSCILLATING, FEWEST_USABLE = 10, 30  # webs


class Criterion(NamedTuple):
    """A conclusion holds if the whole interval of `quantity` is on one `side` of `threshold`."""

    conclusion: str
    quantity: str
    side: Callable[[Estimate, float], str]
    threshold: float


CRITERIA = {
    "1a": Criterion("Response outranks generalists", "response over generalists", above, 0),
    "1b": Criterion("Generalists outrank structure", "generalists over structure", above, 0),
    "1c": Criterion("Type III > interference > type II", "order of responses", above, 0),
    "1d": Criterion("Weak generalists persist more", "weak over strong", above, 0),
    "2a": Criterion("Interference halves the swing", "swing removed", above, 0.5),
    "2b": Criterion("It stills nine webs in ten", "oscillating at last", below, 0.1),
    # The published 0.45, less the tolerance that the chapter on Feng et al. allows it.
    "3a": Criterion("The ratios predict the eigenvalue", "least r2", above, 0.35),
    "3b": Criterion("They do so with no time scale", "least rho", above, 0.5),
}
WORDS = {REPRODUCED: HOLDS, NOT_REPRODUCED: FAILS, UNDECIDED: UNDECIDED}

# Each test as a sentence, and its quantity in words.
_TOLD = {
    "1a": (
        "How consumers respond to their prey matters more for persistence than how generalists "
        "divide their effort.",
        "the response's share of the variance, less that of generalists",
    ),
    "1b": (
        "How generalists divide their effort matters more than the structure of the web.",
        "the generalists' share of the variance, less that of structure",
    ),
    "1c": (
        "Most species persist under a weak type III response, fewer with interference, and fewest "
        "under type II.",
        "the smaller of the two steps in persistence",
    ),
    "1d": (
        "More species persist when generalists are weak than when they are strong.",
        "persistence with weak generalists, less that with strong ones",
    ),
    "2a": (
        "Strong interference takes away more than half of the swing in biomass.",
        "the share of the swing that goes",
    ),
    "2b": (
        "Under strong interference, fewer than one web in ten oscillates.",
        "the share of webs that oscillate",
    ),
    "3a": (
        "Ratios of feedback loops predict a web's leading eigenvalue about as well as published.",
        "the lowest R² of the three ratios",
    ),
    "3b": (
        "The ratios still put webs in the right order when each web's speed is taken out.",
        "the lowest rank correlation of the three ratios",
    ),
}


def estimates(ranking: pd.DataFrame, calming: pd.DataFrame, loops: pd.DataFrame) -> pd.DataFrame:
    """Every quantity of the three questions, by model."""
    return pd.concat(
        [
            analysis.by_model(analysis.ranking_effects, ranking),
            analysis.by_model(analysis.calming_effects, calming),
            analysis.by_model(analysis.loop_fits, loops),
        ]
    )


def verdicts(found: pd.DataFrame, calming: pd.DataFrame, loops: pd.DataFrame) -> pd.DataFrame:
    """The ``verdict`` and its estimate, by test and model, from the table of `estimates`.

    There is no test of a model with too few webs that oscillate, or that rest with a loop.
    """
    at_first = calming[calming["d"] == calming["d"].min()]
    rows = {}
    for test, (_, quantity, side, threshold) in CRITERIA.items():
        for model in found.index.unique("model"):
            estimate = Estimate(*found.loc[(model, quantity)])
            oscillating = analysis.oscillates(at_first[at_first["model"] == model]).sum()
            too_few = {
                "2": oscillating < FEWEST_OSCILLATING or calming["d"].nunique() < 2,
                "3": (analysis.usable(loops)["model"] == model).sum() < FEWEST_USABLE,
            }
            verdict = NO_TEST if too_few.get(test[0]) else WORDS[side(estimate, threshold)]
            rows[test, model] = (*estimate, verdict)
    index = pd.MultiIndex.from_tuples(rows, names=["test", "model"])
    return pd.DataFrame(list(rows.values()), index, [*Estimate._fields, "verdict"])


def claims(verdicts: pd.DataFrame) -> pd.DataFrame:
    """A finding for each test in the table of `verdicts`, with a check for each model tested."""
    findings = []
    for test, (sentence, statistic) in _TOLD.items():
        _, _, side, threshold = CRITERIA[test]
        rule, rows = Check.above if side is above else Check.below, verdicts.loc[test]
        checks = [
            rule(f"{model}: {statistic}", Estimate(*numbers), threshold)
            for model, *numbers, verdict in rows.itertuples()
            if verdict != NO_TEST
        ] or [rule(statistic.capitalize(), Estimate(*[float("nan")] * 3), threshold)]
        leads = {
            FAILS: "Models in which it fails",
            UNDECIDED: "Models that leave it undecided",
            NO_TEST: "Models with too few webs for a test",
        }
        remark = " ".join(
            f"{lead}: {', '.join(models)}."
            for verdict, lead in leads.items()
            if len(models := rows.index[rows["verdict"] == verdict])
        )
        findings.append(Finding(test, sentence, checks, remark))
    return findings_table(findings)
