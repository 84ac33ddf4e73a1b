"""One pass over the rounds. What is returned is recomputed; recorded figures are only compared.

Rounding: an entry of ℓ̂ is at most 3·max|b| and takes under k + 16 operations; it is then added
up over t rounds and n elements. So 8·2⁻⁵²·(k + 16 + t + n)·Σ max|b| bounds the error of every
such sum, the learner's and ours together. Reported bounds are moved outwards by it.
"""

import math
from fractions import Fraction

import numpy as np

from ksubmod_cert.certificate.header import Claim, Header
from ksubmod_cert.certificate.layout import Rounds
from ksubmod_cert.trusted import every_run
from ksubmod_cert.trusted.arithmetic import (
    UNDERFLOW,
    UNIT,
    Array,
    Checker,
    Failure,
    Floats,
    Real,
    RunningSum,
    floats,
    rationals,
    rounded,
)
from ksubmod_cert.trusted.caps import Caps
from ksubmod_cert.trusted.every_run import Rounding, Values
from ksubmod_cert.trusted.loss import Gains
from ksubmod_cert.trusted.selection import Selection


class Auditor:
    """Feed it rounds in order. Its figures mean something only while `failure` is None.

    Another algorithm's rounds have the policy "external". They have no θ and no summary, and may
    lack p or the labels, so they get the checks and figures that the rest allows.
    """

    def __init__(self, header: Header, exact: bool = False) -> None:
        self.header, self._check, self.rounds = header, Checker(exact), 0
        self.selection = Selection(header, self._check)
        self.caps = Caps(header, self._check) if header.rules else None
        self._values = [RunningSum() for _ in Values._fields]
        self._advantage = RunningSum(axis=1)  # Σ G at the shadow's own labels
        self._sizes, self._value_sizes = RunningSum(), RunningSum()
        self._largest_gap = 0.0  # between the shadow's value and the reward
        self.error = 0.0  # bounds the rounding of any sum so far
        self.scale = 0.0  # the largest gain or reward
        self.latest: dict[str, Real] = {}  # the last round's row of the summary
        every_run.check_1_constants(self._check, header)

    @property
    def failure(self) -> Failure | None:
        return self._check.failure

    @property
    def totals(self) -> Values:
        return Values(*(one.total for one in self._values))

    @np.errstate(all="ignore")  # only rounds that have already failed can overflow
    def feed(self, rounds: Rounds) -> dict[str, Array]:
        """Check these rounds, and return their recomputed columns of the summary."""
        check, header = self._check, self.header
        check.first_round = self.rounds + 1
        t = floats(check.first_round + np.arange(len(rounds.round)))
        self.rounds += len(t)
        every_run.check_2_form(check, header, rounds, t)
        gains = Gains(check.numbers("b", rounds.b), header.monotone)
        every_run.check_3_legal_gains(check, gains)

        now = None if rounds.labels is None else _recorded_values(check, rounds)
        rounding = self._rounding(t, gains, now)
        columns = {"round": t}
        if now is not None:
            columns |= self._bounded(rounds, t, gains, now, rounding)
        if rounds.p is not None:
            columns |= self.selection.add(rounds, t, gains, rounding)
        if header.policy != "external" and now is not None:
            gaps = np.maximum.accumulate(floats(abs(now.value - now.reward)))
            gaps = np.maximum(gaps, self._largest_gap)
            self._largest_gap = gaps[-1]
            every_run.check_7_deficit(check, header, columns["deficit"], gaps, t, rounding.error)
            every_run.check_5_summary(check, header, rounds, columns, rounding)
        self.latest = {name: column[-1] for name, column in columns.items()}
        return columns

    def _rounding(self, t: Floats, gains: Gains, now: Values | None) -> Rounding:
        sizes = self._sizes.add(gains.size)
        magnitude, self.scale = sizes.sum(axis=1), max(self.scale, gains.size.max())
        if now is not None:
            base = abs(now.base) * bool(self.caps)  # it enters a sum only under rules
            size = floats(abs(now.value) + abs(now.reward) + now.error + base)
            magnitude = magnitude + self._value_sizes.add(size)
            self.scale = max(self.scale, floats(abs(now.reward)).max())
        unit = 8 * UNIT * (self.header.width + 16 + t + self.header.n)
        error = unit * magnitude + UNDERFLOW * (magnitude > 0)
        self.error = error[-1]
        return Rounding(unit, error, sizes)

    def _bounded(
        self, rounds: Rounds, t: Floats, gains: Gains, now: Values, rounding: Rounding
    ) -> dict[str, Array]:
        """With certainty, Σ f(o) ≤ Σ f(shadow) + Σⱼ Σ Gⱼ(oⱼ), with G at the shadow's labels."""
        check, header = self._check, self.header
        chosen = np.arange(1, header.width + 1)[:, None, None] == rounds.labels
        every_run.check_4_values(check, header, rounds, now, gains.at(chosen), rounding.unit)
        sums = Values(*(total.add(one) for total, one in zip(self._values, now, strict=True)))
        undone = gains.undone(chosen)
        cap, columns = gains.cap(chosen, undone), {}
        if self.caps:
            capped = self.caps.add(rounds, cap, undone)
            above = capped.bound
            if header.policy != "external":
                columns = self.caps.guarantee(rounds, t, capped, rounding)
        else:
            above = self._advantage.add(cap).max(axis=0).sum(axis=1)
        upper = sums.value + sums.error + above
        if header.policy != "external":
            columns["regret_bound"] = floats(upper) / (1 + header.alpha) - floats(sums.reward)
        return columns | {
            "reward": now.reward,
            "total_reward": sums.reward,
            "deficit": sums.value - sums.reward,
            "optimum_upper_bound": upper,
        }

    def conclude(self, claim: Claim) -> None:
        bounds = (self.reward_at_least(), self.optimum_at_most()) if self.rounds else None
        every_run.check_6_claim(self._check, self.header, claim, self.rounds, bounds)

    @property
    def _own_error(self) -> float:
        """Of the bound on rounding, the part that this audit's own arithmetic needs."""
        return 0 if self._check.exact else self.error

    def reward_at_least(self) -> float:
        return rounded(_number(self.totals.reward - self.totals.error - self._own_error), -1)

    def _above_shadow(self, amount: Array) -> Real:
        return _number(self.totals.value + self.totals.error + amount + self._own_error)

    def optimum_at_most(self, prices: Floats | None = None) -> float:
        """Under rules, any prices give a bound. By default they are the last round's."""
        if self.caps is None:
            return rounded(self._above_shadow(self._advantage.total.max(axis=0).sum()), +1)
        used = self.caps.prices if prices is None else prices
        above = self.caps.bound(rationals(used) if self._check.exact else used)
        return rounded(self._above_shadow(above + self._own_error), +1)

    def optimum_with_confidence(self, confidence: float, oblivious: bool, finished: bool) -> float:
        """Uses G at p, plus a bound on the martingale M = Σ (p·a − a at the drawn label).

        For one o, exp(λM − λ²V/2) is a supermartingale (Hoeffding), so Ville's inequality applies.
        A union bound covers each λ = 2^(m/2), with weights that sum to under 1, and each o that
        might be the best. If the functions and their number were fixed in advance, there is one.
        """
        m, t = np.arange(-1000.0, 1001.0), self.rounds
        rivals = self.header.n * math.log(self.header.width)
        if oblivious:
            rivals = 0 if finished else math.log(2) + min(rivals, math.log(t * (t + 1)))
        cost = np.log(2 * (abs(m) + 1) * (abs(m) + 2) / (1 - confidence)) + rivals
        with np.errstate(over="ignore"):
            variance = self.selection.variance + UNDERFLOW**2 * t * self.header.n
            martingale = (cost / 2 ** (m / 2) + 2 ** (m / 2) * variance / 2).min() * (1 + 1e-6)
        expected = self._above_shadow(self.selection.advantage.total.max(axis=0).sum())
        return rounded(Fraction(expected) + Fraction(martingale), +1)


def _recorded_values(check: Checker, rounds: Rounds) -> Values:
    return Values(
        check.numbers("base", rounds.base),
        check.numbers("value", rounds.value),
        check.numbers("reward", rounds.reward),
        check.numbers("error", rounds.error),
    )


def _number(value: Array) -> Real:
    return np.asarray(value).item()
