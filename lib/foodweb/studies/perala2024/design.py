"""The parameters of the chapter on Perälä et al. (2024)."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from foodweb.generation.acceptance import checked_species
from foodweb.generation.extended_niche_model import checked_limits
from foodweb.studies import settings as s
from foodweb.studies.settings import parameter
from foodweb.sweep import grid

PAPER, PAPER_REPLICATES = "the paper", 1000
CHI = tuple(round(0.25 + 0.15 * step, 2) for step in range(26))
INTERFERENCE = tuple(float(f"{d:.6g}") for d in np.logspace(-2, 1, 30))
METABOLIC_TYPES = ("invertebrate", "vertebrate")
BURN_IN, RECORDED = 100_000.0, 10_000.0
PUBLISHED_PERSISTENCE = {"vertebrate": 0.8934, "invertebrate": 0.8822}
PERSISTENCE_TOLERANCE = 0.02


@dataclass(frozen=True, kw_only=True)
class Design(s.BaseDesign):
    """The paper's whole grid, with fewer webs in each cell unless the scale is "paper"."""

    species: tuple[int, ...] = parameter(
        (10, 20, 30), s.several(lambda _, n: checked_species(n)), "S", PAPER, quick=(10, 20)
    )
    connectance: tuple[float, ...] = parameter(
        (0.1, 0.15, 0.2, 0.25, 0.3), s.several(s.CONNECTANCE), "C", PAPER, quick=(0.1, 0.25)
    )
    chi: tuple[float, ...] = parameter(CHI, s.several(s.POSITIVE), "χ", PAPER, quick=(0.55, 4))
    interference: tuple[float, ...] = parameter(
        INTERFERENCE, s.several(s.NOT_NEGATIVE), "d", PAPER, quick=(0.01, 0.1, 1, 10)
    )
    metabolic_types: tuple[str, ...] = parameter(
        METABOLIC_TYPES, s.some_of(METABOLIC_TYPES), "The type of all consumers", PAPER
    )
    replicates: int = parameter(60, s.COUNT, "Webs in a cell", quick=5, paper=PAPER_REPLICATES)
    hill: float = parameter(1.2, s.HILL, "Hill exponent, h", PAPER)
    half_saturation: float = parameter(0.5, s.POSITIVE, "Half-saturation, B₀", PAPER)
    carrying_capacity: float = parameter(100, s.POSITIVE, "Carrying capacity, K", PAPER)
    mass_offset: float = parameter(0, s.real(), "Masses are Z^(level − this)", "as printed")
    burn_in: float = parameter(BURN_IN, s.NOT_NEGATIVE, "Time before measuring", PAPER, quick=5000)
    recorded: float = parameter(RECORDED, s.POSITIVE, "Time measured", PAPER, quick=1000)

    def __post_init__(self) -> None:
        super().__post_init__()
        for species, connectance in product(self.species, self.connectance):
            checked_limits(species, connectance)

    @property
    def cells(self) -> list[dict[str, float]]:
        return grid(species=self.species, connectance=self.connectance, chi=self.chi)

    @property
    def contrasting_chi(self) -> tuple[float, ...]:
        """The lowest χ, the highest, and one a fifth of the way, where most change is over."""
        return tuple(sorted({self.chi[0], self.chi[len(self.chi) // 5], self.chi[-1]}))

    @property
    def webs(self) -> int:
        return len(self.cells) * self.replicates

    @property
    def runs(self) -> int:
        return self.webs * len(self.interference) * len(self.metabolic_types)

    @property
    def model_options(self) -> dict[str, float]:
        """The keyword arguments of `paper_model`."""
        names = ("hill", "half_saturation", "carrying_capacity", "mass_offset")
        return {name: getattr(self, name) for name in names}

    def scaled(self, paper_count: int) -> float:
        """One of the paper's minimum counts, in proportion to this design's replicates."""
        return paper_count * self.replicates / PAPER_REPLICATES
