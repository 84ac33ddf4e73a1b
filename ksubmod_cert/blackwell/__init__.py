"""General Blackwell instances on polytopes. These run in floating point and prove nothing."""

from ksubmod_cert.blackwell.approach import Approacher
from ksubmod_cert.blackwell.examples import external_regret, selection_game
from ksubmod_cert.blackwell.instance import Instance, Strategy
from ksubmod_cert.programs import Polytope

__all__ = ["Approacher", "Instance", "Polytope", "Strategy", "external_regret", "selection_game"]
