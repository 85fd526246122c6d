"""Williams (2008): how network structure and dynamics affect the persistence of species."""

# ruff: noqa: F403
from foodweb import _aliases
from foodweb.studies.williams2008.analysis import *
from foodweb.studies.williams2008.claims import *
from foodweb.studies.williams2008.comparison import *
from foodweb.studies.williams2008.design import *
from foodweb.studies.williams2008.experiment import *

_aliases.restore(__name__)
