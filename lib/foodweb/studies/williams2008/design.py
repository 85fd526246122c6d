"""The parameters of the chapter on Williams (2008)."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import foodweb as fw
from foodweb._checks import flag
from foodweb.studies import settings as s
from foodweb.studies.settings import parameter

GENERATORS: dict[str, Any] = {
    "random": fw.random_web,
    "cascade": fw.cascade,
    "generalized cascade": fw.generalized_cascade,
    "niche": fw.niche,
}
LEVELS = {
    "structure": tuple(GENERATORS),
    "production": ("per_species", "system", "competitive"),
    "response": ("type II", "interference", "weak type III"),
    "generalists": ("weak", "strong"),
}
# What a generator accepts. The original rules, of Williams and Martinez (2000), are the library's
# defaults. The later ones are those of the niche model in the author's program PyEcoNets.
WEB_RULES: dict[str, dict[str, Any]] = {
    "original": {},
    "later": {"tolerance": 0.05, "distinct": False},
}
LATER_CAPACITY = 5.0  # that program's default
PAPER = "the paper"
PROGRAM = "the author's later program"


class Treatment(NamedTuple):
    """One choice of dynamics."""

    production: str
    response: str
    generalists: str
    carrying_capacity: float


def crossed(*factors: Iterable[Any]) -> tuple[Treatment, ...]:
    """Every treatment from the levels of its four fields."""
    return tuple(Treatment(*combination) for combination in product(*factors))


def _factor(name: str) -> Any:
    return parameter(LEVELS[name], s.some_of(LEVELS[name]), f"The levels of {name}")


@dataclass(frozen=True, kw_only=True)
class Setup(s.Settings):
    """What all runs share. Its name and its fields are part of the keys of stored results."""

    species: int = parameter(30, s.whole(at_least=5, at_most=1000), "Species, S", PAPER)
    connectance: float = parameter(0.15, s.CONNECTANCE, "Connectance, C", PAPER)
    within_axis: bool = parameter(True, flag, "Niche ranges stay inside the axis", PROGRAM)
    web_rules: str | None = parameter(None, s.one_of(["later"]), "None is original", added=True)
    mass_ratio: float = parameter(100, s.POSITIVE, "Mass ratio, Z", PAPER)
    half_saturation: float = parameter(0.5, s.POSITIVE, "Half-saturation, B₀", PROGRAM)
    hill: float = parameter(1.2, s.HILL, "h of weak type III", "the paper, as q = h − 1")
    interference: float = parameter(0.5, s.NOT_NEGATIVE, "d of the interference response", PAPER)
    t_end: float = parameter(4000, s.POSITIVE, "Length of a run", PAPER, quick=1000)
    extinction_threshold: float = parameter(
        1e-15, s.real(at_least=1e-150, at_most=1e-3), "Biomass at which a species dies", PAPER
    )


@dataclass(frozen=True, kw_only=True)
class Design(Setup, s.BaseDesign):
    """The whole published design at the scales "book" and "paper"."""

    web_rules: str = parameter(
        "original", s.one_of(WEB_RULES), "Rules for accepting a web", "Williams and Martinez 2000"
    )
    structures: tuple[str, ...] = _factor("structure")
    productions: tuple[str, ...] = _factor("production")
    responses: tuple[str, ...] = _factor("response")
    generalists: tuple[str, ...] = _factor("generalists")
    # The best of the candidates, as a test checks.
    carrying_capacity: float = parameter(2.5, s.POSITIVE, "Carrying capacity, K", "fitted below")
    candidate_capacities: tuple[float, ...] = parameter(
        (1, 1.5, 2, 2.5, 3, 4, 5, 10), s.several(s.POSITIVE), "K in the fit", quick=(1, 3, 10)
    )
    enrichment_capacities: tuple[float, ...] = parameter(
        (0.25, 0.5, 1, 2, 4, 8, 16, 32), s.several(s.POSITIVE), "K in Fig. 2", quick=(0.25, 2, 16)
    )
    replicates: int = parameter(200, s.whole(at_least=2), "Webs in each cell", PAPER, quick=6)
    # With 600 webs, the interval of the r² that decides W10 was ±0.056. This makes it ±0.01.
    sample_multiple: int = parameter(32, s.COUNT, "Table 2 has this many times the webs", quick=1)
    side_replicates: int = parameter(40, s.whole(at_least=2), "Webs in our own trials", quick=2)
    no_top_as_zero: bool = parameter(True, flag, "No top species means a top generality of 0")

    def __post_init__(self) -> None:
        super().__post_init__()
        for generator in GENERATORS.values():  # values that give no web must fail now
            generator(self.species, self.connectance, rng=0, **WEB_RULES[self.web_rules])

    @property
    def setup(self) -> Setup:
        rules = None if self.web_rules == "original" else self.web_rules  # None is in no key
        return Setup.of(vars(self) | {"web_rules": rules})

    @property
    def treatments(self) -> tuple[Treatment, ...]:
        """The dynamical models that the factorial applies to every web."""
        return crossed(self.productions, self.responses, self.generalists, [self.carrying_capacity])
