"""Functions on assignments: the value-oracle interface and its families."""

from ksubmod_cert.functions.base import Function, Neighbourhood, PathMarginals, Structure
from ksubmod_cert.functions.black_box import BlackBox
from ksubmod_cert.functions.coerce import as_function
from ksubmod_cert.functions.cut import Cut
from ksubmod_cert.functions.sums import Sum
from ksubmod_cert.functions.table import Table

__all__ = [
    "BlackBox",
    "Cut",
    "Function",
    "Neighbourhood",
    "PathMarginals",
    "Structure",
    "Sum",
    "Table",
    "as_function",
]
