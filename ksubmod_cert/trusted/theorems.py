"""The ratios that are proved, as 1/(1 + α). A certificate's own α is only compared with these."""

from fractions import Fraction

from ksubmod_cert.certificate.header import Header

ALLOWANCE = 1.0  # the most that the constant of the deficit rule may be
UNPROVED_ALPHA = 2.0  # it only fixes the scale of the distance, where no ratio is claimed


def proved_alpha(header: Header) -> float | None:
    """The least α with a proof for this kind of run."""
    shape, k = header.rules.shape, header.width
    if header.policy == "external":
        return None
    if shape == "none":
        return _unconstrained_alpha(k, header.monotone)
    if shape == "budget":
        return 1.0 if header.monotone else 2.0 if header.k > 1 else None
    return 2.0 if shape == "label budgets" and header.monotone else None


def _unconstrained_alpha(k: int, monotone: bool) -> float:
    if monotone:
        return 1 - 1 / k
    return 1.0 if k <= 2 else max(25 / 32, 1 - 1 / k)


def cap_allowance(n: int, tolerance: float) -> Fraction:
    """What a cap can lack if each local condition of k-submodularity may fail by `tolerance`.

    A gain can grow by that much with each other element that is labelled, and two gains can have a
    sum of that much below 0. Each of the n entries of a cap rests on two gains.
    """
    return 2 * n * (n + 1) * Fraction(tolerance)
