"""Feng et al. (2023), doi:10.1007/s12080-023-00568-y: feedback loops and stability."""

# ruff: noqa: F403
from foodweb.studies.feng2023.analysis import *
from foodweb.studies.feng2023.claims import *
from foodweb.studies.feng2023.design import *
from foodweb.studies.feng2023.ecobase import *
from foodweb.studies.feng2023.experiment import *
from foodweb.studies.feng2023.model import *
from foodweb.studies.feng2023.tables import *
