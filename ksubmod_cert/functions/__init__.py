"""Functions on assignments: the value-oracle interface and its families."""

from ksubmod_cert.functions.ads import AdAllocation
from ksubmod_cert.functions.base import Function, Neighbourhood, PathMarginals, Structure
from ksubmod_cert.functions.black_box import BlackBox
from ksubmod_cert.functions.coerce import as_function
from ksubmod_cert.functions.concave import ConcaveOfModular
from ksubmod_cert.functions.coverage import Coverage
from ksubmod_cert.functions.cut import Cut
from ksubmod_cert.functions.entropy import Entropy
from ksubmod_cert.functions.facility import FacilityLocation
from ksubmod_cert.functions.formula import Formula
from ksubmod_cert.functions.influence import Influence
from ksubmod_cert.functions.local_sum import LocalSum
from ksubmod_cert.functions.modular import Modular
from ksubmod_cert.functions.set_function import SetFunction
from ksubmod_cert.functions.streams import Stream
from ksubmod_cert.functions.sums import Sum
from ksubmod_cert.functions.table import Table

__all__ = [
    "AdAllocation",
    "BlackBox",
    "ConcaveOfModular",
    "Coverage",
    "Cut",
    "Entropy",
    "FacilityLocation",
    "Formula",
    "Function",
    "Influence",
    "LocalSum",
    "Modular",
    "Neighbourhood",
    "PathMarginals",
    "SetFunction",
    "Stream",
    "Structure",
    "Sum",
    "Table",
    "as_function",
]
