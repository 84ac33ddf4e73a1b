"""Checks 1 to 7, which hold for every run."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ksubmod_cert.certificate.header import Claim, Header
from ksubmod_cert.certificate.layout import COLUMNS, Rounds
from ksubmod_cert.trusted import theorems
from ksubmod_cert.trusted.arithmetic import Array, Checker, Floats, floats, rounded
from ksubmod_cert.trusted.loss import Gains


class Values(NamedTuple):
    """Of each round's function, or summed over the rounds. Each is within `error` of the truth."""

    base: Array  # at the empty assignment
    value: Array  # at the shadow's
    reward: Array  # at the play
    error: Array


class Rounding(NamedTuple):
    """For each round. core.py derives these."""

    unit: Floats  # bounds the relative error of a sum so far
    error: Floats  # bounds the error of any sum so far, over all elements
    sizes: Floats  # Σ max|b| so far, for each element


def check_1_constants(check: Checker, header: Header) -> None:
    if (alpha := theorems.proved_alpha(header)) is not None:
        check.require_once("α is one that is proved", header.alpha, "≥", alpha)
    check.require_once("the allowance", header.allowance, "≤", theorems.ALLOWANCE)


def check_2_form(check: Checker, header: Header, rounds: Rounds, t: Floats) -> None:
    check.require("rounds are numbered in order", rounds.round, "=", t)
    if rounds.labels is None:  # another algorithm's log may have no draws
        return
    labels = rounds.labels.astype(int)
    check.require("the shadow's label", labels, "≤", header.width)
    if not header.rules or header.width > header.k:
        check.require("the shadow labels every element", labels, "≥", 1)
    check.require("the play's label", rounds.play.astype(int), "≤", header.k)
    check.require("the error is nonnegative", check.numbers("error", rounds.error), "≥", 0)


def check_3_legal_gains(check: Checker, gains: Gains) -> None:
    if gains.monotone:
        check.require("b is nonnegative", gains.b, "≥", 0)
    else:
        check.require("no two gains have a negative sum", gains.least + gains.second, "≥", 0)


def check_4_values(
    check: Checker, header: Header, rounds: Rounds, now: Values, on_path: Array, unit: Floats
) -> None:
    """`on_path` is b at the shadow's labels."""
    rounding = unit * floats(abs(on_path).sum(axis=1) + abs(now.base) + abs(now.value))
    allowed = (header.n + 2) * now.error + rounding
    added_up = now.base + on_path.sum(axis=1)
    check.require("the gains add up to the shadow's value", added_up, "=", now.value, allowed)

    shadow = shadow_assignment(header, rounds)
    if header.policy == "plain":
        check.require("the plain policy plays the shadow", rounds.play.astype(int), "=", shadow)
    earned = np.where((rounds.play == shadow).all(axis=1), now.reward, now.value)
    check.require("the reward of the shadow", earned, "=", now.value, 2 * now.error)


def check_5_summary(
    check: Checker, header: Header, rounds: Rounds, columns: Mapping[str, Array], rounding: Rounding
) -> None:
    for name, recorded in zip(COLUMNS, rounds.summary.T, strict=True):
        recomputed = floats(columns[name])
        allowed = 2 * header.width * rounding.error + rounding.unit * abs(recomputed)
        is_sum = name not in ("round", "reward")
        check.require(f"the summary's {name}", recorded, "=", recomputed, allowed if is_sum else 0)


def check_6_claim(
    check: Checker, header: Header, claim: Claim, rounds: int, bounds: tuple[float, float] | None
) -> None:
    """`bounds` are the least reward and the largest optimum, if there is a round."""
    proved = theorems.proved_alpha(header) is not None
    ratio = rounded(1 / (1 + Fraction(header.alpha)), -1) if proved else 0
    check.require_once("the claimed rounds", claim.rounds, "=", rounds)
    check.require_once("the claimed ratio", claim.ratio, "≤", ratio)
    if bounds:
        reward, optimum = bounds
        check.require_once("the claimed reward", claim.reward_at_least, "≤", reward)
        check.require_once("the claimed bound on the optimum", claim.optimum_at_most, "≥", optimum)


def check_7_deficit(
    check: Checker, header: Header, deficit: Array, largest_gap: Floats, t: Floats, error: Floats
) -> None:
    allowance = largest_gap * (header.allowance * np.sqrt(t) + 1)
    check.require("the deficit is within its allowance", deficit, "≤", allowance, 2 * error)


def shadow_assignment(header: Header, rounds: Rounds) -> Array:
    """In labels 0…k. Where k = 1 is embedded, the shadow's label 2 means "left out"."""
    return rounds.labels % (header.k + 1)
