"""The CVXPY programs: the readable statement of each condition, and the reference for fast paths.

A solver's answer is a candidate, never a proof. Importing this package imports CVXPY.
"""

from ksubmod_cert.programs.adversary import (
    adversary_constraints,
    adversary_polytope,
    selection_loss,
)
from ksubmod_cert.programs.lifted_halfspace import LiftedHalfspaceLP, halfspace_violation
from ksubmod_cert.programs.polytope import Polytope
from ksubmod_cert.programs.printed_halfspace import PrintedHalfspaceLP
from ksubmod_cert.programs.response import response
from ksubmod_cert.programs.solvers import default_lp_solver
from ksubmod_cert.programs.worst_case import WorstCaseLossLP

__all__ = [
    "LiftedHalfspaceLP",
    "Polytope",
    "PrintedHalfspaceLP",
    "WorstCaseLossLP",
    "adversary_constraints",
    "adversary_polytope",
    "default_lp_solver",
    "halfspace_violation",
    "response",
    "selection_loss",
]
