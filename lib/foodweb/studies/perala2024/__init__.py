"""Perälä et al. (2024): interference, complexity and diet specialism as causes of oscillation."""

# ruff: noqa: F403
from foodweb import _aliases
from foodweb.studies.perala2024.analysis import *
from foodweb.studies.perala2024.claims import *
from foodweb.studies.perala2024.design import *
from foodweb.studies.perala2024.effects import *
from foodweb.studies.perala2024.experiment import *
from foodweb.studies.perala2024.hard_corner import *
from foodweb.studies.perala2024.model import *
from foodweb.studies.perala2024.remarks import *

_aliases.restore(__name__)
