"""The best bound that the trusted checker accepts, for a limited effort."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from ksubmod_cert.bounds.descent import descend
from ksubmod_cert.bounds.mixing import best_mixture, gains_of
from ksubmod_cert.bounds.pool import UNUSABLE, Candidate, Pool
from ksubmod_cert.bounds.prices import Pricer
from ksubmod_cert.bounds.subject import Subject
from ksubmod_cert.interface import Function
from ksubmod_cert.interface.relaxation import Effort
from ksubmod_cert.interrupts import interruptibly
from ksubmod_cert.numeric import Floats, Ints, Number, as_fraction, float_above, simplest
from ksubmod_cert.progress import Progress
from ksubmod_cert.rules import Rules
from ksubmod_cert.seeds import generator
from ksubmod_cert.trusted.evidence.caps import added, mixed
from ksubmod_cert.trusted.evidence.checker import bound_from

MIXED = "a mixture of the gains along many paths"
CLOSE_ENOUGH = 1e-6
STALLED = 1e-4  # a round that gains less than this share of the bound is idle
PORTABILITY = Fraction(1, 2**36)  # another machine may add in another order
MAX_SEARCHED_TERMS = 10
USUAL_ROUNDS = 60
PATHS_PER_ROUND = 5
IDLE_ROUNDS = 4
MIXING_WORK = 3_000_000  # about a microsecond each
WORK_PER_EVALUATION = 40


@dataclass(frozen=True)
class Bound:
    """`value` is exact where f's values lie on a grid, a float otherwise, and may be infinite."""

    value: Number
    method: str
    needs: tuple[str, ...] = ()  # "k-submodular", or trust in a solver
    evidence: dict[str, Any] | None = field(default=None, repr=False, compare=False)


NO_BOUND = Bound(math.inf, "none is known")


def best_bound(
    f: Function,
    rules: Rules,
    x: Ints,
    *,
    monotone: bool,
    k_submodular: bool,
    tolerance: float = 0.0,
    effort: float = 1.0,
    order: Sequence[int] = (),
    first_gains: Floats | None = None,
    deadline: float = math.inf,
) -> Bound:
    """A bound on f over the feasible assignments, given a good one x, built in this `order`.

    `monotone` and `k_submodular` are taken on trust, to within `tolerance`; `needs` says whether
    the bound used them. An `effort` of 1 is a few seconds at most, and 0 searches for nothing.
    Without a `deadline`, the result does not depend on the machine's speed. `first_gains`, from
    f's tracker at the empty assignment, save asking for them again.
    """
    subject = Subject(f, k_submodular, monotone, tolerance)
    subject.first_gains = first_gains
    pricer = Pricer(rules)
    order = [j for j in dict.fromkeys([*order, *np.flatnonzero(x).tolist()]) if x[j]]
    with np.errstate(all="ignore"):  # what overflows gives no cap
        return _Search(subject, pricer, x, order, Effort(effort, deadline)).run()


