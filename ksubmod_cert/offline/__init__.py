"""Maximising one function, with an upper bound on the optimum."""

from ksubmod_cert.offline.dispatch import maximize
from ksubmod_cert.offline.solution import Solution

__all__ = ["Solution", "maximize"]
