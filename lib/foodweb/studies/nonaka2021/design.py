"""The parameters of the chapter on life-history stages, and its sensitivity sets."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import foodweb as fw
from foodweb._checks import flag, integer
from foodweb.studies import settings as s
from foodweb.studies.settings import parameter

BASELINE = "baseline"
TEXT = "the paper's text"
QUOTED = "Table 1b, second-hand"
BLAND = "stand-in, Bland et al."
OURS = "stand-in, our choice"

_RATES = frozenset(inspect.signature(fw.aquatic).parameters)
_SHARE, _EFFICIENCY = s.real(at_least=0, at_most=1), s.real(above=0, at_most=1)


@dataclass(frozen=True, kw_only=True)
class Parameters(s.Settings):
    """The webs and their dynamics. Its name and fields are part of the keys of stored results."""

    species: int = parameter(60, s.whole(at_least=3), "nodes, S", TEXT)
    connectance: float = parameter(0.15, s.CONNECTANCE, "C", TEXT)
    connectance_tolerance: float = parameter(0.025, s.NOT_NEGATIVE, "as a share of C", BLAND)
    min_fishes: int = parameter(2, s.COUNT, "fewest fishes", TEXT)
    max_fishes: int = parameter(6, s.COUNT, "most fishes", TEXT)
    min_stages: int = parameter(3, s.whole(at_least=2), "fewest stages of a fish", TEXT)
    max_stages: int = parameter(5, s.whole(at_least=2), "most stages of a fish", TEXT)
    min_overlap: float = parameter(
        0.2, s.real(at_least=0, below=1), "of successive stages' ranges", TEXT
    )
    fish_log_mass_ratio: float = parameter(2.6, s.NOT_NEGATIVE, "log₁₀ Z of fishes", TEXT)
    invertebrate_log_mass_ratio: float = parameter(
        1.15, s.NOT_NEGATIVE, "log₁₀ Z of invertebrates", TEXT
    )
    hill: float = parameter(1.8, s.HILL, "Hill exponent, h", TEXT)
    shared_interference: bool = parameter(
        False, flag, "whether different consumers interfere", TEXT
    )
    investment: float = parameter(0.2, _SHARE, "share of surplus spawned, last stage", TEXT)
    years: int = parameter(1000, s.whole(at_least=2), "seasons of 90 time steps", TEXT, quick=60)
    measured_years: int = parameter(100, s.whole(at_least=2), "the last ones", TEXT, quick=10)
    fish_max_consumption: float = parameter(4.0, s.POSITIVE, "y of fishes", QUOTED)
    invertebrate_max_consumption: float = parameter(8.0, s.POSITIVE, "y of invertebrates", QUOTED)
    autotroph_efficiency: float = parameter(0.45, _EFFICIENCY, "e on autotrophs", QUOTED)
    invertebrate_efficiency: float = parameter(0.75, _EFFICIENCY, "e on invertebrates", QUOTED)
    fish_efficiency: float = parameter(0.95, _EFFICIENCY, "e on fishes", QUOTED)
    carrying_capacity: float = parameter(540.0, s.POSITIVE, "K, shared by autotrophs", BLAND)
    fish_exponent: float = parameter(-0.11, s.real(), "b in x = 0.88 Mᵇ", BLAND)
    invertebrate_exponent: float = parameter(-0.15, s.real(), "b in x = 0.314 Mᵇ", BLAND)
    maintenance: float = parameter(0.1, s.NOT_NEGATIVE, "fₘ, the cost of upkeep", BLAND)
    growth_share: float = parameter(0.4, _EFFICIENCY, "fₐ, share of intake for growth", BLAND)
    half_saturation_scale: float = parameter(1.0, s.POSITIVE, "multiplies every B₀", BLAND)
    interference_scale: float = parameter(1.0, s.NOT_NEGATIVE, "multiplies every c", BLAND)
    advance: float = parameter(0.9, _SHARE, "share of a stage that moves up each year", BLAND)
    maturity_slope: float = parameter(3.0, s.NOT_NEGATIVE, "steepness of maturation", BLAND)
    spawning: float = parameter(0.5, _SHARE, "share of the last stage spawned each year", OURS)
    preference_power: float = parameter(
        1.0, s.real(at_least=0, at_most=10), "0 removes preferences, 2 squares them", OURS
    )
    refill: bool = parameter(False, flag, "whether a dead stage can come back", "our reading")

    def __post_init__(self) -> None:
        super().__post_init__()
        for less, more in [
            ("min_fishes", "max_fishes"),
            ("min_stages", "max_stages"),
            ("measured_years", "years"),
        ]:
            if getattr(self, less) > getattr(self, more):
                raise ValueError(
                    f"{less} is {getattr(self, less)}, above {more} at {getattr(self, more)}. "
                    f"Lower the first or raise the second."
                )

    def draw_web(self, *, rng: Any = None) -> fw.StagedWeb:
        """A niche-model web with stage-structured fishes."""
        return fw.staged_niche(self.species, self.connectance, rng=rng, **self.web_options)

    @property
    def web_options(self) -> dict[str, Any]:
        """The keyword arguments of `staged_niche`."""
        return {
            "fishes": (self.min_fishes, self.max_fishes),
            "stages": (self.min_stages, self.max_stages),
            "min_overlap": self.min_overlap,
            "tolerance": self.connectance_tolerance,
        }

    @property
    def model_options(self) -> dict[str, Any]:
        """The keyword arguments of `aquatic`: the fields that have the names of its own."""
        return {name: value for name, value in vars(self).items() if name in _RATES}

    @property
    def cycle_options(self) -> dict[str, float]:
        """The keyword arguments of `LifeCycle`, on which an unlinked run does not depend."""
        names = ("advance", "spawning", "investment", "maturity_slope")
        return {name: getattr(self, name) for name in names}


#: What each sensitivity set changes. The first four are the ones that the paper's text names.
SENSITIVITY_SETS: dict[str, dict[str, Any]] = {
    "2 to 4 stages": {"min_stages": 2, "max_stages": 4},
    "overlap 0.1": {"min_overlap": 0.1},
    "shared interference": {"shared_interference": True},
    "Hill exponent 1.2": {"hill": 1.2},
    "no preferences": {"preference_power": 0.0},
    "squared preferences": {"preference_power": 2.0},
    "carrying capacity 1080": {"carrying_capacity": 1080.0},
    "quarter-power metabolism": {"fish_exponent": -0.25, "invertebrate_exponent": -0.25},
    "maintenance 0.2": {"maintenance": 0.2},
    "growth share 0.6": {"growth_share": 0.6},
    "half-saturation halved": {"half_saturation_scale": 0.5},
    "interference halved": {"interference_scale": 0.5},
    "spawning 0.1": {"spawning": 0.1},
    "spawning 0.9": {"spawning": 0.9},
    "advance 0.5": {"advance": 0.5},
    "maturity slope 1": {"maturity_slope": 1.0},
    "dead stages refilled": {"refill": True},
}

#: Where the joint draws of the stand-ins lie: half to twice our value, or all that is plausible.
STAND_IN_RANGES = {
    "carrying_capacity": (270, 1080),
    "fish_exponent": (-0.25, -0.1),
    "invertebrate_exponent": (-0.25, -0.1),
    "maintenance": (0.05, 0.2),
    "growth_share": (0.2, 0.8),
    "half_saturation_scale": (0.5, 2),
    "interference_scale": (0.5, 2),
    "advance": (0.5, 1),
    "maturity_slope": (1, 5),
    "spawning": (0.1, 0.9),
    "preference_power": (0, 2),
}


def _changes(name: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise ValueError(
            f"{name} must map names to values, such as {{'maintenance': 0.2}}, not {value!r}. "
            f"On the command line, give it as YAML."
        )
    known = [item.name for item in fields(Parameters)]
    if unknown := [key for key in value if key not in known]:
        raise ValueError(f"There is no parameter {unknown[0]!r}; use {', '.join(known)}.")
    return dict(value)


def _sets(name: str, wanted: Any) -> dict[str, dict[str, Any]]:
    if not isinstance(wanted, Mapping):
        names = SENSITIVITY_SETS if str(wanted) == "all" else wanted
        return {n: SENSITIVITY_SETS[n] for n in s.levels(name, names, s.one_of(SENSITIVITY_SETS))}
    if BASELINE in wanted or not all(isinstance(key, str) for key in wanted):
        raise ValueError(
            f"{name} must map names other than {BASELINE!r} to changes, such as "
            f"{{'steep': {{'hill': 2}}}}, not {wanted!r}."
        )
    return {key: _changes(f"Each of {name}", changes) for key, changes in wanted.items()}


@dataclass(frozen=True, kw_only=True)
class Design(Parameters, s.BaseDesign):
    """A baseline, and sensitivity sets that reuse its first webs and seeds."""

    webs: int = parameter(30_000, s.COUNT, "Webs in the baseline", quick=30)
    sensitivity_webs: int = parameter(2000, s.COUNT, "Webs in each set", quick=5, paper=10_000)
    sensitivity_sets: Mapping[str, Any] = parameter(
        "all", _sets, "Names of sets, or changes by name"
    )
    other_parameters: Mapping[str, Any] | None = parameter(None, _changes, "Overrides, by name")

    def __post_init__(self) -> None:
        if self.other_parameters is not None:
            vars(self).update(_changes("other_parameters", self.other_parameters))
        # The defaults of these two shrink to fit a short run or a small baseline.
        if self.measured_years is None and self.years is not None:
            half = max(integer("years", self.years) // 2, 2)
            vars(self)["measured_years"] = min(self.default("measured_years"), half)
        if self.sensitivity_webs is None and self.webs is not None:
            fewer = min(self.default("sensitivity_webs"), s.COUNT("webs", self.webs))
            vars(self)["sensitivity_webs"] = fewer
        super().__post_init__()
        if self.sensitivity_webs > self.webs:
            raise ValueError(
                f"sensitivity_webs is {self.sensitivity_webs}, but the sets reuse the baseline's "
                f"{self.webs} webs. Lower it, or raise webs."
            )
        for parameters in (self, *self.sets.values()):  # values that give no web must fail now
            parameters.draw_web(rng=self.seed)

    @property
    def parameters(self) -> Parameters:
        """Those of the baseline."""
        return Parameters.of(vars(self))

    @property
    def sets(self) -> dict[str, Parameters]:
        return {name: self.parameters.replace(**own) for name, own in self.sensitivity_sets.items()}