class _Search:
    def __init__(
        self, subject: Subject, pricer: Pricer, x: Ints, order: list[int], effort: Effort
    ) -> None:
        self.pricer, self.x, self.order, self.effort = pricer, x, order, effort
        self.pool, self.step = Pool(subject, pricer, subject.arithmetic()), subject.step()
        self.terms = [(w, Pool(term, pricer, self.pool.arithmetic)) for w, term in subject.terms()]
        self.value = as_fraction(subject.f.evaluate(x))
        self.feasible = bool(pricer.rules.allow(x[None])[0])
        self.mixture = NO_BOUND
        self._alone: tuple[Candidate | None, Bound] = None, NO_BOUND

    def run(self) -> Bound:
        self.pool.offer_quick(self.x, self.order)
        self._reject_paths_below(self.x, self.value)
        for _, pool in self.terms:
            pool.offer_quick(self.x, self.order)
        self._add_terms([pool.best() for _, pool in self.terms])
        if not self._settled():
            self._search_by_family()
        for stage in (self._descend, self._mix):
            if self.effort.spent() or self._settled():
                break
            stage()
        return self._best()

    def _best(self) -> Bound:
        if (best := self.pool.best()) is not self._alone[0]:
            self._alone = best, self._checked([best], np.ones(1), best.prices) if best else NO_BOUND
        return min(self._alone[1], self.mixture, key=lambda bound: bound.value)

    def _settled(self) -> bool:
        slack = 0 if self.step else Fraction(CLOSE_ENOUGH) * abs(self.value)
        return self.feasible and self._best().value <= self.value + slack

    def _checked(self, candidates: Sequence[Candidate], weights: Floats, prices: Floats) -> Bound:
        used = [one for one, weight in zip(candidates, weights, strict=True) if weight > 0]
        weights, arithmetic = weights[weights > 0], self.pool.arithmetic
        prices = self.pricer.as_stored(prices)
        try:
            cap = mixed([one.cap for one in used], weights, arithmetic)
            bound = bound_from(cap, prices, self.pricer.rules, self.step, arithmetic)
            value = simplest(bound) if self.step else float_above(bound + abs(bound) * PORTABILITY)
        except UNUSABLE:
            return NO_BOUND
        evidence = {"caps": [one.evidence for one in used], "weights": weights, "prices": prices}
        needs = ("k-submodular",) * any(one.along_path for one in used)
        return Bound(value, used[0].method if len(used) == 1 else MIXED, needs, evidence)

    def _reject_paths_below(self, x: Ints, value: Number) -> None:
        """A cap below a value of f shows that f is not k-submodular after all."""
        if any(one.along_path and one.at(x) < value for one in self.pool.candidates):
            self.pool.candidates = [one for one in self.pool.candidates if not one.along_path]
            self.pool.subject.k_submodular, self.mixture = False, NO_BOUND

    def _add_terms(self, chosen: Sequence[Candidate | None]) -> None:
        if not (found := [one for one in chosen if one]) or len(found) < len(self.terms):
            return
        try:
            weights = [weight for weight, _ in self.terms]
            cap = added([one.cap for one in found], weights, self.pool.arithmetic)
        except UNUSABLE:
            return
        evidence = {"kind": "terms", "caps": [one.evidence for one in found]}
        method = "; ".join(dict.fromkeys(one.method for one in found))
        self.pool.keep(evidence, f"term by term: {method}", cap)

    def _search_by_family(self) -> None:
        pools = [pool for _, pool in self.terms] or [self.pool]
        share = Effort(self.effort.amount / len(pools), self.effort.deadline)
        for pool in pools if len(pools) <= MAX_SEARCHED_TERMS else ():
            if relaxation := pool.subject.relaxation:
                for prices in relaxation.own_prices(share, pool.estimate()):
                    if interruptibly(functools.partial(pool.offer_prices, prices)):
                        break
        self._add_terms([pool.best() for _, pool in self.terms])

    def _descend(self) -> None:
        terms = self.terms or [(1, self.pool)]
        chosen = [pool.best() for _, pool in terms]
        fixed, duals = np.zeros(self.pricer.usable.shape), {}
        for index, ((weight, pool), best) in enumerate(zip(terms, chosen, strict=True)):
            if best is None:
                return
            if dual := pool.subject.relaxation and pool.subject.relaxation.dual(self.x):
                duals[index] = float(weight), dual
            else:
                fixed += float(weight) * gains_of(best.cap)
        if duals and (found := descend(list(duals.values()), fixed, self.pricer, self.effort)):
            for index, prices in zip(duals, found, strict=True):
                chosen[index] = terms[index][1].offer_prices(prices)
            self._add_terms(chosen if self.terms else [])

    def _mix(self) -> None:
        """Solve the LP, add caps at roundings of its solution, and repeat while they help."""
        pool, subject, random = self.pool, self.pool.subject, generator(0, "search", 1)
        if not (best := pool.best()) or not (pool.wants_paths or self.pricer.interact):
            return
        calls = len(self.order) + (0 if subject.has_fast_gains else subject.n * subject.k)
        per_path = WORK_PER_EVALUATION * calls
        work = PATHS_PER_ROUND * (per_path + 20 * subject.n * subject.k) * len(self.terms or [0])
        rounds = self.effort.steps(USUAL_ROUNDS, work, MIXING_WORK)
        appeal, idle = self.pricer.net(gains_of(best.cap), best.prices), 0
        progress = Progress("bounding the optimum", rounds + 1)
        for left in range(rounds, -1, -1):
            if not (mix := best_mixture([one.cap for one in pool.candidates], self.pricer, appeal)):
                return
            bound = self._checked(pool.candidates, mix.weights, mix.prices)
            gained = bound.value < self.mixture.value - STALLED * abs(float(bound.value))
            idle = 0 if gained or self.mixture is NO_BOUND else idle + 1
            self.mixture = min(self.mixture, bound, key=lambda bound: bound.value)
            if not (left and pool.wants_paths) or idle == IDLE_ROUNDS or self._settled():
                return
            for _ in range(PATHS_PER_ROUND):
                if self.effort.spent() or not pool.wants_paths:
                    return
                x, order = _rounding(mix.z, random)
                pool.offer_path(x, order, MIXED)
                self._reject_paths_below(x, as_fraction(subject.f.evaluate(x)))
            progress.advance()


def _rounding(z: Floats, random: np.random.Generator) -> tuple[Ints, list[int]]:
    """A random assignment near a shrunken z, with its surest elements first."""
    draws = np.asarray(random.random(z.shape[1])) / random.uniform(0.4, 1.2)
    x = ((z.cumsum(axis=0) <= draws).sum(axis=0) + 1) % (len(z) + 1)
    assigned = np.flatnonzero(x)
    return x, assigned[np.argsort(draws[assigned] - z[x[assigned] - 1, assigned])].tolist()
