"""From evidence, in the form that docs/bounds.md gives, to a bound on the optimum."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ksubmod_cert.rules import Rules
from ksubmod_cert.trusted.arithmetic import Array, Real
from ksubmod_cert.trusted.evidence import priced, semidefinite
from ksubmod_cert.trusted.evidence.caps import Arithmetic, Cap, Invalid, Unconfirmed, added, mixed
from ksubmod_cert.trusted.evidence.caps import along_path as path_cap
from ksubmod_cert.trusted.prices import priced_bound

Evidence: TypeAlias = Mapping[str, Any]  # JSON, whose form `offline/saved.py` has checked
KINDS: dict[str, Callable[..., Cap]] = {
    kind.__name__: kind
    for kind in (priced.linear, priced.service, priced.budgeted, priced.tangents, semidefinite.cut)
}


class Subject(Protocol):
    """What the model says of a function. `bounds/subject.py` describes each part."""

    n: int
    k: int
    k_submodular: bool
    monotone: bool

    def terms(self) -> Sequence[tuple[Real, "Subject"]]: ...
    def data(self) -> tuple[str, Mapping[str, object]] | None: ...
    def ceiling(self) -> float | None: ...
    def embedded(self) -> "Subject": ...
    def gains_along(self, x: Array, order: list[int], exact: bool) -> tuple[Real, Array, Array]: ...


def checked_bound(
    evidence: Evidence, f: Subject, rules: Rules, step: Fraction, arithmetic: Arithmetic
) -> Fraction:
    caps = [cap_from(part, f, arithmetic) for part in evidence["caps"]]
    cap = mixed(caps, evidence["weights"], arithmetic)
    return bound_from(cap, evidence["prices"], rules, step, arithmetic)


def cap_from(evidence: Evidence, f: Subject, arithmetic: Arithmetic) -> Cap:
    kind = evidence["kind"]
    if kind == "terms" and len(evidence["caps"]) == len(terms := f.terms()) > 0:
        pairs = zip(evidence["caps"], terms, strict=True)
        caps = [cap_from(part, term, arithmetic) for part, (_, term) in pairs]
        return added(caps, [weight for weight, _ in terms], arithmetic)
    if kind == "prices" and (data := f.data()):
        return KINDS[data[0]](evidence["prices"], arithmetic, **data[1])
    if kind == "ceiling" and (ceiling := f.ceiling()) is not None:
        nothing = arithmetic.numbers(np.zeros((f.n, f.k)))
        return arithmetic.cap(arithmetic.numbers(ceiling)[()], nothing, 0)
    if kind == "embedded path" and f.k == 1:  # label 1 puts an element in, and 2 rules it out
        cap = cap_from({**evidence, "kind": "path"}, f.embedded(), arithmetic)
        return Cap(cap.constant, cap.table[:, [2, 1]])
    if kind != "path":
        raise Unconfirmed(f"a cap of the kind {kind!r} does not fit this function")
    order, labels = evidence["elements"], evidence["labels"]
    if len(set(order) & set(range(f.n))) != len(order) or len(labels) != len(order):
        raise Invalid("a path needs distinct elements, each with a label")
    if not set(labels) <= set(range(1, f.k + 1)):
        raise Invalid(f"a path's labels must be from 1 to {f.k}")
    if not f.k_submodular:
        raise Unconfirmed("the gains along a path bound only a function that is k-submodular")
    x = np.zeros(f.n, dtype=np.int64)
    x[order] = labels
    value, gains, error = f.gains_along(x, order, arithmetic.exact)
    return path_cap(value, x, gains, error, f.monotone, arithmetic)


def bound_from(
    cap: Cap, prices: ArrayLike, rules: Rules, step: Fraction, arithmetic: Arithmetic
) -> Fraction:
    """On f(o) for every feasible o, where each value of f is a multiple of `step`, unless 0."""
    unassigned, prices = cap.table[:, 0], arithmetic.prices(prices, rules.stored_prices)
    net = arithmetic.above(cap.table[:, 1:].T - unassigned, 1)
    gains = priced_bound(rules, net[:, None], prices[rules.slots, None])[0]
    size = abs(cap.constant) + abs(unassigned).sum() + abs(gains)
    total = cap.constant + unassigned.sum() + gains + arithmetic.slack(size, rules.n)
    if not -np.inf < total < np.inf:
        raise Unconfirmed("the numbers are too large for doubles")
    return Fraction(total) // step * step if step else Fraction(total)
