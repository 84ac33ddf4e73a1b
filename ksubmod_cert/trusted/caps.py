"""Checks 12 and 14, for a run under rules. Check 13 is outside the core, as no bound rests on it.

Each round gives a cap c, with f(o) ≤ f(shadow) + Σⱼ c[oⱼ, j] for every assignment o. Prices bound
the summed caps over the allowed o, by M. The *net gains* are c − c[0].
"""

from typing import NamedTuple

import numpy as np

from ksubmod_cert.certificate.header import Header
from ksubmod_cert.certificate.layout import Rounds
from ksubmod_cert.rules import Rules
from ksubmod_cert.trusted.arithmetic import (
    LARGEST_WEIGHT,
    UNDERFLOW,
    Array,
    Checker,
    Floats,
    RunningSum,
    floats,
)
from ksubmod_cert.trusted.every_run import Rounding, shadow_assignment
from ksubmod_cert.trusted.prices import priced_bound


class Capped(NamedTuple):
    """For each round."""

    net: Array  # c − c[0]
    unlabelled: Array  # Σⱼ c[0, j]
    bound: Array  # M


def check_12_plays(check: Checker, header: Header, rounds: Rounds, prices: Array) -> None:
    play = np.minimum(rounds.play, header.k)  # a larger label has failed check 2
    for name, xs in (("the play", play), ("the shadow", shadow_assignment(header, rounds))):
        check.require(f"{name} keeps the constraints", header.rules.allow(xs).astype(int), "=", 1)
    check.require("a price", prices.min(axis=0), "≥", 0)


def check_12_theta(check: Checker, rules: Rules, theta: Floats, unit: Floats) -> None:
    check.require("θ is nonnegative", theta, "≥", 0)
    check.require("θ at one element", theta.sum(axis=0), "≤", 1)
    for row in rules.rows:
        used = (theta[row.labels] * row.shares[:, None]).sum(axis=(0, 2))
        check.require("θ keeps the constraints", used, "≤", row.amount, unit * abs(row.amount))


def check_14_regret(
    check: Checker, n: int, regret: Floats, bound: Floats, t: Floats, rounding: Rounding
) -> None:
    """M − Σ ⟨c, θ⟩ ≤ 3·√(the most picks · Σ‖c − c[0]‖²)."""
    allowed = 8 * rounding.error + rounding.unit * bound + UNDERFLOW * t * n
    check.require("the optimiser's regret", regret, "≤", bound, allowed)


class Caps:
    """The sums of the caps. `prices` are the last round's, with one for each row."""

    def __init__(self, header: Header, check: Checker) -> None:
        self._header, self._check, self.rules = header, check, header.rules
        self.net, self._unlabelled = RunningSum(axis=1), RunningSum()
        self._paid, self._risen = RunningSum(), RunningSum()
        self._squares, self._slack = RunningSum(), RunningSum()
        self.prices: Array = np.zeros(0)

    def add(self, rounds: Rounds, cap: Array, undone: Array) -> Capped:
        """`cap` is c at the labels, and `undone` is c[0]."""
        stored = self._check.numbers("a price", rounds.prices, LARGEST_WEIGHT).T
        check_12_plays(self._check, self._header, rounds, stored)
        if len(cap) > self.rules.k:  # k = 1 is embedded, so label 2 stands for 0
            cap, undone = cap[:1], cap[1]
        net, unlabelled, prices = cap - undone, undone.sum(axis=1), stored[self.rules.slots]
        self.prices = prices[:, -1]
        gained = priced_bound(self.rules, self.net.add(net), prices)
        return Capped(net, unlabelled, self._unlabelled.add(unlabelled) + gained)

    def bound(self, prices: Array) -> Array:
        """M for all rounds so far, at any prices."""
        gained = priced_bound(self.rules, self.net.total[:, None], prices[:, None])
        return self._unlabelled.total + gained[0]

    def guarantee(
        self, rounds: Rounds, t: Floats, capped: Capped, rounding: Rounding
    ) -> dict[str, Array]:
        """Checks the optimiser, and returns its columns of the summary."""
        check = self._check
        theta, net = floats(check.numbers("θ", rounds.theta, 1)), floats(capped.net)
        check_12_theta(check, self.rules, theta, rounding.unit)
        paid = floats(capped.unlabelled) + (theta * net).sum(axis=(0, 2))  # ⟨c, θ⟩
        risen = self._header.alpha * (rounds.value - rounds.base)
        squares = self._squares.add((net * net).sum(axis=(0, 2)))
        regret = floats(capped.bound) - self._paid.add(paid)
        bound = 3 * np.sqrt(max(self.rules.most_counted, 1) * squares)
        check_14_regret(check, self.rules.n, regret, bound, t, rounding)
        return {
            "distance": np.maximum(floats(capped.bound) - self._risen.add(risen), 0) / t,
            "distance_bound": np.maximum(bound + self._slack.add(paid - risen), 0) / t,
            "slack": paid - risen,
            "selection_regret": regret,
        }
