"""The parameters of the chapter on Feng et al. (2023)."""

from dataclasses import dataclass

from foodweb._checks import flag
from foodweb.studies import settings as s
from foodweb.studies.settings import parameter

HABITATS = ("marine", "freshwater", "terrestrial")
COLLECTIONS = ("ecobase", "beauchesne")
STAND_IN = "a stand-in"


@dataclass(frozen=True, kw_only=True)
class Design(s.BaseDesign):
    """Which real webs to analyse, and how to simulate others."""

    collection: str | None = parameter(None, s.one_of(COLLECTIONS), "Of the main sample")
    habitat: str = parameter("marine", s.one_of((*HABITATS, "all")), "Of Beauchesne's webs")
    keep_duplicates: bool = parameter(False, flag, "Keep models that repeat another's biomasses")
    shuffles: int = parameter(200, s.COUNT, "Of each real web in each test", quick=3, paper=1000)
    species: tuple[int, ...] = parameter(
        range(5, 101),
        s.several(s.whole(at_least=5, at_most=1000)),
        "Sizes of the simulated webs and of the random matrices",
        quick=range(10, 41, 10),
    )
    replicates: int = parameter(150, s.COUNT, "Simulated webs of each size", quick=8)
    connectance: float = parameter(0.15, s.CONNECTANCE, "Connectance, C", "second-hand")
    hill: float = parameter(1.3, s.HILL, "Hill exponent, h", STAND_IN)
    handling_time: float = parameter(0.4, s.NOT_NEGATIVE, "At unit body masses", STAND_IN)
    metabolic_exponent: float = parameter(-0.25, s.real(), "Of body mass", STAND_IN)
    plant_metabolism: float = parameter(0, s.NOT_NEGATIVE, "Metabolic rate of plants", STAND_IN)
    t_max: float = parameter(20_000, s.POSITIVE, "The longest wait for a steady state", "ours")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.collection == "ecobase" and self.habitat != "marine":
            raise ValueError(
                f"collection 'ecobase' is of marine webs; for habitat {self.habitat!r}, "
                f"leave collection out."
            )
        smallest = min(self.species)
        if self.connectance * smallest**2 + 1 < smallest - 1:
            raise ValueError(
                f"connectance {self.connectance:g} gives too few links to join {smallest} species; "
                f"raise connectance, or the smallest value of species."
            )

    @property
    def main(self) -> str:
        """The collection of the figures and claims. Nearly all of EcoBase's webs are marine."""
        return self.collection or ("ecobase" if self.habitat == "marine" else "beauchesne")
