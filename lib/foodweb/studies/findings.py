"""A claim as a reader meets it: a plain sentence, and the checks that decide its verdict.

>>> finding = Finding("X1", "Most species persist.", [
...     Check.above("Share that persists", Estimate(0.62, 0.58, 0.66), 0.5),
...     Check.within("Mean trophic level", Estimate(2.9, 2.8, 3.0), 2.4, 0.2),
... ])
>>> finding.verdict, finding.weakest.statistic
('not reproduced', 'Mean trophic level')
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import pandas as pd

from foodweb._checks import choice
from foodweb.studies import claims
from foodweb.studies.statistics import Estimate

__all__ = ["Check", "Finding", "findings_table"]


@dataclass(frozen=True)
class Check:
    """One statistic against what the paper says of it. Make it with `above`, `below` or `within`.

    Attributes
    ----------
    statistic : str
        What `estimate` measures.
    estimate : Estimate
    rule : {"above", "below", "within"}
    published : float
        The published number, or the threshold of a sign or an order.
    tolerance : float
        0 for a threshold.
    verdict : str
    """

    statistic: str
    estimate: Estimate
    rule: str
    published: float
    tolerance: float
    verdict: str

    @classmethod
    def above(cls, statistic: str, estimate: Estimate, threshold: float = 0.0) -> Self:
        return cls(statistic, estimate, "above", threshold, 0.0, claims.above(estimate, threshold))

    @classmethod
    def below(cls, statistic: str, estimate: Estimate, threshold: float = 0.0) -> Self:
        return cls(statistic, estimate, "below", threshold, 0.0, claims.below(estimate, threshold))

    @classmethod
    def within(
        cls,
        statistic: str,
        estimate: Estimate,
        published: float,
        tolerance: float,
        *,
        null: float | None = None,
    ) -> Self:
        verdict = claims.within(estimate, published, tolerance, null=null)
        return cls(statistic, estimate, "within", published, tolerance, verdict)

    @property
    def target(self) -> str:
        """What was published, as text."""
        return f"{self.published:g}" if self.rule == "within" else f"{self.rule} {self.published:g}"

    def sample_to_decide(self, sample: int) -> float:
        """The size that would give a verdict, where `sample` gave this estimate.

        It supposes that the value stays, and that the interval narrows with the root of the size.
        A fresh sample has another value, so at this size it decides only about half the time.
        It is rounded up to two digits, and is infinite if the value is on the very border.
        """
        if not sample > 0:
            return math.inf
        value, low, high = self.estimate
        outside = abs(value - self.published) - self.tolerance
        if self.rule == "within" and outside <= 0:
            reach, room = high - low, 4 * self.tolerance
        else:
            reach, room = (value - low if value > self.published else high - value), outside
        if not (room > 0 and math.isfinite(reach)):
            return math.inf
        size = sample * max(reach / room, 1) ** 2
        step = 10 ** max(math.floor(math.log10(size)) - 1, 0)
        return math.ceil(size / step) * step


@dataclass(frozen=True)
class Finding:
    """A published claim, and how it fared.

    Attributes
    ----------
    id : str
    sentence : str
        The claim in words that a student understands, with no name of a statistic.
    checks : sequence of Check
    remark : str
        For a miss, what was tried and what is unexplained. For an undecided claim, the sample
        that would decide it.
    verdict : str
        By default that of the weakest check.
    """

    id: str
    sentence: str
    checks: Sequence[Check]
    remark: str = ""
    verdict: str = ""

    def __post_init__(self) -> None:
        if not self.checks:
            raise ValueError(f"The claim {self.id} needs at least one check.")
        verdict = self.verdict or self.weakest.verdict
        vars(self)["verdict"] = choice("verdict", verdict, claims.VERDICTS)

    @property
    def weakest(self) -> Check:
        """The first of the checks with the weakest verdict."""
        verdict = claims.all_of(*(check.verdict for check in self.checks))
        return next(check for check in self.checks if check.verdict == verdict)


def findings_table(findings: Iterable[Finding]) -> pd.DataFrame:
    """A `claims_table` whose numbers are those of each finding's weakest check.

    The findings themselves go with it, as plain data by id in ``attrs["findings"]``, for
    `show_claims`.
    """
    rows, plain = [], {}
    for finding in findings:
        if finding.id in plain:
            raise ValueError(f"Two findings have the id {finding.id!r}; give each its own.")
        check = finding.weakest
        text = f"{finding.sentence} ({check.statistic})"
        rows.append(claims.Claim(finding.id, text, check.target, check.estimate, finding.verdict))
        plain[finding.id] = {
            "sentence": finding.sentence,
            "remark": finding.remark,
            "weakest": list(finding.checks).index(check),
            "checks": [_plain(each) for each in finding.checks],
        }
    table = claims.claims_table(rows)
    table.attrs["findings"] = plain
    return table


def with_interval(estimate: Estimate, style: str = "+#.2g") -> str:
    """An estimate and its 95% interval, as text for a sentence."""
    if math.isnan(estimate.value):
        return "an amount that this design cannot measure"
    value, low, high = (number_text(each, style) for each in estimate)
    return value if math.isnan(estimate.low) else f"{value} ({low} to {high})"


def number_text(value: float, style: str = "+#.2g") -> str:
    return format(value, style).removesuffix(".").replace("-", "−")


def _plain(check: Check) -> dict[str, Any]:
    fields = asdict(check)
    numbers = fields.pop("estimate")._asdict() | {n: fields[n] for n in ("published", "tolerance")}
    return fields | {name: float(x) if math.isfinite(x) else None for name, x in numbers.items()}
