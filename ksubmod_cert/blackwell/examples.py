"""Ready-made Blackwell instances."""

from ksubmod_cert.blackwell.instance import Instance
from ksubmod_cert.programs import Polytope, adversary_polytope, selection_loss


def selection_game(k: int, alpha: float = 1.0, monotone: bool = False) -> Instance:
    """The selection game with y = (a, b) shown in full."""
    return Instance(
        Polytope.simplex(k),
        adversary_polytope(k, monotone),
        lambda p, y: selection_loss(p, y[:k], y[k:], alpha),
    )


def external_regret(experts: int) -> Instance:
    """Rewards y ∈ [0, 1]ᵏ, and ℓᵢ = yᵢ − p·y: approaching the orthant is having no regret."""
    return Instance(Polytope.simplex(experts), Polytope.box(experts, 0, 1), lambda p, y: y - p @ y)
