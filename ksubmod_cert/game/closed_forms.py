"""The closed forms for callers: validated, and with one row per element."""

from typing import Any

import numpy as np

from ksubmod_cert.errors import InputError
from ksubmod_cert.game.clip_rule import best_alpha, clip_rule, normalized
from ksubmod_cert.game.extremes import worst_feedback
from ksubmod_cert.game.loss import advantage, least_of_others
from ksubmod_cert.numeric import Floats, as_array, nonnegative_float, to_floats

TOLERANCE = 1e-12
SIMPLEX_TOLERANCE = 1e-6  # p often comes from a solver


def halfspace_oracle(theta: Any, alpha: float = 1.0, monotone: bool = False) -> Floats:
    """A distribution p with θ·ℓ̂(p, b) ≤ 0 for every legal b. θ ≥ 0 has shape (k,) or (n, k).

    Outside the proved range of α, p is checked, and an invalid one raises `InputError`.
    """
    weights, alpha = _columns(theta, "theta"), nonnegative_float(alpha, "alpha")
    _require((weights >= 0).all(axis=0), "theta has a negative entry")
    k = len(weights)
    if k > 1 and alpha == 0:
        raise InputError("alpha must be positive")
    largest = weights.max(axis=0)
    weights = weights / np.where(largest > 0, largest, 1)  # so that the sum cannot overflow
    p = clip_rule(weights, alpha, monotone)
    if k > 1 and not best_alpha(k, monotone) <= alpha <= 1:
        _, violation = worst_feedback(normalized(weights), p, alpha, monotone)
        _require(
            (largest == 0) | (violation <= TOLERANCE) & (np.abs(p.sum(axis=0) - 1) <= TOLERANCE),
            f"the clip rule has no valid p at alpha={alpha:g}; "
            f"the least that is proved is {best_alpha(k, monotone):g}",
        )
    return p.T.reshape(np.shape(theta))


def worst_case_loss(p: Any, b: Any, alpha: float = 1.0, monotone: bool = False) -> Floats:
    """ℓ̂(i) = max over a ∈ Y(b) of aᵢ − p·(a + αb). Shapes are (k,) or (n, k); b has any scale."""
    mix, feedback, alpha = _columns(p, "p"), _columns(b, "b"), nonnegative_float(alpha, "alpha")
    if len(mix) != len(feedback) or len({mix.shape[1], feedback.shape[1]} - {1}) > 1:
        raise InputError(f"p has shape {np.shape(p)} but b has shape {np.shape(b)}")
    mix, feedback = np.broadcast_arrays(mix, feedback)
    on_simplex = np.abs(mix.sum(axis=0) - 1) <= SIMPLEX_TOLERANCE
    _require(on_simplex & (mix.min(axis=0) >= -SIMPLEX_TOLERANCE), "p is not a distribution")
    monotone_form = monotone or len(mix) == 1
    if feedback.min() < 0:
        feedback = _legal(feedback, monotone)
    loss = advantage(mix, feedback, monotone_form) - alpha * (mix * feedback).sum(axis=0)
    return loss[:, 0] if np.ndim(p) == np.ndim(b) == 1 else loss.T


def _legal(b: Floats, monotone: bool) -> Floats:
    """b with violations of the size of rounding removed; larger ones raise."""
    if len(b) == 1 and not monotone:
        return b
    floor = 0.0 if monotone else -least_of_others(b)
    _require(
        (floor - b).max(axis=0) <= TOLERANCE * np.abs(b).max(axis=0),
        "b has a negative entry" if monotone else "two entries of b have a negative sum",
    )
    return np.maximum(b, floor)


def _columns(values: Any, name: str) -> Floats:
    array = to_floats(as_array(values, name))
    if array.ndim not in (1, 2) or array.size == 0:
        raise InputError(f"{name} must have shape (k,) or (n, k); got {array.shape}")
    return np.ascontiguousarray(np.atleast_2d(array).T)


def _require(fine: Any, problem: str) -> None:
    if not fine.all():
        raise InputError(f"row {int(fine.argmin())}: {problem}" if len(fine) > 1 else problem)
