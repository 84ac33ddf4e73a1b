"""Online maximisation: Algorithm 3, the policies that play beside it, and adversaries."""

from ksubmod_cert.online import adversaries
from ksubmod_cert.online.heuristics import Heuristic, Leader
from ksubmod_cert.online.maximizer import OnlineMaximizer

__all__ = ["Heuristic", "Leader", "OnlineMaximizer", "adversaries"]
